//! Heads, durations and tails, from which the lower bounds are made.

use crate::intervals::{Intervals, JobId, Op, Presence, Time};

/// An operation seen from a machine: what must come before it, itself, and what must follow.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub head: Time,
    pub duration: Time,
    pub tail: Time,
    pub job: JobId,
}

/// The operations that every schedule has, each at its shortest.
pub fn visits(model: &Intervals) -> impl Iterator<Item = (Op, Visit)> {
    model.op_ids().filter(|&op| model.job(op).presence == Presence::Always).map(|op| {
        let (step, job) = (model.step(op), model.ops[op].job);
        let head = model.jobs[job].release + step.head;
        (op, Visit { head, duration: step.shortest(), tail: step.tail, job })
    })
}
