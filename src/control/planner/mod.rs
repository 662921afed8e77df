//! Asks the engines for a way from the plant's state to the goal.

mod start;

use std::collections::VecDeque;

pub use start::Start;

use super::model::Model;
use super::remainder::Remainder;
use super::repair::{Repair, interleavings};
use super::retime::NEVER;
use crate::net::{Firing, Role, TransitionId};
use crate::scenario::Error;
use crate::schedule::{Outcome, Status};
use crate::search::{self, Budget, EngineName, Observer, Progress};
use crate::time::Value;
use start::withhold_new_batches;

/// What the search may spend for each decision that it prepares. The clock has no say, so that a
/// run is the same on every machine.
const NODES_PER_DECISION: u64 = 150;
/// A conflict of the constraint solver takes far longer than a marking, so work is limited too.
const WORK_PER_NODE: u64 = 2_200;
/// What the general solver may spend for each decision, and in one search.
const SOLVER_WORK_PER_DECISION: u64 = 1_500_000;
const MOST_SOLVER_WORK: u64 = 500_000_000;
/// The search for plants that repeat limits its own graph, so this binds only for hundreds of
/// batches.
const RECURRING: u32 = 2_500;
const MEMORY: usize = 96 << 20;

/// How far a search goes, in decisions' worth of the budget.
#[derive(Clone, Copy)]
pub enum Effort {
    Best(u32),
    /// It stops at its first plan.
    Any(u32),
    /// By the search for plants that repeat, which is exact or else gives nothing.
    Recurring(u32),
}

/// The efforts to find a plan that breaks less, and one without which the plant must wait.
pub const SHORT_SEARCH: u32 = 100;
pub const LONG_SEARCH: u32 = 15_000;

/// The effort to improve on a plan with so many decisions left.
pub fn effort_for(firings: usize) -> u32 {
    firings.clamp(40, 1_200) as u32
}

/// Which limits a plan may break.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Relaxation {
    None,
    Waits,
    /// A unit that is in use may also be late for its next down window.
    WaitsAndWindows,
}

pub struct Found {
    pub status: Status,
    pub firings: Option<Vec<Firing>>,
}

/// A plan from the general solver.
pub struct Rescheduled {
    pub firings: Vec<Firing>,
    /// The solver saw the plant as it is, so no other search need follow.
    pub is_exact: bool,
    pub is_proven: bool,
}

#[derive(Clone)]
pub struct Planner {
    pub nodes: u64,
    /// Each search has another seed, or it would only find again what the last one did.
    searches: u64,
    /// Until the search for plants that repeat has given up once.
    may_recur: bool,
}

struct Stopper {
    has_enough: bool,
    effort: Effort,
}

impl Observer for Stopper {
    fn progressed(&mut self, progress: Progress) {
        self.has_enough |= progress.best.is_some() && matches!(self.effort, Effort::Any(_));
    }

    fn wants_stop(&mut self) -> bool {
        self.has_enough
    }
}

impl Planner {
    pub fn new() -> Self {
        Self { nodes: 0, searches: 0, may_recur: true }
    }

    fn budget(&mut self, effort: Effort) -> (Budget, Stopper) {
        let (Effort::Best(decisions) | Effort::Any(decisions) | Effort::Recurring(decisions)) =
            effort;
        let nodes = Some(NODES_PER_DECISION * u64::from(decisions));
        let budget = Budget { nodes, memory: MEMORY, seed: self.searches, ..Budget::default() };
        self.searches += 1;
        (budget, Stopper { has_enough: false, effort })
    }

    /// Before anything has happened, all engines apply and the rates are still free.
    pub fn solve(&mut self, model: &Model, effort: Effort) -> Result<Outcome, Error> {
        let (mut budget, mut stopper) = self.budget(effort);
        budget.work = budget.nodes.map(|nodes| nodes * WORK_PER_NODE);
        let outcome =
            search::solve(&model.scenario, &model.net, EngineName::Auto, budget, &mut stopper)?;
        self.nodes += outcome.nodes;
        Ok(outcome)
    }

    /// The general solver's best plan, from `plan` on. It keeps every limit.
    pub fn reschedule(
        &mut self,
        start: Start,
        plan: &[Firing],
        decisions: u32,
    ) -> Option<Rescheduled> {
        let rest = Remainder::of(start)?;
        let shared = if rest.is_exact { decisions } else { decisions / 2 };
        let work = Some((SOLVER_WORK_PER_DECISION * u64::from(shared)).min(MOST_SOLVER_WORK));
        let budget = Budget { work, memory: MEMORY, seed: self.searches, ..Budget::default() };
        let solved = rest.solve(plan, budget)?;
        self.nodes += solved.nodes;
        let (firings, is_exact) = (self.repair(start, &[solved.firings], 0)?, rest.is_exact);
        Some(Rescheduled { firings, is_exact, is_proven: is_exact && solved.is_optimal })
    }

