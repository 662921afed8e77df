//! The order of operations on each machine, with the longest paths to and from each.

use crate::intervals::{MachineId, ModeId, Op};
use crate::search::local::shop::model::{Shop, Time};
use crate::search::local::shop::plan::{Plan, Slot};

/// An operation's neighbours. A missing one is [`Graph::none`], which takes no time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub job_before: Op,
    pub job_after: Op,
    pub before: Op,
    pub after: Op,
    pub duration: Time,
    pub release: Time,
    /// The changeovers from `before` and to `after`.
    pub gap_before: Time,
    pub gap_after: Time,
}

/// A solution in few bytes: all operations in an order that respects jobs and machines.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub order: Vec<Op>,
    pub modes: Vec<ModeId>,
    pub makespan: Time,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub none: Op,
    pub machines: Vec<MachineId>,
    /// The first operation of each machine.
    pub firsts: Vec<Op>,
    /// When each operation ends at the earliest.
    pub ends: Vec<Time>,
    /// The longest path from the start of each operation.
    pub tails: Vec<Time>,
    pub solution: Solution,
    /// Where each operation is in the solution's order.
    ranks: Vec<u32>,
    is_delayed: Vec<bool>,
    delayed: Vec<Op>,
}

impl Solution {
    pub fn of_plan(shop: &Shop, plan: &Plan) -> Self {
        let modes = plan.slots.iter().map(|slot| slot.mode).collect();
        Self { order: plan.order(shop), modes, makespan: plan.makespan }
    }
}

impl Graph {
    pub fn new(shop: &Shop) -> Self {
        let (none, count) = (Op::new(shop.ops.len()), shop.ops.len() + 1);
        let nodes = shop.ops.iter().map(|op| Node {
            job_before: op.previous.unwrap_or(none),
            job_after: op.next.unwrap_or(none),
            release: shop.jobs[op.job].release,
            ..Node::default()
        });
        Self {
            nodes: nodes.chain([Node::default()]).collect(),
            none,
            machines: vec![MachineId(0); count],
            firsts: vec![none; shop.machines.len()],
            ends: vec![0; count],
            tails: vec![0; count],
            solution: Solution::default(),
            ranks: vec![0; count],
            is_delayed: vec![false; count],
            delayed: Vec::new(),
        }
    }

    pub fn load(&mut self, shop: &Shop, solution: &Solution) {
        self.solution.clone_from(solution);
        self.firsts.fill(self.none);
        let mut lasts = self.firsts.clone();
        for (rank, &op) in (0..).zip(&solution.order) {
            let machine = self.assign(shop, op, solution.modes[op]);
            self.link(shop, machine, std::mem::replace(&mut lasts[machine], op), op);
            self.link(shop, machine, op, self.none);
            self.ranks[op] = rank;
        }
        self.update(shop, 0, solution.order.len() - 1);
    }

    pub fn start(&self, op: Op) -> Time {
        self.ends[op] - self.nodes[op].duration
    }

    /// When the job of `op` is ready for it.
    pub fn ready(&self, op: Op) -> Time {
        self.ends[self.nodes[op].job_before].max(self.nodes[op].release)
    }

    /// The longest path on from `op` through its job.
    pub fn rest(&self, op: Op) -> Time {
        self.tails[self.nodes[op].job_after]
    }

    #[inline]
    pub fn gap(&self, shop: &Shop, machine: MachineId, before: Op, after: Op) -> Time {
        if shop.machines[machine].changeovers.is_empty() || after == self.none {
            return 0;
        }
        shop.changeover(machine, (before != self.none).then_some(before), after)
    }

    /// False only if there is surely no path from `from` to `to`.
    #[inline]
    pub fn may_reach(&self, from: Op, to: Op) -> bool {
        let fits = || {
            self.tails[from] - self.nodes[from].duration >= self.tails[to]
                && self.ends[from] <= self.start(to)
                && self.ranks[from] < self.ranks[to]
        };
        from != self.none && to != self.none && (from == to || fits())
    }

