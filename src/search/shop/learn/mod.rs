//! A clause-learning solver for scheduling. Booleans switch on difference constraints between
//! times; a conflict teaches a clause over Booleans and bounds. It knows nothing of shops.

mod analysis;
mod branching;
mod clauses;
mod edges;
mod instants;
mod literal;
mod machines;
mod trail;
mod unary;
mod workload;

pub use edges::Edge;
pub use literal::{Lit, View};
pub use unary::Task;
pub use workload::Workload;

use super::method::Work;
use super::model::Time;
use analysis::Analysis;
use branching::Branching;
use clauses::Clauses;
use edges::Edges;
use instants::Instants;
use machines::Machines;
use trail::{Cause, Conflict, Propagation, Trail};

/// The most learnt clauses and literals kept, which bounds memory to some tens of megabytes.
const MOST_CLAUSES: usize = 60_000;
const MOST_LITERALS: usize = 6_000_000;
/// Half the learnt clauses are forgotten when there are this many, and a few more each time.
const FIRST_CLAUSES: usize = 3000;
const CLAUSE_GROWTH: usize = 100;
/// In conflicts.
const RESTART_EVERY: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every Boolean is set, and the lower bounds are a solution.
    Solved,
    Impossible,
    Paused,
}

pub struct Solver {
    trail: Trail,
    edges: Edges,
    instants: Instants,
    clauses: Clauses,
    machines: Machines,
    workload: Workload,
    analysis: Analysis,
    branching: Branching,
    times: Vec<View>,
    is_started: bool,
    is_impossible: bool,
    pub conflicts: u64,
    next_restart: u64,
    clause_limit: usize,
    undone: u64,
}

impl Solver {
    pub fn new() -> Self {
        Self {
            trail: Trail::new(),
            edges: Edges::default(),
            instants: Instants::default(),
            clauses: Clauses::default(),
            machines: Machines::default(),
            workload: Workload::default(),
            analysis: Analysis::default(),
            branching: Branching::new(),
            times: vec![View::ZERO],
            is_started: false,
            is_impossible: false,
            conflicts: 0,
            next_restart: 0,
            clause_limit: FIRST_CLAUSES,
            undone: 0,
        }
    }

    fn add_variable(&mut self, least: Time, most: Time) -> View {
        let view = self.trail.add_variable(least, most);
        self.edges.grow(self.trail.bounds.len());
        self.clauses.grow(self.trail.bounds.len());
        self.is_impossible |= least > most;
        view
    }

    pub fn add_time(&mut self, least: Time, most: Time) -> View {
        let view = self.add_variable(least, most);
        self.branching.add_variable(view, None);
        self.times.push(view);
        view
    }

    /// A new Boolean, which the search tries as false first.
    pub fn add_boolean(&mut self) -> Lit {
        let lit = Lit::new(self.add_variable(0, 1), 1);
        self.branching.add_variable(lit.view, Some(!lit));
        lit
    }

    pub fn variables(&self) -> usize {
        self.trail.bounds.len() / 2
    }

    /// Adds a constraint on times alone.
    pub fn add_edge(&mut self, edge: Edge) {
        if edge.guard != Lit::FALSE {
            self.edges.add(edge);
        }
    }

    /// Adds a constraint that also orders the two moves when they fall on the same instant.
    pub fn add_precedence(&mut self, edge: Edge) {
        self.add_edge(edge);
        if edge.weight == 0 && edge.guard != Lit::FALSE {
            self.instants.add(edge);
        }
    }

    /// Adds reasoning about tasks that the edges already keep from overlapping.
    pub fn add_machine(&mut self, tasks: &[Task]) {
        self.machines.add(tasks);
    }

    /// Adds reasoning about the work that all choices together put on the machines.
    pub fn set_workload(&mut self, workload: Workload) {
        self.workload = workload;
    }

