//! Equal jobs are interchangeable, so they may as well begin in the order of their numbers.

use super::{Encoding, Order};
use crate::intervals::{Intervals, Job, Op, Solution, Way};

/// For how many of its first steps a batch need not overtake an equal one. While both take the
/// same machines, whichever waits behind the other can trade its future with it. That fails after
/// a choice of modes, where one could stay in its machine while the other is in storage, and where
/// the way through storage takes longer.
fn orderly_steps(model: &Intervals, job: &Job) -> usize {
    let forces_order = |&op: &Op| match &model.step(op).modes[..] {
        [only] if model.step(op).goes_on => {
            !model.step(op.offset(1)).can_run_on(only.machine)
                && only.filled_after.is_empty()
                && (only.transfer == 0 || only.ways == [Way::Direct])
        }
        _ => false,
    };
    1 + job.ops().take_while(forces_order).count()
}

impl Encoding<'_> {
    pub(super) fn break_symmetry(&mut self) {
        let model = self.model;
        let mut is_orderly = vec![false; self.ops.len()];
        for pair in model.jobs.windows(2).filter(|pair| pair[1].is_twin) {
            let [first, present] = [0, 1].map(|job| self.ops[pair[job].first()].present);
            self.solver.add_clause([!present, first]);
            for (earlier, later) in
                pair[0].ops().zip(pair[1].ops()).take(orderly_steps(model, &pair[0]))
            {
                (is_orderly[earlier], is_orderly[later]) = (true, true);
                self.solver.add_lag(self.ops[earlier].start, self.ops[later].start, present);
            }
        }
        for &Order { machine, first, second, lit } in &self.orders {
            let [first, second] = [first, second].map(|index| self.stays[machine][index]);
            let step = self.ops[first.op].step;
            let is_work = |stay: super::Stay| stay.is_own && model.steps[step].shortest() > 0;
            if is_orderly[first.op]
                && is_orderly[second.op]
                && step == self.ops[second.op].step
                && is_work(first)
                && is_work(second)
            {
                let (a, b) = (first.interval.present, second.interval.present);
                match first.op > second.op {
                    true => self.solver.add_clause([!lit]),
                    false => self.solver.add_clause([!a, !b, lit]),
                }
            }
        }
    }

    /// For each operation, the one that plays its part in `solution` once equal jobs and the
    /// cleanings of each unit are numbered in order.
    pub(super) fn aliases(&self, solution: &Solution) -> Vec<Option<Op>> {
        let (model, slots) = (self.model, &solution.slots);
        let mut aliases = Vec::with_capacity(self.ops.len());
        for equal in model.jobs.chunk_by(|_, next| next.is_twin) {
            let mut equal: Vec<&Job> = equal.iter().collect();
            equal.sort_by_key(|job| (!slots[job.first()].is_present, slots[job.first()].start));
            aliases.extend(equal.into_iter().flat_map(Job::ops).map(Some));
        }
        for offered in self.ops[model.ops.len()..].chunk_by(|a, b| a.step == b.step) {
            let machine = model.steps[offered[0].step].modes[0].machine;
            let sequence = machine.iter().flat_map(|&machine| &solution.sequences[machine]);
            let mut cleanings = sequence.copied().filter(|&op| slots[op].step == offered[0].step);
            aliases.extend(offered.iter().map(|_| cleanings.next()));
        }
        aliases
    }
}
