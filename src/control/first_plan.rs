//! The plan that a run starts from. Solving for it is no decision.

use web_time::Instant;

use super::history::History;
use super::model::Model;
use super::planner::{Effort, LONG_SEARCH, Planner, Start};
use crate::net::Run;
use crate::scenario::{Error, limits};
use crate::schedule::{Outcome, Schedule, Status};
use crate::time::{Ticks, Value};

/// In decisions' worth of work. It comes to about a second.
const EFFORT: u32 = 3_000;

#[derive(Clone)]
pub struct FirstPlan {
    pub outcome: Outcome,
    /// It comes from another search, which the clock may have ended.
    pub is_offered: bool,
}

impl FirstPlan {
    /// The same on every machine, since its budget is counted in work.
    pub fn solve(model: &Model) -> Result<Self, Error> {
        let (began, mut planner) = (Instant::now(), Planner::new());
        let mut outcome = planner.solve(model, Effort::Best(EFFORT))?;
        if outcome.status == Status::Unknown {
            outcome = planner.solve(model, Effort::Any(LONG_SEARCH))?;
        }
        let start = Start { model, history: &History::new(&model.net), now: Ticks::ZERO };
        if outcome.status == Status::Feasible
            && let Some(firings) = planner.recurring(start)?
        {
            let run = Run { firings, ..Run::default() };
            let best = Schedule::new(&model.scenario, &model.net, run).map_err(Error::new)?;
            (outcome.status, outcome.bound) = (Status::Optimal, best.value);
            outcome.schedule = Some(best);
        }
        (outcome.nodes, outcome.seconds) = (planner.nodes, began.elapsed().as_secs_f64());
        Ok(Self { outcome, is_offered: false })
    }

    pub fn value(&self) -> Option<Value> {
        self.outcome.schedule.as_ref().map(|schedule| schedule.value)
    }

    /// With `run` in its place, if that is better. An error says why it is no schedule.
    pub fn improved_by(&self, model: &Model, run: Run) -> Result<Option<Self>, Error> {
        if !run.firings.iter().all(|it| (Ticks::ZERO..=limits::HORIZON).contains(&it.time)) {
            return Err(Error::new("a time is out of range"));
        }
        let schedule = Schedule::as_timed(&model.scenario, &model.net, run).map_err(Error::new)?;
        if self.value().is_some_and(|own| own <= schedule.value) {
            return Ok(None);
        }
        let Outcome { bound, nodes, seconds, .. } = self.outcome;
        let status = if schedule.value <= bound { Status::Optimal } else { Status::Feasible };
        let outcome =
            Outcome { status, schedule: Some(schedule), bound, nodes, seconds, cause: None };
        Ok(Some(Self { outcome, is_offered: true }))
    }
}
