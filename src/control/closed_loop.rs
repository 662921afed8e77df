//! The controller and the simulated plant together, with the events that befall them.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use web_time::{Duration, Instant};

use super::controller::{Controller, Settings};
use super::log::{Note, NoteKind, event_words};
use super::monitor::Monitor;
use super::simulation::Simulation;
use crate::net::{Firing, Role};
use crate::scenario::{Device, Error, Event, Scenario};
use crate::schedule::Status;
use crate::time::Ticks;

/// How long the controller has thought. Each firing is one decision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Thinking {
    pub decisions: u32,
    pub total: Duration,
    pub longest: Duration,
    since_last: Duration,
}

pub struct ClosedLoop {
    pub now: Ticks,
    pub controller: Controller,
    pub plant: Simulation,
    pub monitor: Monitor,
    pub alarm: Option<String>,
    pub log: Vec<Note>,
    pub thinking: Thinking,
    pub(super) written: Scenario,
    pub(super) settings: Settings,
    pub(super) past_events: Vec<(Ticks, Event)>,
    pub(super) coming_events: VecDeque<(Ticks, Event)>,
    /// The obstacle that the log last told of.
    told: Option<Status>,
}

impl Thinking {
    fn add(&mut self, since: Instant, has_decided: bool) {
        let spent = since.elapsed();
        (self.total, self.since_last) = (self.total + spent, self.since_last + spent);
        self.longest = self.longest.max(self.since_last);
        if has_decided {
            (self.decisions, self.since_last) = (self.decisions + 1, Duration::ZERO);
        }
    }

    /// The mean and the longest time of a decision.
    pub fn milliseconds(&self) -> (f64, f64) {
        let mean = self.total.as_secs_f64() / f64::from(self.decisions.max(1));
        (1e3 * mean, 1e3 * self.longest.as_secs_f64())
    }
}

impl ClosedLoop {
    /// Makes the first plan. Nothing has fired yet.
    pub fn new(scenario: &Scenario, settings: Settings) -> Result<Self, Error> {
        let (began, mut thinking) = (Instant::now(), Thinking::default());
        let controller = Controller::new(scenario.clone(), settings)?;
        thinking.add(began, false);
        let experiment = scenario.plant().map(|plant| &plant.experiment);
        Ok(Self {
            now: Ticks::ZERO,
            plant: Simulation::new(experiment),
            monitor: Monitor::new(&controller.model.net),
            alarm: None,
            log: Vec::new(),
            written: scenario.clone(),
            past_events: Vec::new(),
            coming_events: experiment.iter().flat_map(|it| it.events.clone()).collect(),
            told: None,
            controller,
            thinking,
            settings,
        })
    }

    /// Whether the order is made, and no further one is to come.
    pub fn is_finished(&self) -> bool {
        let is_order = |(_, event): &(Ticks, Event)| matches!(event, Event::Rush(..));
        self.controller.is_done() && !self.coming_events.iter().any(is_order)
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
        self.settle()?;
        while let Some(next) = self.next_instant() {
            self.advance(next)?;
        }
        Ok(())
    }

    /// Goes through all instants up to and including `time`.
    pub fn advance(&mut self, time: Ticks) -> Result<(), Error> {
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
    pub fn befall(&mut self, event: Event) {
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
        self.thinking.add(began, false);
        if matches!(event, Event::Rush(..)) {
            self.monitor = Monitor::new(&self.controller.model.net);
        }
        self.past_events.push((self.now, event));
    }

    /// Does all that is due now.
    pub fn settle(&mut self) -> Result<(), Error> {
        while let Some((_, event)) =
            self.coming_events.front().filter(|it| it.0 <= self.now).cloned()
        {
            self.coming_events.pop_front();
            self.befall(event);
        }
        loop {
            while let Some(step) = self.plant.take_ended(self.now) {
                self.work_ended(step);
            }
            let (began, ended) = (Instant::now(), self.controller.history.ended.len());
            let firing = self.controller.decide(self.now)?;
            self.thinking.add(began, firing.is_some());
            self.tell_of_obstacle();
            let Some(firing) = firing else { break };
            self.carry_out(firing, ended);
        }
        let Controller { model, history, .. } = &self.controller;
        let alarm = self.monitor.alarm(&model.net, history, &self.plant.misread);
        if alarm != self.alarm {
            match alarm.clone() {
                Some(alarm) => self.note(NoteKind::Alarm, alarm),
                None => self.note(NoteKind::Plan, "All place invariants hold again".to_owned()),
            }
            self.alarm = alarm;
        }
        Ok(())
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

    fn tell_of_obstacle(&mut self) {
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
