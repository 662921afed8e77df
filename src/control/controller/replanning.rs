//! How the controller fits its plan to what has happened, and looks for a better one.

use std::collections::VecDeque;

use super::{Controller, Disturbance};
use crate::control::horizon::Horizon;
use crate::control::planner::{Effort, Found, LONG_SEARCH, SHORT_SEARCH, Start, effort_for};
use crate::control::retime::{Plan, retime};
use crate::net::Firing;
use crate::scenario::Error;
use crate::schedule::Status;
use crate::time::Ticks;

/// Between events, a plan that is not proven best is repaired after so many decisions.
const BACKGROUND_EVERY: u32 = 24;

impl Controller {
    /// Makes the plan fit what has happened, or finds that none does.
    pub(super) fn revise(&mut self, now: Ticks) -> Result<(), Error> {
        let disturbance = std::mem::replace(&mut self.disturbance, Disturbance::None);
        self.model.shorten_missed_windows(&self.history, now);
        (self.is_proven, self.verified_value, self.revision) = (false, None, self.revision + 1);
        self.has_looked &= disturbance == Disturbance::None;
        let disabled = self.model.disabled();
        let start = Start { model: &self.model, history: &self.history, now };
        if disturbance == Disturbance::Plant {
            self.horizon.iter_mut().for_each(Horizon::forget);
            (self.obstacle, self.cause) = (None, None);
            self.credit = effort_for(self.plan.firings.len()).into();
            if !self.covers_order || self.plan.firings.iter().any(|it| disabled[it.transition]) {
                let found = match self.planner.complete_plan(start, &self.plan.firings)? {
                    Some(firings) => Found { status: Status::Feasible, firings: Some(firings) },
                    None => self.planner.recover(start, 10 * SHORT_SEARCH, LONG_SEARCH)?,
                };
                match found.firings {
                    Some(firings) => {
                        (self.plan, self.covers_order) = (retimed(start, &firings.into()), true);
                        self.credit = effort_for(self.plan.firings.len()).into();
                        return Ok(());
                    }
                    None => self.obstacle = Some(found.status),
                }
            }
        }
        if self.obstacle.is_some() {
            let is_held = |id| disabled[id] || !self.model.winds_down(id);
            self.plan = retime(&self.model.net, &self.history, now, &self.plan.firings, &is_held);
            return Ok(());
        }
        let known = if disturbance == Disturbance::Plant { 0 } else { self.plan.breaches };
        self.plan = retimed(start, &self.plan.firings);
        if self.plan.breaches > known
            && let Some(firings) = self.planner.recover(start, SHORT_SEARCH, SHORT_SEARCH)?.firings
        {
            let other = retimed(start, &firings.into());
            if other.breaches < self.plan.breaches {
                self.plan = other;
            }
        }
        Ok(())
    }

    /// Replaces the plan if a search finds a better one.
    pub(super) fn look_ahead(&mut self, now: Ticks) -> Result<(), Error> {
        let start = Start { model: &self.model, history: &self.history, now };
        let effort = effort_for(self.plan.firings.len());
        let better = if let Some(horizon) = &mut self.horizon {
            if std::mem::replace(&mut self.has_looked, true) {
                return Ok(());
            }
            horizon.steer(start, self.plan.firings[0].transition, &mut self.planner)?
        } else if self.is_proven {
            None
        } else if self.credit < effort.into() {
            if self.unimproved < BACKGROUND_EVERY {
                return Ok(());
            }
            self.improve(now, BACKGROUND_EVERY / 2, false)?
        } else {
            self.credit = 0.0;
            self.improve(now, effort, true)?
        };
        if let Some(firings) = better {
            self.plan = Plan { firings: firings.into(), breaches: 0 };
            self.revision += 1;
        }
        Ok(())
    }

    /// A better plan, if so many decisions' worth of work finds one. The general solver goes first.
    /// Where it cannot see the plant as it is, local search follows, and in a `thorough` search that
    /// of the markings too.
    fn improve(
        &mut self,
        now: Ticks,
        mut decisions: u32,
        thorough: bool,
    ) -> Result<Option<Vec<Firing>>, Error> {
        let start = Start { model: &self.model, history: &self.history, now };
        self.unimproved = 0;
        if thorough && let Some(best) = self.planner.recurring(start)? {
            self.is_proven = true;
            return Ok(self.best_of([best]));
        }
        let mut plans = vec![Vec::from(self.plan.firings.clone())];
        if let Some(solved) = self.planner.reschedule(start, &plans[0], decisions) {
            if solved.is_exact {
                self.is_proven = solved.is_proven;
                return Ok(self.best_of([solved.firings]));
            }
            plans.push(solved.firings);
            decisions /= 2;
        }
        if thorough {
            let found = self.planner.strict(start, Effort::Best(decisions.div_ceil(3).max(40)))?;
            self.is_proven = found.status == Status::Optimal;
            plans.extend(found.firings);
        }
        let repaired = (!self.is_proven).then(|| self.planner.repair(start, &plans, decisions));
        Ok(self.best_of(plans.into_iter().skip(1).chain(repaired.flatten())))
    }

    /// Of plans that keep every limit, if it beats the present one.
    fn best_of(&self, plans: impl IntoIterator<Item = Vec<Firing>>) -> Option<Vec<Firing>> {
        let start = Start { model: &self.model, history: &self.history, now: Ticks::ZERO };
        let valued = plans.into_iter().map(|plan| (start.value_of(&plan), plan));
        let (value, best) = valued.min_by_key(|it| it.0)?;
        // The net may charge for more than the verifier does, but never for less.
        let present = start.value_of(&self.plan.firings);
        let present =
            self.verified_value.map_or(present, |verified_value| verified_value.min(present));
        (self.plan.breaches > 0 || value < present).then_some(best)
    }
}

fn retimed(start: Start, firings: &VecDeque<Firing>) -> Plan {
    retime(&start.model.net, start.history, start.now, firings, &|_| false)
}
