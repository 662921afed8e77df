//! The plan that a run starts from, and that a run can be replayed.

use fastrand::Rng;

use super::bench::Bench;
use super::boards::Make;
use super::{bakery, makespan, notes};
use crate::control::controller::Controller;
use crate::control::planner::Start;
use crate::control::{ClosedLoop, NoteKind, Settings};
use crate::formats::experiment::{decode_events, encode_events, event_table, with_events};
use crate::net::Run;
use crate::scenario::{Device, Event, Scenario};
use crate::schedule::{Schedule, Status};
use crate::search::EngineName;
use crate::testing::{example, optimum, solved};
use crate::time::Ticks;

/// A job shop with due dates, in which each unit is down once.
pub(super) fn shop(seed: u64, size: usize) -> String {
    let (mut rng, mut text) =
        (Rng::with_seed(seed), "format = 1\nobjective = \"tardiness\"\n".to_owned());
    for unit in 0..size {
        let from = rng.u32(50..300);
        text += &format!("[[unit]]\nname = \"u{unit}\"\ndown = [[{from}, {}]]\n", from + 20);
    }
    for product in 0..size {
        let mut units: Vec<usize> = (0..size).collect();
        rng.shuffle(&mut units);
        let step = |unit| format!("{{ unit = \"u{unit}\", time = {} }},", rng.u32(1..100));
        let steps: String = units.into_iter().map(step).collect();
        text += &format!(
            "[[product]]\nname = \"p{product}\"\ndue = {}\nsteps = [{steps}]\n",
            60 * size
        );
    }
    text
}

#[test]
fn an_undisturbed_run_is_never_worse_than_its_plan() {
    for seed in 0..2 {
        let run = super::ran(&shop(seed, 6));
        let value = run.record().unwrap().outcome.schedule.map(|schedule| schedule.value);
        assert!(value.is_some() && value <= run.first_plan.value(), "seed {seed}");
    }
}

#[test]
fn an_offer_is_taken_only_if_it_is_a_better_schedule() {
    let (text, settings) = (bakery(""), Settings::default());
    let best = solved(&text, EngineName::Auto).schedule.unwrap().run;
    let mut run = ClosedLoop::new(&Scenario::parse(&text).unwrap(), settings).unwrap();
    run.offer(best.clone()).unwrap();
    assert!(!run.first_plan.is_offered);

    (run.first_plan.outcome.schedule, run.first_plan.outcome.status) = (None, Status::Unknown);
    run.offer(Run { firings: best.firings[1..].to_vec(), ..Run::default() }).unwrap();
    assert!(notes(&run, NoteKind::Alarm)[0].contains("does not fit"));
    run.offer(best).unwrap();
    run.run().unwrap();
    assert!(run.first_plan.is_offered && makespan(&run) == Ticks::whole(6));
}

#[test]
fn events_that_are_made_to_happen_replay_exactly_from_a_link() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let text = format!("noise = {}\n{}", ["0", "0.2"][seed as usize % 2], example("beer"));
        let settings = Settings { horizon: (seed % 3 == 0).then_some(5), corrects: true };
        let mut bench = Bench::unplugged(&text, Make::Modbus, settings);
        bench.rig.set_speed(100.0, 0.0);
        let filter = Device::Unit(rng.usize(2..5).into());
        let slower = Event::Retime("o1".to_owned(), Ticks::whole(9));
        // The first comes before the start, and some come in one pause.
        for event in [Event::Fail(filter), Event::Rush(0.into(), 1), slower, Event::Repair(filter)]
        {
            bench.rig.inject(event);
            bench.wait(10.0);
            if rng.bool() {
                bench.rig.start(bench.now);
                bench.wait(f64::from(rng.u8(1..20)) * 10.0);
                bench.rig.pause(bench.now);
            }
        }
        bench.rig.start(bench.now);
        bench.finish();

        let scenario = Scenario::parse(&text).unwrap();
        let table =
            |(at, event): &(Ticks, Event)| event_table(scenario.plant().unwrap(), *at, event);
        let link = encode_events(&bench.events.iter().map(table).collect::<Vec<_>>()).unwrap();
        let replay =
            super::ran_with(&with_events(&text, &decode_events(&link).unwrap()).unwrap(), settings);
        assert_eq!(notes(&replay, NoteKind::Event).len(), 4);
        assert_eq!(replay.log, bench.reporter.run.log, "seed {seed}");
    }
}

#[test]
fn the_first_plan_cleans_nothing_after_its_last_use() {
    let run =
        ClosedLoop::new(&Scenario::parse(&example("beer-rush")).unwrap(), Settings::default())
            .unwrap();
    assert_eq!(run.controller.plan().last().map(|firing| firing.time), Some(Ticks::whole(1305)));
}

#[test]
fn a_repair_alone_works_a_rush_order_in_nearly_as_well_as_a_proof_does() {
    let (mut repaired, mut proven) = (0.0, 0.0);
    for seed in 0..4 {
        let text = shop(seed, 4);
        let best = optimum(&text.replacen("due =", "batches = 2\ndue =", 1), EngineName::Auto);
        let mut run =
            ClosedLoop::new(&Scenario::parse(&text).unwrap(), Settings::default()).unwrap();
        run.controller.rush(0.into(), 1).unwrap();
        let plan = run.controller.plan().copied().collect();
        let Controller { model, history, planner, .. } = &mut run.controller;
        let start = Start { model, history, now: Ticks::ZERO };
        let whole = planner.complete_plan(start, &plan).unwrap().unwrap();
        let firings = planner.repair(start, &[whole], 100).unwrap();
        let schedule =
            Schedule::as_timed(&model.scenario, &model.net, Run { firings, ..Run::default() });
        repaired += schedule.unwrap().value.to_f64();
        proven += best.parse::<f64>().unwrap();
    }
    assert!((proven..1.05 * proven).contains(&repaired), "{repaired} for {proven}");
}
