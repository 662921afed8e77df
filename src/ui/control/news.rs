//! How the run stands, in a line or two.

use leptos::prelude::*;

use super::station::Station;
use crate::control::{NoteKind, Target};
use crate::formats::counted;
use crate::scenario::Scenario;
use crate::time::{Decimal, Value};

const OUTDATED: &str = "This run goes on with the plant as it was. New run takes your edit.";
const NEEDS_BOARD: &str = "This run began on the board, and goes on only when that is armed.";

pub fn clock(station: Station) -> Option<String> {
    let (time, status) = (station.time.get(), station.status.read());
    let decimals = (1.0 - status.speed.log10().floor()).clamp(0.0, 6.0) as usize;
    let running = status.is_running.then(|| format!("{:.decimals$}", time.to_f64()));
    Some(
        station
            .setup
            .compiled
            .read()
            .as_ref()?
            .scenario
            .spell_time(running.unwrap_or(time.to_string())),
    )
}

/// With whether it is bad news.
pub fn news(station: Station) -> (String, bool) {
    if let Some(cause) = station.failure.get() {
        return (format!("The controller has stopped: {cause}"), true);
    }
    let (Some(state), Some(playback)) = (station.state.get(), station.playback.get()) else {
        return ("Planning…".to_owned(), false);
    };
    let spell = |time| playback.compiled.scenario.spell_time(time);
    let mut troubles: Vec<String> =
        state.obstacle.iter().chain(&state.alarm).map(|it| format!("{it}.")).collect();
    let mut sentences = Vec::new();
    if let Some(ending) = station.ending.get() {
        let uncorrected =
            ending.uncorrected.map(|it| format!(", or {} without correction", spell(it)));
        sentences.push(format!(
            "Finished and verified: {}{}.",
            spell(ending.makespan),
            uncorrected.unwrap_or_default()
        ));
        sentences.push(format!(
            "A decision took {:.2} ms on average.",
            state.decision_times.milliseconds().0
        ));
        if !ending.breaches.is_empty() {
            let limits = counted(ending.breaches.len(), "limit");
            troubles.push(format!("It was forced to break {limits}: see the log."));
        }
    } else if state.obstacle.is_none() {
        sentences.push(format!("The plan ends at {}.", spell(playback.chart.makespan)));
        let notes = station.notes.read();
        let latest = notes
            .iter()
            .rfind(|note| note.kind != NoteKind::Firing)
            .filter(|_| troubles.is_empty());
        sentences.extend(latest.map(|note| format!("At {}: {}.", spell(note.time), note.text)));
    }
    let is_real = station.status.read().target == Some(Target::Board);
    if is_real && station.is_under_way() && !station.app.locked.get() {
        troubles.push(NEEDS_BOARD.to_owned());
    }
    let is_bad = !troubles.is_empty();
    sentences.extend(troubles);
    sentences.extend(station.setup.is_outdated.get().then(|| OUTDATED.to_owned()));
    (sentences.join(" "), is_bad)
}

/// How far the objective has moved from that of the first plan.
pub fn drift(station: Station) -> Option<String> {
    let (playback, planned) = station.baseline.get()?;
    let (scenario, ending) = (&playback.compiled.scenario, station.ending.get());
    let mut name = scenario.objective().name().replace('-', " ");
    name[..1].make_ascii_uppercase();
    let now = match ending.as_ref().map(|it| it.value).or(station.expected.get()) {
        None => "now out of reach".to_owned(),
        Some(value) if value == planned => "no drift".to_owned(),
        Some(value) => {
            let verb = if ending.is_some() { "reached" } else { "now" };
            format!("{verb} {} ({})", spelled(scenario, value), change(scenario, planned, value))
        }
    };
    Some(format!("{name}: planned {}, {now}", spelled(scenario, planned)))
}

/// To two decimals.
fn spelled(scenario: &Scenario, value: Value) -> String {
    let hundredths = (value.to_f64() * 100.0).round() / 100.0;
    let rounded = Value::from(Decimal::rounded(hundredths));
    scenario.spell_value(if value.to_f64().abs() < 1.0 { value } else { rounded })
}

/// "+42 h, +5.8%".
fn change(scenario: &Scenario, planned: Value, value: Value) -> String {
    let (sign, size) =
        if value > planned { ('+', value - planned) } else { ('−', planned - value) };
    let share = (planned > Value::ZERO)
        .then(|| format!(", {sign}{:.1}%", 100.0 * size.to_f64() / planned.to_f64()));
    format!("{sign}{}{}", spelled(scenario, size), share.unwrap_or_default())
}
