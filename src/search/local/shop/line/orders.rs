//! Tries all orders of the jobs on a line, depth first (Ignall and Schrage 1965). A beginning is
//! dropped if its best ending is too long, or if the same jobs have been seen to leave every stage
//! no later.

use std::cmp::Reverse;

use super::endings::{Endings, Set};
use super::stages::Line;
use crate::intervals::JobId;
use crate::search::local::shop::method::{Effort, Method, Work};
use crate::search::local::shop::model::{FOREVER, Shop, Time};
use crate::search::local::shop::plan::Best;

/// 64 MB of them. Beyond that the search remembers nothing more.
const MOST_REMEMBERED: usize = 16 << 20;
/// A beginning is compared with this many of the latest ones.
const MOST_RIVALS: usize = 64;

/// `job` at `position` of the order, with `rest` still to come.
#[derive(Clone, Copy)]
struct Branch {
    bound: Time,
    position: usize,
    product: usize,
    job: JobId,
    rest: Set,
}

pub struct Orders {
    line: Line,
    endings: Endings,
    open: Vec<Branch>,
    order: Vec<JobId>,
    /// Row `k`: when the first `k` jobs of the order have left each stage.
    heads: Vec<Time>,
    /// By row of the endings: where the latest beginning for it is in `seen`, or 0.
    latest: Vec<u32>,
    /// For each beginning, where the one before it is, and then its row of heads.
    seen: Vec<Time>,
}

impl Orders {
    /// `None` if there are too many sets of jobs.
    pub fn new(shop: &Shop, line: Line) -> Option<Self> {
        Some(Self {
            endings: Endings::new(shop, &line)?,
            open: Vec::new(),
            order: Vec::new(),
            heads: vec![0; (shop.jobs.len() + 1) * line.width()],
            latest: Vec::new(),
            seen: vec![0],
            line,
        })
    }

    /// Opens a branch for each job of `set` that can follow the order and end before `limit`.
    fn branch(&mut self, shop: &Shop, set: Set, limit: Time) -> Work {
        let (position, width, known) = (self.order.len(), self.line.width(), self.open.len());
        let (freed, leaves) = self.heads[position * width..][..2 * width].split_at_mut(width);
        let mut rows = 0;
        for (product, job, rest) in self.endings.firsts(set) {
            self.line.leaves(shop, self.order.last().copied(), freed, job, leaves);
            let mut bound = FOREVER;
            self.endings.beginnings(rest, |after, tails| {
                bound = bound.min(self.line.join(shop, job, leaves, after, tails));
                rows += 1;
            });
            rows += 2;
            if bound < limit {
                self.open.push(Branch { bound, position, product, job, rest });
            }
        }
        self.open[known..].sort_by_key(|branch| Reverse(branch.bound));
        100 + rows * self.line.row_work()
    }

    /// Makes `branch` the end of the order. Returns false if an earlier beginning was as good.
    fn enter(&mut self, shop: &Shop, branch: Branch, work: &mut Work) -> bool {
        let width = self.line.width();
        self.order.truncate(branch.position);
        let (freed, leaves) =
            self.heads[branch.position * width..][..2 * width].split_at_mut(width);
        self.line.leaves(shop, self.order.last().copied(), freed, branch.job, leaves);
        self.order.push(branch.job);

        let latest = &mut self.latest[self.endings.row(branch.rest, branch.product)];
        let rivals =
            std::iter::successors(Some(*latest as usize), |&at| Some(self.seen[at] as usize));
        for at in rivals.take_while(|&at| at > 0).take(MOST_RIVALS) {
            *work += 20;
            if self.seen[at + 1..].iter().zip(&*leaves).all(|(theirs, ours)| theirs <= ours) {
                return false;
            }
        }
        if self.seen.len() + width < MOST_REMEMBERED {
            let before = std::mem::replace(latest, self.seen.len() as u32);
            self.seen.push(before as Time);
            self.seen.extend(&*leaves);
        }
        true
    }
}

impl Method for Orders {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let mut effort = Effort { nodes: 1, ..Effort::default() };
        if self.latest.is_empty() {
            effort.work = self.endings.grow(shop, &self.line, budget);
            if !self.endings.is_complete() {
                return effort;
            }
            self.latest = vec![0; self.endings.rows()];
            effort.work += self.branch(shop, self.endings.all, best.makespan);
        }
        while effort.work < budget
            && let Some(branch) = self.open.pop()
        {
            effort.nodes += 1;
            effort.work += 20;
            if branch.bound >= best.makespan || !self.enter(shop, branch, &mut effort.work) {
                continue;
            }
            if branch.rest == 0 {
                best.offer(branch.bound, || self.line.plan(shop, &self.order));
            } else {
                effort.work += self.branch(shop, branch.rest, best.makespan);
            }
        }
        let least = self.open.iter().map(|branch| branch.bound).fold(best.makespan, Time::min);
        best.bound = best.bound.max(least);
        effort
    }
}
