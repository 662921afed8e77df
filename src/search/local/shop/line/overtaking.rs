//! Annealing on the order of each machine of a line with unlimited storage, for objectives that add
//! up over the ends of jobs. On a long line it pays to let a job pass its neighbour on some of the
//! machines (Benavides and Ritt 2018). Each cooling starts from the best order without overtaking.

use std::ops::Range;
use std::rc::Rc;

use super::lateness::Permutation;
use super::stages::Line;
use crate::intervals::{Cost, Intervals, JobId, ModeId, Time};
use crate::search::local::Annealing;
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::Shop;
use crate::search::local::shop::plan::{Plan, Slot};
use crate::search::random::Random;
use crate::search::{Engine, Flow, Incumbent};

/// With more jobs a move shifts more terms of the sum, so their order is annealed hotter.
const USUAL_JOBS: f64 = 40.0;
/// The first temperature, over the usual one of the search without overtaking.
const HEAT: f64 = 0.25;
/// One move in so many shifts a job on all machines, by up to so many positions.
const SHIFT_EVERY: usize = 6;
const REACH: usize = 12;

/// By machine and position: the job, and when it ends.
#[derive(Clone, Default)]
struct Orders {
    jobs: Vec<Vec<JobId>>,
    ends: Vec<Vec<Time>>,
}

pub struct Overtaking<'a> {
    model: &'a Intervals,
    shop: Rc<Shop>,
    permutations: Annealing<'a, Permutation<'a>>,
    heat: f64,
    random: Random,
    /// By machine and job.
    durations: Vec<Vec<Time>>,
    kept: Orders,
    trial: Orders,
    cost: Cost,
    /// By position: whether the same jobs come before it on all machines.
    is_cut: Vec<bool>,
    /// By job: when it reaches the machine at hand, or its position on the first.
    scratch: Vec<Time>,
    /// The work of this cooling that is left, and all of it.
    cooling: (Work, Work),
}

impl<'a> Overtaking<'a> {
    pub fn new(model: &'a Intervals, shop: &Rc<Shop>, line: Line, mut random: Random) -> Self {
        let decoder = Permutation::new(model, shop, line.clone());
        let permutations = Annealing::new(model, decoder, random.fork());
        let heat = HEAT * permutations.heat();
        let on = |machine| shop.job_ids().map(|job| line.durations(job)[machine]).collect();
        Self {
            model,
            shop: shop.clone(),
            durations: (0..line.width()).map(on).collect(),
            permutations: permutations.hotter((shop.jobs.len() as f64 / USUAL_JOBS).max(1.0)),
            heat,
            random,
            kept: Orders::default(),
            trial: Orders::default(),
            cost: Cost::MAX,
            is_cut: Vec::new(),
            scratch: vec![0; shop.jobs.len()],
            cooling: (0, 0),
        }
    }

    fn begin(&mut self, incumbent: &mut Incumbent) {
        let (order, width) = (self.permutations.best_order(), self.durations.len());
        let count = order.len();
        let ends = vec![vec![0; count]; width];
        self.kept = Orders { jobs: vec![order.to_vec(); width], ends };
        (self.trial, self.is_cut) = (self.kept.clone(), vec![true; count]);
        self.cooling.0 = self.cooling.1;
        self.try_out(0, 0..count, Cost::MAX, incumbent);
    }

    /// Changes the trial, and returns its first machine and the positions that may differ.
    fn shake(&mut self) -> (usize, Range<usize>) {
        let (width, count) = (self.durations.len(), self.scratch.len());
        let (split, other) = (1 + self.random.below(width - 1), self.random.below(width));
        let (machines, reach) = match self.random.below(3) {
            _ if self.random.one_in(SHIFT_EVERY) => (0..width, REACH),
            0 => (0..split, 1),
            1 => (split..width, 1),
            _ => (split.min(other)..split.max(other) + 1, 1),
        };
        let from = self.random.below(count - 1);
        let to = (from + 1 + self.random.below(reach)).min(count - 1);
        let beside_split = if machines.start == 0 { machines.end - 1 } else { machines.start };
        let pair = [from, to].map(|position| self.kept.jobs[beside_split][position]);
        let (is_forwards, mut changed) = (self.random.one_in(2), from..to + 1);
        for order in &mut self.trial.jobs[machines.clone()] {
            let near = from.saturating_sub(REACH);
            let [first, second] = pair.map(|job| {
                (near..count).chain(0..near).find(|&position| order[position] == job).unwrap_or(0)
            });
            if first < second {
                let stretch = &mut order[first..=second];
                if is_forwards {
                    stretch.rotate_left(1)
                } else {
                    stretch.rotate_right(1)
                }
                changed = changed.start.min(first)..changed.end.max(second + 1);
            }
        }
        (machines.start, changed)
    }

