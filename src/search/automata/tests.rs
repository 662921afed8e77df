use fastrand::Rng;
use itertools::iproduct;

use super::*;
use crate::net::{Firing, Net, Run};
use crate::schedule::{Outcome, Status};
use crate::search::markings::model::Model;
use crate::search::{EngineName, Incumbent};
use crate::testing::oracle::{Feature, SHOP, Sample, any_mix, samples, some};
use crate::testing::{compiled, example, optimum, solved};
use crate::time::{Ticks, Value};

/// `None` for a net that the engine refuses.
fn searched(text: &str, switches: Switches, strength: Strength) -> Option<Outcome> {
    let (scenario, net) = compiled(text);
    let budget = Budget { nodes: Some(30_000_000), ..Budget::default() };
    let model = Some(Model::fused(&net)).filter(|model| !model.is_relaxed)?;
    let mut engine = search(&Factory::new(model, &budget).sharpened(), switches, strength, &budget);
    let mut observer = ();
    let mut incumbent = Incumbent::new(&scenario, &net, budget, &mut observer);
    incumbent.run(&mut engine);
    Some(incumbent.outcome().unwrap_or_else(|fault| panic!("{switches:?}: {fault}\n{text}")))
}

fn value(outcome: &Outcome) -> Option<Value> {
    outcome.schedule.as_ref().map(|schedule| schedule.value)
}

fn all_switches() -> impl Iterator<Item = Switches> {
    use NonLaziness::*;
    iproduct!(
        [Immediate::WhereSound, Immediate::Everywhere],
        [Off, WhereSound, Ordinary, Strict],
        [SleepSets::Off, SleepSets::Safe, SleepSets::Strict]
    )
    .map(|(immediate, laziness, sleep)| Switches { immediate, laziness, sleep })
}

fn with_bounded_waits(rng: &mut Rng) -> Vec<Feature> {
    [some(rng, SHOP, 3), vec![Feature::MaxWait, Feature::ZeroWait, Feature::Tanks]].concat()
}

#[test]
fn safe_switches_equal_brute_force() {
    let plants = samples(60, with_bounded_waits).chain(samples(80, any_mix));
    for Sample { seed, text, optimum } in plants.filter(|sample| sample.optimum.is_some()) {
        for switches in all_switches().filter(|switches| switches.are_safe()) {
            let Some(outcome) = searched(&text, switches, Strength::Work) else { continue };
            let found = (outcome.status, value(&outcome));
            assert_eq!(found, (Status::Optimal, optimum), "seed {seed}, {switches:?}\n{text}");
        }
    }
}

#[test]
fn unsafe_switches_claim_nothing_and_each_loses_some_optimum() {
    let mut losers = Vec::new();
    for Sample { text, optimum, .. } in samples(25, with_bounded_waits) {
        for switches in all_switches().filter(|switches| !switches.are_safe()) {
            let outcome = searched(&text, switches, Strength::Work).unwrap();
            assert_eq!(outcome.bound, Value::ZERO);
            let is_free = value(&outcome) == Some(Value::ZERO);
            assert!(is_free || matches!(outcome.status, Status::Feasible | Status::Unknown));
            assert!(value(&outcome).is_none() || value(&outcome) >= optimum);
            losers.extend((value(&outcome) != optimum).then_some(switches));
        }
    }
    let none = Switches::NONE;
    let points = Switches { immediate: Immediate::Everywhere, ..none };
    assert!(losers.contains(&Switches { laziness: NonLaziness::Ordinary, ..points }));
    assert!(losers.contains(&Switches { laziness: NonLaziness::Strict, ..none }));
    assert!(losers.contains(&Switches { sleep: SleepSets::Strict, ..none }));
}

#[test]
fn immediate_traces_that_are_never_lazy_miss_a_start_between_events() {
    // The resin must start at 4 to reach the oven as the glaze leaves it at 6, and ends at 7.
    // Started at 0 it goes first, and the glaze follows from 2 to 8.
    let text = example("worth-the-wait");
    assert_eq!(optimum(&text, EngineName::Automata), "7");
    let (immediate, laziness) = (Immediate::Everywhere, NonLaziness::Ordinary);
    let greedy = Switches { immediate, laziness, ..Switches::default() };
    let outcome = searched(&text, greedy, Strength::Blind).unwrap();
    assert_eq!((outcome.status, value(&outcome)), (Status::Feasible, "8".parse().ok()));
}

