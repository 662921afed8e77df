//! A solution of a shop, to and from that of its intervals.

use smallvec::SmallVec;

use super::model::{FOREVER, Shop, Time};
use crate::intervals::{self, Intervals, MachineId, ModeId, Op, Solution, Way};

#[derive(Clone, Debug)]
pub struct Plan {
    pub slots: Vec<Slot>,
    /// Who visits each machine and tank, in order. Times alone leave ties open.
    pub sequences: Vec<Vec<Op>>,
    pub makespan: Time,
}

/// Where and when one operation runs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub mode: ModeId,
    pub start: Time,
    pub leave: Time,
    /// The tank that holds the job from `leave` until its next start.
    pub tank: Option<MachineId>,
}

impl Plan {
    pub fn empty(shop: &Shop) -> Self {
        Self {
            slots: vec![Slot::default(); shop.ops.len()],
            sequences: vec![Vec::new(); shop.machines.len()],
            makespan: 0,
        }
    }

    pub fn machine(&self, shop: &Shop, op: Op) -> MachineId {
        shop.mode(op, self.slots[op].mode).machine
    }

    pub fn of(solution: &Solution) -> Self {
        let slots =
            solution.slots.iter().map(|&intervals::Slot { mode, way, start, leave, .. }| Slot {
                mode,
                start,
                leave,
                tank: if let Way::Tank(tank) = way { Some(tank) } else { None },
            });
        Self {
            slots: slots.collect(),
            sequences: solution.sequences.clone(),
            makespan: solution.makespan,
        }
    }

    pub fn solution(&self, model: &Intervals) -> Solution {
        let mut stays = vec![false; self.slots.len()];
        for pair in self.sequences.iter().flat_map(|sequence| sequence.windows(2)) {
            stays[pair[0]] |= pair[1] == pair[0].offset(1);
        }
        let slots = model.op_ids().map(|op| {
            let Slot { mode, start, leave, tank } = self.slots[op];
            let intervals::Mode { ways, shortest, .. } = &model.step(op).modes[mode];
            let (way, leave) = match tank {
                Some(tank) => (Way::Tank(tank), leave),
                None if ways[0] == Way::Store && !(stays[op] && ways.len() > 1) => {
                    (Way::Store, leave)
                }
                None => (Way::Direct, self.slots[op.offset(1)].start),
            };
            let (step, end) = (model.ops[op].step, start + shortest);
            intervals::Slot { is_present: true, step, mode, way, enter: start, start, end, leave }
        });
        Solution::new(model, slots.collect(), self.sequences.clone())
    }

    /// The operations by their starts, each after those before it in its job and on its machine.
    pub fn order(&self, shop: &Shop) -> Vec<Op> {
        let mut waiting: Vec<u8> = shop.ops.iter().map(|op| op.previous.is_some().into()).collect();
        // On its machine, and in its tank.
        let mut followers = vec![SmallVec::<[Op; 2]>::new(); shop.ops.len()];
        for pair in self.sequences.iter().flat_map(|sequence| sequence.windows(2)) {
            followers[pair[0]].push(pair[1]);
            waiting[pair[1]] += 1;
        }
        let mut ready: Vec<Op> = shop.op_ids().rev().filter(|&op| waiting[op] == 0).collect();
        let mut order = Vec::with_capacity(shop.ops.len());
        while let Some(op) = ready.pop() {
            order.push(op);
            for next in followers[op].iter().copied().chain(shop.ops[op].next) {
                waiting[next] -= 1;
                ready.extend((waiting[next] == 0).then_some(next));
            }
        }
        order.sort_by_key(|&op| self.slots[op].start);
        order
    }
}

/// The incumbent in a shop's terms.
#[derive(Debug)]
pub struct Best {
    pub plan: Option<Plan>,
    /// Only schedules shorter than this are of interest.
    pub makespan: Time,
    /// No schedule is shorter than this.
    pub bound: Time,
}

impl Best {
    pub fn new(bound: Time) -> Self {
        Self { plan: None, makespan: FOREVER, bound }
    }

    /// Keeps a plan of this makespan if it is the best so far, and builds it only then.
    pub fn offer(&mut self, makespan: Time, plan: impl FnOnce() -> Plan) {
        if makespan < self.plan.as_ref().map_or(FOREVER, |plan| plan.makespan) {
            self.makespan = self.makespan.min(makespan);
            self.plan = Some(plan());
        }
    }

    pub fn is_proven(&self) -> bool {
        self.bound >= self.makespan
    }
}
