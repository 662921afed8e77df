//! Plants whose right answer a comment derives, and the paper's.

mod bench;
mod boards;
mod plans;
mod quirks;
mod random;
mod remainder;
mod safety;
mod walk;

use super::{ClosedLoop, NoteKind, Settings};
use crate::scenario::{Overrides, Scenario};
use crate::schedule::Status;
use crate::testing::example;
use crate::time::Ticks;

fn ran_with(text: &str, settings: Settings) -> ClosedLoop {
    let scenario = Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let run = ClosedLoop::new(&scenario, settings).and_then(|mut run| run.run().map(|()| run));
    run.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn ran(text: &str) -> ClosedLoop {
    ran_with(text, Settings::default())
}

fn makespan(run: &ClosedLoop) -> Ticks {
    run.record().unwrap().outcome.schedule.expect("the order is finished").makespan
}

fn notes(run: &ClosedLoop, kind: NoteKind) -> Vec<String> {
    let notes = run.log.iter().filter(|note| note.kind == kind);
    notes.map(|note| format!("{}: {}", note.time, note.text)).collect()
}

fn beer(batches: u32, settings: Settings) -> Ticks {
    let overrides = Overrides { batches: Some(batches), ..Overrides::default() };
    let scenario = Scenario::parse_with(&example("beer"), overrides).unwrap();
    let mut run = ClosedLoop::new(&scenario, settings).unwrap();
    run.run().unwrap();
    makespan(&run)
}

/// Three loaves, each in the fast oven for 2 or in the slow one for 7.
fn bakery(events: &str) -> String {
    format!(
        r#"format = 1
        event = [{events}]
        unit = [{{ name = "fast" }}, {{ name = "slow" }}]
        [[product]]
        name = "bread"
        batches = 3
        steps = [{{ options = [{{ unit = "fast", time = 2 }}, {{ unit = "slow", time = 7 }}] }}]"#
    )
}

/// Two batches go from a to b without a wait.
fn no_wait_line(events: &str) -> String {
    format!(
        r#"format = 1
        event = [{events}]
        unit = [{{ name = "a", storage = "zero-wait" }}, {{ name = "b" }}]
        [[product]]
        name = "p"
        batches = 2
        steps = [{{ unit = "a", time = 2 }}, {{ unit = "b", time = 3 }}]"#
    )
}

#[test]
fn beer_is_within_half_a_percent_of_its_optima() {
    for (batches, optimum) in [(10, 1305.0), (20, 2987.0), (30, 4712.0), (60, 9882.0)] {
        let reached = beer(batches, Settings::default()).to_f64();
        assert!((optimum..=optimum * 1.005).contains(&reached), "{batches} batches: {reached}");
    }
}

#[test]
fn a_horizon_that_spans_the_order_finds_the_optimum_and_a_short_one_need_not() {
    let looking = |horizon| beer(3, Settings { horizon: Some(horizon), ..Settings::default() });
    assert_eq!(looking(30), Ticks::whole(294));
    assert!(looking(1) > Ticks::whole(294));
}

#[test]
fn the_shortest_horizon_avoids_the_deadlock_that_it_cannot_see() {
    // Starting both batches looks best, and then each needs the other's unit.
    let overrides = Overrides { storage: "none".parse().ok(), ..Overrides::default() };
    let scenario = Scenario::parse_with(&example("cross-transfer"), overrides).unwrap();
    let mut run =
        ClosedLoop::new(&scenario, Settings { horizon: Some(1), ..Settings::default() }).unwrap();
    run.run().unwrap();
    assert_eq!(makespan(&run), Ticks::whole(12));
}

#[test]
fn a_measured_duration_changes_the_plan() {
    // The first loaf takes 10. Then one in each oven, 10 + 10, beats 10 + 10 + 10.
    let run = ran(&bakery(r#"{ at = 0, operation = "bread on fast", time = 10 }"#));
    assert_eq!(makespan(&run), Ticks::whole(20));
    assert_eq!(run.makespan_uncorrected().unwrap(), Some(Ticks::whole(30)));
    assert_eq!(notes(&run, NoteKind::Measured), ["10: bread on fast took 10, not 2"]);
}

#[test]
fn running_work_outlasts_a_failure_and_a_repair_brings_the_unit_back() {
    // The first loaf ends at 2. The others take the slow oven from 1, or the fast one from 5.
    let fails = r#"{ at = 1, fail = "fast" }"#;
    assert_eq!(makespan(&ran(&bakery(fails))), Ticks::whole(15));
    let run = ran(&bakery(&format!(r#"{fails}, {{ at = 5, repair = "fast" }}"#)));
    assert_eq!(makespan(&run), Ticks::whole(8));
}

#[test]
fn a_rush_order_after_the_last_batch_starts_the_plant_again() {
    let run = ran(&bakery(r#"{ at = 50, rush = "bread", batches = 2 }"#));
    assert_eq!(makespan(&run), Ticks::whole(54));
}

#[test]
fn a_plant_that_cannot_finish_says_so_and_starts_nothing() {
    let run = ran(&bakery(r#"{ at = 1, fail = "fast" }, { at = 1, fail = "slow" }"#));
    assert_eq!(run.record().unwrap().outcome.status, Status::Infeasible);
    let alarm = "1: The order cannot be finished without fast, slow. The plant waits";
    assert_eq!(notes(&run, NoteKind::Alarm), [alarm]);
    let firings = ["0: start bread on fast", "2: finish bread on fast"];
    assert_eq!(notes(&run, NoteKind::Firing), firings);
}

#[test]
fn only_the_batch_that_a_failure_catches_breaks_its_wait_limit() {
    // The first batch waits in a from 2 to 6. The second starts at 7, to reach b at 9.
    let run = ran(&no_wait_line(r#"{ at = 1, fail = "b" }, { at = 6, repair = "b" }"#));
    assert_eq!(makespan(&run), Ticks::whole(12));
    let breaches = run.record().unwrap().breaches;
    assert!(matches!(&breaches[..], [it] if it.starts_with("p (batch 1, step 1) waits for 4")));
    assert!(notes(&run, NoteKind::Alarm).iter().any(|it| it.ends_with("had to be broken by 4")));
}

#[test]
fn a_delay_that_is_known_in_time_breaks_no_wait_limit() {
    // Step 1 takes 4, so the first batch is in b until 7. The second is in a from 4 to 8.
    let run = ran(&no_wait_line(r#"{ at = 0, operation = "p on a", time = 4 }"#));
    assert_eq!(makespan(&run), Ticks::whole(11));
    assert_eq!(run.record().unwrap().breaches, [""; 0]);
}

#[test]
fn the_monitor_names_a_sensor_that_reads_wrong() {
    let run = ran(&bakery(r#"{ at = 1, misread = "slow" }, { at = 3, repair = "slow" }"#));
    let alarms = notes(&run, NoteKind::Alarm);
    assert!(matches!(&alarms[..], [it] if it.starts_with("1: ") && it.contains("Suspects: slow")));
    assert_eq!(notes(&run, NoteKind::Plan), ["3: All place invariants hold again"]);
}

#[test]
fn a_seed_repeats_a_run_and_another_changes_it() {
    let noisy = |seed| ran(&format!("noise = 0.2\nseed = {seed}\n{}", example("beer"))).log;
    assert_eq!(noisy(1), noisy(1));
    assert_ne!(noisy(1), noisy(2));
}

#[test]
fn the_papers_experiments_run_to_their_ends() {
    let run = ran(&example("beer-durations"));
    assert!(Some(makespan(&run)) <= run.makespan_uncorrected().unwrap());
    let starts = |run: &ClosedLoop, names: &[&str], from: i64| {
        let is_one =
            |text: &str| names.iter().any(|name| text.split(' ').take(2).eq(["start", name]));
        run.log.iter().filter(|it| it.time >= Ticks::whole(from) && is_one(&it.text)).count()
    };
    assert_eq!(starts(&ran(&example("beer-rush")), &["o6", "o7"], 0), 12);
    let run = ran(&example("beer-failures"));
    assert_eq!(starts(&run, &["o6", "o7"], 0), 10);
    assert_eq!(starts(&run, &["o3", "o10"], 465) + starts(&run, &["o4", "o11"], 849), 0);
}
