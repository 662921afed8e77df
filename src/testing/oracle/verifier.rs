//! The verifier against the brute force: both must accept the same schedules, at the same value.

use fastrand::Rng;
use index_vec::IndexVec;

use super::brute::{self, Story};
use super::generate::{self, Feature, any_mix};
use super::moves::Event;
use super::print::{self, Style};
use super::seeds;
use super::shrink::looser;
use super::state::Who;
use super::tiny::Tiny;
use crate::scenario::{Plant, Scenario};
use crate::schedule::{Job, Operation, verify};
use crate::time::Decimal;

/// A line of a schedule.
#[derive(Clone, Copy, Debug)]
struct Line {
    who: Who,
    work: u8,
    start: i64,
    end: i64,
    leave: i64,
}

fn lines(story: &Story) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for &(time, event) in story {
        match event {
            Event::Start { who, work } => {
                lines.push(Line { who, work, start: time, end: -1, leave: -1 })
            }
            Event::End { who, work, after } => {
                let wanted = (who, work, time - i64::from(after), -1);
                let line =
                    lines.iter_mut().find(|it| (it.who, it.work, it.start, it.end) == wanted);
                let line = line.expect("an end follows its start");
                (line.end, line.leave) = (time, time);
            }
            Event::Leave { who } => {
                lines.iter_mut().filter(|line| line.who == who).for_each(|line| line.leave = time);
            }
        }
    }
    lines
}

fn story(lines: &[Line]) -> Story {
    let mut story = Vec::new();
    for &Line { who, work, start, end, leave } in lines {
        story.push((start, Event::Start { who, work }));
        story.push((end, Event::End { who, work, after: (end - start) as u8 }));
        story.extend(matches!(who, Who::Step(..)).then_some((leave, Event::Leave { who })));
    }
    story
}

fn operation(tiny: &Tiny, plant: &Plant, line: &Line) -> Operation {
    let (job, options) = match line.who {
        Who::Step(batch, step) => {
            let mut batches = (tiny.products.iter().enumerate()).flat_map(|(id, product)| {
                (0..product.batches.into()).map(move |batch| (id, batch))
            });
            let ((product, batch), step) = (batches.nth(batch.into()).unwrap(), usize::from(step));
            let job = Job::Step { product: product.into(), batch, route: 0, step };
            (job, &tiny.products[product].steps[step].options[..])
        }
        Who::Task(task) => {
            let task = usize::from(task);
            (Job::Task(task.into()), &tiny.tasks[task].options[..])
        }
        Who::Cleaning(unit) => {
            let cleaning = plant.cleanings.position(|it| it.unit == usize::from(unit));
            (Job::Cleaning(cleaning.unwrap()), &[][..])
        }
    };
    let option = options.iter().position(|&work| work == usize::from(line.work)).unwrap_or(0);
    let [start, end, leave] = [line.start, line.end, line.leave].map(Decimal::whole);
    Operation { job, option, start, end, leave }
}

/// Moves some times by one step, as a careless edit would.
fn nudge(lines: &mut [Line], rng: &mut Rng) {
    let Some(at) = rng.choice(0..lines.len()) else { return };
    let (chosen, by, kind) = (lines[at], if rng.bool() { 1 } else { -1 }, rng.u8(..4));
    for (position, line) in lines.iter_mut().enumerate() {
        let moves = match (kind, line.who, chosen.who) {
            (0, Who::Step(batch, _), Who::Step(other, _)) => batch == other,
            (1, ..) => line.start >= chosen.start,
            (2, Who::Step(..), _) if position == at => {
                line.leave += by;
                false
            }
            _ => position == at,
        };
        if moves {
            (line.start, line.end, line.leave) = (line.start + by, line.end + by, line.leave + by);
        }
    }
}

/// Whether the schedule is valid, if the brute force can tell.
fn compare(tiny: &Tiny, plant: &Plant, lines: &[Line]) -> Option<bool> {
    let expected = brute::retell(tiny, &story(lines)).ok()?;
    let operations: Vec<_> = lines.iter().map(|line| operation(tiny, plant, line)).collect();
    let verdict = verify::plant(plant, &operations, &IndexVec::new());
    let agrees = match (&verdict, expected) {
        // The brute force counts time until the last cleaning ends.
        (Ok(verdict), Some(_)) if operations.iter().any(|run| run.end > verdict.makespan) => true,
        (Ok(verdict), Some(value)) => verdict.value == Decimal::whole(value.into()).into(),
        (Err(broken), None) => broken.rule != verify::Rule::Undecided,
        _ => false,
    };
    let text = || print::text(tiny, Style::PLAIN);
    assert!(agrees, "{verdict:?}, but brute force: {expected:?}\n{}{lines:?}", text());
    Some(expected.is_some())
}

fn agree(count: u64, always: &[Feature]) {
    let (mut valid, mut invalid) = (0, 0);
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let mut features = [&any_mix(&mut rng), always].concat();
        features.retain(|&feature| feature != Feature::Refinements);
        let tiny = generate::plant(rng.u64(..), &features);
        let Ok(scenario) = Scenario::parse(&print::text(&tiny, Style::PLAIN)) else { continue };
        // What suits a slightly looser plant is often just barely wrong for this one.
        let mut sources = looser(&tiny);
        rng.shuffle(&mut sources);
        for source in [&tiny].into_iter().chain(&sources).take(5) {
            let Some(story) = brute::wander(source, &mut rng) else { break };
            let mut lines = lines(&story);
            for round in 0..4 {
                match compare(&tiny, scenario.plant().unwrap(), &lines) {
                    Some(true) => valid += 1,
                    Some(false) => invalid += 1,
                    None => {}
                }
                if round % 2 == 0 { rng.shuffle(&mut lines) } else { nudge(&mut lines, &mut rng) }
            }
        }
    }
    assert!(valid > count && invalid > count, "{valid} valid and {invalid} invalid schedules");
}

#[test]
fn the_verifier_accepts_the_same_schedules_as_brute_force() {
    agree(200, &[]);
}

#[test]
fn the_verifier_reads_crowded_instants_as_brute_force_does() {
    agree(
        200,
        &[Feature::ZeroTimes, Feature::Blocking, Feature::Cleaning, Feature::ChangeoverTime],
    );
}
