//! Simulated annealing on the order of the jobs (Kirkpatrick, Gelatt and Vecchi 1983). It knows no
//! time limit, so it cools again and again, each time more slowly.

use crate::intervals::{Cost, Intervals, JobId, Solution};
use crate::search::portfolio::Work;
use crate::search::random::Random;
use crate::search::{Engine, Flow, Incumbent};

/// The moves of the first cooling, for each job.
const FIRST_MOVES: u64 = 10;
/// How far a short move goes, and how long the ends of an order are.
const REACH: usize = 12;
/// The first temperature, in mean durations. A move shifts many terms of a sum at once.
const HEAT: f64 = 0.06;
const HEAT_OF_SUMS: f64 = 2.5;
/// What the decoder's second measure weighs, beside a tick of the objective.
const TIE_WEIGHT: f64 = 0.05;

/// Makes a solution of an order of the jobs.
pub trait Decoder {
    /// Those that an order holds.
    fn jobs(&self) -> Vec<JobId>;

    /// The order that comes closest to `solution`.
    fn order_of(&self, model: &Intervals, solution: &Solution) -> Vec<JobId> {
        let mut jobs = self.jobs();
        jobs.sort_by_key(|&job| solution.slots[model.jobs[job].first()].start);
        jobs
    }

    /// The cost of `order`, with a time that tells the better of two equal costs. It may give up
    /// above `limit`. Up to `same`, the order is that of the last call to `keep`.
    fn decode(&mut self, order: &[JobId], same: usize, limit: f64) -> Option<(Cost, f64)>;

    /// The order last decoded is the one to go on from.
    fn keep(&mut self) {}

    /// That of the order last decoded.
    fn solution(&mut self) -> Solution;

    fn take_work(&mut self) -> Work;
}

pub struct Annealing<'a, D> {
    model: &'a Intervals,
    decoder: D,
    random: Random,
    /// The order at hand and the best of all, each with its score.
    current: (f64, Vec<JobId>),
    best: (f64, Vec<JobId>),
    trial: Vec<JobId>,
    /// What a tick is worth, and the temperature at which a cooling begins.
    tick: f64,
    heat: f64,
    has_twins: bool,
    /// The best cost when last looked at, to notice what other methods find.
    seen: Cost,
    moves: u64,
    moves_left: u64,
}

impl<'a, D: Decoder> Annealing<'a, D> {
    pub fn new(model: &'a Intervals, decoder: D, random: Random) -> Self {
        let weights: Cost = model.jobs.iter().map(|job| job.weight).sum();
        let tick = (model.makespan_weight + model.changeover_weight) as f64
            + weights as f64 / model.jobs.len() as f64;
        let heat = tick * model.mean_duration() * if weights > 0 { HEAT_OF_SUMS } else { HEAT };
        let (current, best, trial) =
            ((f64::MAX, decoder.jobs()), (f64::MAX, decoder.jobs()), Vec::new());
        let moves = FIRST_MOVES * model.jobs.len() as u64;
        let (has_twins, seen) = (model.jobs.iter().any(|job| job.is_twin), Cost::MAX);
        Self {
            has_twins,
            seen,
            model,
            decoder,
            random,
            current,
            best,
            trial,
            tick,
            heat,
            moves,
            moves_left: 0,
        }
    }

    pub fn best_order(&self) -> &[JobId] {
        &self.best.1
    }

    pub fn hotter(self, factor: f64) -> Self {
        Self { heat: factor * self.heat, ..self }
    }

    pub fn heat(&self) -> f64 {
        self.heat
    }

    /// How many have begun, give or take a constant.
    pub fn coolings(&self) -> u32 {
        self.moves.ilog2()
    }

    /// Goes on from the incumbent's order, if another method has found it and it beats its own.
    fn adopt(&mut self, incumbent: &mut Incumbent) {
        if let Some(best) = incumbent.solution().filter(|best| best.cost < self.seen) {
            self.trial = self.decoder.order_of(self.model, &best);
            self.try_order(0, self.best.0, incumbent);
        }
    }

    fn reheat(&mut self, incumbent: &mut Incumbent) {
        self.trial.clone_from(&self.best.1);
        self.try_order(0, f64::MAX, incumbent);
        self.moves_left = self.moves;
        self.moves += self.moves;
    }

    /// Where a move begins, and how many of `count` positions it spans. The ends of an order
    /// matter most, as the plant fills and runs empty there.
    fn stretch(&mut self, count: usize) -> (usize, usize) {
        let (kind, reach) = (self.random.below(4), count.min(REACH));
        let one = match kind {
            0 if self.random.one_in(2) => self.random.below(reach),
            0 => count - 1 - self.random.below(reach),
            _ => self.random.below(count),
        };
        let other =
            (one + 1 + self.random.below(if kind == 1 || kind == 2 { reach } else { count } - 1))
                % count;
        (one.min(other), one.abs_diff(other) + 1)
    }

    /// Makes a trial of the current order, and returns the first position that differs.
    fn shake(&mut self) -> Option<usize> {
        let count = self.current.1.len();
        let (first, length) = self.stretch((count > 1).then_some(count)?);
        self.trial.clone_from(&self.current.1);
        let stretch = &mut self.trial[first..][..length];
        match self.random.below(8) {
            0..3 => stretch.swap(0, length - 1),
            3 => stretch.rotate_left(1),
            4 | 5 => stretch.rotate_right(1),
            6 => stretch.rotate_left(1 + self.random.below(length.min(4) - 1)),
            // Campaigns move in one piece.
            _ if self.has_twins => stretch.rotate_left(1 + self.random.below(length - 1)),
            _ => stretch.rotate_left(1),
        }
        let load = |job: &JobId| self.model.jobs[*job].load;
        (!stretch.iter().map(load).eq(self.current.1[first..][..length].iter().map(load)))
            .then_some(first)
    }

    fn try_order(&mut self, same: usize, limit: f64, incumbent: &mut Incumbent) {
        incumbent.count(1);
        let Some((cost, time)) = self.decoder.decode(&self.trial, same, limit) else { return };
        if incumbent.solution().is_none_or(|best| cost < best.cost) {
            incumbent.propose(self.decoder.solution());
        }
        let score = cost as f64 + TIE_WEIGHT * self.tick * time;
        if score <= limit {
            self.decoder.keep();
            self.current.0 = score;
            std::mem::swap(&mut self.current.1, &mut self.trial);
            if score < self.best.0 {
                self.best.clone_from(&self.current);
            }
        }
    }
}

impl<D: Decoder> Engine for Annealing<'_, D> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        self.adopt(incumbent);
        let mut work = 0;
        while work < incumbent.slice() && !incumbent.is_proven() {
            if self.moves_left == 0 {
                self.reheat(incumbent);
            } else if let Some(same) = self.shake() {
                let left = 2.0 * self.moves_left as f64 / self.moves as f64;
                let tolerance = self.random.exponential(self.heat * left * left);
                let is_kept = self.current.0 < f64::MAX;
                self.try_order(
                    if is_kept { same } else { 0 },
                    self.current.0 + tolerance,
                    incumbent,
                );
            }
            self.moves_left -= 1;
            work += 60 + self.trial.len() as Work / 2 + self.decoder.take_work();
        }
        self.seen = incumbent.solution().map_or(Cost::MAX, |best| best.cost);
        incumbent.spend(work);
        Flow::Continue
    }
}
