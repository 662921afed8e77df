//! Which operations of a solution an attempt sets free.

use crate::intervals::{Intervals, JobId, Op, Presence, Solution};
use crate::search::encoding::Neighbourhood;
use crate::search::random::Random;

/// The most stays that one attempt frees, over all modes and tanks.
const MOST_FREE_STAYS: usize = 600;

#[derive(Clone, Copy)]
pub enum Kind {
    /// All that begins in a span of time.
    Window,
    /// A few jobs from the same part of the schedule.
    Jobs,
    /// Operations at random, from a longer span.
    Scattered,
    /// All that a few machines do in a longer span.
    Machines,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Window, Self::Jobs, Self::Scattered, Self::Machines];

    /// About `size` operations.
    pub fn choose<'a>(
        self,
        model: &Intervals,
        solution: &'a Solution,
        size: usize,
        random: &mut Random,
    ) -> Neighbourhood<'a> {
        let slots = &solution.slots;
        let mut by_start: Vec<Op> = model.op_ids().filter(|&op| slots[op].is_present).collect();
        by_start.sort_unstable_by_key(|&op| (slots[op].start, op));
        let width = match self {
            Self::Window => size,
            Self::Jobs => size << (2 + random.below(3)),
            Self::Scattered | Self::Machines => size << (1 + random.below(2)),
        };
        let width = width.min(by_start.len());
        let first =
            random.below(by_start.len() + 1).saturating_sub(width / 2).min(by_start.len() - width);
        let window = &mut by_start[first..first + width];
        let start = |op: Option<&Op>| op.map_or(0, |&op| slots[op].start);
        let span = (start(window.first()), start(window.last()));
        // Operations of one group are freed together.
        let salt = random.bits();
        let group = |op: Op| match self {
            Self::Window | Self::Jobs if model.jobs.len() > 2 => model.ops[op].job.index(),
            Self::Machines => model.mode(&slots[op]).machine.map_or(op.index(), |it| it.index()),
            _ => op.index(),
        };
        window.sort_by_cached_key(|&op| Random::new(salt ^ group(op) as u64).bits());
        let mut is_free = vec![false; slots.len()];
        let (mut freed, mut stays) = (0, 0);
        for ops in window.chunk_by(|&a, &b| group(a) == group(b)) {
            for &op in ops {
                stays += model.step(op).modes.iter().map(|mode| mode.ways.len()).sum::<usize>();
                is_free[op] = stays <= MOST_FREE_STAYS;
            }
            freed += ops.len();
            if freed >= size {
                break;
            }
        }
        for op in (model.ops.len()..slots.len()).map(Op::new) {
            is_free[op] = (span.0..=span.1).contains(&slots[op].start);
        }
        free_absent_jobs(model, solution, &mut is_free, random);
        Neighbourhood { solution, is_free, span }
    }
}

/// A batch that is free as a whole may take another route, and a task may run once more.
fn free_absent_jobs(
    model: &Intervals,
    solution: &Solution,
    is_free: &mut [bool],
    random: &mut Random,
) {
    let is_present = |id: JobId| solution.slots[model.jobs[id].first()].is_present;
    for id in model.job_ids().filter(|&id| !is_present(id)) {
        let job = &model.jobs[id];
        let may_run = match &job.presence {
            Presence::OneOf(routes) => (routes.clone().map(JobId).filter(|&it| is_present(it)))
                .all(|it| model.jobs[it].ops().all(|op| is_free[op.index()])),
            _ => (!job.is_twin || is_present(JobId(id.0 - 1))) && random.one_in(2),
        };
        job.ops().for_each(|op| is_free[op.index()] = may_run);
    }
}
