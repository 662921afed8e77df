//! Names a cause of a plant having no schedule.
//!
//! The plant's limits are all lifted and then put back one by one. The first with which no
//! schedule is left is the cause, or completes it.

mod limit;
#[cfg(test)]
mod tests;

use web_time::{Duration, Instant};

use self::limit::Limit;
use super::{Budget, EngineName, Observer, search};
use crate::net::compile;
use crate::scenario::{Model, Objective, Scenario};
use crate::schedule::{Schedule, Status};

/// The verdict is proven already, so the user should not wait long for its reason.
const TIME: Duration = Duration::from_secs(3);
const NODES: u64 = 1_000_000;

pub fn cause(scenario: &Scenario, budget: Budget, observer: &mut dyn Observer) -> Option<String> {
    let plant = scenario.plant()?;
    let limits = Limit::all(plant);
    let deadline = budget.time.map(|time| Instant::now() + time.min(TIME));
    let mut has_schedule = |lifted: &[Limit]| {
        let mut plant = plant.clone();
        plant.objective = Objective::Makespan;
        lifted.iter().for_each(|limit| limit.lift(&mut plant));
        let relaxed = Scenario { model: Model::Plant(Box::new(plant)), ..scenario.clone() };
        let time = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let nodes = Some(budget.nodes.unwrap_or(NODES).min(NODES));
        probe(&relaxed, Budget { time, nodes, ..budget }, observer)
    };
    // With the first `feasible` limits in force there is a schedule, with `infeasible` none.
    let (mut feasible, mut infeasible) = (0, limits.len());
    while infeasible - feasible > 1 {
        let middle = feasible.midpoint(infeasible);
        *(if has_schedule(&limits[middle..])? { &mut feasible } else { &mut infeasible }) = middle;
    }
    let limit = limits.get(feasible)?;
    (feasible > 0 || has_schedule(&limits)?).then(|| limit.words(scenario, plant))
}

/// Whether there is a schedule, if that can be told within the budget.
fn probe(scenario: &Scenario, budget: Budget, outer: &mut dyn Observer) -> Option<bool> {
    let net = compile(scenario).ok()?;
    let mut observer = UntilFirst { found: false, outer };
    match search(scenario, &net, EngineName::Auto, budget, &mut observer).ok()?.status {
        Status::Optimal | Status::Feasible => Some(true),
        Status::Infeasible => Some(false),
        Status::Unknown => None,
    }
}

struct UntilFirst<'a> {
    found: bool,
    outer: &'a mut dyn Observer,
}

impl Observer for UntilFirst<'_> {
    fn improved(&mut self, _: &Schedule) {
        self.found = true;
    }

    fn wants_stop(&mut self) -> bool {
        self.found || self.outer.wants_stop()
    }
}
