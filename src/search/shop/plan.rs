//! A solution of a shop, and the order in which its moves can be made.

use super::ids::{MachineId, ModeId, Op};
use super::model::{FOREVER, Shop, Time};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The job enters the operation's machine from wherever it is, or stays in it.
    Start(Op),
    /// The job leaves the operation's machine for storage, or for good.
    Leave(Op),
}

impl Move {
    fn index(self) -> usize {
        match self {
            Self::Start(op) => 2 * op.index(),
            Self::Leave(op) => 2 * op.index() + 1,
        }
    }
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

    /// When `op` enters `machine`, which is its own or its tank.
    pub fn entry(&self, op: Op, machine: MachineId) -> Time {
        let slot = &self.slots[op];
        if slot.tank == Some(machine) { slot.leave } else { slot.start }
    }

    /// All moves with their times, in an order in which each enters an empty machine or tank.
    pub fn moves(&self, shop: &Shop) -> Vec<(Time, Move)> {
        // Whether the next start, rather than a move of its own, takes the job off the machine.
        let mut direct: Vec<bool> = shop
            .op_ids()
            .map(|op| {
                self.slots[op].tank.is_none()
                    && shop.tanks_after(op, self.machine(shop, op)).is_some()
            })
            .collect();
        let mut moves = self.causal_order(shop, &direct);
        for (machine, sequence) in shop.machine_ids().zip(&self.sequences) {
            for pair in sequence.windows(2) {
                let stays = shop.ops[pair[0]].next == Some(pair[1])
                    && self.machine(shop, pair[0]) == machine;
                direct[pair[0]] |= stays;
            }
        }
        moves.retain(|&step| !matches!(step, Move::Leave(op) if direct[op]));
        let timed = |step| match step {
            Move::Start(op) => (self.slots[op].start, step),
            Move::Leave(op) => (self.slots[op].leave, step),
        };
        let mut moves: Vec<_> = moves.into_iter().map(timed).collect();
        moves.sort_by_key(|&(time, _)| time);
        moves
    }

    /// Sorts the moves so that each follows its job's previous one and the one that makes room.
    fn causal_order(&self, shop: &Shop, direct: &[bool]) -> Vec<Move> {
        let count = 2 * shop.ops.len();
        let mut makes_room_for = vec![None; count];
        let mut waiting = vec![1_u8; count];
        for (machine, sequence) in shop.machine_ids().zip(&self.sequences) {
            for pair in sequence.windows(2) {
                let is_tank = self.slots[pair[0]].tank == Some(machine);
                let exit = match shop.ops[pair[0]].next {
                    Some(next) if is_tank || direct[pair[0].index()] => Move::Start(next),
                    _ => Move::Leave(pair[0]),
                };
                let entry = if is_tank { Move::Leave(pair[1]) } else { Move::Start(pair[1]) };
                if exit != entry {
                    makes_room_for[exit.index()] = Some(entry);
                    waiting[entry.index()] += 1;
                }
            }
        }
        let mut order = Vec::with_capacity(count);
        let mut signals: Vec<Move> =
            shop.jobs.iter().rev().map(|job| Move::Start(job.first)).collect();
        while let Some(step) = signals.pop() {
            waiting[step.index()] -= 1;
            if waiting[step.index()] == 0 {
                order.push(step);
                signals.extend(makes_room_for[step.index()]);
                signals.extend(match step {
                    Move::Start(op) => Some(Move::Leave(op)),
                    Move::Leave(op) => shop.ops[op].next.map(Move::Start),
                });
            }
        }
        order
    }
}

/// What the methods of a portfolio know together.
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
