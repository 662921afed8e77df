//! The run and the board, which outlive the view that shows them.

use std::collections::BTreeSet;
use std::sync::Arc;

use leptos::prelude::*;
use wasm_bindgen::closure::Closure;

use super::serial::Port;
use super::ticker::Ticker;
use crate::control::board::{Millis, Protocol, Traffic};
use crate::control::{self, Forecast, Note, NoteKind, Rig, State};
use crate::net::compile;
use crate::scenario::{Device, Event, Model};
use crate::schedule::Chart;
use crate::time::Ticks;
use crate::ui::background::Background;
use crate::ui::state::{AppState, Course, Picture, View};
use crate::ui::worker::control::{Ending, Job, Report};
use crate::ui::worker::messages;

/// The pictures follow the clock this often.
const FRAME: Millis = 30.0;

/// What the controls show of the rig.
#[derive(Clone, Default, PartialEq)]
pub struct Face {
    pub is_running: bool,
    pub has_begun: bool,
    pub is_connected: bool,
    pub is_armed: bool,
    pub can_arm: bool,
    /// Why the board has halted the run.
    pub alarm: Option<String>,
    /// What the board has confirmed to be open. `None` if anything may be.
    pub open: Option<BTreeSet<Device>>,
    pub by_hand: Option<Device>,
}

/// Provided as context.
#[derive(Clone, Copy)]
pub struct Station {
    pub app: AppState,
    pub face: RwSignal<Face>,
    pub time: RwSignal<Ticks>,
    pub state: RwSignal<Option<State>>,
    /// The past and the plan.
    pub course: RwSignal<Option<Arc<Course>>>,
    pub notes: RwSignal<Vec<Note>>,
    pub ending: RwSignal<Option<Ending>>,
    /// Why the controller has given up.
    pub failure: RwSignal<Option<String>>,
    /// The events that the user has made happen.
    pub improvised: RwSignal<Vec<(Ticks, Event)>>,
    pub horizon: RwSignal<Option<u32>>,
    /// Units of the plant's time for each second. `None` until there is a plan to fit it to.
    pub speed: RwSignal<Option<f64>>,
    pub protocol: RwSignal<Protocol>,
    pub traffic: RwSignal<Vec<Traffic>>,
    /// What became of the last port, if it was not closed in good order.
    pub port_trouble: RwSignal<Option<String>>,
    pub(super) inner: StoredValue<Inner, LocalStorage>,
}

#[derive(Default)]
pub(super) struct Inner {
    pub rig: Rig,
    pub port: Option<Port>,
    /// The port is to be closed once nothing is left to write.
    pub is_hanging_up: bool,
    worker: Option<Background>,
    on_beat: Option<Closure<dyn Fn()>>,
    ticker: Option<Ticker>,
    shown_at: Millis,
}

pub fn provide_station() {
    let app = expect_context::<AppState>();
    let station = Station {
        app,
        face: RwSignal::default(),
        time: RwSignal::default(),
        state: RwSignal::default(),
        course: RwSignal::default(),
        notes: RwSignal::default(),
        ending: RwSignal::default(),
        failure: RwSignal::default(),
        improvised: RwSignal::default(),
        horizon: RwSignal::default(),
        speed: RwSignal::default(),
        protocol: RwSignal::new(super::valves::USUAL_MODBUS),
        traffic: RwSignal::default(),
        port_trouble: RwSignal::default(),
        inner: StoredValue::new_local(Inner::default()),
    };
    station.inner.update_value(|inner| {
        inner.worker = Some(Background::new(move |report| station.hear(report)));
        inner.on_beat = Some(Closure::new(move || station.act(|_, _| {})));
    });
    provide_context(station);
    station.guard_the_page();
    Effect::new(move || {
        app.opened.track();
        station.speed.set(None);
    });
    // Nothing is planned until the view has been opened for this scenario.
    let wanted = Memo::new(move |was: Option<&Option<String>>| {
        let text = app.picture.read().as_ref().map(|picture| picture.text.clone());
        let is_same = was == Some(&text);
        text.filter(|_| app.view.get() == View::Control || is_same)
    });
    Effect::new(move || {
        station.horizon.track();
        let is_wanted = wanted.read().is_some();
        untrack(|| station.reset(is_wanted));
    });
}

fn set_if_new<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.with_untracked(|old| *old != value) {
        signal.set(value);
    }
}

