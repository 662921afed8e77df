//! For each set of jobs that may end a line, a bound on the longest path from each stage.
//!
//! It is the recursion of Held and Karp over sets, but with a vector of tails in place of a
//! length. Each stage keeps its best over all orders, so no single order need reach them all.

use super::stages::Line;
use crate::intervals::JobId;
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::{FOREVER, Shop, Time};

/// 96 MB of them.
const MOST_TIMES: usize = 24 << 20;

/// How many batches of each product are left, as the digits of one number.
pub type Set = usize;

pub struct Endings {
    /// By product: its batches, and what one of them adds to a set.
    campaigns: Vec<(Vec<JobId>, Set)>,
    pub all: Set,
    /// With changeovers it matters which product begins an ending, so each has a row of its own.
    rows_per_set: usize,
    width: usize,
    tails: Vec<Time>,
}

impl Endings {
    /// An empty table, or `None` if the full one would be too large.
    pub fn new(shop: &Shop, line: &Line) -> Option<Self> {
        let mut sets: Set = 1;
        let mut campaigns = Vec::new();
        for batches in shop.campaigns() {
            let more = sets.checked_mul(batches.len() + 1)?;
            campaigns.push((batches, std::mem::replace(&mut sets, more)));
        }
        let rows_per_set = if shop.has_changeovers() { campaigns.len() } else { 1 };
        let width = line.width();
        let tails = vec![0; rows_per_set * width];
        (sets.checked_mul(tails.len())? <= MOST_TIMES).then_some(Self {
            campaigns,
            all: sets - 1,
            rows_per_set,
            width,
            tails,
        })
    }

    pub fn rows(&self) -> usize {
        (self.all + 1) * self.rows_per_set
    }

    /// The row that `set` has next to a batch of `product`.
    pub fn row(&self, set: Set, product: usize) -> usize {
        set * self.rows_per_set + product.min(self.rows_per_set - 1)
    }

    /// Each product in `set`, with its next batch and the set without that.
    pub fn firsts(&self, set: Set) -> impl Iterator<Item = (usize, JobId, Set)> {
        let mut digits = set as u32;
        self.campaigns.iter().enumerate().filter_map(move |(product, (batches, one))| {
            let base = batches.len() as u32 + 1;
            let left = (digits % base) as usize;
            digits /= base;
            (left > 0).then(|| (product, batches[batches.len() - left], set - one))
        })
    }

    /// Calls `visit` for each way that `set` can begin, with its first job where that matters.
    #[inline]
    pub fn beginnings(&self, set: Set, mut visit: impl FnMut(Option<JobId>, &[Time])) {
        let tails = |product| &self.tails[self.row(set, product) * self.width..][..self.width];
        if set == 0 || self.rows_per_set == 1 && self.campaigns.len() > 1 {
            return visit(None, tails(0));
        }
        self.firsts(set).for_each(|(product, job, _)| visit(Some(job), tails(product)));
    }

    pub fn is_complete(&self) -> bool {
        self.tails.len() == self.rows() * self.width
    }

    /// Fills in more sets, for about `budget`.
    pub fn grow(&mut self, shop: &Shop, line: &Line, budget: Work) -> Work {
        self.tails.reserve_exact(self.rows() * self.width - self.tails.len());
        let mut rows = vec![0; self.rows_per_set * self.width];
        let (mut trial, mut work) = (vec![0; self.width], 0);
        while work < budget && !self.is_complete() {
            rows.fill(FOREVER);
            for (product, job, rest) in self.firsts(self.tails.len() / rows.len()) {
                let row = &mut rows[self.row(0, product) * self.width..][..self.width];
                self.beginnings(rest, |after, later| {
                    line.tails(shop, job, after, later, &mut trial);
                    row.iter_mut().zip(&trial).for_each(|(tail, &new)| *tail = new.min(*tail));
                    work += 8 + line.row_work();
                });
            }
            self.tails.extend(&rows);
        }
        work
    }
}
