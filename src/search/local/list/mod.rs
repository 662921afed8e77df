//! List scheduling: the serial schedule generation scheme (Kelley 1963), for every feature.
//!
//! The list holds chains: steps between which a batch cannot wait freely. A chain is placed whole,
//! each step as early as it fits, and goes back on itself where a step cannot wait for the next. At
//! worst it ends up behind all that is booked, so a plant that can be run one batch at a time never
//! gets stuck. A chain that lacks material waits for one that brings it.

mod cleaning;
mod placement;
mod profile;
mod timetable;

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use super::annealing::Decoder;
use crate::intervals::{
    Cost, FOREVER, Intervals, JobId, Mode, ModeId, Op, Presence, Slot, Solution, Time,
};
use crate::search::portfolio::Work;
use crate::search::random::Random;
use placement::{Failure, Needs};
use timetable::Timetable;

/// How often a chain goes back on itself, for each of its steps, before it starts anew.
const RETRIES: usize = 40;
/// How often it starts anew with random modes.
const RANDOM_ATTEMPTS: usize = 12;
/// For single steps and for longer chains: how many bookings back a gap is sought.
const LOOK_BACK: [usize; 2] = [200, 24];

/// While the list goes on, only so many waiting chains are tried again after each placement.
const MOST_PASSED: usize = 200;

/// The first operation of a chain, with the profile that was too low for it and its level then.
type Waiting = (Op, Option<(usize, i64)>);

pub struct ListScheduler<'a> {
    model: &'a Intervals,
    table: Timetable<'a>,
    slots: Vec<Slot>,
    needs: Vec<Needs>,
    /// By operation: the one after the last of its chain.
    chain_ends: Vec<u32>,
    /// For each step of the chain at hand: the timetable's mark and the count of slots before it.
    marks: Vec<(usize, usize)>,
    has_wear: bool,
    /// By job, the earliest that it can end for all that is placed, and the same for all.
    ends: Vec<Time>,
    makespan: Time,
    cost: Cost,
    random: Random,
    work: Work,
}

/// Whether list scheduling runs the job: a batch on its quickest route, or a run that seems needed.
fn is_listed(model: &Intervals, id: JobId) -> bool {
    let work =
        |&job: &JobId| -> Time { model.jobs[job].ops().map(|op| model.step(op).shortest()).sum() };
    match &model.jobs[id].presence {
        Presence::Always => true,
        Presence::OneOf(jobs) => jobs.clone().map(JobId).min_by_key(work) == Some(id),
        Presence::Optional { is_wanted } => *is_wanted,
    }
}

impl<'a> ListScheduler<'a> {
    pub fn new(model: &'a Intervals) -> Self {
        let mut chain_ends = vec![0; model.ops.len()];
        for job in &model.jobs {
            let is_rigid =
                job.ops().flat_map(|op| &model.step(op).after).any(|lag| lag.most.is_some());
            for op in job.ops().rev() {
                let step = model.step(op);
                let is_free = |mode: &Mode| mode.waits_freely() && mode.ways.len() == 1;
                let is_tied = step.goes_on && !step.modes.iter().all(is_free);
                chain_ends[op] = if is_rigid {
                    job.ops.end
                } else if is_tied {
                    chain_ends[op.offset(1)]
                } else {
                    op.0 + 1
                };
            }
        }
        Self {
            model,
            table: Timetable::new(model),
            slots: Vec::new(),
            needs: vec![Needs::default(); model.ops.len()],
            chain_ends,
            marks: Vec::new(),
            has_wear: model.machines.iter().any(|machine| machine.wear.is_some()),
            ends: vec![0; model.jobs.len()],
            makespan: 0,
            cost: 0,
            random: Random::new(0),
            work: 0,
        }
    }