impl Station {
    /// Changes the rig, does what then is due, and shows the result.
    pub fn act(self, change: impl FnOnce(&mut Rig, Millis)) {
        let now = window().performance().map_or(0.0, |performance| performance.now());
        let mut inner = self.inner.write_value();
        change(&mut inner.rig, now);
        let (advance, bytes) = inner.rig.poll(now);
        if let Some(port) = &inner.port {
            if !bytes.is_empty() {
                port.write(&bytes);
            }
            if inner.is_hanging_up && inner.rig.driver.as_ref().is_none_or(|it| it.can_let_go()) {
                port.hang_up();
            }
        }
        if let Some((advance, worker)) = advance.zip(inner.worker) {
            for event in &advance.events {
                self.improvised.write().push((advance.time, event.clone()));
            }
            worker.send(&messages::Job::Control(Job::Advance(advance)));
        }
        if !inner.rig.is_running() && inner.port.is_none() {
            inner.ticker = None;
        } else if inner.ticker.is_none() {
            inner.ticker = inner.on_beat.as_ref().and_then(|on_beat| Ticker::new(on_beat).ok());
        }
        self.show(&mut inner, now);
    }

    fn show(self, inner: &mut Inner, now: Millis) {
        let (rig, driver) = (&inner.rig, inner.rig.driver.as_ref());
        let face = Face {
            is_running: rig.is_running(),
            has_begun: rig.has_begun(),
            is_connected: driver.is_some(),
            is_armed: rig.is_armed(),
            can_arm: driver.is_some_and(|driver| driver.can_arm()),
            alarm: driver.and_then(|driver| driver.alarm.clone()),
            open: driver.and_then(|driver| driver.confirmed().cloned()),
            by_hand: rig.by_hand(),
        };
        if let Some(alarm) = &face.alarm
            && self.face.with_untracked(|shown| shown.alarm.is_none())
        {
            self.note_alarm(format!("The board halts the run: {alarm}"));
        }
        set_if_new(self.app.locked, face.is_armed);
        set_if_new(self.face, face);
        if !rig.is_running() || now >= inner.shown_at + FRAME {
            set_if_new(self.time, rig.time(now));
            if let Some(traffic) = driver.map(|driver| driver.traffic())
                && self.traffic.with_untracked(|shown| shown.last() != traffic.back())
            {
                self.traffic.set(traffic.iter().cloned().collect());
            }
            inner.shown_at = now;
        }
    }

    pub fn note_alarm(self, text: String) {
        let time = self.time.get_untracked();
        self.notes.write().push(Note { time, kind: NoteKind::Alarm, text });
    }

    /// Closes every valve and forgets the run. With `prepares`, a new one is planned.
    pub fn reset(self, prepares: bool) {
        self.act(|rig, now| rig.reset(now));
        self.state.set(None);
        self.course.set(None);
        self.notes.set(Vec::new());
        self.ending.set(None);
        self.failure.set(None);
        self.improvised.set(Vec::new());
        let Some(worker) = self.inner.read_value().worker else { return };
        match self.app.picture.get_untracked().filter(|_| prepares) {
            Some(picture) => {
                let (text, horizon) = (picture.text.clone(), self.horizon.get_untracked());
                worker.start(&messages::Job::Control(Job::Prepare { text, horizon }));
            }
            None => worker.stop(),
        }
    }

    fn hear(self, report: Result<Report, String>) {
        match report {
            Ok(Report::Progressed(report)) => {
                let control::Report { state, forecast, notes } = *report;
                // The valves come first, and the pictures after them.
                self.act(|rig, now| rig.hear(state.clone(), now));
                if let Some(forecast) = forecast {
                    self.course.set(self.course_of(&forecast, state.now).map(Arc::new));
                }
                self.notes.write().extend(notes);
                self.state.set(Some(state));
                self.ending.set(None);
            }
            Ok(Report::Verified(ending)) => self.ending.set(Some(ending)),
            Ok(Report::Failed(cause)) | Err(cause) => {
                self.act(|rig, now| rig.reset(now));
                self.state.set(None);
                self.failure.set(Some(cause));
            }
        }
    }

    fn course_of(self, forecast: &Forecast, now: Ticks) -> Option<Course> {
        let shown = self.course.get_untracked().map(|course| course.picture.clone());
        let mut picture = shown.or(self.app.picture.get_untracked())?;
        let products = picture.scenario.plant().into_iter().flat_map(|plant| &plant.products);
        if !products.map(|product| &product.batches).eq(&forecast.batches) {
            let mut scenario = picture.scenario.clone();
            if let Model::Plant(plant) = &mut scenario.model {
                let products = plant.products.iter_mut().zip(&forecast.batches);
                products.for_each(|(product, &batches)| product.batches = batches);
            }
            let (net, text) = (compile(&scenario).ok()?, picture.text.clone());
            picture = Arc::new(Picture { scenario, net, text });
        }
        let Picture { scenario, net, .. } = &*picture;
        let (run, replay) = forecast.replay(scenario, net);
        let chart = Chart::of_run(scenario, net, &run, &replay, replay.makespan.max(now));
        Some(Course { picture, run, replay, chart })
    }
}
