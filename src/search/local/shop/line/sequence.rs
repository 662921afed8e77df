//! An order of jobs on a line. With Taillard's heads and tails (1990), all places for one more job
//! are tried in the time of a few simulations.

use super::passage::Gap;
use super::stages::Line;
use crate::intervals::JobId;
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::{Shop, Time};
use crate::search::random::Random;

#[derive(Clone, Default)]
pub struct Sequence {
    pub jobs: Vec<JobId>,
    /// Row `k`: when the first `k` jobs have left each stage.
    heads: Vec<Time>,
    /// Row `k`: the longest paths through the last `k` jobs.
    tails: Vec<Time>,
    /// Entry `k`: the longest path from the release of one of the last `k` jobs.
    released: Vec<Time>,
    /// How many rows, after the first, are up to date.
    known_heads: usize,
    known_tails: usize,
    trial: Vec<Time>,
}

impl Sequence {
    pub fn new(shop: &Shop, line: &Line) -> Self {
        let rows = vec![0; (shop.jobs.len() + 1) * line.width()];
        let (released, trial) = (vec![0; shop.jobs.len() + 1], vec![0; line.width()]);
        Self { heads: rows.clone(), tails: rows, released, trial, ..Self::default() }
    }

    pub fn replace(&mut self, jobs: &[JobId]) {
        jobs.clone_into(&mut self.jobs);
        (self.known_heads, self.known_tails) = (0, 0);
    }

    pub fn remove(&mut self, position: usize) -> JobId {
        let job = self.jobs.remove(position);
        self.forget_around(position);
        job
    }

    fn forget_around(&mut self, gap: usize) {
        self.known_heads = self.known_heads.min(gap);
        self.known_tails = self.known_tails.min(self.jobs.len() - gap);
    }

    fn refresh(&mut self, shop: &Shop, line: &Line) -> usize {
        let (width, count) = (line.width(), self.jobs.len());
        let rows = 2 * count - self.known_heads - self.known_tails;
        for row in self.known_heads..count {
            let (freed, leaves) = self.heads[row * width..][..2 * width].split_at_mut(width);
            line.leaves(
                shop,
                row.checked_sub(1).map(|at| self.jobs[at]),
                freed,
                self.jobs[row],
                leaves,
            );
        }
        for row in self.known_tails..count {
            let (later, tails) = self.tails[row * width..][..2 * width].split_at_mut(width);
            let job = self.jobs[count - 1 - row];
            line.tails(shop, job, self.jobs.get(count - row).copied(), later, tails);
            self.released[row + 1] = self.released[row].max(shop.jobs[job].release + tails[0]);
        }
        (self.known_heads, self.known_tails) = (count, count);
        rows
    }

    /// Puts `job` where the makespan is least, and returns that. It is known to be at most `limit`.
    pub fn insert(
        &mut self,
        shop: &Shop,
        line: &Line,
        job: JobId,
        limit: Time,
        random: &mut Random,
        work: &mut Work,
    ) -> Time {
        let (width, count) = (line.width(), self.jobs.len());
        *work += (self.refresh(shop, line) + 2 * count + 4) as Work * line.row_work();
        let (mut least, mut place, mut ties) = (limit, 0, 0);
        for gap in 0..=count {
            let between = Gap {
                before: gap.checked_sub(1).map(|at| self.jobs[at]),
                freed: &self.heads[gap * width..][..width],
                after: self.jobs.get(gap).copied(),
                tails: &self.tails[(count - gap) * width..][..width],
            };
            let makespan = line
                .trial(shop, job, between, least, &mut self.trial)
                .max(self.released[count - gap]);
            if makespan <= least {
                ties = if makespan < least { 1 } else { ties + 1 };
                if ties == 1 || random.one_in(ties) {
                    (least, place) = (makespan, gap);
                }
            }
        }
        self.forget_around(place);
        self.jobs.insert(place, job);
        least
    }
}
