//! The run and the board, which outlive the view that shows them.

use std::sync::Arc;

use leptos::prelude::*;
use wasm_bindgen::closure::Closure;

use super::awake::{Awake, WallClock};
use super::runs::{PastRun, Setup};
use super::serial::Port;
use super::ticker::Ticker;
use crate::control::board::{Millis, Protocol, Traffic};
use crate::control::{Note, Rig, State, Status};
use crate::time::{Ticks, Value};
use crate::ui::background::Background;
use crate::ui::state::{AppState, Playback};
use crate::ui::worker::control::{Ending, Job};
use crate::ui::worker::messages;

/// The pictures follow the clock this often.
const FRAME: Millis = 30.0;

/// Provided as context.
#[derive(Clone, Copy)]
pub struct Station {
    pub app: AppState,
    pub setup: Setup,
    pub status: RwSignal<Status>,
    pub time: RwSignal<Ticks>,
    pub state: RwSignal<Option<State>>,
    /// The past and the plan as it now is, and the objective's value for them.
    pub playback: RwSignal<Option<Arc<Playback>>>,
    pub expected: RwSignal<Option<Value>>,
    /// The plan that the run started from, with its value.
    pub baseline: RwSignal<Option<(Arc<Playback>, Value)>>,
    /// The controller's, and the board's.
    pub notes: RwSignal<Vec<Note>>,
    pub board_notes: RwSignal<Vec<Note>>,
    pub ending: RwSignal<Option<Ending>>,
    /// Why the controller has given up.
    pub failure: RwSignal<Option<String>>,
    /// Oldest first.
    pub past_runs: RwSignal<Vec<PastRun>>,
    /// The step of the ladder of speeds that suits the run's length.
    pub usual_speed: RwSignal<Option<i32>>,
    /// The speed last chosen for a simulation, with the step that was usual then.
    pub chosen_speed: StoredValue<Option<(i32, f64)>>,
    pub protocol: RwSignal<Protocol>,
    pub traffic: RwSignal<Vec<Traffic>>,
    pub(super) inner: StoredValue<Inner, LocalStorage>,
}

#[derive(Default)]
pub(super) struct Inner {
    pub rig: Rig,
    pub port: Option<Port>,
    pub worker: Option<Background>,
    clock: WallClock,
    awake: Option<Awake>,
    on_tick: Option<Closure<dyn Fn()>>,
    ticker: Option<Ticker>,
    shown_at: Millis,
}

pub fn provide_station() {
    let station = Station {
        app: expect_context(),
        setup: Setup::default(),
        status: RwSignal::default(),
        time: RwSignal::default(),
        state: RwSignal::default(),
        playback: RwSignal::default(),
        expected: RwSignal::default(),
        baseline: RwSignal::default(),
        notes: RwSignal::default(),
        board_notes: RwSignal::default(),
        ending: RwSignal::default(),
        failure: RwSignal::default(),
        past_runs: RwSignal::default(),
        usual_speed: RwSignal::default(),
        chosen_speed: StoredValue::default(),
        protocol: RwSignal::new(Protocol::USUAL_MODBUS),
        traffic: RwSignal::default(),
        inner: StoredValue::new_local(Inner::default()),
    };
    station.inner.update_value(|inner| {
        inner.worker = Some(Background::new(move |report| station.hear(report)));
        inner.on_tick = Some(Closure::new(move || station.act(|_, _| {})));
    });
    provide_context(station);
    station.install_stop_handlers();
    station.follow_the_scenario();
    station.follow_the_solver();
    station.bind_to_links();
}

pub(super) fn set_if_new<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.with_untracked(|old| *old != value) {
        signal.set(value);
    }
}

impl Station {
    /// Changes the rig, does what then is due, and shows the result.
    pub fn act(self, change: impl FnOnce(&mut Rig, Millis)) {
        let inner = &mut *self.inner.write_value();
        let now = inner.clock.now();
        let (advance, bytes) = inner.rig.act(now, |rig| change(rig, now));
        if let Some(port) = &inner.port {
            if !bytes.is_empty() {
                port.write(&bytes);
            }
            if inner.rig.board.wants_disconnect() {
                port.cancel_reading();
            }
        }
        if let Some((advance, worker)) = advance.zip(inner.worker) {
            self.setup.record(advance.time, &advance.events);
            worker.send(&messages::Job::Control(Job::Advance(advance)));
        }
        if !inner.rig.is_running() && inner.port.is_none() {
            inner.ticker = None;
        } else if inner.ticker.is_none() {
            inner.ticker = inner.on_tick.as_ref().and_then(|on_tick| Ticker::new(on_tick).ok());
        }
        inner.awake =
            inner.rig.board.is_armed().then(|| inner.awake.take().unwrap_or_else(Awake::hold));
        self.show(inner, now);
    }

    fn show(self, inner: &mut Inner, now: Millis) {
        let rig = &mut inner.rig;
        if !rig.notes.is_empty() {
            self.board_notes.write().append(&mut rig.notes);
        }
        set_if_new(self.app.locked, rig.board.is_armed());
        set_if_new(self.status, rig.status());
        if !rig.is_running() || now >= inner.shown_at + FRAME {
            set_if_new(self.time, rig.time(now));
            if let Some(traffic) = rig.board.driver.as_ref().map(|driver| driver.traffic())
                && self.traffic.with_untracked(|shown| shown.last() != traffic.back())
            {
                self.traffic.set(traffic.iter().cloned().collect());
            }
            inner.shown_at = now;
        }
    }

    /// It has begun, and could go on.
    pub fn is_under_way(self) -> bool {
        let is_open = self.state.read().as_ref().is_some_and(|state| !state.is_finished);
        self.status.read().target.is_some() && is_open && self.failure.read().is_none()
    }

    /// All notes of the run, in time order.
    pub fn log(self) -> Vec<Note> {
        let (own, board) = (self.notes.get(), self.board_notes.get());
        let (before, during): (Vec<_>, Vec<_>) =
            board.into_iter().partition(|note| note.time.is_zero());
        let mut log = [before, own, during].concat();
        log.sort_by_key(|note| note.time);
        log
    }
}
