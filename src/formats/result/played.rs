//! A run that no search has found, as a result: one played by hand, or by the controller.

use super::entries::stays;
use super::{Entry, firings, report, spelled};
use crate::net::{Net, Replay, Run};
use crate::scenario::{Model, Scenario};
use crate::schedule::verify::{self, Verdict};
use crate::schedule::{Outcome, Schedule, Status, operations_so_far};
use crate::time::Value;

/// It is `feasible` once it is finished and has passed the verifier. Until then it is `unknown`,
/// and lists its operations so far.
pub fn json_of_run(scenario: &Scenario, net: &Net, run: &Run, replay: &Replay) -> String {
    let plant = scenario.plant();
    let operations = plant.map(|it| operations_so_far(it, net, run, replay)).unwrap_or_default();
    let mut tokens = vec![0; net.places.len()];
    for stay in replay.stays.iter().filter(|stay| stay.taken_by.is_none()) {
        tokens[stay.place.index()] += u64::from(stay.tokens);
    }
    let verdict = match &scenario.model {
        _ if net.periods.is_none() && !net.is_goal(|place| tokens[place.index()]) => {
            Err("the run has not reached its goal".to_owned())
        }
        _ if run.rates.len() < net.rates.len() => Err("the run's rates are not known".to_owned()),
        Model::Plant(plant) => match verify::executed(plant, &operations, &run.rates) {
            Ok((verdict, breaches)) => {
                breaches.first().map_or(Ok(verdict), |it| Err(it.to_string()))
            }
            Err(violation) => Err(violation.to_string()),
        },
        Model::Drawn(drawn) => verify::drawn_run(drawn, run).map_err(|it| it.to_string()),
    };
    let entries = match &scenario.model {
        Model::Plant(plant) => operations.iter().map(|it| Entry::of(plant, it)).collect(),
        Model::Drawn(drawn) => stays(drawn, replay),
    };
    let (status, schedule, cause) = match verdict {
        Ok(Verdict { makespan, value }) => (
            Status::Feasible,
            Some(Schedule { run: run.clone(), operations, makespan, value }),
            None,
        ),
        Err(cause) => (Status::Unknown, None, Some(cause)),
    };
    let outcome = Outcome { status, schedule, bound: Value::LOWEST, nodes: 0, seconds: 0.0, cause };
    let mut report = report(scenario, net, &outcome);
    (report.operations, report.firings) = (Some(entries), firings(scenario, run));
    spelled(report, ())
}
