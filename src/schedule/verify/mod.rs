//! Checks a schedule against the scenario, sharing no logic with the net or the engines.
//!
//! Most rules are arithmetic on the listed times. What is left is that the moves of each instant
//! fit some order, which `instants` decides.

mod drawn;
mod instants;
mod listed;
mod periods;
mod recipe;
mod stocks;
#[cfg(test)]
mod tests;
mod violation;

use std::cell::RefCell;

use index_vec::IndexSlice;

pub use drawn::drawn;
pub use periods::drawn_run;
pub use violation::{Rule, Violation};

use super::{Job, Operation};
use crate::scenario::{Duration, Objective, Plant, RateId};
use crate::time::{Decimal, Ticks, Value};
use listed::{Batch, OperationList};

/// What a valid schedule achieves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub makespan: Ticks,
    pub value: Value,
}

/// Takes the operations in any order, and is fastest if that is the true order of their starts.
pub fn plant(
    plant: &Plant,
    operations: &[Operation],
    rates: &IndexSlice<RateId, [Decimal]>,
) -> Result<Verdict, Violation> {
    // In a plant with periods they are the flows, and set no duration.
    let paces = if plant.periods.is_some() { Default::default() } else { rates };
    check(OperationList::new(plant, operations, paces, None)?, rates)
}

/// For what a running plant did. Work with a fixed time may have taken any other, and each upper
/// limit on time that it broke is listed. All other rules hold as they are.
pub fn executed(
    plant: &Plant,
    operations: &[Operation],
    rates: &IndexSlice<RateId, [Decimal]>,
) -> Result<(Verdict, Vec<Violation>), Violation> {
    let overruns = RefCell::default();
    let verdict = check(OperationList::new(plant, operations, rates, Some(&overruns))?, rates)?;
    Ok((verdict, overruns.into_inner()))
}

fn check(
    listed: OperationList,
    rates: &IndexSlice<RateId, [Decimal]>,
) -> Result<Verdict, Violation> {
    let (plant, operations) = (listed.plant, listed.runs);
    let legs = recipe::legs(&listed)?;
    stocks::check(&listed)?;
    let changeovers = instants::check(&listed, &legs)?;

    let work = operations.iter().filter(|run| !matches!(run.job, Job::Cleaning(_)));
    let makespan = work.map(|run| run.end).max().unwrap_or_default();
    let end = |batch: Batch| batch.runs.iter().map(|&run| operations[run].end).max();
    let ends = listed.batches().filter_map(|batch| Some((batch.product, end(batch)?)));
    let costs = || {
        let runs = operations.iter().map(|run| cost(plant, run, rates));
        plant.cost_per_time * makespan + runs.sum()
    };
    let value = match plant.objective {
        Objective::Makespan => makespan.into(),
        Objective::ChangeoverTime => changeovers.into(),
        Objective::FlowTime => ends.map(|(product, end)| Value::from(end - product.release)).sum(),
        Objective::Tardiness => ends
            .filter_map(|(product, end)| {
                Some(product.weight * (end - product.due?).max(Ticks::ZERO))
            })
            .sum(),
        Objective::Cost => costs(),
        Objective::Value | Objective::IdleTime => {
            periods::plant(plant, operations, &rates.raw, costs())?
        }
    };
    Ok(Verdict { makespan, value })
}

fn cost(plant: &Plant, run: &Operation, rates: &IndexSlice<RateId, [Decimal]>) -> Value {
    let mode = run.mode(plant);
    let rate = match mode.duration {
        Duration::Paced { rate, .. } => rates[rate],
        _ => Decimal::ZERO,
    };
    Value::from(mode.cost) + mode.cost_per_time * (run.end - run.start) + mode.cost_per_rate * rate
}
