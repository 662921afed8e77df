//! What the commands print for people to read.

use crate::formats::result::{Entry, entries, flows};
use crate::formats::{counted, one_line};
use crate::net::Net;
use crate::scenario::{Model, Objective, Scenario};
use crate::schedule::verify::Verdict;
use crate::schedule::{Outcome, Schedule, Status, gap};
use crate::time::Value;

/// A longer cell is not cut, but the other rows are not padded to match it.
const WIDEST_COLUMN: usize = 48;

pub fn outcome(scenario: &Scenario, net: &Net, outcome: &Outcome) -> String {
    let schedule = outcome.schedule.as_ref().map(|it| schedule(scenario, net, it));
    summary(scenario, outcome) + &schedule.unwrap_or_default()
}

pub fn summary(scenario: &Scenario, outcome: &Outcome) -> String {
    let bound = scenario.spell_value(outcome.bound);
    let mut lines = vec![match (&outcome.schedule, outcome.status) {
        (Some(best), Status::Optimal) => format!("Optimal: {}", scenario.spell_value(best.value)),
        (Some(best), _) => format!(
            "Feasible: {}, not proven optimal (bound {bound}, {})",
            scenario.spell_value(best.value),
            gap(best.value, outcome.bound)
        ),
        (None, Status::Infeasible) => "Infeasible: no schedule exists".to_owned(),
        (None, _) => format!("Unknown: the search ended without a schedule (bound {bound})"),
    }];
    lines.extend(outcome.cause.as_ref().map(|cause| format!("Cause: {cause}")));
    if let Some(best) = &outcome.schedule
        && scenario.objective() != Objective::Makespan
    {
        let (name, makespan) = (scenario.objective().name(), scenario.spell_time(best.makespan));
        lines.push(format!("Objective: {name}, at a makespan of {makespan}"));
    }
    if !scenario.assumed.is_empty() {
        lines.push(format!("Assumed: {}", scenario.assumed.trim()));
    }
    let nodes = if outcome.nodes == 1 { "node" } else { "nodes" };
    lines.push(format!("Searched {} {nodes} in {:.3} s", outcome.nodes, outcome.seconds));
    lines.iter().map(|line| one_line(line) + "\n").collect()
}

pub fn schedule(scenario: &Scenario, net: &Net, schedule: &Schedule) -> String {
    let rates = net.rates.iter().zip(&schedule.run.rates);
    let rates = rates.map(|(rate, value)| [rate.name.clone(), value.to_string()]);
    let operations = entries(scenario, net, schedule);
    let mut text = table(["rate", "set to"], rates)
        + &table(Entry::COLUMNS, operations.iter().map(|entry| entry.cells(str::to_owned)));
    let flows = flows(scenario, net, &schedule.run).into_iter();
    let flows = flows
        .map(|it| [it.unit, it.from.0.to_string(), it.to.0.to_string(), it.rate.0.to_string()]);
    text += &table(["continuous", "from", "to", "rate"], flows);
    if scenario.plant().is_none() {
        let firings = schedule.run.firings.iter();
        let firings =
            firings.map(|it| [it.time.to_string(), net.transitions[it.transition].name.clone()]);
        text += &table(["time", "firing"], firings);
    }
    text
}

pub fn net(scenario: &Scenario, net: &Net) -> String {
    let unless_zero = |text: String| if text == "0" { String::new() } else { text };
    let places = net.places.iter().map(|place| {
        [
            place.name.clone(),
            unless_zero(place.level.map_or(place.initial.to_string(), |it| it.initial.to_string())),
            unless_zero(place.release.to_string()),
            unless_zero(place.delay.to_string()),
            place.max_wait.map(|limit| limit.to_string()).unwrap_or_default(),
            place.capacity_in_words().unwrap_or_default(),
        ]
    });
    let transitions = net.transitions.iter().map(|transition| {
        let [from, to, unless] = net.sides_in_words(transition);
        let rate = transition.speed.map(|speed| speed.to_string()).unwrap_or_default();
        [transition.name.clone(), from, to, unless, rate]
    });
    format!(
        "{}{}, {}, {}, {} token{}\n{}{}",
        title(scenario),
        counted(net.places.len(), "place"),
        counted(net.transitions.len(), "transition"),
        counted(net.arc_count(), "arc"),
        net.token_count(),
        if net.token_count() == 1 { "" } else { "s" },
        table(["place", "tokens", "release", "delay", "max wait", "capacity"], places),
        table(["transition", "from", "to", "unless", "rate"], transitions),
    )
}

pub fn counts_as_json(net: &Net) -> String {
    let (places, transitions) = (net.places.len(), net.transitions.len());
    let (arcs, tokens) = (net.arc_count(), net.token_count());
    format!(
        "{{ \"places\": {places}, \"transitions\": {transitions}, \"arcs\": {arcs}, \"tokens\": {tokens} }}\n"
    )
}

pub fn valid_scenario(scenario: &Scenario) -> String {
    let (kind, counts) = match &scenario.model {
        Model::Plant(it) => (
            "plant",
            [(it.units.len(), "unit"), (it.products.len(), "product"), (it.tasks.len(), "task")],
        ),
        Model::Drawn(it) => (
            "net",
            [
                (it.places.len(), "place"),
                (it.transitions.len(), "transition"),
                (it.goals.len(), "goal"),
            ],
        ),
    };
    let counts = counts.iter().filter(|&&(count, noun)| count > 0 || noun != "task");
    let counts: Vec<String> = counts.map(|&(count, noun)| counted(count, noun)).collect();
    format!("{}a valid {kind} with {}\n", title(scenario), counts.join(", "))
}

pub fn valid_schedule(scenario: &Scenario, verdict: Verdict) -> String {
    let objective = match scenario.objective() {
        Objective::Makespan => String::new(),
        other => format!(", {} {}", other.name(), scenario.spell_value(verdict.value)),
    };
    let makespan = scenario.spell_time(verdict.makespan);
    one_line(&format!("The schedule is valid: makespan {makespan}{objective}")) + "\n"
}

fn title(scenario: &Scenario) -> String {
    if scenario.name.is_empty() { String::new() } else { one_line(&scenario.name) + ": " }
}

/// Aligned columns after an empty line, numbers to the right. Empty columns are left out.
pub fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<[String; N]> = rows.map(|row| row.map(|cell| one_line(&cell))).collect();
    let column = |index: usize| {
        let cells = || rows.iter().map(move |row| &row[index]).filter(|cell| !cell.is_empty());
        let width = cells().map(|cell| cell.chars().count()).max()?;
        let is_numeric = cells().all(|cell| cell.parse::<Value>().is_ok());
        Some((index, width.clamp(header[index].len(), WIDEST_COLUMN), is_numeric))
    };
    let columns: Vec<_> = (0..N).filter_map(column).collect();
    let line = |row: &[String; N]| {
        let cells = columns.iter().map(|&(index, width, is_numeric)| match &row[index] {
            cell if is_numeric => format!("{cell:>width$}  "),
            cell => format!("{cell:width$}  "),
        });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    if rows.is_empty() {
        return String::new();
    }
    format!("\n{}{}", line(&header.map(str::to_owned)), rows.iter().map(line).collect::<String>())
}
