//! Two jobs cannot always change places between one machine and another: the orders would form a
//! cycle through both. The search would learn each such pair from a conflict of its own, so they
//! are ruled out beforehand.

use super::{Encoding, Stay};
use crate::intervals::{FOREVER, Intervals, Mode, Op, Time};
use crate::search::constraint::Lit;

/// The most pairs of orders that are looked at.
const MOST_PAIRS: usize = 40_000;

/// When each operation starts after the first of its stretch, at the earliest and at the latest.
struct Lags {
    first: Vec<Op>,
    least: Vec<i64>,
    most: Vec<i64>,
}

impl Lags {
    fn new(model: &Intervals) -> Self {
        let count = model.ops.len();
        let mut lags =
            Self { first: model.op_ids().collect(), least: vec![0; count], most: vec![0; count] };
        let longest =
            |it: &Mode| it.max_wait.map_or(FOREVER, |wait| it.longest + wait + it.transfer);
        for op in model.op_ids().filter(|&op| model.step(op).goes_on) {
            let (step, next) = (model.step(op), op.offset(1));
            lags.first[next] = lags.first[op];
            lags.least[next] = lags.least[op] + i64::from(step.shortest() + step.before[0].least);
            lags.most[next] =
                lags.most[op] + i64::from(step.modes.iter().map(longest).fold(0, Time::max));
        }
        lags
    }

    /// The least time from the start of `from` to that of `to`, in the same stretch.
    fn between(&self, from: Op, to: Op) -> i64 {
        let starts = if from <= to { &self.least } else { &self.most };
        starts[to] - starts[from]
    }
}

/// While `lit` holds, `enters` starts at least `delay` after `leaves` does.
#[derive(Clone, Copy)]
struct Handover {
    leaves: Op,
    delay: Time,
    enters: Op,
    lit: Lit,
    /// The start of `leaves` is itself the move that frees the machine.
    is_direct: bool,
}

impl Encoding<'_> {
    fn handover(&self, first: &Stay, second: &Stay, lit: Lit) -> Handover {
        let (run, next) = (self.mode(first.op, &self.ops[first.op].modes[0]), first.op.offset(1));
        let is_direct =
            self.model.step(first.op).goes_on && self.ops[next].start == first.interval.end;
        let (leaves, delay) = if is_direct { (next, 0) } else { (first.op, run.shortest) };
        Handover { leaves, delay, enters: second.op, lit, is_direct }
    }

    pub(super) fn forbid_crossings(&mut self) {
        let model = self.model;
        if model.modes().all(Mode::waits_freely) {
            return;
        }
        let lags = Lags::new(model);
        // For two stretches and a machine: the earlier one's handover to the later, and the reverse.
        let mut meetings: Vec<([Op; 2], [Handover; 2])> = Vec::new();
        let is_certain = |stay: &&Stay| {
            stay.is_own && stay.interval.present == Lit::TRUE && self.load(stay).is_some()
        };
        for order in &self.orders {
            let [a, b] = [order.first, order.second].map(|index| &self.stays[order.machine][index]);
            if [a, b].iter().all(is_certain) {
                let ways = [self.handover(a, b, order.lit), self.handover(b, a, !order.lit)];
                meetings.push(([a, b].map(|stay| lags.first[stay.op]), ways));
            }
        }
        meetings.sort_by_key(|&(stretches, _)| stretches);
        let pairs = meetings.chunk_by(|a, b| a.0 == b.0).flat_map(|shared| {
            shared.iter().flat_map(move |(_, [there, _])| {
                shared.iter().map(move |(_, [_, back])| (there, back))
            })
        });
        for (there, back) in pairs.take(MOST_PAIRS) {
            let length = i64::from(there.delay + back.delay)
                + lags.between(there.enters, back.leaves)
                + lags.between(back.enters, there.leaves);
            let is_swap = there.is_direct
                && back.is_direct
                && (there.enters, back.enters) == (back.leaves, there.leaves);
            if length > 0 || is_swap {
                self.solver.add_clause([!there.lit, !back.lit]);
            }
        }
    }
}
