//! The cost of an order of the jobs on a line, for objectives that add up over their ends.

use std::rc::Rc;

use super::stages::Line;
use crate::intervals::{Cost, Intervals, JobId, Solution, Time};
use crate::search::local::Decoder;
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::Shop;

/// By the count of jobs that have passed: when each stage is free, and the cost so far.
#[derive(Clone)]
struct Passage {
    freed: Vec<Time>,
    costs: Vec<Cost>,
}

/// So many jobs pass between two looks at whether an order can still be good enough.
const LOOK_EVERY: usize = 2;

pub struct Permutation<'a> {
    model: &'a Intervals,
    shop: Rc<Shop>,
    line: Line,
    kept: Passage,
    trial: Passage,
    /// The order that is kept, and by position the weight of its late jobs from there on.
    kept_order: Vec<JobId>,
    late: Vec<Cost>,
    /// The order last decoded, and from where on `trial` holds it.
    order: Vec<JobId>,
    same: usize,
    work: Work,
}

impl<'a> Permutation<'a> {
    pub fn new(model: &'a Intervals, shop: &Rc<Shop>, line: Line) -> Self {
        let rows = shop.jobs.len() + 1;
        let kept = Passage { freed: vec![0; rows * line.width()], costs: vec![0; rows] };
        Self {
            model,
            shop: shop.clone(),
            line,
            trial: kept.clone(),
            kept,
            kept_order: Vec::new(),
            late: vec![0; rows],
            order: Vec::new(),
            same: 0,
            work: 0,
        }
    }
}

impl Decoder for Permutation<'_> {
    fn jobs(&self) -> Vec<JobId> {
        self.shop.job_ids().collect()
    }

    fn decode(&mut self, order: &[JobId], same: usize, limit: f64) -> Option<(Cost, f64)> {
        let (width, count) = (self.line.width(), order.len());
        let row = |position: usize| position * width..(position + 1) * width;
        self.trial.freed[row(same)].copy_from_slice(&self.kept.freed[row(same)]);
        let mut cost = self.kept.costs[same];
        let unchanged =
            order.iter().rev().zip(self.kept_order.iter().rev()).take_while(|(a, b)| a == b);
        let rejoins = count - unchanged.count();
        for (position, &job) in order.iter().enumerate().skip(same) {
            let (freed, leaves) =
                self.trial.freed[position * width..][..2 * width].split_at_mut(width);
            let before = position.checked_sub(1).map(|position| order[position]);
            self.line.leaves(&self.shop, before, freed, job, leaves);
            self.work += 2 * self.line.row_work();
            cost += self.model.jobs[job].lateness_cost(leaves[width - 1]);
            self.trial.costs[position + 1] = cost;
            let next = position + 1;
            // If every stage is at least this much later than it was, so are all jobs that follow.
            let rest = if next >= rejoins && (next - rejoins).is_multiple_of(LOOK_EVERY) {
                let delays =
                    leaves.iter().zip(&self.kept.freed[row(next)]).map(|(new, old)| new - old);
                let delay = Cost::from(delays.min().unwrap_or(0));
                (self.kept.costs[count] - self.kept.costs[next] + delay * self.late[next]).max(0)
            } else {
                0
            };
            if (cost + rest) as f64 > limit {
                return None;
            }
        }
        order.clone_into(&mut self.order);
        self.same = same;
        Some((cost, f64::from(self.trial.freed[(count + 1) * width - 1])))
    }

    fn keep(&mut self) {
        let (rows, cells) = (self.same + 1, (self.same + 1) * self.line.width());
        self.kept.freed[cells..].copy_from_slice(&self.trial.freed[cells..]);
        self.kept.costs[rows..].copy_from_slice(&self.trial.costs[rows..]);
        self.kept_order.clone_from(&self.order);
        for (position, &job) in self.order.iter().enumerate().rev() {
            let is_late = self.kept.costs[position + 1] > self.kept.costs[position];
            self.late[position] =
                self.late[position + 1] + if is_late { self.model.jobs[job].weight } else { 0 };
        }
    }

    fn solution(&mut self) -> Solution {
        self.work += 40 * self.shop.ops.len() as Work;
        self.line.plan(&self.shop, &self.order).solution(self.model)
    }

    fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
