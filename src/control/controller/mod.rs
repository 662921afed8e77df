//! The predictive controller.
//!
//! It fires only the first transition of a plan that reaches the goal, so it cannot steer into a
//! deadlock. Feedback first shifts that plan in time, and a search then tries to beat it.

mod replanning;

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::history::{History, Step};
use super::horizon::Horizon;
use super::model::Model;
use super::planner::{Planner, Start, effort_for};
use super::retime::{NEVER, Plan};
use crate::net::{Firing, PlaceId};
use crate::scenario::{Device, Error, ProductId};
use crate::schedule::{Outcome, Status};
use crate::time::{Ticks, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// Lin's look-ahead of so many firings, in place of the budget.
    pub horizon: Option<u32>,
    /// Whether measured durations replace planned ones.
    pub corrects: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { horizon: None, corrects: true }
    }
}

/// What has happened since the plan was last looked at, mildest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Disturbance {
    None,
    Timing,
    Plant,
}

#[derive(Clone)]
pub struct Controller {
    pub model: Model,
    pub history: History,
    pub planner: Planner,
    /// Why the order is not being finished: `Infeasible` or `Unknown`.
    pub obstacle: Option<Status>,
    /// Why the search before the start found no plan.
    pub cause: Option<String>,
    /// Counts the changes of the plan.
    pub revision: u64,
    /// The steps whose work the plant has yet to report done, with its place.
    pub running: BTreeMap<usize, PlaceId>,
    settings: Settings,
    plan: Plan,
    /// False for a plan that lacks a rush order, or for none at all.
    covers_order: bool,
    is_proven: bool,
    /// The verified value of the first plan, for as long as nothing has disturbed the run.
    verified_value: Option<Value>,
    disturbance: Disturbance,
    /// Towards the next search, in decisions' worth of the budget.
    credit: f64,
    horizon: Option<Horizon>,
    has_looked: bool,
    /// The decisions since the plan was last repaired.
    unimproved: u32,
}

impl Controller {
    /// `first` is the outcome of the search before the start.
    pub fn new(mut model: Model, first: &Outcome, settings: Settings) -> Self {
        let run = first.schedule.as_ref().map(|schedule| &schedule.run);
        let fastest = || model.net.rates.iter().map(|rate| rate.max).collect();
        model.set_rates(run.map_or_else(fastest, |run| run.rates.clone()));
        let firings: VecDeque<Firing> = run.iter().flat_map(|run| run.firings.clone()).collect();
        Self {
            history: History::new(&model.net),
            horizon: settings.horizon.map(|depth| Horizon::new(depth, firings.len())),
            obstacle: run.is_none().then_some(first.status),
            covers_order: run.is_some(),
            is_proven: first.status == Status::Optimal,
            plan: Plan { firings, breaches: 0 },
            verified_value: first.schedule.as_ref().map(|schedule| schedule.value),
            cause: first.cause.clone(),
            revision: 0,
            running: BTreeMap::new(),
            disturbance: Disturbance::None,
            credit: 0.0,
            has_looked: false,
            unimproved: 0,
            model,
            planner: Planner::new(),
            settings,
        }
    }

    /// The firings that it means to make.
    pub fn plan(&self) -> impl Iterator<Item = &Firing> {
        self.plan.firings.iter().take_while(|firing| firing.time < NEVER)
    }

    pub fn is_done(&self) -> bool {
        self.obstacle.is_none()
            && self.plan.firings.is_empty()
            && self.disturbance == Disturbance::None
    }

