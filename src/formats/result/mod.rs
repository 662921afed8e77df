//! A result as a file: written as JSON or CSV, and read back to be checked.

mod check;
mod csv;
mod entries;
mod exact;
mod flows;
mod identify;
mod played;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use check::{Rejection, check};
pub use csv::{csv, csv_file, csv_of_run, csv_text};
pub use entries::{Entry, entries};
pub use exact::{Exact, without_float_noise};
pub use flows::flows;
use flows::{FlowEntry, LevelEntry};
pub use played::json_of_run;

use crate::net::{Net, Run};
use crate::scenario::Scenario;
use crate::schedule::{Outcome, Status};
use crate::time::{Decimal, Ticks, Value};

/// The JSON document. Whatever a reader can do without is optional.
#[derive(Debug, Default, Serialize, Deserialize)]
struct Report {
    status: Option<String>,
    makespan: Option<Exact<Ticks>>,
    bound: Option<Exact<Value>>,
    #[serde(skip_deserializing)]
    seconds: Exact<Decimal>,
    #[serde(skip_deserializing)]
    nodes: u64,
    objective: Option<Objective>,
    #[serde(skip_deserializing, skip_serializing_if = "String::is_empty")]
    time_unit: String,
    #[serde(skip_deserializing, skip_serializing_if = "String::is_empty")]
    assumed: String,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rates: Vec<ChosenRate>,
    operations: Option<Vec<Entry>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    firings: Option<Vec<NamedFiring>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flows: Option<Vec<FlowEntry>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<Vec<LevelEntry>>,
}

#[derive(Serialize)]
struct Joined<T> {
    #[serde(flatten)]
    report: Report,
    #[serde(flatten)]
    more: T,
}

#[derive(Debug, Serialize, Deserialize)]
struct Objective {
    name: Option<String>,
    sense: Option<String>,
    value: Option<Exact<Value>>,
}

#[derive(Debug, Serialize, Deserialize)]
struct ChosenRate {
    name: String,
    rate: Exact<Decimal>,
}

#[derive(Debug, Serialize, Deserialize)]
struct NamedFiring {
    transition: String,
    time: Exact<Ticks>,
}

/// As results spell it.
pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    }
}

pub fn json(scenario: &Scenario, net: &Net, outcome: &Outcome) -> String {
    json_with(scenario, net, outcome, ())
}

/// A result with the fields of `more` as further keys.
pub fn json_with(
    scenario: &Scenario,
    net: &Net,
    outcome: &Outcome,
    more: impl Serialize,
) -> String {
    spelled(report(scenario, net, outcome), more)
}

fn spelled(report: Report, more: impl Serialize) -> String {
    serde_json::to_string_pretty(&Joined { report, more }).expect("a report has only text keys")
        + "\n"
}

fn report(scenario: &Scenario, net: &Net, outcome: &Outcome) -> Report {
    let schedule = outcome.schedule.as_ref();
    let rates = schedule.iter().flat_map(|schedule| net.rates.iter().zip(&schedule.run.rates));
    let objective = scenario.objective();
    let (run, is_hybrid) = (schedule.map(|it| &it.run), net.periods.is_some());
    Report {
        status: Some(status_name(outcome.status).to_owned()),
        makespan: schedule.map(|schedule| Exact(schedule.makespan)),
        bound: (outcome.bound != Value::LOWEST).then(|| Exact(objective.signed(outcome.bound))),
        seconds: Exact(Decimal::rounded(outcome.seconds)),
        nodes: outcome.nodes,
        objective: Some(Objective {
            name: Some(objective.name().to_owned()),
            sense: Some(if objective.is_maximised() { "max" } else { "min" }.to_owned()),
            value: schedule.map(|schedule| Exact(objective.signed(schedule.value))),
        }),
        time_unit: scenario.time_unit.clone(),
        assumed: scenario.assumed.clone(),
        cause: outcome.cause.clone(),
        rates: rates
            .map(|(it, &rate)| ChosenRate { name: it.name.clone(), rate: Exact(rate) })
            .collect(),
        operations: Some(schedule.map(|it| entries(scenario, net, it)).unwrap_or_default()),
        firings: run.and_then(|run| firings(scenario, run)),
        flows: is_hybrid.then(|| run.map(|run| flows(scenario, net, run)).unwrap_or_default()),
        levels: is_hybrid
            .then(|| run.map(|run| flows::levels(scenario, net, run)).unwrap_or_default()),
    }
}

fn firings(scenario: &Scenario, run: &Run) -> Option<Vec<NamedFiring>> {
    let crate::scenario::Model::Drawn(drawn) = &scenario.model else { return None };
    let named = run.firings.iter().map(|firing| NamedFiring {
        transition: drawn.transitions[firing.transition.index()].name.clone(),
        time: Exact(firing.time),
    });
    Some(named.collect())
}
