//! `batchnet run`: the controller on the simulated plant, as fast as it goes.

use serde::Serialize;

use super::arguments::Run;
use super::input::Input;
use super::{Failure, print, text};
use crate::control::{ClosedLoop, NoteKind, Record, Settings};
use crate::formats::one_line;
use crate::formats::result::{self, Exact};
use crate::scenario::Objective;
use crate::time::{Decimal, Ticks, Value};

/// What a run adds to a result.
#[derive(Serialize)]
struct Further<'a> {
    step_ms: StepTimes,
    plan_seconds: Exact<Decimal>,
    planned_value: Option<Exact<Value>>,
    uncorrected_makespan: Option<Exact<Ticks>>,
    breaches: &'a [String],
    log: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct StepTimes {
    mean: Exact<Decimal>,
    max: Exact<Decimal>,
}

#[derive(Serialize)]
struct Line<'a> {
    time: Exact<Ticks>,
    kind: &'static str,
    text: &'a str,
}

pub fn run(arguments: &Run) -> Result<(), Failure> {
    let input = Input::load(&arguments.source)?;
    super::warnings::of_channels(&input.problem.scenario);
    let settings = Settings { horizon: arguments.horizon, ..Settings::default() };
    let ran = ClosedLoop::new(&input.problem.scenario, settings).and_then(|mut run| {
        run.run()?;
        Ok((run.record()?, run.makespan_uncorrected()?, run))
    });
    let (record, uncorrected, run) = ran.map_err(|error| input.failure(error))?;
    let report = if arguments.json { json } else { words };
    print(&report(&input, &run, &record, uncorrected))?;
    record.outcome.schedule.map(drop).ok_or(Failure::NoSchedule(None))
}

fn json(input: &Input, run: &ClosedLoop, record: &Record, uncorrected: Option<Ticks>) -> String {
    let (mean, max) = run.decision_times.milliseconds();
    let [mean, max] = [mean, max].map(|time| Exact(Decimal::rounded(time)));
    let log = run.log.iter();
    let further = Further {
        step_ms: StepTimes { mean, max },
        plan_seconds: Exact(Decimal::rounded(run.first_plan.outcome.seconds)),
        planned_value: run.first_plan.value().map(Exact),
        uncorrected_makespan: uncorrected.map(Exact),
        breaches: &record.breaches,
        log: log
            .map(|it| Line { time: Exact(it.time), kind: it.kind.name(), text: &it.text })
            .collect(),
    };
    result::json_with(&run.controller.model.scenario, &input.problem.net, &record.outcome, further)
}

fn words(input: &Input, run: &ClosedLoop, record: &Record, uncorrected: Option<Ticks>) -> String {
    let (scenario, outcome) = (&run.controller.model.scenario, &record.outcome);
    let mut lines = Vec::from_iter(outcome.cause.clone());
    if let Some(schedule) = &outcome.schedule {
        lines.push(format!("Finished: {}", scenario.spell_time(schedule.makespan)));
        if scenario.objective() != Objective::Makespan {
            let (name, value) = (scenario.objective().name(), scenario.spell_value(schedule.value));
            lines.push(format!("Objective: {name}, {value}"));
        }
    }
    if let Some(planned) = run.first_plan.value() {
        let (value, seconds) = (scenario.spell_value(planned), run.first_plan.outcome.seconds);
        lines.push(format!("Planned: {value}, solved in {seconds:.3} s before the run"));
    }
    let uncorrected = uncorrected.filter(|_| run.plant.has_deviated);
    lines.extend(uncorrected.map(|it| format!("Without correction: {}", scenario.spell_time(it))));
    lines.extend(record.breaches.iter().map(|breach| format!("Forced to break a limit: {breach}")));
    if !scenario.assumed.is_empty() {
        lines.push(format!("Assumed: {}", scenario.assumed.trim()));
    }
    let ((mean, max), count) = (run.decision_times.milliseconds(), run.decision_times.decisions);
    lines.push(format!("Decisions: {count}, in {mean:.3} ms on average and {max:.3} ms at most"));
    let notes =
        run.log.iter().filter(|it| !matches!(it.kind, NoteKind::Firing | NoteKind::Measured));
    let schedule =
        outcome.schedule.iter().map(|it| text::schedule(scenario, &input.problem.net, it));
    lines.iter().map(|line| one_line(line) + "\n").collect::<String>()
        + &text::table(["time", "event"], notes.map(|it| [it.time.to_string(), it.text.clone()]))
        + &schedule.collect::<String>()
}
