//! The engines, behind one interface.

pub mod automata;
mod constraint;
mod diagnose;
mod encoding;
mod engines;
mod hybrid;
mod local;
mod markings;
mod portfolio;
mod random;
mod resume;
mod solving;
pub mod teaching;
#[cfg(test)]
pub mod tests;

use serde::{Deserialize, Serialize};

pub use engines::EngineName;
pub use portfolio::{Budget, Engine, Flow, Incumbent, News};
pub use resume::{Completion, complete, reschedule, resume, resume_recurring};
pub use solving::{Problem, Search};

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

impl Progress {
    pub fn of(outcome: &Outcome) -> Self {
        let (&Outcome { bound, nodes, seconds, .. }, best) = (outcome, outcome.schedule.as_ref());
        Self { best: best.map(|schedule| schedule.value), bound, nodes, seconds }
    }
}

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
    let outcome = search(scenario, net, engine, budget, observer)?;
    Ok(explained(scenario, outcome, budget, observer))
}

/// With the cause, if there is no schedule and the rest of the budget is enough to name one.
pub fn explained(
    scenario: &Scenario,
    mut outcome: Outcome,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Outcome {
    if outcome.status == Status::Infeasible {
        let spent = web_time::Duration::from_secs_f64(outcome.seconds);
        let rest = Budget { time: budget.time.map(|time| time.saturating_sub(spent)), ..budget };
        outcome.cause = diagnose::cause(scenario, rest, observer);
    }
    outcome
}

fn check_goals(net: &Net) -> Result<(), Error> {
    if net.goals.is_empty() {
        let hint = "add a goal: the tokens that some places hold at the end";
        return Err(Error::unsupported("the net has no goal marking to reach").hint(hint));
    }
    Ok(())
}

/// Refuses a net without a goal, or with more than `most` places and transitions.
fn check_size(net: &Net, most: usize) -> Result<(), Error> {
    check_goals(net)?;
    let size = net.places.len() + net.transitions.len();
    if size > most {
        let excess = format!("the net has {size} places and transitions, and the limit is {most}");
        return Err(Error::unsupported(excess).hint("try fewer products or steps"));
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
    let problem = Problem::new(scenario, net, engine);
    let mut search = Search::new(&problem, budget, 0, observer)?;
    while search.advance() == Flow::Continue {
        #[cfg(not(target_arch = "wasm32"))]
        if budget.threads > 1 && search.wants_helpers() {
            portfolio::threads::run(&problem, &mut search, budget);
            break;
        }
    }
    search.outcome()
}
