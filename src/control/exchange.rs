//! What a page asks of a run that goes on elsewhere, and what it is told.

use serde::{Deserialize, Serialize};

use super::closed_loop::ClosedLoop;
use super::controller::Controller;
use super::decision_times::DecisionTimes;
use super::history::{History, Step};
use super::log::Note;
use super::work::Works;
use crate::net::{Net, Replay, Run, Stay};
use crate::scenario::{Device, Error, Event, Scenario, UnitId};
use crate::schedule::Status;
use crate::time::{Ticks, Value};

/// Go on up to `time`, at which all this happens.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Advance {
    pub time: Ticks,
    pub events: Vec<Event>,
    /// The steps whose inputs say that their work is done.
    pub done: Vec<usize>,
    /// Whether a board's inputs are being read.
    pub listens: bool,
    /// The run is not to begin yet.
    #[serde(default)]
    pub is_preview: bool,
    /// A schedule to start from, if it is better than the first plan.
    #[serde(default)]
    pub offer: Option<Run>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct State {
    pub now: Ticks,
    /// When something next happens by itself.
    pub next: Option<Ticks>,
    pub has_begun: bool,
    pub is_finished: bool,
    pub running: Vec<Activity>,
    pub failed: Vec<Device>,
    pub misread: Vec<UnitId>,
    pub obstacle: Option<String>,
    /// How many invariants the monitor watches, and what it has found.
    pub invariants: Option<usize>,
    pub alarm: Option<String>,
    pub decision_times: DecisionTimes,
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
    /// Of the objective, unless the plan does not reach the goal.
    pub value: Option<Value>,
    steps: Vec<Step>,
}

/// The plan that a run starts from, and is measured against.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Baseline {
    pub run: Run,
    pub value: Value,
    /// It was offered, so the controller would not find it again.
    pub is_offered: bool,
    pub is_optimal: bool,
}

/// What has changed since the report before.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Report {
    pub state: State,
    pub forecast: Option<Forecast>,
    pub baseline: Option<Baseline>,
    /// These replace all but the first `notes_kept` of those reported before.
    pub notes: Vec<Note>,
    pub notes_kept: usize,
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
        if let Some(offer) = advance.offer {
            run.offer(offer)?;
        }
        run.plant.listens = advance.listens;
        advance.done.iter().for_each(|&step| run.plant.sense_end(step, time));
        advance.events.into_iter().for_each(|event| run.schedule(time, event));
        if advance.is_preview { Ok(()) } else { run.advance(time) }
    }

    pub fn report(&mut self) -> Result<Report, Error> {
        let preview = self.run.preview()?;
        let run = preview.as_ref().unwrap_or(&self.run);
        let Controller { model, history, revision, .. } = &run.controller;
        let state = State {
            now: run.now,
            next: run.next_instant(),
            has_begun: run.has_begun,
            is_finished: run.is_finished(),
            running: history.held.iter().flatten().filter_map(|stay| activity(run, stay)).collect(),
            failed: model.failed.iter().copied().collect(),
            misread: run.plant.misread.iter().copied().collect(),
            obstacle: run.obstacle(),
            invariants: run.monitor.watched(),
            alarm: run.alarm.clone(),
            decision_times: run.decision_times,
        };
        let products = model.scenario.plant().into_iter().flat_map(|plant| &plant.products);
        let planned = run.controller.plan().map(|&it| Step::planned(&model.net, &model.works, it));
        let forecast = (self.revision != Some(*revision)).then(|| Forecast {
            batches: products.map(|product| product.batches).collect(),
            value: run.controller.expected_value(),
            steps: history.steps.iter().copied().chain(planned).collect(),
        });
        let first = run.first_plan.outcome.schedule.as_ref().filter(|_| !run.has_begun);
        let is_offered = run.first_plan.is_offered;
        let is_optimal = run.first_plan.outcome.status == Status::Optimal;
        let baseline = first.map(|it| Baseline {
            run: it.run.clone(),
            value: it.value,
            is_offered,
            is_optimal,
        });
        let (notes, notes_kept) = (run.log[self.notes..].to_vec(), self.notes);
        if run.has_begun {
            (self.revision, self.notes) = (Some(*revision), run.log.len());
        }
        Ok(Report { state, forecast, baseline, notes, notes_kept })
    }
}

fn activity(run: &ClosedLoop, stay: &Stay) -> Option<Activity> {
    let ClosedLoop { controller, plant, .. } = run;
    let (work, step) = (controller.model.works.at(stay.place)?, stay.put_by?);
    (work.planned.is_none() || controller.running.contains_key(&step)).then(|| Activity {
        step,
        name: work.name.clone(),
        devices: work.devices.clone(),
        end: plant.end_of(step),
        awaits_input: plant.awaits_input(step),
    })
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
