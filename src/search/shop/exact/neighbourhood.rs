//! The part of a plan that is open to change, and its encoding: the rest keeps its order.

use super::encoding::{Encoding, Stay};
use crate::search::shop::ids::{MachineId, Op};
use crate::search::shop::learn::Lit;
use crate::search::shop::model::{Shop, Time};
use crate::search::shop::plan::{Plan, Slot};

pub struct Neighbourhood<'a> {
    pub plan: &'a Plan,
    pub is_free: Vec<bool>,
    /// Free operations may pass the fixed ones that begin within this span of the plan.
    pub span: (Time, Time),
}

impl Neighbourhood<'_> {
    pub fn fixed_slot(&self, op: Op) -> Option<Slot> {
        (!self.is_free[op]).then(|| self.plan.slots[op])
    }

    /// Every pair keeps its full changeover, which is safe but may leave out some schedules.
    pub fn encode(&self, shop: &Shop, horizon: Time) -> Encoding {
        let mut encoding = Encoding::of_jobs(shop, horizon, Some(self));
        for machine in shop.machine_ids() {
            self.order(shop, &mut encoding, machine);
        }
        encoding.forbid_crossings(shop);
        encoding
    }

    fn order(&self, shop: &Shop, encoding: &mut Encoding, machine: MachineId) {
        let stays = encoding.stays[machine].clone();
        let fixed = self.plan.sequences[machine].iter().filter(|&&op| !self.is_free[op]);
        let fixed: Vec<usize> =
            fixed.map(|&op| stays.partition_point(|stay| stay.op < op)).collect();
        let free: Vec<usize> =
            (0..stays.len()).filter(|&index| self.is_free[stays[index].op]).collect();
        let follow = |encoding: &mut Encoding, first: Option<&Stay>, second: &Stay, guard: Lit| {
            let gap = shop.changeover(machine, first.map(|stay| stay.op), second.op);
            match first {
                Some(first) => encoding.separate(shop, first, second, gap, guard),
                None => encoding.delay(second, gap, guard),
            }
        };
        let before =
            |position: usize| position.checked_sub(1).map(|position| &stays[fixed[position]]);
        for (position, &index) in fixed.iter().enumerate() {
            follow(encoding, before(position), &stays[index], Lit::TRUE);
        }
        for (count, &index) in free.iter().enumerate() {
            let stay = &stays[index];
            let own = self.plan.entry(stay.op, machine);
            let entry = |&index: &usize| self.plan.entry(stays[index].op, machine);
            let from = fixed.partition_point(|index| entry(index) < self.span.0.min(own));
            let until = fixed.partition_point(|index| entry(index) <= self.span.1.max(own));
            follow(encoding, before(from), stay, stay.task.present);
            if let Some(&after) = fixed.get(until) {
                follow(encoding, Some(stay), &stays[after], stay.task.present);
            }
            for &other in fixed[from..until].iter().chain(&free[..count]) {
                let (a, b) = (index.min(other), index.max(other));
                let (first, second) = (&stays[a], &stays[b]);
                if shop.ops[first.op].job != shop.ops[second.op].job {
                    let [forwards, backwards] = encoding.add_order(machine, a, b);
                    follow(encoding, Some(first), second, forwards);
                    follow(encoding, Some(second), first, backwards);
                } else if first.op != second.op
                    && shop.changeover(machine, Some(first.op), second.op) > 0
                {
                    let both = encoding.both(first, second);
                    follow(encoding, Some(first), second, both);
                }
            }
        }
    }
}
