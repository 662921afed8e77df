//! Lines with parallel units and unlimited storage. An order says how jobs enter the first stage.
//! Each later stage takes them as they come, on the unit that ends them first (Brah and Loo 1999).
//!
//! Run from the last stage to the first, the same order stands for other schedules (Pan, Wang, Li
//! and Duan 2014).

use std::rc::Rc;

use super::method::Work;
use super::model::{Shop, Time};
use super::plan::{Plan, Slot};
use crate::intervals::{Cost, Intervals, JobId, Op, Solution};
use crate::search::constraint::resort;
use crate::search::local::Decoder;

pub struct Multistage<'a> {
    model: &'a Intervals,
    shop: Rc<Shop>,
    stages: usize,
    is_mirrored: bool,
    /// The jobs as they reach the next stage, each with that time.
    queue: Vec<(Time, JobId)>,
    /// By machine: when it is free, and after whom.
    free: Vec<(Time, Option<Op>)>,
    order: Vec<JobId>,
    work: Work,
}

impl<'a> Multistage<'a> {
    pub fn new(model: &'a Intervals, shop: &Rc<Shop>, is_mirrored: bool) -> Option<Self> {
        let stages = shop.jobs[0].ops().len();
        let mut stage_of = vec![None; shop.machines.len()];
        for job in &shop.jobs {
            (job.ops().len() == stages).then_some(())?;
            for (stage, op) in job.ops().enumerate() {
                let mut machines = shop.ops[op].modes.iter().map(|mode| mode.machine);
                machines.all(|it| *stage_of[it].get_or_insert(stage) == stage).then_some(())?;
            }
        }
        let can_mirror =
            model.minimises_makespan() && shop.has_one_release() && !shop.has_changeovers();
        let suits = shop.waits_freely()
            && shop.ops.iter().any(|op| op.modes.len() > 1)
            && (can_mirror || !is_mirrored);
        let (queue, free, order) = (Vec::new(), vec![(0, None); shop.machines.len()], Vec::new());
        suits.then(|| Self {
            model,
            shop: shop.clone(),
            stages,
            is_mirrored,
            queue,
            free,
            order,
            work: 0,
        })
    }

    /// Passes `order` through all stages, and tells `book` each operation's slot.
    #[inline]
    fn pass(&mut self, mut book: impl FnMut(Op, Slot)) {
        let (shop, has_changeovers) = (&*self.shop, self.shop.has_changeovers());
        self.queue.clear();
        self.queue.extend(self.order.iter().map(|&job| (shop.jobs[job].release, job)));
        self.free.fill((0, None));
        for turn in 0..self.stages {
            let stage = if self.is_mirrored { self.stages - 1 - turn } else { turn };
            if turn > 0 {
                resort(&mut self.queue, |&(time, _)| time);
            }
            for (time, job) in &mut self.queue {
                let op = Op::new(job.index() * self.stages + stage);
                let mut best = u64::MAX;
                for (id, mode) in shop.ops[op].modes.iter().enumerate() {
                    let (mut free, last) = self.free[mode.machine];
                    if has_changeovers {
                        free += shop.changeover(mode.machine, last, op);
                    }
                    best = best.min(((free.max(*time) + mode.duration) as u64) << 32 | id as u64);
                }
                let (mode, leave) = (crate::intervals::ModeId(best as u32), (best >> 32) as Time);
                let chosen = shop.mode(op, mode);
                (self.free[chosen.machine], *time) = ((leave, Some(op)), leave);
                book(op, Slot { mode, start: leave - chosen.duration, leave, tank: None });
            }
        }
        self.work += 20 * shop.ops.len() as Work;
    }
}

impl Decoder for Multistage<'_> {
    fn jobs(&self) -> Vec<JobId> {
        self.shop.job_ids().collect()
    }

    fn order_of(&self, _: &Intervals, solution: &Solution) -> Vec<JobId> {
        let (mut jobs, slots) = (self.jobs(), &solution.slots);
        jobs.sort_by_key(|&job| match self.shop.jobs[job] {
            job if self.is_mirrored => -slots[job.last].end,
            job => slots[job.first].start,
        });
        jobs
    }

    fn decode(&mut self, order: &[JobId], _: usize, _: f64) -> Option<(Cost, f64)> {
        order.clone_into(&mut self.order);
        self.pass(|_, _| {});
        let makespan = self.queue.iter().map(|&(end, _)| end).max()?;
        let lateness = self.queue.iter().map(|&(end, job)| self.model.jobs[job].lateness_cost(end));
        let free: f64 = self.free.iter().map(|&(time, _)| f64::from(time)).sum();
        let cost = self.model.makespan_weight * Cost::from(makespan) + lateness.sum::<Cost>();
        Some((cost, 4.0 * free / self.free.len() as f64))
    }

    fn solution(&mut self) -> Solution {
        let (shop, mut plan) = (self.shop.clone(), Plan::empty(&self.shop));
        self.pass(|op, slot| {
            plan.slots[op] = slot;
            plan.sequences[shop.mode(op, slot.mode).machine].push(op);
            plan.makespan = plan.makespan.max(slot.leave);
        });
        if self.is_mirrored {
            let end = plan.makespan + shop.jobs[0].release;
            plan.slots
                .iter_mut()
                .for_each(|it| (it.start, it.leave) = (end - it.leave, end - it.start));
            plan.sequences.iter_mut().for_each(|sequence| sequence.reverse());
        }
        plan.solution(self.model)
    }

    fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
