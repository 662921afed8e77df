//! The controller and the simulated plant together, with the events that disturb them.

use std::collections::VecDeque;

use web_time::Instant;

use super::controller::{Controller, Settings};
use super::decision_times::DecisionTimes;
use super::first_plan::FirstPlan;
use super::log::{Note, NoteKind, event_words};
use super::model::Model;
use super::monitor::Monitor;
use super::simulation::Simulation;
use crate::net::{Firing, Role, Run};
use crate::scenario::{Device, Error, Event, Scenario};
use crate::schedule::Status;
use crate::time::Ticks;

#[derive(Clone)]
pub struct ClosedLoop {
    pub now: Ticks,
    /// Until it has, events at 0 can still be added, and another first plan be offered.
    pub has_begun: bool,
    pub first_plan: FirstPlan,
    pub controller: Controller,
    pub plant: Simulation,
    pub monitor: Monitor,
    pub alarm: Option<String>,
    pub log: Vec<Note>,
    pub decision_times: DecisionTimes,
    pub(super) written: Scenario,
    pub(super) settings: Settings,
    pub(super) past_events: Vec<(Ticks, Event)>,
    pub(super) coming_events: VecDeque<(Ticks, Event)>,
    /// The obstacle that the log last told of.
    told: Option<Status>,
}

impl ClosedLoop {
    /// Solves the scenario for the first plan. Nothing has fired yet.
    pub fn new(scenario: &Scenario, settings: Settings) -> Result<Self, Error> {
        let model = Model::new(scenario.clone())?;
        let first_plan = FirstPlan::solve(&model)?;
        Ok(Self::following(first_plan, model, settings))
    }

    pub(super) fn following(first_plan: FirstPlan, model: Model, settings: Settings) -> Self {
        let scenario = model.scenario.clone();
        let controller = Controller::new(model, &first_plan.outcome, settings);
        let experiment = scenario.plant().map(|plant| &plant.experiment);
        Self {
            now: Ticks::ZERO,
            has_begun: false,
            plant: Simulation::new(experiment),
            monitor: Monitor::new(&controller.model.net),
            alarm: None,
            log: Vec::new(),
            past_events: Vec::new(),
            coming_events: experiment.iter().flat_map(|it| it.events.clone()).collect(),
            told: None,
            decision_times: DecisionTimes::default(),
            written: scenario,
            first_plan,
            controller,
            settings,
        }
    }

    /// Makes `run` the first plan, if nothing has begun and it is a better schedule.
    pub fn offer(&mut self, run: Run) -> Result<(), Error> {
        let model = Model::new(self.written.clone())?;
        match self.first_plan.improved_by(&model, run) {
            Ok(Some(better)) if !self.has_begun => {
                let coming_events = std::mem::take(&mut self.coming_events);
                *self = Self { coming_events, ..Self::following(better, model, self.settings) };
            }
            Ok(_) => {}
            Err(cause) => self.note(
                NoteKind::Alarm,
                format!("The given plan does not fit, and is not used: {cause}"),
            ),
        }
        Ok(())
    }

    /// How it will stand after the events at 0, before anything fires. `None` if there are none.
    /// It is a copy, so that looking does not change the run.
    pub fn preview(&self) -> Result<Option<Self>, Error> {
        if self.has_begun || self.coming_events.front().is_none_or(|event| event.0 > self.now) {
            return Ok(None);
        }
        let mut copy = self.clone();
        copy.take_events();
        copy.controller.replan(copy.now)?;
        copy.log_obstacle();
        copy.watch_invariants();
        Ok(Some(copy))
    }

    /// After the events that are due then already.
    pub fn schedule(&mut self, time: Ticks, event: Event) {
        let at = self.coming_events.partition_point(|it| it.0 <= time);
        self.coming_events.insert(at, (time, event));
    }

    /// Whether the order is made, and no further one is to come.
    pub fn is_finished(&self) -> bool {
        let is_order = |(_, event): &(Ticks, Event)| matches!(event, Event::Rush(..));
        self.has_begun && self.controller.is_done() && !self.coming_events.iter().any(is_order)
    }

    /// When something next happens by itself.
    pub fn next_instant(&self) -> Option<Ticks> {
        let firing = self.controller.plan().next().map(|firing| firing.time);
        let event = self.coming_events.front().map(|event| event.0).filter(|_| !self.is_finished());
        let next = [firing, event, self.plant.next_end()].into_iter().flatten().min();
        next.map(|next| next.max(self.now))
    }

    /// Runs until the order is made or nothing more can happen.
    pub fn run(&mut self) -> Result<(), Error> {
        self.advance(Ticks::ZERO)?;
        while let Some(next) = self.next_instant() {
            self.advance(next)?;
        }
        Ok(())
    }

