//! How one job follows another through a line, forwards and backwards in time.

use super::stages::{Kind, Line};
use crate::intervals::JobId;
use crate::search::local::shop::model::{Shop, Time};

/// A place between two jobs: when the first frees each stage, and the longest paths from the second.
pub struct Gap<'a> {
    pub before: Option<JobId>,
    pub freed: &'a [Time],
    pub after: Option<JobId>,
    pub tails: &'a [Time],
}

impl Line {
    pub fn starts(
        &self,
        shop: &Shop,
        before: Option<JobId>,
        freed: &[Time],
        job: JobId,
        starts: &mut [Time],
    ) {
        let (durations, max_waits) = (self.durations(job), self.max_waits(job));
        let mut ready = shop.jobs[job].release;
        for (stage, start) in starts.iter_mut().enumerate() {
            *start = ready.max(freed[stage] + self.changeover(shop, stage, before, job));
            ready = *start + durations[stage];
        }
        for stage in (0..starts.len() - 1).rev() {
            starts[stage] =
                starts[stage].max(starts[stage + 1] - durations[stage] - max_waits[stage]);
        }
    }

    /// When `job` leaves each stage, given when the job `before` it has `freed` them.
    #[inline]
    pub fn leaves(
        &self,
        shop: &Shop,
        before: Option<JobId>,
        freed: &[Time],
        job: JobId,
        leaves: &mut [Time],
    ) {
        let durations = self.durations(job);
        let mut now = shop.jobs[job].release;
        match self.kind {
            Kind::Unlimited => {
                for ((leave, &freed), duration) in leaves.iter_mut().zip(freed).zip(durations) {
                    now = now.max(freed) + duration;
                    *leave = now;
                }
            }
            Kind::Blocking => {
                now = now.max(freed[0]);
                for ((leave, &freed), duration) in leaves.iter_mut().zip(&freed[1..]).zip(durations)
                {
                    now = freed.max(now + duration);
                    *leave = now;
                }
                leaves[durations.len() - 1] = now + durations[durations.len() - 1];
            }
            Kind::General => {
                self.starts(shop, before, freed, job, leaves);
                for index in 0..self.width() {
                    leaves[index] = if self.blocks(index) {
                        leaves[index + 1]
                    } else {
                        leaves[index] + durations[index]
                    };
                }
            }
        }
    }

    /// The longest path from the start of `job` at each stage, given those of the job `after` it.
    #[inline]
    pub fn tails(
        &self,
        shop: &Shop,
        job: JobId,
        after: Option<JobId>,
        later: &[Time],
        tails: &mut [Time],
    ) {
        let durations = self.durations(job);
        let mut rest = 0;
        match self.kind {
            Kind::Unlimited => {
                for ((tail, &later), duration) in tails.iter_mut().zip(later).zip(durations).rev() {
                    rest = rest.max(later) + duration;
                    *tail = rest;
                }
            }
            Kind::Blocking => {
                rest = later[durations.len() - 1];
                for ((tail, &later), duration) in
                    tails[1..].iter_mut().zip(later).zip(&durations[1..]).rev()
                {
                    rest = later.max(rest + duration);
                    *tail = rest;
                }
                tails[0] = rest + durations[0];
            }
            Kind::General => {
                for index in (0..self.width()).rev() {
                    rest = rest.max(
                        later[index]
                            + after
                                .map_or(0, |after| self.changeover(shop, index, Some(job), after)),
                    );
                    if self.blocks(index) {
                        tails[index + 1] = rest;
                    }
                    rest += durations[index];
                    tails[index] = rest;
                }
                for (index, wait) in self.max_waits(job)[..tails.len() - 1].iter().enumerate() {
                    tails[index + 1] = tails[index + 1].max(tails[index] - durations[index] - wait);
                }
            }
        }
    }

    /// The makespan with `job` in `gap`, or some value above `limit` as soon as that is certain.
    #[inline]
    pub fn trial(
        &self,
        shop: &Shop,
        job: JobId,
        gap: Gap,
        limit: Time,
        leaves: &mut [Time],
    ) -> Time {
        let (durations, mut now, mut longest) = (self.durations(job), shop.jobs[job].release, 0);
        match self.kind {
            Kind::Unlimited => {
                for ((&freed, duration), tail) in gap.freed.iter().zip(durations).zip(gap.tails) {
                    now = now.max(freed) + duration;
                    longest = longest.max(now + tail);
                    if longest > limit {
                        break;
                    }
                }
                longest
            }
            Kind::Blocking => {
                now = now.max(gap.freed[0]);
                for ((&freed, duration), tail) in
                    gap.freed[1..].iter().zip(durations).zip(gap.tails)
                {
                    now = freed.max(now + duration);
                    longest = longest.max(now + tail);
                }
                longest.max(now + durations[durations.len() - 1] + gap.tails[durations.len() - 1])
            }
            Kind::General => {
                self.leaves(shop, gap.before, gap.freed, job, leaves);
                self.join(shop, job, leaves, gap.after, gap.tails)
            }
        }
    }

    /// The longest path from where `job` `leaves` a stage into the `tails` of the job `after` it.
    #[inline]
    pub fn join(
        &self,
        shop: &Shop,
        job: JobId,
        leaves: &[Time],
        after: Option<JobId>,
        tails: &[Time],
    ) -> Time {
        let changeover =
            |stage| after.map_or(0, |after| self.changeover(shop, stage, Some(job), after));
        let paths = leaves.iter().zip(tails).enumerate();
        paths.map(|(stage, (leave, tail))| leave + changeover(stage) + tail).fold(0, Time::max)
    }
}
