//! Lazy clause generation (Ohrimenko, Stuckey and Codish 2009). Propagators narrow the bounds of
//! variables and can say why, so that each conflict teaches a clause. It knows nothing of plants.
//!
//! Times are never fixed for their own sake: a solution is the lower bounds, as soon as all Booleans
//! are set and no propagator objects.

mod analysis;
mod branching;
mod calendar;
mod clauses;
mod cumulative;
mod disjunctive;
mod instants;
mod linear;
mod literal;
mod model;
mod precedences;
mod propagator;
mod queue;
mod reservoir;
#[cfg(test)]
mod testing;
mod trail;

pub use calendar::Calendar;
pub use cumulative::Cumulative;
pub use disjunctive::Disjunctive;
pub use linear::Linear;
pub use literal::{Interval, Lit, Point, Var};
pub use propagator::resort;
pub use reservoir::{Change, Reservoir};

use super::portfolio::Work;
use crate::intervals::{Cost, Time};
use analysis::Analysis;
use branching::Branching;
use clauses::Clauses;
use instants::Instants;
use precedences::Precedences;
use queue::Propagators;
use trail::{Cause, Conflict, Propagation, Trail};

/// The most learnt clauses and literals kept, which bounds memory to some tens of megabytes.
const MOST_CLAUSES: usize = 60_000;
const MOST_LITERALS: usize = 6_000_000;
/// Half the learnt clauses are forgotten when there are this many, and a few more each time.
const FIRST_CLAUSES: usize = 3000;
const CLAUSE_GROWTH: usize = 100;
/// How often propagators may infer something between two decisions, besides a few times for each
/// time.
const MOST_ROUNDS: usize = 5000;
/// In conflicts.
const RESTART_EVERY: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every Boolean is set, and the lower bounds are a solution.
    Solved,
    Impossible,
    Paused,
    /// Propagators push each other round a cycle, a few ticks at a time. That would go on up to the
    /// horizon, so the solver is of no further use.
    Creeping,
}

pub struct Solver {
    trail: Trail,
    precedences: Precedences,
    instants: Instants,
    clauses: Clauses,
    propagators: Propagators,
    analysis: Analysis,
    branching: Branching,
    times: Vec<Var>,
    is_started: bool,
    is_impossible: bool,
    pub conflicts: u64,
    next_restart: u64,
    clause_limit: usize,
    undone: u64,
    rounds: usize,
}

impl Solver {
    pub fn new() -> Self {
        Self {
            trail: Trail::new(),
            precedences: Precedences::default(),
            instants: Instants::default(),
            clauses: Clauses::default(),
            propagators: Propagators::new(),
            analysis: Analysis::default(),
            branching: Branching::new(),
            times: vec![Var::ZERO],
            is_started: false,
            is_impossible: false,
            conflicts: 0,
            next_restart: 0,
            clause_limit: FIRST_CLAUSES,
            undone: 0,
            rounds: 0,
        }
    }

    /// From now on, only solutions that cost less than `cost` count.
    pub fn beat(&mut self, cost: Cost) {
        self.backtrack(0);
        self.propagators.limit_objective(cost - 1);
    }

    /// The cost of the solution that it has just found.
    pub fn cost(&self) -> Cost {
        self.propagators.objective().sum(|var| self.trail.bounds[var])
    }

    /// No solution that counts costs less.
    pub fn bound(&self) -> Cost {
        self.propagators.objective().sum(|var| self.proven_least(var))
    }

    /// Makes `lit` hold from now on.
    pub fn require(&mut self, lit: Lit) {
        self.backtrack(0);
        self.is_impossible |= self.trail.set(lit, Cause::Decision).is_err();
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.branching.prefer(lit);
    }

    /// Makes for the solution that it has just found.
    pub fn prefer_solution(&mut self) {
        let values = self.trail.bounds.iter().step_by(2);
        self.branching.targets.iter_mut().zip(values).for_each(|(target, &value)| *target = value);
    }

    pub fn prefers(&self, lit: Lit) -> bool {
        self.holds(lit) || (!self.fails(lit) && self.branching.prefers(lit))
    }

    pub fn fails(&self, lit: Lit) -> bool {
        self.trail.fails(lit)
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.trail.holds(lit)
    }

    pub fn earliest(&self, point: Point) -> Time {
        self.trail.earliest(point)
    }

