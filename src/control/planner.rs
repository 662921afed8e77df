//! Asks the engines for a way from the plant's state to the goal.

use web_time::Duration;

use super::history::History;
use super::model::Model;
use crate::net::{Arc, Firing, Lot, Net, PlaceId, Position, Role, Run, TransitionId, Want};
use crate::scenario::Error;
use crate::schedule::{Outcome, Schedule, Status};
use crate::search::{self, Budget, EngineName, Observer, Progress};
use crate::time::{Ticks, Value};

/// What the search may spend for each decision that it prepares. Nodes run out first on a usual
/// machine, so that a run repeats; the clock holds the budget on a slow one or a large net.
const NODES_PER_DECISION: u64 = 150;
const TIME_PER_DECISION: Duration = Duration::from_micros(800);
/// That search limits its own graph, so this binds only for hundreds of batches.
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
pub const BRIEF: u32 = 100;
pub const PATIENT: u32 = 15_000;

/// The effort to improve on a plan with so many decisions left.
pub fn worth(firings: usize) -> u32 {
    firings.clamp(40, 1_200) as u32
}

/// Which limits a plan may break.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leniency {
    None,
    Waits,
    /// A unit that is in use may also be late for its next down window.
    WaitsAndWindows,
}

pub struct Found {
    pub status: Status,
    pub firings: Option<Vec<Firing>>,
}

pub struct Planner {
    /// Without it only nodes are counted.
    reads_clock: bool,
    pub nodes: u64,
    /// Until the search for plants that repeat has given up once.
    may_recur: bool,
}

/// Where a search starts.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub model: &'a Model,
    pub history: &'a History,
    pub now: Ticks,
}

struct Stopper {
    is_content: bool,
    effort: Effort,
}

impl Observer for Stopper {
    fn progressed(&mut self, progress: Progress) {
        self.is_content |= progress.best.is_some() && matches!(self.effort, Effort::Any(_));
    }

    fn wants_stop(&mut self) -> bool {
        self.is_content
    }
}

impl Planner {
    pub fn new(reads_clock: bool) -> Self {
        Self { reads_clock, nodes: 0, may_recur: true }
    }

    fn budget(&self, effort: Effort) -> (Budget, Stopper) {
        let (Effort::Best(decisions) | Effort::Any(decisions) | Effort::Recurring(decisions)) =
            effort;
        let budget = Budget {
            time: self.reads_clock.then(|| TIME_PER_DECISION * decisions),
            nodes: Some(NODES_PER_DECISION * u64::from(decisions)),
            memory: MEMORY,
            ..Budget::default()
        };
        (budget, Stopper { is_content: false, effort })
    }

    /// Before anything has happened, all engines apply and the rates are still free.
    pub fn first_plan(&mut self, model: &Model, improves: bool) -> Result<Outcome, Error> {
        let quick = self.solve(model, Effort::Any(PATIENT))?;
        let Some(known) =
            quick.schedule.as_ref().filter(|_| improves && quick.status == Status::Feasible)
        else {
            return Ok(quick);
        };
        let start = Start { model, history: &History::new(&model.net), now: Ticks::ZERO };
        if let Some(firings) = self.recurring(start)? {
            let run = Run { firings, ..Run::default() };
            let best = Schedule::new(&model.scenario, &model.net, run).map_err(Error::new)?;
            return Ok(Outcome {
                status: Status::Optimal,
                bound: best.value,
                schedule: Some(best),
                ..quick
            });
        }
        let longer = self.solve(model, Effort::Best(worth(known.run.firings.len())))?;
        let is_better = longer.schedule.as_ref().is_some_and(|it| it.value <= known.value);
        Ok(if is_better { longer } else { quick })
    }

    fn solve(&mut self, model: &Model, effort: Effort) -> Result<Outcome, Error> {
        let (budget, mut stopper) = self.budget(effort);
        let outcome =
            search::solve(&model.scenario, &model.net, EngineName::Auto, budget, &mut stopper)?;
        self.nodes += outcome.nodes;
        Ok(outcome)
    }