    /// Moves `op` behind `before` on the machine of `mode`, and returns how many paths it updated.
    /// The move must not close a cycle.
    pub fn relocate(&mut self, shop: &Shop, op: Op, mode: ModeId, before: Op) -> usize {
        let old = self.nodes[op];
        self.link(shop, self.machines[op], old.before, old.after);
        let machine = self.assign(shop, op, mode);
        let after =
            if before == self.none { self.firsts[machine] } else { self.nodes[before].after };
        self.link(shop, machine, before, op);
        self.link(shop, machine, op, after);
        self.restore_order(before, op);
        self.restore_order(op, after);
        let rank = |other: Op| self.ranks[if other == self.none { op } else { other }] as usize;
        let (low, high) = (rank(op).min(rank(old.after)), rank(op).max(rank(old.before)));
        self.update(shop, low, high);
        self.solution.order.len() - low + high
    }

    fn assign(&mut self, shop: &Shop, op: Op, id: ModeId) -> MachineId {
        let mode = shop.mode(op, id);
        self.solution.modes[op] = id;
        self.nodes[op].duration = mode.duration;
        self.machines[op] = mode.machine;
        mode.machine
    }

    fn link(&mut self, shop: &Shop, machine: MachineId, before: Op, after: Op) {
        let gap = self.gap(shop, machine, before, after);
        if before == self.none {
            self.firsts[machine] = after;
        } else {
            (self.nodes[before].after, self.nodes[before].gap_after) = (after, gap);
        }
        if after != self.none {
            (self.nodes[after].before, self.nodes[after].gap_before) = (before, gap);
        }
    }

    /// Repairs the order for a new arc, by delaying `second` and what depends on it.
    fn restore_order(&mut self, first: Op, second: Op) {
        if first == self.none || second == self.none || self.ranks[first] < self.ranks[second] {
            return;
        }
        let (low, high) = (self.ranks[second] as usize, self.ranks[first] as usize);
        let mut free = low;
        for rank in low..=high {
            let op = self.solution.order[rank];
            let node = &self.nodes[op];
            if (op == second) | self.is_delayed[node.before] | self.is_delayed[node.job_before] {
                self.is_delayed[op] = true;
                self.delayed.push(op);
            } else {
                (self.solution.order[free], self.ranks[op]) = (op, free as u32);
                free += 1;
            }
        }
        debug_assert!(!self.is_delayed[first], "a move closed a cycle");
        for (rank, op) in (free..).zip(self.delayed.drain(..)) {
            (self.solution.order[rank], self.ranks[op]) = (op, rank as u32);
            self.is_delayed[op] = false;
        }
    }

    /// Recomputes the ends from rank `low` on, and the tails up to rank `high`.
    fn update(&mut self, shop: &Shop, low: usize, high: usize) {
        let (nodes, order) = (&self.nodes[..], &self.solution.order);
        let (ends, tails) = (&mut self.ends[..nodes.len()], &mut self.tails[..nodes.len()]);
        for op in &order[low..] {
            let node = &nodes[op.index()];
            let ready = ends[node.job_before.index()].max(node.release);
            ends[op.index()] =
                ready.max(ends[node.before.index()] + node.gap_before) + node.duration;
        }
        for op in order[..=high].iter().rev() {
            let node = &nodes[op.index()];
            let rest = tails[node.job_after.index()];
            tails[op.index()] =
                rest.max(tails[node.after.index()] + node.gap_after) + node.duration;
        }
        self.solution.makespan = shop.jobs.iter().map(|job| self.ends[job.last]).max().unwrap_or(0);
    }

    pub fn plan(&self, shop: &Shop) -> Plan {
        let mut plan = Plan { makespan: self.solution.makespan, ..Plan::empty(shop) };
        for &op in &self.solution.order {
            plan.slots[op] = Slot {
                mode: self.solution.modes[op],
                start: self.start(op),
                leave: self.ends[op],
                tank: None,
            };
            plan.sequences[self.machines[op]].push(op);
        }
        plan
    }
}