    /// Goes through all instants up to and including `time`. The controller decides only at those,
    /// so a run is the same however it is cut into calls.
    pub fn advance(&mut self, time: Ticks) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.settle()?;
        }
        while let Some(next) = self.next_instant().filter(|&next| next <= time) {
            self.now = next;
            self.settle()?;
        }
        if !self.is_finished() {
            self.now = self.now.max(time);
        }
        Ok(())
    }

    /// Makes an event happen now. The controller reacts when the instant is settled.
    fn inject(&mut self, event: Event) {
        let Some(plant) = self.written.plant() else { return };
        self.note(NoteKind::Event, event_words(&self.written, plant, &event));
        let began = Instant::now();
        match event {
            Event::Retime(ref work, time) => self.plant.retime(work.clone(), time),
            Event::Rush(product, batches) => {
                if let Err(error) = self.controller.rush(product, batches) {
                    return self.note(NoteKind::Alarm, format!("The order is refused: {error}"));
                }
            }
            Event::Fail(device) => self.controller.set_failed(device, true),
            Event::Misread(unit) => _ = self.plant.misread.insert(unit),
            Event::Repair(device) => {
                self.plant.misread.retain(|&unit| Device::Unit(unit) != device);
                self.controller.set_failed(device, false);
            }
        }
        self.decision_times.add(began, false);
        if matches!(event, Event::Rush(..)) {
            self.monitor = Monitor::new(&self.controller.model.net);
        }
        self.past_events.push((self.now, event));
    }

    fn take_events(&mut self) {
        while let Some((_, event)) =
            self.coming_events.front().filter(|it| it.0 <= self.now).cloned()
        {
            self.coming_events.pop_front();
            self.inject(event);
        }
    }

    /// Does all that is due now.
    fn settle(&mut self) -> Result<(), Error> {
        self.take_events();
        loop {
            while let Some(step) = self.plant.take_ended(self.now) {
                self.work_ended(step);
            }
            let (began, ended) = (Instant::now(), self.controller.history.ended.len());
            let firing = self.controller.decide(self.now)?;
            self.decision_times.add(began, firing.is_some());
            self.log_obstacle();
            let Some(firing) = firing else { break };
            self.carry_out(firing, ended);
        }
        self.watch_invariants();
        Ok(())
    }

    fn watch_invariants(&mut self) {
        let Controller { model, history, .. } = &self.controller;
        let alarm = self.monitor.alarm(&model.net, history, &self.plant.misread);
        if alarm != self.alarm {
            match alarm.clone() {
                Some(alarm) => self.note(NoteKind::Alarm, alarm),
                None => self.note(NoteKind::Plan, "All place invariants hold again".to_owned()),
            }
            self.alarm = alarm;
        }
    }

    fn work_ended(&mut self, step: usize) {
        let Controller { model, history, running, .. } = &self.controller;
        let length = self.now - history.steps[step].firing.time;
        if let Some(place) = running.get(&step).map(|&place| &model.net.places[place])
            && length != place.delay
        {
            let took = self.written.spell_time(length);
            self.note(
                NoteKind::Measured,
                format!("{} took {took}, not {}", place.name, place.delay),
            );
        }
        self.controller.work_ended(step, self.now);
    }

    /// The stays from `ended` on are those that the firing ended.
    fn carry_out(&mut self, firing: Firing, ended: usize) {
        let Controller { model, history, .. } = &self.controller;
        if let Some((work, _)) = model.works.started_by(&model.net, firing.transition) {
            self.plant.start(history.steps.len() - 1, work, &model.works.all[work], self.now);
        }
        let overdue = history.ended[ended..].iter().find_map(|stay| {
            let place = &model.net.places[stay.place];
            let excess = stay.left - stay.usable - place.max_wait?;
            let is_wait =
                !matches!(place.role, Role::UntilDown(_)) && !model.is_transfer(stay.place);
            let late = self.written.spell_time(excess);
            (is_wait && excess > Ticks::ZERO)
                .then(|| format!("The wait limit at \"{}\" had to be broken by {late}", place.name))
        });
        self.note(NoteKind::Firing, model.net.transitions[firing.transition].name.clone());
        overdue.into_iter().for_each(|text| self.note(NoteKind::Alarm, text));
    }

    fn log_obstacle(&mut self) {
        if std::mem::replace(&mut self.told, self.controller.obstacle) != self.told {
            match self.obstacle() {
                Some(words) => self.note(NoteKind::Alarm, words),
                None => self.note(NoteKind::Plan, "The order can be finished again".to_owned()),
            }
        }
    }

    /// Why the plant waits, if it does.
    pub fn obstacle(&self) -> Option<String> {
        let Controller { model, obstacle, cause, .. } = &self.controller;
        let verdict = match (*obstacle)? {
            Status::Infeasible => "The order cannot be finished",
            _ => "No way to finish the order was found in time",
        };
        let failed = self.written.plant().into_iter();
        let failed = failed.flat_map(|plant| model.failed.iter().map(|&it| plant.device_name(it)));
        let reason = match (cause, failed.collect::<Vec<_>>().join(", ")) {
            (Some(cause), _) => format!(": {cause}"),
            (None, names) if names.is_empty() => names,
            (None, names) => format!(" without {names}"),
        };
        Some(format!("{verdict}{reason}. The plant waits"))
    }

    fn note(&mut self, kind: NoteKind, text: String) {
        self.log.push(Note { time: self.now, kind, text });
    }
}