#[test]
fn each_safe_reduction_saves_nodes() {
    let none = Switches::NONE;
    let saves = |text: &str, switches| {
        let nodes = |switches| searched(text, switches, Strength::Blind).unwrap().nodes;
        nodes(switches) < nodes(none)
    };
    let shop = example("gu-case-2").replace("storage", "# storage");
    assert!(saves(&shop, Switches { laziness: NonLaziness::WhereSound, ..none }));
    let one_product = example("two-product-plant")
        .replace("\"B\"\ninitial = 2", "\"B\"")
        .replace("\"Y\"\ndemand = 2", "\"Y\"");
    assert!(saves(&one_product, Switches { sleep: SleepSets::Safe, ..none }));
}

#[test]
fn the_default_reductions_keep_the_optimum_of_the_two_product_plant() {
    let text = example("two-product-plant");
    assert_eq!(optimum(&text, EngineName::Automata), optimum(&text, EngineName::Auto));
}

#[test]
fn the_two_product_plant_has_the_automata_of_the_paper() {
    let (_, net) = compiled(&example("two-product-plant"));
    let Network { automata, .. } = Network::new(&net).unwrap();
    let is_wait = |it: &&Automaton| matches!(net.places[it.place].role, crate::net::Role::Wait(_));
    assert_eq!(automata.iter().filter(|it| it.copies == Some(1)).count(), 10);
    assert_eq!(automata.iter().filter(is_wait).count(), 12);
    let reactor = automata.iter().find(|it| net.places[it.place].name == "R1").unwrap();
    let t4 = reactor.locations.iter().find(|it| net.places[it.place].name == "T4").unwrap();
    assert_eq!((t4.least, t4.most), (Ticks::whole(15), Some(Ticks::whole(15))));
}

/// Runs the automata by their own rules. The net gives only the counters' arcs.
fn accepts(network: &Network, net: &Net, run: &Run) -> bool {
    let counts_suffice = network.counters.iter().all(|&place| {
        let weight = |arcs: &[crate::net::Arc]| {
            arcs.iter().find(|arc| arc.place == place).map_or(0, |arc| arc.weight)
        };
        let mut transitions = run.firings.iter().map(|it| &net.transitions[it.transition]);
        let fired = transitions.try_fold(net.places[place].initial, |count, transition| {
            Some(count.checked_sub(weight(&transition.inputs))? + weight(&transition.outputs))
        });
        fired.is_some()
    });
    counts_suffice && network.automata.iter().all(|it| follows(it, net, run).is_some())
}

fn follows(automaton: &Automaton, net: &Net, run: &Run) -> Option<()> {
    let Automaton { place, locations, edges, .. } = automaton;
    // For each location, when the clock of each copy in it was reset.
    let mut resets: Vec<Vec<Ticks>> = vec![Vec::new(); locations.len()];
    let first = locations.iter().position(|it| it.tokens == Tokens::Initial).unwrap_or(0);
    resets[first] = vec![Ticks::ZERO; net.places[*place].initial as usize];
    for &Firing { transition, time } in &run.firings {
        for (location, resets) in locations.iter().zip(&resets) {
            let holds = |&reset| location.most.is_none_or(|most| time - reset <= most);
            resets.iter().all(holds).then_some(())?;
        }
        let taken = || edges.iter().filter(|edge| edge.transition == transition);
        for edge in taken().filter(|edge| locations[edge.from].tokens != Tokens::None) {
            for _ in 0..edge.copies {
                let oldest = *resets[edge.from].first()?;
                (time - oldest >= locations[edge.from].least).then_some(())?;
                resets[edge.from].remove(0);
            }
        }
        taken().for_each(|edge| resets[edge.to].extend(vec![time; edge.copies as usize]));
    }
    Some(())
}

#[test]
fn the_automata_accept_just_the_runs_that_the_net_does() {
    let (mut accepted, mut refused) = (0, 0);
    for Sample { seed, text, .. } in samples(60, any_mix).filter(|it| it.optimum.is_some()) {
        let (_, net) = compiled(&text);
        let (network, mut rng) = (Network::new(&net).unwrap(), Rng::with_seed(seed));
        let best = solved(&text, EngineName::Auto).schedule.unwrap().run;
        assert!(accepts(&network, &net, &best), "seed {seed}\n{text}");
        for _ in 0..best.firings.len() {
            let mut run = best.clone();
            let moved = &mut run.firings[rng.usize(..best.firings.len())].time;
            *moved = (*moved + Ticks::whole(rng.i64(-2..=2))).max(Ticks::ZERO);
            run.firings.sort_by_key(|firing| firing.time);
            let is_run = net.replay(&run).is_ok();
            assert_eq!(accepts(&network, &net, &run), is_run, "seed {seed}, {run:?}\n{text}");
            *(if is_run { &mut accepted } else { &mut refused }) += 1;
        }
    }
    assert!(accepted > 50 && refused > 50);
}
