//! The engines, behind one interface.

pub mod automata;
mod diagnose;
mod engines;
mod hybrid;
mod markings;
mod portfolio;
mod resume;
mod shop;
pub mod teaching;
#[cfg(test)]
pub mod tests;

use serde::{Deserialize, Serialize};

pub use engines::EngineName;
pub use portfolio::{Budget, Engine, Flow, Incumbent};
pub use resume::{Completion, complete, resume, resume_recurring};

use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::schedule::{Outcome, Schedule, Status};
use crate::time::Value;

/// Hears how a search goes, and may stop it.
pub trait Observer {
    /// A better schedule, already verified.
    fn improved(&mut self, _schedule: &Schedule) {}

    /// Called after each better schedule, and ten times a second.
    fn progressed(&mut self, _progress: Progress) {}

    fn wants_stop(&mut self) -> bool {
        false
    }
}

impl Observer for () {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub best: Option<Value>,
    pub bound: Value,
    pub nodes: u64,
    pub seconds: f64,
}

/// An engine's answer failed its checks. It is withheld.
#[derive(Clone, Debug, thiserror::Error)]
#[error("batchnet found a fault in its own result, and withholds it: {0}")]
pub struct Fault(String);

/// Searches `net`, the net of `scenario`. An error is a refusal with its reason, or a fault.
pub fn solve(
    scenario: &Scenario,
    net: &Net,
    engine: EngineName,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    if let Some(periods) = net.periods {
        return hybrid::solve((scenario, net, periods), engine, budget, observer);
    }
    let mut outcome = search(scenario, net, engine, budget, observer)?;
    if outcome.status == Status::Infeasible {
        let spent = web_time::Duration::from_secs_f64(outcome.seconds);
        let rest = Budget { time: budget.time.map(|time| time.saturating_sub(spent)), ..budget };
        outcome.cause = diagnose::cause(scenario, rest, observer);
    }
    Ok(outcome)
}

fn check_goals(net: &Net) -> Result<(), Error> {
    if net.goals.is_empty() {
        let hint = "add a goal: the tokens that some places hold at the end";
        return Err(Error::new("the net has no goal marking to reach").hint(hint));
    }
    Ok(())
}

/// Refuses a net without a goal, or with more than `most` places and transitions.
fn check_size(net: &Net, most: usize) -> Result<(), Error> {
    check_goals(net)?;
    let size = net.places.len() + net.transitions.len();
    if size > most {
        let excess = format!("the net has {size} places and transitions, and the limit is {most}");
        return Err(Error::new(excess).hint("try fewer products or steps"));
    }
    Ok(())
}

fn search(
    scenario: &Scenario,
    net: &Net,
    engine: EngineName,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    check_goals(net)?;
    let mut incumbent = Incumbent::new(scenario, net, budget, observer);
    incumbent.run(engine.start(net, &budget)?.as_mut());
    incumbent.outcome()
}
