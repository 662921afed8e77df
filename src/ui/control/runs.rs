//! Which scenario is being run, and when one run gives way to the next. None is lost on the way.

use std::sync::Arc;

use leptos::prelude::*;

use super::station::{Station, set_if_new};
use crate::control::{Note, Target};
use crate::formats::edit::Node;
use crate::formats::experiment::{decode_plan, event_table, run_inputs, with_events};
use crate::scenario::Event;
use crate::time::Ticks;
use crate::ui::state::{Compiled, View};
use crate::ui::worker::control::Job;
use crate::ui::worker::messages;

const RUNS_KEPT: usize = 20;
/// In a link: the run starts from the plan that the controller finds by itself.
pub const OWN_PLAN: &str = "own";

/// All that decides how a simulated run goes.
#[derive(Clone, Copy, Default)]
pub struct Setup {
    /// The run's scenario, as last edited in ways that do not matter to it.
    pub compiled: RwSignal<Option<Arc<Compiled>>>,
    run_inputs: StoredValue<Option<Node>>,
    /// The page's scenario has since been edited in a way that does.
    pub is_outdated: RwSignal<bool>,
    pub horizon: RwSignal<Option<u32>>,
    /// Those that the user or a link has added to the scenario's.
    pub events: RwSignal<Vec<Node>>,
    /// The first plan as a link spells it, unless it is proven best and so found by anyone.
    pub plan: RwSignal<Option<String>>,
    /// That plan comes from a link, so no better one replaces it.
    pub is_replay: RwSignal<bool>,
}

#[derive(Clone)]
pub struct PastRun {
    pub title: String,
    pub log: Vec<Note>,
}

impl Setup {
    pub fn record(self, at: Ticks, events: &[Event]) {
        let compiled = self.compiled.get_untracked().filter(|_| !events.is_empty());
        if let Some(plant) = compiled.as_ref().and_then(|compiled| compiled.scenario.plant()) {
            self.events.write().extend(events.iter().map(|event| event_table(plant, at, event)));
        }
    }
}

impl Station {
    /// Nothing is planned until the view has been opened for a scenario.
    pub(super) fn follow_the_scenario(self) {
        let is_shown = Memo::new(move |_| self.app.view.get() == View::Control);
        Effect::new(move |last_opened: Option<u32>| {
            let (opened, compiled) = (self.app.opened.get(), self.app.compiled.get());
            // A memo that has never been read notifies nobody.
            is_shown.get();
            untrack(|| {
                if last_opened != Some(opened) {
                    self.chosen_speed.set_value(None);
                    self.end_run();
                }
                compiled.into_iter().for_each(|compiled| self.follow(compiled));
            });
            opened
        });
    }

    fn follow(self, compiled: Arc<Compiled>) {
        let wiring = self.wiring();
        self.act(|rig, _| rig.board.rewire(wiring));
        match self.setup.compiled.get() {
            None => self.prepare(),
            Some(own) if Arc::ptr_eq(&own, &compiled) => {}
            Some(_) if *self.setup.run_inputs.read_value() == run_inputs(&compiled.text) => {
                self.setup.compiled.set(Some(compiled));
                set_if_new(self.setup.is_outdated, false);
            }
            Some(_) if self.is_under_way() => set_if_new(self.setup.is_outdated, true),
            Some(_) => self.new_run(),
        }
    }

    /// Until the start, the run takes any better schedule that the page's own search finds.
    pub(super) fn follow_the_solver(self) {
        let is_open = Memo::new(move |_| {
            let is_planned = self.state.read().is_some();
            is_planned && self.status.read().target.is_none() && !self.setup.is_replay.get()
        });
        Effect::new(move |_| {
            let (solution, own) = (self.app.solution.get()?, self.setup.compiled.get()?);
            let planned = self.baseline.read_untracked().as_ref().map(|it| it.1);
            let is_better = planned.is_none_or(|value| solution.schedule.value < value);
            let offer = || self.act(|rig, _| rig.offer(solution.schedule.run.clone()));
            (is_open.get() && is_better && solution.compiled.text == own.text)
                .then(|| untrack(offer))
        });
    }

    pub fn new_run(self) {
        self.end_run();
        self.prepare();
    }

    /// Closes every valve, and files the run's log among the past ones.
    fn end_run(self) {
        let title = self.title();
        self.act(|rig, now| rig.reset(now));
        if let Some(title) = title {
            let run = PastRun { title, log: self.log() };
            self.past_runs.update(|runs| {
                runs.push(run);
                runs.drain(..runs.len().saturating_sub(RUNS_KEPT));
            });
            self.board_notes.set(Vec::new());
            self.app.notify("The last run's log is kept under Control, in Log.");
        }
        let Setup { compiled, is_outdated, events, plan, is_replay, .. } = self.setup;
        compiled.set(None);
        is_outdated.set(false);
        events.set(Vec::new());
        plan.set(None);
        is_replay.set(false);
        self.clear();
    }

    /// `None` for a run in which nothing has happened.
    fn title(self) -> Option<String> {
        let (compiled, target) = (self.setup.compiled.get()?, self.status.read().target);
        let place = match target {
            Some(Target::Board) => "on the board",
            Some(Target::Simulation) => "simulated",
            None if self.setup.events.read().is_empty() => return None,
            None => "not started",
        };
        let (name, time) = (&compiled.scenario.name, compiled.scenario.spell_time(self.time.get()));
        let how = if self.ending.read().is_some() { "finished" } else { "ended" };
        Some(format!("{name}{}{place}, {how} at {time}", if name.is_empty() { "" } else { ", " }))
    }

    fn clear(self) {
        self.inner.read_value().worker.inspect(|worker| worker.stop());
        self.state.set(None);
        self.playback.set(None);
        self.expected.set(None);
        self.baseline.set(None);
        self.notes.set(Vec::new());
        self.ending.set(None);
        self.failure.set(None);
        self.usual_speed.set(None);
    }

    /// Plans anew by the setup, if the view is open. The run must not have begun.
    pub(super) fn prepare(self) {
        self.act(|rig, now| rig.reset(now));
        self.clear();
        let compiled = self.app.compiled.get().filter(|_| self.app.view.get() == View::Control);
        self.setup.compiled.set(compiled.clone());
        let Some((compiled, worker)) = compiled.zip(self.inner.read_value().worker) else { return };
        self.setup.run_inputs.set_value(run_inputs(&compiled.text));
        let text = with_events(&compiled.text, &self.setup.events.read());
        let (text, horizon) =
            (text.unwrap_or_else(|| compiled.text.clone()), self.setup.horizon.get());
        worker.start(&messages::Job::Control(Job::Prepare { text, horizon }));
        let given = self.setup.plan.get().filter(|it| self.setup.is_replay.get() && it != OWN_PLAN);
        match given.as_deref().map(decode_plan) {
            Some(Some(run)) => self.act(|rig, _| rig.offer(run)),
            Some(None) => {
                self.app.notify("The plan in this link is damaged, so the run may differ.")
            }
            None => {}
        }
    }

    pub fn set_horizon(self, horizon: Option<u32>) {
        self.setup.horizon.set(horizon);
        if self.status.read().target.is_some() { self.new_run() } else { self.prepare() }
    }

    /// Writes the added events into the scenario. The run has them already, and goes on.
    pub fn keep_events(self) {
        let Some(text) = with_events(&self.app.text.get(), &self.setup.events.get()) else {
            return;
        };
        self.setup.run_inputs.set_value(run_inputs(&text));
        self.setup.events.set(Vec::new());
        self.app.edit(text);
    }
}
