//! The engines against each other, on plants that are too large for the brute force.

use fastrand::Rng;

use super::Part;
use crate::net::compile;
use crate::scenario::Scenario;
use crate::schedule::{Outcome, Status};
use crate::search::{Budget, EngineName, solve};
use crate::testing::oracle::{BASIC, Feature, SHOP, any_mix, enlarged, seeds, some};

/// Each schedule is verified, so it refutes any bound above it and any claim that there is none.
fn refutes(found: &Outcome, claim: &Outcome) -> bool {
    let Some(schedule) = &found.schedule else { return false };
    claim.status == Status::Infeasible || claim.bound.floor() > schedule.value.floor()
}

fn agree(count: u64, features: impl Fn(&mut Rng) -> Vec<Feature>) {
    let mut proofs = 0;
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let features = features(&mut rng);
        let text = enlarged(&mut rng, &features, 2 + (seed % 2) as u8);
        let Ok(scenario) = Scenario::parse(&text) else { continue };
        let net = compile(&scenario).unwrap();
        let budget = Budget { nodes: Some(30_000), ..Budget::default() };
        let named = EngineName::ALL
            .map(|name| (name.name().to_owned(), solve(&scenario, &net, name, budget, &mut ())));
        let parts =
            Part::ALL.map(|it| (format!("{it:?}"), it.solve(&scenario, &net, budget, &mut ())));
        let mut outcomes = Vec::new();
        for (name, outcome) in named.into_iter().chain(parts) {
            match outcome {
                Ok(outcome) => outcomes.push((name, outcome)),
                Err(error) => {
                    assert_ne!(
                        error.kind,
                        crate::scenario::ErrorKind::Internal,
                        "seed {seed}, {name}: {error}\n{text}"
                    )
                }
            }
        }
        for (finder, found) in &outcomes {
            for (claimer, claim) in &outcomes {
                assert!(!refutes(found, claim), "seed {seed}: {finder} refutes {claimer}\n{text}");
            }
        }
        proofs += outcomes.iter().filter(|it| it.1.status == Status::Optimal).count() as u64;
    }
    assert!(proofs > 2 * count, "only {proofs} claims were put to the test");
}

#[test]
fn no_engine_refutes_another_on_larger_plants_with_the_basic_keys() {
    agree(15, |rng| [some(rng, SHOP, 2), some(rng, BASIC, 2)].concat());
}

#[test]
fn the_search_of_plants_that_repeat_proves_what_best_first_does() {
    use Feature::*;
    let mut proofs = 0;
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let features =
            some(&mut rng, &[Blocking, Options, Tanks, Pools, Cleaning, Valves, Cost], 3);
        let (scenario, net) = crate::testing::compiled(&enlarged(&mut rng, &features, 3));
        let budget = Budget { nodes: Some(20_000), ..Budget::default() };
        let [ours, other] = [Part::Recurrence, Part::BestFirst]
            .map(|part| part.solve(&scenario, &net, budget, &mut ()).unwrap());
        assert!(!refutes(&ours, &other) && !refutes(&other, &ours), "seed {seed}");
        proofs += usize::from(ours.status == Status::Optimal && other.status == Status::Optimal);
    }
    assert!(proofs > 20, "only {proofs} claims were put to the test");
}

#[test]
fn no_engine_refutes_another_on_larger_plants_with_any_features() {
    agree(15, any_mix);
}
