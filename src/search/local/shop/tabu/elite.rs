//! The best results of earlier walks, and new starting points on the paths between them.

use super::graph::{Graph, Solution};
use crate::intervals::Op;
use crate::search::local::shop::model::{Shop, Time};
use crate::search::random::Random;

struct Member {
    solution: Solution,
    starts: Vec<Time>,
    /// The operation before each on its machine.
    befores: Vec<Op>,
}

impl Member {
    fn distance(&self, other: &Self) -> usize {
        self.befores.iter().zip(&other.befores).filter(|(ours, theirs)| ours != theirs).count()
    }
}

pub struct Elite {
    members: Vec<Member>,
    capacity: usize,
    /// Walks since a member last gave way to a better one.
    pub idle: usize,
}

impl Elite {
    pub fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity, idle: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn is_full(&self) -> bool {
        self.members.len() == self.capacity
    }

    /// Takes in the graph's solution. It competes with a member that it is close to, if there is
    /// one, so that the members stay different.
    pub fn admit(&mut self, shop: &Shop, graph: &Graph) {
        let new = Member {
            solution: graph.solution.clone(),
            starts: shop.op_ids().map(|op| graph.start(op)).collect(),
            befores: shop.op_ids().map(|op| graph.nodes[op].before).collect(),
        };
        if !self.is_full() {
            return self.members.push(new);
        }
        let closest =
            (0..self.capacity).map(|index| (self.members[index].distance(&new), index)).min();
        let twin = closest.filter(|&(distance, _)| distance <= shop.ops.len() * 15 / 100);
        let worst = (0..self.capacity).max_by_key(|&index| self.members[index].solution.makespan);
        let Some(rival) = twin.map(|(_, index)| index).or(worst) else { return };
        let rival = &mut self.members[rival];
        self.idle = if new.solution.makespan < rival.solution.makespan { 0 } else { self.idle + 1 };
        if new.solution.makespan <= rival.solution.makespan {
            *rival = new;
        }
    }

    /// A solution between two members. Each job's times are a blend of its times in both, which
    /// keeps its steps in order, and so sorting by them gives a feasible order.
    pub fn blend(&self, shop: &Shop, random: &mut Random) -> Solution {
        let first = random.below(self.capacity);
        let second = (first + 1 + random.below(self.capacity - 1)) % self.capacity;
        let (first, second) = (&self.members[first], &self.members[second]);
        let mut keys = Vec::with_capacity(shop.ops.len());
        let mut modes = Vec::with_capacity(shop.ops.len());
        for job in &shop.jobs {
            let share = random.below(65) as i64;
            for op in job.ops() {
                keys.push(
                    share * i64::from(first.starts[op])
                        + (64 - share) * i64::from(second.starts[op]),
                );
                let parent = if (random.below(64) as i64) < share { first } else { second };
                modes.push(parent.solution.modes[op]);
            }
        }
        let mut order: Vec<Op> = shop.op_ids().collect();
        order.sort_by_key(|&op| keys[op]);
        Solution { order, modes, makespan: 0 }
    }
}
