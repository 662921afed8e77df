//! What a page asks of a run that goes on elsewhere, and what it is told.

use serde::{Deserialize, Serialize};

use super::closed_loop::{ClosedLoop, Thinking};
use super::controller::Controller;
use super::history::{History, Step};
use super::log::Note;
use super::work::Works;
use crate::net::{Net, Replay, Run, Stay};
use crate::scenario::{Device, Error, Event, Scenario, UnitId};
use crate::time::Ticks;

/// Go on up to `time`, at which all this happens.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Advance {
    pub time: Ticks,
    pub events: Vec<Event>,
    /// The steps whose inputs say that their work is done.
    pub done: Vec<usize>,
    /// Whether a board's inputs are being read.
    pub listens: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct State {
    pub now: Ticks,
    /// When something next happens by itself.
    pub next: Option<Ticks>,
    pub is_finished: bool,
    pub running: Vec<Activity>,
    pub failed: Vec<Device>,
    pub misread: Vec<UnitId>,
    pub obstacle: Option<String>,
    /// How many invariants the monitor watches, and what it has found.
    pub invariants: Option<usize>,
    pub alarm: Option<String>,
    pub thinking: Thinking,
}

/// Work that is running.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Activity {
    pub step: usize,
    pub name: String,
    pub devices: Vec<Device>,
    /// `None` until an input or the controller ends it.
    pub end: Option<Ticks>,
    pub awaits_input: bool,
}

/// The past and the plan as one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Forecast {
    /// Of each product, rush orders included.
    pub batches: Vec<u32>,
    steps: Vec<Step>,
}

/// What has changed since the report before.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    pub state: State,
    pub forecast: Option<Forecast>,
    pub notes: Vec<Note>,
}

/// A run, and how much of it has been reported.
pub struct Reporter {
    pub run: ClosedLoop,
    revision: Option<u64>,
    notes: usize,
}

impl Reporter {
    pub fn new(run: ClosedLoop) -> Self {
        Self { run, revision: None, notes: 0 }
    }

    pub fn advance(&mut self, advance: Advance) -> Result<(), Error> {
        let (time, run) = (advance.time.max(self.run.now), &mut self.run);
        run.plant.listens = advance.listens;
        advance.done.iter().for_each(|&step| run.plant.sense_end(step, time));
        for event in advance.events {
            let at = run.coming_events.partition_point(|it| it.0 <= time);
            run.coming_events.insert(at, (time, event));
        }
        run.advance(time)?;
        run.settle()
    }

    pub fn report(&mut self) -> Report {
        let run = &self.run;
        let Controller { model, history, revision, .. } = &run.controller;
        let state = State {
            now: run.now,
            next: run.next_instant(),
            is_finished: run.is_finished(),
            running: history.held.iter().flatten().filter_map(|stay| self.activity(stay)).collect(),
            failed: model.failed.iter().copied().collect(),
            misread: run.plant.misread.iter().copied().collect(),
            obstacle: run.obstacle(),
            invariants: run.monitor.watched(),
            alarm: run.alarm.clone(),
            thinking: run.thinking,
        };
        let products = model.scenario.plant().into_iter().flat_map(|plant| &plant.products);
        let planned = run.controller.plan().map(|&it| Step::planned(&model.net, &model.works, it));
        let forecast = (self.revision.replace(*revision) != Some(*revision)).then(|| Forecast {
            batches: products.map(|product| product.batches).collect(),
            steps: history.steps.iter().copied().chain(planned).collect(),
        });
        let notes = run.log[std::mem::replace(&mut self.notes, run.log.len())..].to_vec();
        Report { state, forecast, notes }
    }

    fn activity(&self, stay: &Stay) -> Option<Activity> {
        let ClosedLoop { controller, plant, .. } = &self.run;
        let (work, step) = (controller.model.works.at(stay.place)?, stay.put_by?);
        (work.planned.is_none() || controller.running.contains_key(&step)).then(|| Activity {
            step,
            name: work.name.clone(),
            devices: work.devices.clone(),
            end: plant.end_of(step),
            awaits_input: plant.awaits_input(step),
        })
    }
}

impl Forecast {
    /// `scenario` must have its batches, and `net` be the net of that.
    pub fn replay(&self, scenario: &Scenario, net: &Net) -> (Run, Replay) {
        let works = Works::new(scenario.plant(), net);
        let history = History::of(net, &works, self.steps.iter().copied());
        (history.run(), history.replay(&net.at_rates(&fastest(net))))
    }
}

/// A picture shows no costs, so any rates will do for it.
fn fastest(net: &Net) -> index_vec::IndexVec<crate::scenario::RateId, crate::time::Decimal> {
    net.rates.iter().map(|rate| rate.max).collect()
}
