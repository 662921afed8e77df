//! A shop whose jobs all visit the same machines in the same order, and how one job follows
//! another through it.

use std::collections::BTreeSet;

use crate::search::shop::ids::{JobId, MachineId, ModeId, Op};
use crate::search::shop::method::Work;
use crate::search::shop::model::{FOREVER, Shop, Time};
use crate::search::shop::plan::{Plan, Slot};

/// Each tank used costs a stage, and more than these seldom help.
const MOST_TANKS: usize = 8;

/// A machine, or one of the tanks after it. Jobs keep their order, so tanks act as if in series.
#[derive(Clone, Copy)]
struct Stage {
    machine: MachineId,
    step: usize,
    is_tank: bool,
    blocks: bool,
}

/// The common cases have loops of their own, which are several times faster.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unlimited,
    Blocking,
    General,
}

/// A place between two jobs: when the first frees each stage, and the longest paths from the second.
pub struct Gap<'a> {
    pub before: Option<JobId>,
    pub freed: &'a [Time],
    pub after: Option<JobId>,
    pub tails: &'a [Time],
}

pub struct Line {
    stages: Vec<Stage>,
    /// By job, then by stage.
    durations: Vec<Time>,
    max_waits: Vec<Time>,
    pub kind: Kind,
}

impl Line {
    pub fn of(shop: &Shop) -> Option<Self> {
        let route = |job: JobId| shop.jobs[job].ops().map(|op| shop.ops[op].modes[0].machine);
        let mut machines: Vec<MachineId> = route(JobId(0)).collect();
        let is_line = shop.ops.iter().all(|op| op.modes.len() == 1)
            && shop.job_ids().all(|job| route(job).eq(machines.iter().copied()));
        if !is_line {
            return None;
        }
        let mode = |job: JobId, step: usize| shop.ops[shop.jobs[job].first.index() + step].modes[0];
        let (mut stages, mut taken) = (Vec::new(), BTreeSet::new());
        for (step, &machine) in machines.iter().enumerate() {
            let tanks = shop.tanks_after(Op::new(step), machine);
            stages.push(Stage { machine, step, is_tank: false, blocks: tanks.is_some() });
            // Tanks that an earlier stage shares are taken already.
            let is_own = tanks.and_then(<[_]>::first).is_some_and(|&tank| taken.insert(tank));
            if is_own && shop.job_ids().all(|job| mode(job, step).max_wait.is_none()) {
                let tanks = tanks.unwrap_or_default().iter().take(MOST_TANKS);
                stages.extend(tanks.map(|&machine| Stage {
                    machine,
                    step,
                    is_tank: true,
                    blocks: true,
                }));
            }
        }
        machines.sort_unstable();
        if machines.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        let cells = || {
            shop.job_ids().flat_map(|job| {
                stages.iter().map(move |stage| (stage.is_tank, mode(job, stage.step)))
            })
        };
        let durations =
            cells().map(|(is_tank, mode)| if is_tank { 0 } else { mode.duration }).collect();
        let max_waits: Vec<Time> =
            cells().map(|(_, mode)| mode.max_wait.unwrap_or(FOREVER)).collect();
        let is_plain = !shop.has_changeovers() && max_waits.iter().all(|&wait| wait == FOREVER);
        let kind = match stages.iter().filter(|stage| stage.blocks).count() {
            0 if is_plain => Kind::Unlimited,
            blocking if is_plain && blocking + 1 == stages.len() => Kind::Blocking,
            _ => Kind::General,
        };
        Some(Self { stages, durations, max_waits, kind })
    }

    pub fn width(&self) -> usize {
        self.stages.len()
    }

    /// The effort of passing one job through all stages.
    pub fn row_work(&self) -> Work {
        let width = self.width() as Work;
        if self.kind == Kind::General { 8 + 5 * width } else { 4 + width }
    }

    pub fn durations(&self, job: JobId) -> &[Time] {
        &self.durations[job.index() * self.width()..][..self.width()]
    }

    fn max_waits(&self, job: JobId) -> &[Time] {
        &self.max_waits[job.index() * self.width()..][..self.width()]
    }

    fn changeover(&self, shop: &Shop, stage: usize, before: Option<JobId>, job: JobId) -> Time {
        let changeovers = &shop.machines[self.stages[stage].machine].changeovers;
        if changeovers.is_empty() {
            return 0;
        }
        changeovers.between(before.map(|before| shop.jobs[before].product), shop.jobs[job].product)
    }

    fn starts(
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
                for (index, stage) in self.stages.iter().enumerate() {
                    leaves[index] = if stage.blocks {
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
                for (index, stage) in self.stages.iter().enumerate().rev() {
                    rest = rest.max(
                        later[index]
                            + after
                                .map_or(0, |after| self.changeover(shop, index, Some(job), after)),
                    );
                    if stage.blocks {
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
                let changeover = |stage| {
                    gap.after.map_or(0, |after| self.changeover(shop, stage, Some(job), after))
                };
                (0..leaves.len())
                    .map(|stage| leaves[stage] + changeover(stage) + gap.tails[stage])
                    .fold(0, Time::max)
            }
        }
    }

    pub fn plan(&self, shop: &Shop, order: &[JobId]) -> Plan {
        let mut plan = Plan::empty(shop);
        let [mut freed, mut starts, mut leaves] = [(); 3].map(|()| vec![0; self.width()]);
        for (position, &job) in order.iter().enumerate() {
            let before = position.checked_sub(1).map(|position| order[position]);
            self.starts(shop, before, &freed, job, &mut starts);
            self.leaves(shop, before, &freed, job, &mut leaves);
            let mut index = 0;
            for (op, stages) in
                shop.jobs[job].ops().zip(self.stages.chunk_by(|_, next| next.is_tank))
            {
                // Tanks in series and tanks taken in turn free up at the same times.
                let tank =
                    position.checked_rem(stages.len() - 1).map(|turn| stages[1 + turn].machine);
                plan.slots[op] =
                    Slot { mode: ModeId(0), start: starts[index], leave: leaves[index], tank };
                tank.into_iter()
                    .chain([stages[0].machine])
                    .for_each(|machine| plan.sequences[machine].push(op));
                index += stages.len();
            }
            plan.makespan = leaves[self.width() - 1];
            std::mem::swap(&mut freed, &mut leaves);
        }
        plan
    }
}