    /// Adds a clause of Booleans, before the search starts.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut open = Vec::new();
        for lit in lits {
            if self.trail.holds(lit) || open.contains(&!lit) {
                return;
            }
            if !self.trail.fails(lit) && !open.contains(&lit) {
                open.push(lit);
            }
        }
        match open[..] {
            [] => self.is_impossible = true,
            [lit] => self.require(lit),
            _ => drop(self.clauses.add(&open, 0, 0)),
        }
    }

    /// Makes `lit` hold from now on.
    pub fn require(&mut self, lit: Lit) {
        self.backtrack(0);
        self.is_impossible |= self.trail.set(lit, Cause::Decision).is_err();
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.branching.prefer(lit);
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.trail.holds(lit)
    }

    pub fn least(&self, view: View) -> Time {
        self.trail.bounds[view]
    }

    /// The bound of `view` that holds whatever is decided.
    pub fn proven_least(&self, view: View) -> Time {
        let mut event = &self.trail.events[self.trail.latest[view]];
        let mut bound = self.trail.bounds[view];
        while event.level > 0 {
            (bound, event) = (event.old_value, &self.trail.events[event.previous]);
        }
        bound
    }

    /// By view, a rank that orders the moves of one instant in the solution.
    pub fn ranks(&self) -> Vec<u32> {
        self.instants.ranks(&self.trail)
    }

    pub fn work(&self) -> Work {
        5 * self.edges.visited
            + 5 * self.clauses.visited
            + 6 * self.machines.visited
            + 3 * self.workload.visited
            + 40 * self.analysis.visited
            + 60 * self.undone
    }

    pub fn solve(&mut self, budget: Work) -> Outcome {
        let limit = self.work() + budget;
        if !std::mem::replace(&mut self.is_started, true) && !self.is_impossible {
            let mut views =
                self.times.iter().copied().chain(self.times.iter().rev().map(|&view| -view));
            self.is_impossible =
                views.try_for_each(|view| self.edges.wake(&mut self.trail, view)).is_err();
        }
        while !self.is_impossible {
            if let Err(conflict) = self.propagate() {
                self.resolve(conflict);
            } else if self.edges.head < self.trail.events.len() {
                return Outcome::Paused;
            } else if self.trail.level() > 0 && self.conflicts >= self.next_restart {
                self.backtrack(0);
            } else {
                if self.trail.level() == 0 {
                    self.tidy();
                }
                let Some(lit) = self.branching.choose(&self.trail) else {
                    return Outcome::Solved;
                };
                self.trail.decide(lit);
            }
            if self.work() >= limit && !self.is_impossible {
                return Outcome::Paused;
            }
        }
        Outcome::Impossible
    }

    /// Cheap reasoning first, to a fixed point unless the edges pause.
    fn propagate(&mut self) -> Propagation {
        loop {
            self.edges.propagate(&mut self.trail)?;
            if self.edges.head < self.trail.events.len() {
                return Ok(());
            }
            self.instants.check(&mut self.trail)?;
            let known = self.trail.events.len();
            self.clauses.propagate(&mut self.trail)?;
            if self.trail.events.len() == known {
                self.workload.propagate(&mut self.trail)?;
            }
            if self.trail.events.len() == known {
                self.machines.propagate(&mut self.trail)?;
            }
            if self.trail.events.len() == known {
                return Ok(());
            }
        }
    }

    fn resolve(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        if !self.analysis.learn(
            &self.trail,
            &mut self.clauses,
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
            self.branching.reopen(event.view);
        });
        self.machines.clear_queue();
        self.rewind();
    }

    /// Marks the whole trail as propagated.
    fn rewind(&mut self) {
        let known = self.trail.events.len();
        for head in [
            &mut self.edges.head,
            &mut self.instants.head,
            &mut self.clauses.head,
            &mut self.machines.head,
            &mut self.workload.head,
        ] {
            *head = known;
        }
    }

    /// Housekeeping at a fixed point without decisions.
    fn tidy(&mut self) {
        self.trail.forget_root();
        self.rewind();
        if self.next_restart == 0 {
            self.edges.simplify(&self.trail);
        }
        self.next_restart = self.conflicts + RESTART_EVERY;
        if self.clauses.learnt >= self.clause_limit || self.clauses.size() >= MOST_LITERALS {
            self.clauses.reduce(&self.trail, self.conflicts);
            self.edges.simplify(&self.trail);
            self.clause_limit = MOST_CLAUSES.min(self.clause_limit + CLAUSE_GROWTH);
        }
    }
}
