//! The general solver, from the middle of a run.

use fastrand::Rng;

use super::plans::shop;
use super::ran;
use crate::control::controller::Controller;
use crate::control::planner::{Effort, Start};
use crate::control::{ClosedLoop, Settings};
use crate::net::Firing;
use crate::scenario::{Event, Scenario};
use crate::schedule::Status;
use crate::search::EngineName;
use crate::testing::optimum;
use crate::testing::oracle::Feature::{self, *};
use crate::testing::oracle::{enlarged, seeds};
use crate::time::{Ticks, Value};

const FEATURES: [Feature; 19] = [
    Cleaning,
    Blocking,
    ZeroWait,
    Options,
    Release,
    MaxWait,
    Changeovers,
    Tanks,
    MinWait,
    Pools,
    Uses,
    Transfers,
    Down,
    Valves,
    Ranges,
    Tardiness,
    FlowTime,
    ChangeoverTime,
    Cost,
];

/// A tiny plant, just after a rush order in the middle of its run.
fn rushed(seed: u64) -> Option<(ClosedLoop, String)> {
    let mut rng = Rng::with_seed(seed);
    let features: Vec<Feature> = FEATURES.into_iter().filter(|_| rng.u8(..5) == 0).collect();
    let text = enlarged(&mut rng, &features, 1);
    let mut run = ClosedLoop::new(&Scenario::parse(&text).ok()?, Settings::default()).unwrap();
    let at = Ticks::from_millionths(500_000 * (2 * rng.i64(0..5) + 1));
    run.first_plan.value()?;
    run.schedule(at, Event::Rush(0.into(), 1));
    run.advance(at).unwrap();
    Some((run, text))
}

#[test]
fn the_solver_agrees_with_the_search_of_markings_on_what_is_left() {
    let (mut exact, mut rough, mut rough_and_best) = (0, 0, 0);
    for (seed, (mut run, text)) in seeds(200).filter_map(|seed| Some((seed, rushed(seed)?))) {
        let plan: Vec<Firing> = run.controller.plan().copied().collect();
        let Controller { model, history, planner, .. } = &mut run.controller;
        let start = Start { model, history, now: run.now };
        let best = planner.strict(start, Effort::Best(500)).unwrap();
        let Some(best) = best.firings.filter(|_| best.status == Status::Optimal) else { continue };
        let Some(solved) = planner.reschedule(start, &plan, 40) else { continue };
        let (value, least) = (start.value_of(&solved.firings), start.value_of(&best));
        let context = format!("seed {seed}, at {}: {value} for {least}\n{text}", run.now);
        assert!(value == least || (value > least && !solved.is_proven), "{context}");
        exact += u32::from(solved.is_proven);
        rough += u32::from(!solved.is_exact);
        rough_and_best += u32::from(!solved.is_exact && value == least);
    }
    let counts = format!("{exact} exact, and {rough_and_best} of {rough} others at their best");
    assert!(exact > 30 && rough > 20 && 4 * rough_and_best > 3 * rough, "{counts}");
}

#[test]
fn a_rush_order_is_worked_in_as_well_as_a_proof_does_it() {
    for seed in 0..3 {
        let text = shop(seed, 6);
        let best = optimum(&text.replacen("due =", "batches = 2\ndue =", 1), EngineName::Auto);
        let run = ran(&format!("event = [{{ at = 0, rush = \"p0\" }}]\n{text}"));
        let value: Value = run.record().unwrap().outcome.schedule.unwrap().value;
        assert_eq!(value.to_string(), best, "seed {seed}");
    }
}