    /// A plan that keeps every limit.
    pub fn strict(&mut self, start: Start, effort: Effort) -> Result<Found, Error> {
        self.search(start, Leniency::None, false, effort)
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
    pub fn rescue(&mut self, start: Start, tries: u32, last_try: u32) -> Result<Found, Error> {
        let places = &start.model.net.places;
        let has_limits = places.iter().any(|place| place.max_wait.is_some());
        if !has_limits || start.history.steps.is_empty() {
            return self.strict(start, Effort::Any(last_try));
        }
        let has_windows = places.iter().any(|place| matches!(place.role, Role::UntilDown(_)));
        let most = if has_windows { Leniency::WaitsAndWindows } else { Leniency::Waits };
        let effort = Effort::Any(tries);
        let mut found = self.strict(start, effort)?;
        if found.firings.is_none() {
            found = self.after_draining(start, Leniency::Waits, effort)?;
        }
        if found.firings.is_none() && has_windows {
            found = self.after_draining(start, most, effort)?;
        }
        if found.firings.is_none() && has_windows {
            found = self.search(start, Leniency::Waits, false, effort)?;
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
        leniency: Leniency,
        effort: Effort,
    ) -> Result<Found, Error> {
        let drained = self.search(start, leniency, true, effort)?;
        let Some(first) = drained.firings else { return Ok(drained) };
        let history = start.model.foresee(start.history, &first);
        let now = first.last().map_or(start.now, |firing| firing.time);
        let rest = self.strict(Start { history: &history, now, ..start }, effort)?;
        Ok(Found { firings: rest.firings.map(|rest| [first, rest].concat()), ..rest })
    }

    fn search(
        &mut self,
        start: Start,
        leniency: Leniency,
        drains: bool,
        effort: Effort,
    ) -> Result<Found, Error> {
        let (mut net, barred) = (start.model.net.clone(), start.model.barred());
        let ids: Vec<TransitionId> = net.transitions.indices().filter(|&id| !barred[id]).collect();
        let mut is_barred = barred.into_iter();
        net.transitions.retain(|_| is_barred.next() == Some(false));
        if leniency != Leniency::None {
            start.lift_waits(&mut net);
        }
        if leniency == Leniency::WaitsAndWindows {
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

impl Start<'_> {
    /// A token that is overdue already counts as due now.
    fn position(&self, net: &Net) -> Position {
        let lots = self.history.held.iter().flatten().map(|stay| {
            let oldest = net.places[stay.place].max_wait.map_or(stay.usable, |it| self.now - it);
            Lot { place: stay.place, usable: stay.usable.max(oldest), tokens: stay.tokens }
        });
        Position { now: self.now, lots: lots.collect(), ..Position::default() }
    }

    fn lift_waits(&self, net: &mut Net) {
        for (id, place) in net.places.iter_mut_enumerated() {
            let is_chosen = self.model.works.at(id).is_some_and(|work| work.planned.is_none());
            let is_firm = matches!(place.role, Role::Arriving(_) | Role::UntilDown(_));
            let is_late = |wait| self.history.held[id].iter().any(|it| it.usable + wait < self.now);
            if !is_firm && (!is_chosen || place.max_wait.is_some_and(is_late)) {
                place.max_wait = None;
            }
        }
    }

    /// Each unit that is in use goes down once it is empty, and takes nothing in before that.
    fn loosen_windows(&self, net: &mut Net) {
        for empty in net.places.indices().filter(|&place| self.history.tokens(place) == 0) {
            let Role::Unit(unit) = net.places[empty].role else { continue };
            let is_next = |&place: &PlaceId| {
                net.places[place].role == Role::UntilDown(unit) && self.history.tokens(place) > 0
            };
            let windows: Vec<PlaceId> = net.places.indices().filter(is_next).collect();
            for &window in &windows {
                net.places[window].max_wait = None;
            }
            for transition in &mut net.transitions {
                let takes = |place: &PlaceId| transition.inputs.iter().any(|it| it.place == *place);
                if takes(&empty) && !windows.iter().any(takes) {
                    transition
                        .inhibitors
                        .extend(windows.iter().map(|&place| Arc { place, weight: 1 }));
                }
            }
        }
    }
}

/// Makes the goal that of an order which ends with the batches under way.
fn withhold_new_batches(net: &mut Net, position: &mut Position) {
    let ready = |product| {
        let lots =
            position.lots.iter().filter(|it| net.places[it.place].role == Role::Ready(product));
        lots.map(|lot| lot.tokens).sum::<u32>()
    };
    for (place, want) in net.goals.iter_mut().flatten() {
        match (net.places[*place].role, *want) {
            (Role::Done(product), Want::Exactly(all)) => {
                *want = Want::Exactly(all - ready(product))
            }
            (Role::Stock { .. }, _) => *want = Want::AtLeast(0),
            _ => {}
        }
    }
    position.lots.retain(|lot| !matches!(net.places[lot.place].role, Role::Ready(_)));
}
