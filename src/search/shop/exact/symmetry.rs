//! Equal batches are interchangeable, so they may as well begin in the order of their numbers.

use super::encoding::{Encoding, Order};
use crate::search::shop::ids::Op;
use crate::search::shop::learn::{Edge, Lit};
use crate::search::shop::model::{Job, Shop};
use crate::search::shop::plan::Plan;

/// For how many of its first steps a batch need not overtake an equal one. While both take the
/// same machines, whichever waits behind the other can trade its future with it. That fails after
/// a choice of machines, and where one could stay in its machine while the other is in storage.
fn orderly_steps(shop: &Shop, job: &Job) -> usize {
    let forces_order = |&op: &Op| match (&shop.ops[op].modes[..], shop.ops[op].next) {
        ([only], Some(next)) => !shop.ops[next].can_use(only.machine),
        _ => false,
    };
    1 + job.ops().take_while(forces_order).count()
}

impl Encoding {
    pub fn break_symmetry(&mut self, shop: &Shop) {
        let mut is_orderly = vec![false; shop.ops.len()];
        for pair in shop.jobs.windows(2).filter(|pair| pair[0].product == pair[1].product) {
            for (earlier, later) in
                pair[0].ops().zip(pair[1].ops()).take(orderly_steps(shop, &pair[0]))
            {
                (is_orderly[earlier], is_orderly[later]) = (true, true);
                let (from, to) = (self.starts[earlier], self.starts[later]);
                self.solver.add_edge(Edge { from, to, weight: 0, guard: Lit::TRUE });
            }
        }
        let step = |op: Op| (shop.ops[op].product, op.0 - shop.jobs[shop.ops[op].job].first.0);
        for &Order { machine, first, second, lit } in &self.orders {
            let [first, second] = [first, second].map(|index| self.stays[machine][index]);
            if first.mode.is_some() && is_orderly[first.op] && step(first.op) == step(second.op) {
                if first.op > second.op {
                    self.solver.require(!lit);
                } else {
                    self.solver.add_clause([!first.task.present, !second.task.present, lit]);
                }
            }
        }
    }
}

/// For each operation, the one that plays its part in `plan` once equal batches are renumbered.
pub fn aliases(shop: &Shop, plan: &Plan) -> Vec<Op> {
    let mut campaigns = shop.campaigns();
    for equal in &mut campaigns {
        equal.sort_by_key(|&job| plan.slots[shop.jobs[job].first].start);
    }
    campaigns.iter().flatten().flat_map(|&job| shop.jobs[job].ops()).collect()
}
