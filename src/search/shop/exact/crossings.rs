//! Two jobs cannot always change places between one machine and another: the orders would form a
//! cycle through both. The search would learn each such pair from a conflict of its own, so they
//! are ruled out beforehand.

use super::encoding::{Encoding, Stay};
use crate::search::shop::ids::{JobId, Op};
use crate::search::shop::learn::Lit;
use crate::search::shop::model::{FOREVER, Mode, Shop, Time};

/// The most pairs of orders that are looked at.
const MOST_PAIRS: usize = 40_000;

/// When each operation starts after the first of its job, at the earliest and at the latest.
struct Lags {
    least: Vec<i64>,
    most: Vec<i64>,
}

impl Lags {
    fn new(shop: &Shop) -> Self {
        let mut lags = Self { least: vec![0; shop.ops.len()], most: vec![0; shop.ops.len()] };
        let longest = |mode: &Mode| mode.max_wait.map_or(FOREVER, |wait| mode.duration + wait);
        for op in shop.op_ids() {
            let step = &shop.ops[op];
            let Some(next) = step.next else { continue };
            lags.least[next] = lags.least[op] + i64::from(step.shortest());
            lags.most[next] =
                lags.most[op] + i64::from(step.modes.iter().map(longest).fold(0, Time::max));
        }
        lags
    }

    /// The least time from the start of `from` to that of `to`, in the same job.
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

impl Encoding {
    fn handover(&self, shop: &Shop, first: &Stay, second: &Stay, lit: Lit) -> Handover {
        let next = shop.ops[first.op].next.filter(|&next| self.starts[next] == first.task.end);
        let (leaves, delay) = next.map_or((first.op, first.task.duration), |next| (next, 0));
        Handover { leaves, delay, enters: second.op, lit, is_direct: next.is_some() }
    }

    pub fn forbid_crossings(&mut self, shop: &Shop) {
        // For two jobs and a machine: the earlier job's handover to the later, and the reverse.
        let mut meetings: Vec<([JobId; 2], [Handover; 2])> = Vec::new();
        for order in &self.orders {
            let [a, b] = [order.first, order.second].map(|index| &self.stays[order.machine][index]);
            if [a, b].iter().all(|stay| stay.mode.is_some() && stay.task.present == Lit::TRUE) {
                let ways =
                    [self.handover(shop, a, b, order.lit), self.handover(shop, b, a, !order.lit)];
                meetings.push(([a, b].map(|stay| shop.ops[stay.op].job), ways));
            }
        }
        meetings.sort_by_key(|&(jobs, _)| jobs);
        let lags = Lags::new(shop);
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
