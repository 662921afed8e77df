//! A shop whose jobs all visit the same machines in the same order.

use std::collections::BTreeSet;

use crate::intervals::{JobId, MachineId, ModeId, Op};
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::{FOREVER, Mode, Shop, Time};
use crate::search::local::shop::plan::{Plan, Slot};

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

#[derive(Clone)]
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

    /// Whether some optimal schedule has the same order on all machines.
    pub fn needs_no_overtaking(&self, shop: &Shop) -> bool {
        if self.kind == Kind::Unlimited {
            // The last machine can take the order of the one before it, and without releases the
            // first can take that of the second.
            return self.width() <= 2 + usize::from(shop.has_one_release());
        }
        let cannot_be_passed = |op: Op| {
            let Mode { machine, duration, max_wait } = shop.ops[op].modes[0];
            let blocks = shop.tanks_after(op, machine).is_some_and(<[_]>::is_empty);
            blocks || (max_wait == Some(0) && duration > 0)
        };
        shop.op_ids().filter(|&op| shop.ops[op].next.is_some()).all(cannot_be_passed)
    }

    pub fn never_waits(&self, job: JobId) -> bool {
        self.max_waits(job)[..self.width() - 1].iter().all(|&wait| wait == 0)
    }

    pub fn blocks(&self, stage: usize) -> bool {
        self.stages[stage].blocks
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

    pub fn max_waits(&self, job: JobId) -> &[Time] {
        &self.max_waits[job.index() * self.width()..][..self.width()]
    }

    pub fn changeover(&self, shop: &Shop, stage: usize, before: Option<JobId>, job: JobId) -> Time {
        let changeovers = &shop.machines[self.stages[stage].machine].changeovers;
        if changeovers.is_empty() {
            return 0;
        }
        changeovers.between(before.map(|before| shop.jobs[before].product), shop.jobs[job].product)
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