    /// Times the trial from the last cut before the change, and keeps it if it costs up to `limit`.
    fn try_out(
        &mut self,
        first: usize,
        changed: Range<usize>,
        limit: Cost,
        incumbent: &mut Incumbent,
    ) -> Work {
        let Self { kept, trial, scratch: arrivals, durations, .. } = self;
        let cut = self.is_cut[..=changed.start].iter().rposition(|&it| it).unwrap_or(0);
        let (width, count) = (durations.len(), arrivals.len());
        let before = first.saturating_sub(1);
        for (&job, &end) in kept.jobs[before].iter().zip(&kept.ends[before]).skip(cut) {
            arrivals[job.index()] = if first == 0 { self.shop.jobs[job].release } else { end };
        }
        for (machine, durations) in durations.iter().enumerate().skip(first) {
            let mut now = cut.checked_sub(1).map_or(0, |last| kept.ends[machine][last]);
            for (end, job) in trial.ends[machine][cut..].iter_mut().zip(&trial.jobs[machine][cut..])
            {
                now = now.max(arrivals[job.index()]) + durations[job.index()];
                (*end, arrivals[job.index()]) = (now, now);
            }
        }
        let ends = kept.ends[width - 1][..cut].iter().chain(&trial.ends[width - 1][cut..]);
        let jobs = trial.jobs[width - 1].iter().map(|&job| &self.model.jobs[job]);
        let cost = self.model.makespan_weight * Cost::from(trial.ends[width - 1][count - 1])
            + jobs.zip(ends).map(|(job, &end)| job.lateness_cost(end)).sum::<Cost>();
        let (from, to) = if cost <= limit { (&*trial, kept) } else { (&*kept, trial) };
        for machine in first..width {
            to.jobs[machine][changed.clone()].copy_from_slice(&from.jobs[machine][changed.clone()]);
            if cost <= limit {
                to.ends[machine][cut..].copy_from_slice(&from.ends[machine][cut..]);
            }
        }
        if cost <= limit {
            self.cost = cost;
            self.find_cuts(cut..changed.end);
            if incumbent.solution().is_none_or(|best| cost < best.cost) {
                incumbent.propose(self.plan().solution(self.model));
                incumbent.spend(40 * (width * count) as Work);
            }
        }
        (3 * (width - first) * (count - cut) / 2 + 4 * count + 25 * width) as Work
    }

    /// `positions` begin at a cut.
    fn find_cuts(&mut self, positions: Range<usize>) {
        for (position, job) in self.kept.jobs[0].iter().enumerate().skip(positions.start) {
            self.scratch[job.index()] = position as Time;
        }
        self.is_cut[positions.clone()].fill(true);
        for order in &self.kept.jobs[1..] {
            let mut furthest = 0;
            for (position, job) in
                (positions.start..).zip(&order[positions.start..positions.end - 1])
            {
                furthest = furthest.max(self.scratch[job.index()]);
                self.is_cut[position + 1] &= furthest == position as Time;
            }
        }
    }

    fn plan(&self) -> Plan {
        let mut plan = Plan::empty(&self.shop);
        for (step, (jobs, ends)) in self.kept.jobs.iter().zip(&self.kept.ends).enumerate() {
            for (&job, &leave) in jobs.iter().zip(ends) {
                let op = self.shop.jobs[job].first.offset(step as _);
                let start = leave - self.durations[step][job.index()];
                plan.slots[op] = Slot { mode: ModeId(0), start, leave, tank: None };
                plan.sequences[self.shop.ops[op].modes[0].machine].push(op);
                plan.makespan = plan.makespan.max(leave);
            }
        }
        plan
    }
}

impl Engine for Overtaking<'_> {
    /// The two searches take turns, each for a cooling of the same length.
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if self.cooling.0 == 0 {
            let (work, coolings) = (incumbent.work(), self.permutations.coolings());
            self.permutations.advance(incumbent);
            self.cooling.1 += incumbent.work() - work;
            if self.permutations.coolings() > coolings {
                self.begin(incumbent);
            }
            return Flow::Continue;
        }
        let mut work = 0;
        while work < incumbent.slice().min(self.cooling.0) && !incumbent.is_proven() {
            let left = self.cooling.0 as f64 / self.cooling.1 as f64;
            let heat = self.heat * (0.05 + 0.95 * left);
            let limit = self.cost + self.random.exponential(heat) as Cost;
            let (first, changed) = self.shake();
            work += self.try_out(first, changed, limit, incumbent);
            incumbent.count(1);
        }
        incumbent.spend(work);
        self.cooling.0 = self.cooling.0.saturating_sub(work);
        if self.cooling.0 == 0 {
            self.cooling.1 = 0;
        }
        Flow::Continue
    }
}