    /// The plant says that the work which this step started is done.
    pub fn work_ended(&mut self, step: usize, now: Ticks) {
        let Some(place) = self.running.remove(&step) else { return };
        let Step { firing, length: expected } = self.history.steps[step];
        let (length, believed) = (now - firing.time, self.model.net.places[place].delay);
        if Some(length) != expected {
            self.history.set_end(step, place, now);
            self.disturbance = self.disturbance.max(Disturbance::Timing);
        }
        if let Some(work) = self.model.works.id_at(place)
            && self.settings.corrects
            && length != believed
        {
            // A change of a quarter of the longest duration earns a search at once, and noise
            // only adds up to one slowly.
            let longest = self.model.net.places.iter().map(|it| it.delay).fold(length, Ticks::max);
            let change = (length - believed).to_f64().abs() / longest.to_f64();
            self.credit += (4.0 * change).powi(2) * f64::from(effort_for(self.plan.firings.len()));
            self.model.learn(work, length);
            self.disturbance = self.disturbance.max(Disturbance::Timing);
            self.horizon.iter_mut().for_each(Horizon::forget);
        }
    }

    pub fn set_failed(&mut self, device: Device, has_failed: bool) {
        let failed = &mut self.model.failed;
        if if has_failed { failed.insert(device) } else { failed.remove(&device) } {
            self.disturbance = Disturbance::Plant;
        }
    }

    pub fn rush(&mut self, product: ProductId, batches: u32) -> Result<(), Error> {
        let larger = self.model.rushed(product, batches)?;
        let ids = self.model.ids_in(&larger);
        let renamed = |firing: Firing| Firing { transition: ids[firing.transition], ..firing };
        let steps = self.history.steps.iter().map(|it| Step { firing: renamed(it.firing), ..*it });
        self.history = History::of(&larger.net, &larger.works, steps);
        self.plan.firings.iter_mut().for_each(|firing| *firing = renamed(*firing));
        for (&step, place) in &mut self.running {
            let transition = self.history.steps[step].firing.transition;
            *place = larger.works.started_by(&larger.net, transition).map_or(*place, |it| it.1);
        }
        (self.model, self.covers_order, self.disturbance) = (larger, false, Disturbance::Plant);
        Ok(())
    }

    /// The objective's value if the plan holds from here on, unless it does not reach the goal.
    pub fn expected_value(&self) -> Option<Value> {
        let start = Start { model: &self.model, history: &self.history, now: Ticks::ZERO };
        let verified_value = self.verified_value.filter(|_| self.revision == 0);
        self.obstacle
            .is_none()
            .then(|| verified_value.unwrap_or_else(|| start.value_of(&self.plan.firings)))
    }

    /// Brings the plan up to date, and fires nothing.
    pub fn replan(&mut self, now: Ticks) -> Result<(), Error> {
        self.extend_overdue_work(now);
        if self.disturbance != Disturbance::None || self.plan.breaches > 0 {
            self.revise(now)?;
        }
        if self.obstacle.is_none() && !self.plan.firings.is_empty() {
            self.look_ahead(now)?;
        }
        Ok(())
    }

    /// Makes the firing that is due now, if any is.
    pub fn decide(&mut self, now: Ticks) -> Result<Option<Firing>, Error> {
        self.replan(now)?;
        let Some(&firing) = self.plan.firings.front().filter(|firing| firing.time <= now) else {
            return Ok(None);
        };
        self.plan.firings.pop_front();
        let Model { net, works, .. } = &self.model;
        if let Some((work, place)) = works.started_by(net, firing.transition)
            && works.all[work].planned.is_some()
        {
            self.running.insert(self.history.steps.len(), place);
        }
        self.history.fire(net, works, Step::planned(net, works, firing));
        (self.credit, self.has_looked) = (self.credit + 0.25, false);
        self.unimproved += 1;
        Ok(Some(firing))
    }

    /// Each guess doubles the overrun, so that a long one takes few.
    fn extend_overdue_work(&mut self, now: Ticks) {
        for (&step, &place) in &self.running {
            let Step { firing, length } = self.history.steps[step];
            if firing.time + length.unwrap_or_default() <= now {
                let believed = self.model.net.places[place].delay;
                let least = Ticks::from_millionths((believed.millionths() / 20).max(1_000));
                self.history.set_end(step, place, now + (now - firing.time - believed).max(least));
                self.disturbance = self.disturbance.max(Disturbance::Timing);
            }
        }
    }
}
