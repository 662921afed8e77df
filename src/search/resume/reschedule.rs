//! Solves a plant from a plan that it has already.

use crate::intervals::{Cost, Intervals, Op, Solution};
use crate::net::Net;
use crate::scenario::{Load, ProductId, Scenario};
use crate::schedule::Outcome;
use crate::search::encoding::lower_bound;
use crate::search::local::{Decoder, ListScheduler};
use crate::search::{Budget, EngineName, Incumbent, portfolio};
use crate::time::Ticks;

/// When a step of a route of a product is planned to start. It is asked once for each batch.
pub type PlannedStart<'a> = dyn FnMut(ProductId, usize, usize) -> Option<Ticks> + 'a;

/// The search of `auto`, warm-started with the planned order of the work. `None` if the plant has
/// no intervals, or the search has a fault.
pub fn reschedule(
    scenario: &Scenario,
    net: &Net,
    planned_start: &mut PlannedStart,
    budget: Budget,
) -> Option<Outcome> {
    let (model, mut observer) = (Intervals::compile(scenario.plant()?)?, ());
    let mut incumbent =
        Incumbent::new(scenario, net, budget, &mut observer).with_intervals(net, &model);
    incumbent.raise_bound(model.value(lower_bound(&model)));
    if let Some(solution) = in_planned_order(&model, planned_start) {
        incumbent.propose(solution);
    }
    incumbent.run(&mut portfolio::for_intervals((net, &model), EngineName::Auto, &budget, 0));
    incumbent.outcome().ok()
}

/// Work that is not planned follows the step before it at once.
fn in_planned_order(model: &Intervals, planned_start: &mut PlannedStart) -> Option<Solution> {
    let (mut scheduler, mut list) = (ListScheduler::new(model), Vec::<(Ticks, Op)>::new());
    for job in scheduler.listed_jobs().map(|id| &model.jobs[id]) {
        let mut start = Ticks::ZERO;
        for op in job.ops() {
            if let Load::Product(product) = model.loads[job.load] {
                start = planned_start(product, job.route, model.step(op).position).unwrap_or(start);
            }
            list.extend(scheduler.begins_chain(op).then_some((start, op)));
        }
    }
    list.sort_unstable();
    scheduler.schedule(list.into_iter().map(|(_, op)| op), Cost::MAX)?;
    Some(scheduler.solution())
}