    /// The best plan that a repair of `plans` finds.
    pub fn repair(
        &mut self,
        start: Start,
        plans: &[Vec<Firing>],
        decisions: u32,
    ) -> Option<Vec<Firing>> {
        self.searches += 1;
        Repair::new(start, self.searches)?.improve(plans, decisions)
    }

    /// What is left of a plan that lacks a rush order or uses a failed device, made whole again.
    pub fn complete_plan(
        &mut self,
        start: Start,
        plan: &VecDeque<Firing>,
    ) -> Result<Option<Vec<Firing>>, Error> {
        let Some(end) = plan.back().map(|last| last.time).filter(|&end| end < NEVER) else {
            return Ok(None);
        };
        let history = start.model.predict(start.history, plan);
        let after = Start { history: &history, now: end.max(start.now), ..start };
        let further = self.strict(after, Effort::Any(SHORT_SEARCH))?.firings;
        Ok(further
            .and_then(|further| self.repair(start, &interleavings(plan, &further, start.now), 0)))
    }

    /// A plan that keeps every limit.
    pub fn strict(&mut self, start: Start, effort: Effort) -> Result<Found, Error> {
        self.search(start, Relaxation::None, false, effort)
    }

    /// The best plan, if the plant repeats itself so that it is quickly found.
    pub fn recurring(&mut self, start: Start) -> Result<Option<Vec<Firing>>, Error> {
        if !self.may_recur || !start.model.net.rates.is_empty() {
            return Ok(None);
        }
        let found = self.strict(start, Effort::Recurring(RECURRING))?;
        self.may_recur = found.status == Status::Optimal;
        Ok(found.firings.filter(|_| self.may_recur))
    }

    /// A plan that breaks as little as it can be made to. It is infeasible only if the order
    /// cannot be finished at all.
    pub fn recover(&mut self, start: Start, tries: u32, last_try: u32) -> Result<Found, Error> {
        let places = &start.model.net.places;
        let has_limits = places.iter().any(|place| place.max_wait.is_some());
        if !has_limits || start.history.steps.is_empty() {
            return self.strict(start, Effort::Any(last_try));
        }
        let has_windows = places.iter().any(|place| matches!(place.role, Role::UntilDown(_)));
        let most = if has_windows { Relaxation::WaitsAndWindows } else { Relaxation::Waits };
        let effort = Effort::Any(tries);
        let mut found = self.strict(start, effort)?;
        if found.firings.is_none() {
            found = self.after_draining(start, Relaxation::Waits, effort)?;
        }
        if found.firings.is_none() && has_windows {
            found = self.after_draining(start, most, effort)?;
        }
        if found.firings.is_none() && has_windows {
            found = self.search(start, Relaxation::Waits, false, effort)?;
        }
        if found.firings.is_none() {
            found = self.search(start, most, false, Effort::Any(last_try))?;
        }
        Ok(found)
    }

    /// Gets the batches under way out at any price, and keeps all limits for the others.
    fn after_draining(
        &mut self,
        start: Start,
        relaxation: Relaxation,
        effort: Effort,
    ) -> Result<Found, Error> {
        let drained = self.search(start, relaxation, true, effort)?;
        let Some(first) = drained.firings else { return Ok(drained) };
        let history = start.model.predict(start.history, &first);
        let now = first.last().map_or(start.now, |firing| firing.time);
        let rest = self.strict(Start { history: &history, now, ..start }, effort)?;
        Ok(Found { firings: rest.firings.map(|rest| [first, rest].concat()), ..rest })
    }

    fn search(
        &mut self,
        start: Start,
        relaxation: Relaxation,
        drains: bool,
        effort: Effort,
    ) -> Result<Found, Error> {
        let (mut net, disabled) = (start.model.net.clone(), start.model.disabled());
        let ids: Vec<TransitionId> =
            net.transitions.indices().filter(|&id| !disabled[id]).collect();
        let mut is_disabled = disabled.into_iter();
        net.transitions.retain(|_| is_disabled.next() == Some(false));
        if relaxation != Relaxation::None {
            start.lift_waits(&mut net);
        }
        if relaxation == Relaxation::WaitsAndWindows {
            start.loosen_windows(&mut net);
        }
        let mut position = start.position(&net);
        if drains {
            withhold_new_batches(&mut net, &mut position);
        }
        let (budget, mut stopper) = self.budget(effort);
        let rest = match effort {
            Effort::Recurring(_) => search::resume_recurring(&net, &position, budget)?,
            _ => search::resume(&net, &position, Value::ZERO, budget, &mut stopper)?,
        };
        self.nodes += rest.nodes;
        let original =
            |firing: Firing| Firing { transition: ids[firing.transition.index()], ..firing };
        let firings = rest.best.map(|best| best.firings.into_iter().map(original).collect());
        Ok(Found { status: rest.status, firings })
    }
}
