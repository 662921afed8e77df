//! Large-neighbourhood search (Shaw 1998): frees a part of a solution, and lets the constraint
//! solver put it back better. Each kind of neighbourhood grows to what the solver can finish, and is
//! chosen as often as it pays (Laborie and Godard 2007).

use std::rc::Rc;

use super::neighbourhoods::Kind;
use crate::intervals::{Cost, Intervals, Solution};
use crate::search::constraint::Outcome;
use crate::search::encoding::Encoding;
use crate::search::random::Random;
use crate::search::{Engine, Flow, Incumbent};

/// Each attempt encodes the whole plant, which takes too long beyond this many operations.
const MOST_OPERATIONS: usize = 4_000;
/// An attempt is given up after this many conflicts.
const MOST_CONFLICTS: u64 = 20;
/// How many attempts take any solution that is not much worse.
const EXPLORING_PERCENT: usize = 60;
/// In mean durations.
const TEMPERATURE: f64 = 0.04;
/// About how many jobs a change makes later.
const JOBS_PER_MOVE: f64 = 3.0;
/// How much of a kind's success is remembered through each of its attempts.
const MEMORY: f64 = 0.97;

#[derive(Clone, Copy)]
struct Record {
    /// How many operations to free.
    size: f64,
    /// The share of its attempts that have gained, the latest counting most.
    success: f64,
}

struct Attempt<'a> {
    encoding: Encoding<'a>,
    kind: usize,
    found: Option<Solution>,
}

pub struct LargeNeighbourhood<'a> {
    model: &'a Intervals,
    random: Random,
    current: Option<Rc<Solution>>,
    /// The best cost when last looked at, to notice what other methods find.
    seen: Cost,
    attempt: Option<Attempt<'a>>,
    records: [Record; Kind::ALL.len()],
    temperature: f64,
}

impl<'a> LargeNeighbourhood<'a> {
    pub fn new(model: &'a Intervals, random: Random) -> Option<Self> {
        let weights: Cost = model.jobs.iter().map(|job| job.weight).sum();
        let tick = (model.makespan_weight + model.changeover_weight) as f64
            + weights as f64 / model.jobs.len() as f64 * JOBS_PER_MOVE;
        let temperature =
            tick * model.mean_duration() * TEMPERATURE * (100.0 / model.ops.len() as f64).min(1.0);
        let records = [Record { size: 20.0, success: 0.2 }; _];
        let search = Self {
            model,
            random,
            current: None,
            seen: Cost::MAX,
            attempt: None,
            records,
            temperature,
        };
        (model.ops.len() <= MOST_OPERATIONS).then_some(search)
    }

    fn begin(&mut self, solution: &Solution) -> Attempt<'a> {
        let weights = self.records.map(|record| record.success + 0.01);
        let kind = self.random.weighted(&weights);
        let near = Kind::ALL[kind].choose(
            self.model,
            solution,
            self.records[kind].size as usize,
            &mut self.random,
        );
        let explores = self.random.below(100) < EXPLORING_PERCENT;
        let tolerance =
            if explores { 1 + self.random.exponential(self.temperature) as Cost } else { 0 };
        let mut encoding = Encoding::near(self.model, solution.cost + tolerance, &near);
        encoding.imitate(solution);
        if explores {
            encoding.scramble(&mut self.random, &near.is_free, near.span);
        }
        Attempt { encoding, kind, found: None }
    }

    /// Works on the attempt, and returns it unless it is over.
    fn pursue(
        &mut self,
        mut attempt: Attempt<'a>,
        incumbent: &mut Incumbent,
    ) -> Option<Attempt<'a>> {
        let cost = self.current.as_ref().map_or(Cost::MAX, |current| current.cost);
        let solver = &mut attempt.encoding.solver;
        let (work, conflicts) = (solver.work(), solver.conflicts);
        let outcome = solver.solve(100_000);
        incumbent.spend(solver.work() - work);
        incumbent.count(solver.conflicts - conflicts);
        let is_stuck = solver.conflicts > MOST_CONFLICTS || outcome == Outcome::Creeping;
        if outcome == Outcome::Solved {
            let (reached, solution) = (solver.cost(), attempt.encoding.solution());
            incumbent.spend(100 * self.model.ops.len() as u64);
            if solution.cost < self.seen {
                incumbent.propose(solution.clone());
                self.seen = incumbent.solution().map_or(Cost::MAX, |best| best.cost);
            }
            attempt.encoding.solver.prefer_solution();
            attempt.encoding.solver.beat(reached.min(solution.cost));
            // A worse solution is a step aside, which improving on would only undo.
            let is_aside = solution.cost > cost;
            attempt.found =
                Some(solution).filter(|found| found.cost >= self.seen).or(attempt.found);
            if !is_aside {
                return Some(attempt);
            }
        } else if outcome == Outcome::Paused && !is_stuck {
            return Some(attempt);
        }
        let record = &mut self.records[attempt.kind];
        let most = self.model.ops.len().max(4) as f64;
        record.size = (record.size * if is_stuck { 0.9 } else { 1.04 }).clamp(4.0, most);
        let has_gained = attempt.found.as_ref().is_some_and(|found| found.cost < cost);
        record.success = MEMORY * record.success + (1.0 - MEMORY) * f64::from(has_gained);
        self.current = attempt.found.map(Rc::new).or(self.current.take());
        None
    }
}

impl Engine for LargeNeighbourhood<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if let Some(best) = incumbent.solution().filter(|best| best.cost < self.seen) {
            (self.seen, self.current, self.attempt) = (best.cost, Some(best), None);
        }
        let until = incumbent.work() + incumbent.slice();
        while incumbent.work() < until && !incumbent.is_proven() {
            if let Some(attempt) = self.attempt.take() {
                self.attempt = self.pursue(attempt, incumbent);
            } else if let Some(solution) = self.current.clone() {
                let attempt = self.begin(&solution);
                incumbent.spend(attempt.encoding.work());
                incumbent.count(1);
                self.attempt = Some(attempt);
            } else {
                incumbent.spend(until - incumbent.work());
                incumbent.count(1);
            }
        }
        Flow::Continue
    }
}
