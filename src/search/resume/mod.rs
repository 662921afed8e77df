//! Searches from the middle of a run.

mod complete;
mod derived;
mod reschedule;
#[cfg(test)]
mod tests;

pub use complete::{Completion, complete};
pub use reschedule::reschedule;

use super::{Budget, Incumbent, Observer, Progress, markings};
use crate::net::{Firing, Net, Position, Run};
use crate::scenario::Error;
use crate::schedule::{Schedule, Status};
use crate::search::portfolio::Portfolio;
use crate::time::Value;
use derived::Derived;

/// How a search from a position ended. Its values are those of whole runs, past included.
#[derive(Clone, Debug)]
pub struct Rest {
    pub status: Status,
    pub best: Option<Ending>,
    pub bound: Value,
    pub nodes: u64,
}

/// The firings from a position to a goal.
#[derive(Clone, Debug)]
pub struct Ending {
    pub firings: Vec<Firing>,
    pub value: Value,
}

/// The best way on from `position`, which need not be one that `net` can reach.
///
/// `floor` is a value that no run can beat. The observer hears of progress but gets no schedules,
/// as an ending is only half of one: the caller verifies the whole.
pub fn resume(
    net: &Net,
    position: &Position,
    floor: Value,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Rest, Error> {
    resume_with(markings::any_net, net, position, floor, budget, observer)
}

/// The same by the search for plants that repeat alone. It ends unproven if the plant does not.
pub fn resume_recurring(net: &Net, position: &Position, budget: Budget) -> Result<Rest, Error> {
    resume_with(markings::recurrence, net, position, Value::ZERO, budget, &mut ())
}

fn resume_with(
    engine: for<'a> fn(&'a Net, &Budget) -> Portfolio<'a>,
    net: &Net,
    position: &Position,
    floor: Value,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Rest, Error> {
    if net.goals.is_empty() {
        return Err(Error::new("the net has no goal marking to reach"));
    }
    let past = position.spent + net.makespan_weight * position.now;
    let fixed = net.at_rates(&position.rates);
    if position.deadline(&fixed).is_some_and(|(due, _)| due < position.now) {
        return Ok(Rest { status: Status::Infeasible, best: None, bound: past, nodes: 0 });
    }
    let derived = Derived::new(fixed.into_owned(), position)?;
    let mut relay = Relay { observer, past, floor, is_at_floor: false };
    let judge = Box::new(|run| valued(&derived.net, run));
    let mut incumbent = Incumbent::judged_by(judge, &derived.net, budget, &mut relay);
    incumbent.run(&mut engine(&derived.net, &budget));
    let outcome = incumbent.outcome()?;
    let best = outcome.schedule.map(|schedule| Ending {
        firings: derived.original_firings(&schedule.run, position.now),
        value: past + schedule.value,
    });
    let (status, bound) = match &best {
        Some(best) if best.value <= floor => (Status::Optimal, best.value),
        _ => (outcome.status, floor.max(past + outcome.bound)),
    };
    Ok(Rest { status, best, bound, nodes: outcome.nodes })
}

fn valued(net: &Net, run: Run) -> Result<Schedule, String> {
    let replay = net.replay(&run).map_err(|error| error.to_string())?;
    let (run, replay) = net.tightened(&run, &replay).unwrap_or((run, replay));
    Ok(Schedule { run, operations: Vec::new(), makespan: replay.makespan, value: replay.value })
}

/// Adds the past to what the search reports, and ends it at the floor.
struct Relay<'a> {
    observer: &'a mut dyn Observer,
    past: Value,
    floor: Value,
    is_at_floor: bool,
}

impl Observer for Relay<'_> {
    fn progressed(&mut self, progress: Progress) {
        let best = progress.best.map(|best| self.past + best);
        self.is_at_floor |= best.is_some_and(|best| best <= self.floor);
        let bound = self.floor.max(self.past + progress.bound);
        self.observer.progressed(Progress { best, bound, ..progress });
    }

    fn wants_stop(&mut self) -> bool {
        self.is_at_floor || self.observer.wants_stop()
    }
}
