//! Every engine against the brute force.

use fastrand::Rng;

use super::brute::{self, TooLarge};
use super::generate::{self, BASIC, FURTHER, Feature, SHOP, any_mix, some};
use super::judge::{Demands, Fault, Solver};
use super::print::{self, Style};
use super::seeds;
use super::shrink::shrink;
use super::tiny::Tiny;
use crate::time::Decimal;

/// How a plant is put to the engines.
#[derive(Clone, Copy)]
struct Trial {
    style: Style,
    all_prove: bool,
}

impl Trial {
    fn fault(self, plant: &Tiny, best: Option<u32>, engines: &[Solver]) -> Option<Fault> {
        let tenth = Decimal::from_millionths(100_000);
        let best = best.map(|best| Decimal::whole((best * self.style.tenths).into()) * tenth);
        let demands = Demands { best, all_prove: self.all_prove, on_grid: plant.has_rate() };
        demands.fault(&print::text(plant, self.style), engines)
    }

    /// The fault on the smallest plant that still shows it.
    fn report(self, plant: Tiny, (engine, complaint): Fault) -> String {
        let fault = |plant: &Tiny| {
            let fault = self.fault(plant, brute::optimum(plant).ok()?, engine.as_slice());
            fault.filter(|fault| fault.0 == engine)
        };
        let plant = shrink(plant, |plant| fault(plant).is_some());
        let complaint = fault(&plant).map_or(complaint, |fault| fault.1);
        format!("{complaint}\n{}", print::text(&plant, self.style))
    }
}

/// Tries `count` plants, half of them scaled and listed in another order. Returns how many had
/// no schedule.
fn agree(count: u64, features: impl Fn(&mut Rng) -> Vec<Feature>) -> usize {
    let (mut too_large, mut infeasible, mut reports) = (0, 0, Vec::new());
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let features = features(&mut rng);
        let plant = generate::plant(rng.u64(..), &features);
        let style =
            if seed % 2 == 0 { Style::PLAIN } else { Style { tenths: 7, shuffle: Some(seed) } };
        let all_prove = features.iter().all(|used| SHOP.contains(used) || BASIC.contains(used));
        let trial = Trial { style, all_prove };
        match brute::optimum(&plant) {
            Err(TooLarge) => too_large += 1,
            Ok(best) => {
                infeasible += usize::from(best.is_none());
                if let Some(fault) = trial.fault(&plant, best, &Solver::all()) {
                    reports.push(format!("seed {seed}, {}", trial.report(plant, fault)));
                }
            }
        }
        if reports.len() == 3 {
            break;
        }
    }
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
    assert!(too_large * 5 <= seeds(count).count(), "{too_large} plants were too large to check");
    infeasible
}

#[test]
fn engines_equal_brute_force_on_mixed_storage() {
    agree(200, |_| vec![Feature::Blocking, Feature::ZeroWait, Feature::Tanks]);
}

#[test]
fn engines_equal_brute_force_on_plain_shops() {
    agree(200, |rng| some(rng, SHOP, 2));
}

#[test]
fn engines_equal_brute_force_on_all_the_basic_keys() {
    agree(100, |rng| [some(rng, SHOP, 2), BASIC.to_vec()].concat());
}

#[test]
fn engines_equal_brute_force_on_each_feature_alone() {
    for &feature in SHOP.iter().chain(FURTHER) {
        agree(10, |_| vec![feature]);
    }
}

#[test]
fn engines_equal_brute_force_on_mixes_with_and_without_a_schedule() {
    assert!(agree(200, any_mix) > 0);
}

#[test]
fn engines_equal_brute_force_on_mixes_with_zero_times() {
    agree(100, |rng| [any_mix(rng), vec![Feature::ZeroTimes]].concat());
}

#[test]
fn a_chosen_rate_is_at_least_as_good_as_any_on_a_grid() {
    agree(40, |rng| {
        let cost = some(rng, &[Feature::Cost], 2);
        [some(rng, SHOP, 4), some(rng, FURTHER, 12), cost, vec![Feature::Rates]].concat()
    });
}
