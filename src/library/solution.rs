//! How a search ended, and its schedule.

use std::fmt;

use super::Problem;
use super::search::as_shown;
use crate::formats::result;
use crate::schedule::{self, Outcome};

/// What a search has found and proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It is proven that no schedule is better.
    Optimal,
    /// There is a schedule, and may be a better one.
    Feasible,
    /// It is proven that there is no schedule.
    Infeasible,
    /// The search ended with neither a schedule nor a proof.
    Unknown,
}

/// The outcome of a search. Its schedule, if it has one, has passed the verifier.
///
/// Times are exact decimals inside. The methods here give the nearest `f64`, and
/// [`to_json`](Self::to_json) every digit.
pub struct Solution<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) outcome: Outcome,
}

/// One piece of work in a schedule: a step of a batch, a run of a task, or a cleaning.
///
/// In a drawn net it is the stay of tokens that came together into a place with a delay.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Operation {
    /// Its own name in the scenario, or else one such as "red on mixer".
    pub name: String,
    /// Work outside a recipe has no product, batch or step.
    pub product: Option<String>,
    /// Counted from 1.
    pub batch: Option<u32>,
    /// Counted from 1.
    pub step: Option<usize>,
    /// The unit that it runs on, if it has one of its own.
    pub unit: Option<String>,
    /// When the work starts.
    pub start: f64,
    /// When the work ends.
    pub end: f64,
    /// When the batch leaves the unit, which is later than `end` if it is blocked.
    pub leave: f64,
}

impl Solution<'_> {
    /// Whether a schedule was found, and what is proven.
    pub fn status(&self) -> Status {
        match self.outcome.status {
            schedule::Status::Optimal => Status::Optimal,
            schedule::Status::Feasible => Status::Feasible,
            schedule::Status::Infeasible => Status::Infeasible,
            schedule::Status::Unknown => Status::Unknown,
        }
    }

    /// The objective's value in the schedule.
    pub fn value(&self) -> Option<f64> {
        as_shown(&self.problem.scenario, self.outcome.schedule.as_ref()?.value)
    }

    /// A proven value that no schedule beats.
    pub fn bound(&self) -> Option<f64> {
        as_shown(&self.problem.scenario, self.outcome.bound)
    }

    /// The end of the schedule's last step.
    pub fn makespan(&self) -> Option<f64> {
        Some(self.outcome.schedule.as_ref()?.makespan.to_f64())
    }

    /// The schedule, in order of the starts. Empty if there is none.
    pub fn operations(&self) -> Vec<Operation> {
        let Problem { scenario, net, .. } = self.problem;
        let entries =
            self.outcome.schedule.iter().flat_map(|it| result::entries(scenario, net, it));
        let operation = |entry: result::Entry| Operation {
            start: entry.start.0.to_f64(),
            end: entry.end.0.to_f64(),
            leave: entry.leave().to_f64(),
            name: entry.name.unwrap_or_default(),
            product: entry.product,
            batch: entry.batch,
            step: entry.step,
            unit: entry.unit,
        };
        entries.map(operation).collect()
    }

    /// The whole result, as `batchnet solve --json` prints it.
    pub fn to_json(&self) -> String {
        result::json(&self.problem.scenario, &self.problem.net, &self.outcome)
    }
}

impl fmt::Debug for Solution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut solution = f.debug_struct("Solution");
        solution.field("status", &self.status()).field("value", &self.value());
        solution.finish_non_exhaustive()
    }
}
