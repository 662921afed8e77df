//! A finished run as a verified schedule, and the same run without correction.

use super::closed_loop::ClosedLoop;
use super::controller::{Controller, Settings};
use super::history::History;
use super::work::Works;
use crate::net::{Net, Replay, Run};
use crate::scenario::{Error, Event, Model, Plant};
use crate::schedule::verify::{self, Verdict, Violation};
use crate::schedule::{Operation, Outcome, Schedule, Status, operations_of};
use crate::time::{Ticks, Value};

pub struct Record {
    /// Its schedule has the durations that were measured.
    pub outcome: Outcome,
    /// The limits that disturbances forced the controller to break.
    pub breaches: Vec<String>,
}

impl ClosedLoop {
    pub fn is_disturbed(&self) -> bool {
        let disturbs =
            |(_, event): &(Ticks, Event)| matches!(event, Event::Rush(..) | Event::Fail(_));
        self.plant.has_deviated || self.past_events.iter().any(disturbs)
    }

    /// An error says which check the history failed.
    pub fn record(&self) -> Result<Record, Error> {
        let Controller { obstacle, planner, .. } = &self.controller;
        let bound = if self.is_disturbed() { Value::ZERO } else { self.first_plan.outcome.bound };
        let verified = self.controller.is_done().then(|| self.verified()).transpose();
        let (schedule, breaches) = verified
            .map_err(|fault| Error::new(format!("batchnet found a fault in its own run: {fault}")))?
            .unzip();
        let status = match &schedule {
            Some(schedule) if schedule.value == bound && !self.is_disturbed() => Status::Optimal,
            Some(_) => Status::Feasible,
            None => obstacle.unwrap_or(Status::Unknown),
        };
        let (nodes, seconds) = (planner.nodes, self.decision_times.total.as_secs_f64());
        let outcome = Outcome { status, schedule, bound, nodes, seconds, cause: self.obstacle() };
        Ok(Record { outcome, breaches: breaches.unwrap_or_default() })
    }

    fn verified(&self) -> Result<(Schedule, Vec<String>), Violation> {
        let Controller { model, history, .. } = &self.controller;
        let run = Run { rates: model.rates.clone(), ..history.run() };
        let (mut operations, mut breaches) = (Vec::new(), Vec::new());
        let Verdict { makespan, value } = match &model.scenario.model {
            Model::Drawn(drawn) => verify::drawn(drawn, &run.firings)?,
            Model::Plant(plant) if !self.is_disturbed() => {
                operations = operations_of(plant, &model.net, &run, &history.replay(&model.net));
                verify::plant(plant, &operations, &run.rates)?
            }
            Model::Plant(plant) => {
                operations = measured(plant, &model.net, &model.works, history, &mut breaches);
                let (verdict, overruns) = verify::executed(plant, &operations, &run.rates)?;
                breaches.extend(overruns.iter().map(Violation::to_string));
                breaches.dedup();
                verdict
            }
        };
        Ok((Schedule { run, operations, makespan, value }, breaches))
    }

    /// The makespan under the same events and noise, if the controller keeps the planned
    /// durations. It still hears of orders and failures, or it could not finish.
    pub fn makespan_uncorrected(&self) -> Result<Option<Ticks>, Error> {
        let makespan = |of: &Self| Ok(of.record()?.outcome.schedule.map(|it| it.makespan));
        if !self.plant.has_deviated {
            return makespan(self);
        }
        let model = super::model::Model::new(self.written.clone())?;
        let settings = Settings { corrects: false, ..self.settings };
        let mut replay = Self::following(self.first_plan.clone(), model, settings);
        replay.coming_events =
            self.past_events.iter().chain(&self.coming_events).cloned().collect();
        replay.plant.sensed = self.plant.sensed.clone();
        replay.run()?;
        makespan(&replay)
    }
}

/// Work that found no room for its delivery lasted until there was some.
fn measured(
    plant: &Plant,
    net: &Net,
    works: &Works,
    history: &History,
    breaches: &mut Vec<String>,
) -> Vec<Operation> {
    let mut replay: Replay = history.replay(net);
    for stay in &mut replay.stays {
        let place = &net.places[stay.place];
        let is_held = |work: &&super::work::Work| work.needs_room && work.planned.is_some();
        if let Some(work) = works.at(stay.place).filter(is_held)
            && place.max_wait.is_some()
            && stay.left > stay.usable
        {
            let (name, done, end) = (&work.name, stay.usable, stay.left);
            breaches.push(format!("{name} is done at {done}, and can deliver only at {end}"));
            stay.usable = end;
        }
    }
    operations_of(plant, net, &history.run(), &replay)
}