    /// The bound of `var` that holds whatever is decided.
    fn proven_least(&self, var: Var) -> Time {
        let mut event = &self.trail.events[self.trail.latest[var]];
        let mut bound = self.trail.bounds[var];
        while event.level > 0 {
            (bound, event) = (event.old_value, &self.trail.events[event.previous]);
        }
        bound
    }

    /// By var, a rank that orders the moves of one instant in the solution.
    pub fn ranks(&self) -> Vec<u32> {
        self.instants.ranks(&self.trail)
    }

    pub fn work(&self) -> Work {
        5 * self.precedences.visited
            + 5 * self.clauses.visited
            + self.propagators.work
            + 40 * self.analysis.visited
            + 60 * self.undone
    }

    pub fn solve(&mut self, budget: Work) -> Outcome {
        let limit = self.work() + budget;
        if !std::mem::replace(&mut self.is_started, true) && !self.is_impossible {
            let mut vars =
                self.times.iter().copied().chain(self.times.iter().rev().map(|&var| -var));
            self.is_impossible =
                vars.try_for_each(|var| self.precedences.wake(&mut self.trail, var)).is_err();
        }
        while !self.is_impossible {
            if let Err(conflict) = self.propagate() {
                self.resolve(conflict);
            } else if self.is_creeping() {
                return Outcome::Creeping;
            } else if self.precedences.head < self.trail.events.len() {
                return Outcome::Paused;
            } else if self.trail.level() > 0 && self.conflicts >= self.next_restart {
                self.backtrack(0);
            } else {
                if self.trail.level() == 0 {
                    self.tidy();
                }
                let choice = self.branching.choose(&self.trail);
                let mend = || self.propagators.mend(&self.trail, &self.branching.targets);
                let Some(lit) = choice.or_else(mend) else {
                    return Outcome::Solved;
                };
                self.trail.decide(lit);
                self.rounds = 0;
            }
            if self.work() >= limit && !self.is_impossible {
                return Outcome::Paused;
            }
        }
        Outcome::Impossible
    }

    fn is_creeping(&self) -> bool {
        self.rounds > MOST_ROUNDS + 4 * self.times.len()
    }

    /// Cheap reasoning first, to a fixed point unless the precedences pause.
    fn propagate(&mut self) -> Propagation {
        loop {
            self.precedences.propagate(&mut self.trail)?;
            if self.precedences.head < self.trail.events.len() {
                return Ok(());
            }
            self.instants.check(&mut self.trail)?;
            let known = self.trail.events.len();
            self.clauses.propagate(&mut self.trail)?;
            if self.trail.events.len() == known {
                self.propagators.propagate(&mut self.trail)?;
                self.rounds += 1;
            }
            if self.trail.events.len() == known || self.is_creeping() {
                return Ok(());
            }
        }
    }

    fn resolve(&mut self, conflict: Conflict) {
        (self.conflicts, self.rounds) = (self.conflicts + 1, 0);
        if !self.analysis.learn(
            &self.trail,
            (&mut self.clauses, &self.propagators),
            &mut self.branching,
            conflict,
            self.conflicts,
        ) {
            self.is_impossible = true;
            return;
        }
        self.branching.decay();
        self.backtrack(self.analysis.level);
        let clause = &self.analysis.clause;
        let cause = match clause.len() {
            1 => Cause::Decision,
            _ => Cause::Clause(self.clauses.add(clause, self.analysis.glue, self.conflicts)),
        };
        self.trail.record(clause[0], cause);
    }

    fn backtrack(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.backtrack(level, |event| {
            self.undone += 1;
            self.branching.reopen(event);
        });
        self.propagators.clear_queues();
        self.rewind();
    }

    /// Marks the whole trail as propagated.
    fn rewind(&mut self) {
        let known = self.trail.events.len();
        for head in [
            &mut self.precedences.head,
            &mut self.instants.head,
            &mut self.clauses.head,
            &mut self.propagators.head,
        ] {
            *head = known;
        }
    }

    /// Housekeeping at a fixed point without decisions.
    fn tidy(&mut self) {
        self.trail.forget_root();
        self.rewind();
        if self.next_restart == 0 {
            self.precedences.simplify(&self.trail);
        }
        self.next_restart = self.conflicts + RESTART_EVERY;
        if self.clauses.learnt >= self.clause_limit || self.clauses.size() >= MOST_LITERALS {
            self.clauses.reduce(&self.trail, self.conflicts);
            self.precedences.simplify(&self.trail);
            self.clause_limit = MOST_CLAUSES.min(self.clause_limit + CLAUSE_GROWTH);
        }
    }
}