    pub fn listed_jobs(&self) -> impl Iterator<Item = JobId> + use<'a> {
        let model = self.model;
        model.job_ids().filter(|&id| is_listed(model, id))
    }

    /// The first operation of each chain of `job`.
    pub fn chains(&self, job: JobId) -> impl Iterator<Item = Op> {
        let job = &self.model.jobs[job];
        let next =
            move |op: &Op| Some(Op(self.chain_ends[*op])).filter(|next| next.0 < job.ops.end);
        std::iter::successors(Some(job.first()), next)
    }

    pub fn begins_chain(&self, op: Op) -> bool {
        op.0 == 0 || self.chain_ends[op.offset(-1)] == op.0
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    fn clear(&mut self) {
        self.table.clear();
        self.slots.clear();
        self.slots
            .extend(self.model.ops.iter().map(|op| Slot { step: op.step, ..Slot::default() }));
        self.ends.fill(0);
        (self.makespan, self.cost) = (0, 0);
    }

    /// Schedules the chains of `list`, and returns the cost unless it is above `limit`.
    pub fn schedule(&mut self, list: impl IntoIterator<Item = Op>, limit: Cost) -> Option<Cost> {
        self.clear();
        let mut waiting = VecDeque::new();
        for first in list {
            waiting.push_back((first, None));
            if self.try_waiting(&mut waiting, usize::MAX, limit)? {
                self.serve(&mut waiting, MOST_PASSED, limit)?;
            }
        }
        self.serve(&mut waiting, usize::MAX, limit)?;
        (waiting.is_empty() && self.table.meets_demands()).then_some(())?;
        let cost = if self.model.changeover_weight > 0 { self.solution().cost } else { self.cost };
        (cost <= limit).then_some(cost)
    }

    /// Places waiting chains, the first first, until `patience` in a row cannot be placed.
    fn serve(
        &mut self,
        waiting: &mut VecDeque<Waiting>,
        patience: usize,
        limit: Cost,
    ) -> Option<()> {
        let mut at = 0;
        while at < waiting.len().min(patience) {
            at = if self.try_waiting(waiting, at, limit)? { 0 } else { at + 1 };
        }
        Some(())
    }

    /// Whether the chain at this position, or else the last, could be placed. `None` if the list
    /// is hopeless.
    fn try_waiting(
        &mut self,
        waiting: &mut VecDeque<Waiting>,
        at: usize,
        limit: Cost,
    ) -> Option<bool> {
        let at = at.min(waiting.len() - 1);
        let (first, lack) = waiting[at];
        let mut lags = self.model.step(first).after.iter();
        self.work += 2;
        if lack.is_some_and(|(profile, level)| self.table.profiles[profile].last_level() <= level)
            || lags.any(|lag| !self.slots[first.offset(lag.offset)].is_present)
        {
            return Some(false);
        }
        match self.place_chain(first.0..self.chain_ends[first]) {
            Ok(()) => waiting.remove(at).filter(|_| self.cost <= limit).map(|_| true),
            Err(Failure::Short(profile)) => {
                waiting[at].1 = Some((profile, self.table.profiles[profile].last_level()));
                Some(false)
            }
            Err(_) => None,
        }
    }

    /// Tries ever safer ways: among the bookings, behind them with clean machines, and behind all
    /// windows too.
    fn place_chain(&mut self, chain: Range<u32>) -> Result<(), Failure> {
        let (model, known) = (self.model, self.slots.len());
        self.table.look_back = LOOK_BACK[usize::from(chain.len() > 1)];
        let mut outcome = self.try_chain(chain.clone(), 0, false);
        for attempt in 0..2 + RANDOM_ATTEMPTS {
            let Err(failure) = &outcome else { break };
            self.table.take_back(0);
            self.slots.truncate(known);
            chain.clone().for_each(|op| self.slots[Op(op)].is_present = false);
            let has_choice =
                chain.len() > 1 && chain.clone().any(|op| model.step(Op(op)).modes.len() > 1);
            if matches!(failure, Failure::Short(_))
                || attempt == 1 + RANDOM_ATTEMPTS
                || (attempt > 2 && !has_choice)
            {
                return outcome;
            }
            let machines =
                chain.clone().flat_map(|op| &model.step(Op(op)).modes).flat_map(Mode::machines);
            outcome =
                machines.clone().try_for_each(|it| self.clean(it, None)).map_err(Failure::Short);
            let booked = self.table.bookings.iter().filter_map(|it| Some(it.last()?.leave));
            let down = machines.filter_map(|it| Some(model.machines[it].down.last()?.1));
            let floor =
                booked.chain(down.filter(|_| attempt == 2 || attempt > 8)).fold(0, Time::max);
            outcome = outcome.and_then(|()| {
                self.try_chain(chain.clone(), floor, attempt % 8 > 0 && attempt != 2)
            });
        }
        self.table.commit();
        for op in chain.map(Op).chain((known..self.slots.len()).map(Op::new)) {
            let slot = &self.slots[op];
            let end = slot.end + model.steps[slot.step].tail;
            self.cost += model.mode(slot).cost
                + model.makespan_weight * Cost::from((end - self.makespan).max(0));
            self.makespan = self.makespan.max(end);
            if let Some(id) =
                model.ops.get(op.index()).map(|op| op.job).filter(|&id| end > self.ends[id])
            {
                let job = &model.jobs[id];
                self.cost += job.lateness_cost(end)
                    - job.lateness_cost(std::mem::replace(&mut self.ends[id], end));
            }
        }
        if self.makespan < FOREVER { Ok(()) } else { Err(Failure::NoMode) }
    }

    fn try_chain(
        &mut self,
        chain: Range<u32>,
        floor: Time,
        is_random: bool,
    ) -> Result<(), Failure> {
        let model = self.model;
        let needs = Needs { end: floor, ..Needs::default() };
        chain.clone().for_each(|op| self.needs[Op(op)] = needs);
        self.marks.clear();
        let seed = if is_random { self.random.bits() } else { 0 };
        let mut retries = RETRIES * chain.len();
        while self.marks.len() < chain.len() {
            let op = Op(chain.start + self.marks.len() as u32);
            self.marks.push((self.table.mark(), self.slots.len()));
            let pick = || {
                ModeId::new(Random::new(seed ^ u64::from(op.0)).below(model.step(op).modes.len()))
            };
            match self.place(op, is_random.then(pick)) {
                Err(Failure::Retry(earlier, more))
                    if retries > 0 && self.slots[earlier].end < FOREVER =>
                {
                    retries -= 1;
                    let Needs { end, holds, keeps } = self.needs[earlier];
                    self.needs[earlier] = Needs {
                        end: end.max(more.end),
                        holds: holds.max(more.holds),
                        keeps: keeps.max(more.keeps),
                    };
                    let position = (earlier.0 - chain.start) as usize;
                    self.table.take_back(self.marks[position].0);
                    self.slots.truncate(self.marks[position].1);
                    self.marks.truncate(position);
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Whether the plant can be scheduled backwards too.
    pub fn can_justify(&self) -> bool {
        self.model.minimises_makespan()
            && (1..).zip(&self.chain_ends).all(|(next, &end)| next == end)
    }

    /// Pushes the schedule to the right, the last operation first, and sorts `list` by the starts
    /// that come of it. Scheduling that pushes it back, mostly shorter (Valls, Ballestín and
    /// Quintanilla 2005). Only the order is kept, so this may ignore what cannot run backwards.
    pub fn justify(&mut self, list: &mut [Op]) {
        let forwards = self.slots.clone();
        list.sort_unstable_by_key(|&op| Reverse((forwards[op].end, op)));
        self.clear();
        self.table.is_mirrored = true;
        for &op in &*list {
            let (slot, lags) = (&forwards[op], self.model.step(op).before.iter());
            let ready = lags
                .map(|lag| self.slots[op.offset(lag.offset)].end + lag.least)
                .fold(0, Time::max);
            self.work += 120 + 60 * self.model.mode(slot).pools.len() as Work;
            self.book_alone(op, (slot.step, slot.mode), ready).ok();
        }
        self.table.is_mirrored = false;
        list.sort_unstable_by_key(|&op| (-self.slots[op].end, op));
    }
}

/// An order of the jobs stands for the list with the chains of each job together.
impl Decoder for ListScheduler<'_> {
    fn jobs(&self) -> Vec<JobId> {
        self.listed_jobs().collect()
    }

    fn decode(&mut self, order: &[JobId], _: usize, limit: f64) -> Option<(Cost, f64)> {
        let list: Vec<Op> = order.iter().flat_map(|&job| self.chains(job)).collect();
        let cost = self.schedule(list, limit as Cost)?;
        let ends: f64 = self.ends.iter().copied().map(f64::from).sum();
        Some((cost, ends / order.len() as f64))
    }

    fn solution(&mut self) -> Solution {
        self.work += 30 * self.slots.len() as Work;
        let sequences =
            self.table.bookings.iter().map(|it| it.iter().map(|booking| booking.op).collect());
        Solution::new(self.model, self.slots.clone(), sequences.collect())
    }

    fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
