//! What all parts of the page share.

use std::ops::Deref;
use std::sync::Arc;

use leptos::prelude::*;

use super::link_state::LinkState;
pub use super::link_state::View;
use super::worker::prepare;
use crate::net::view::Timeline;
use crate::net::{Net, PlaceId, Replay, Run};
use crate::scenario::{Error, Load, ProductId, Scenario, UnitId};
use crate::schedule::{Chart, Schedule};
use crate::time::Ticks;

/// The page lays out a net of this many nodes and arcs in a few frames.
const QUICK_PARTS: usize = 6_000;

/// A valid scenario with its net.
#[derive(Debug)]
pub struct Compiled {
    /// What a worker can read the same scenario from.
    pub text: String,
    pub scenario: Scenario,
    pub net: Net,
}

/// A run, finished or not, ready to draw. Its ids are those of its own `compiled`.
#[derive(Debug)]
pub struct Playback {
    pub compiled: Arc<Compiled>,
    pub run: Run,
    pub replay: Replay,
    pub chart: Chart,
}

/// A verified schedule, and its playback.
#[derive(Debug)]
pub struct Solution {
    pub schedule: Schedule,
    pub playback: Arc<Playback>,
}

/// What the pointer or the focus is on. Every view lights up its own form of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointed {
    /// `step` counts in the expanded route.
    Step {
        product: ProductId,
        step: usize,
    },
    Load(Load),
    Unit(UnitId),
    Place(PlaceId),
}

/// Provided as context.
#[derive(Clone, Copy)]
pub struct AppState {
    /// The scenario as TOML, valid or not.
    pub text: Signal<String>,
    /// That of the last valid text.
    pub compiled: Signal<Option<Arc<Compiled>>>,
    /// The best so far. For a moment after an edit it is still that of the scenario before.
    pub solution: Signal<Option<Arc<Solution>>>,
    /// The solution is that of the compiled scenario, and proven best.
    pub is_optimal: Signal<bool>,
    /// The text is invalid, so the compiled scenario is of an earlier one.
    pub stale: Signal<bool>,
    /// Counts the documents opened. A view starts afresh when it changes, and not on an edit.
    pub opened: Signal<u32>,
    pub pointed: RwSignal<Option<Pointed>>,
    pub view: RwSignal<View>,
    pub link: LinkState,
    /// Real valves follow the scenario, so nothing may change it or open another.
    pub locked: RwSignal<bool>,
    /// Opens the plant's net as a scenario of its own.
    pub edit_as_net: Callback<()>,
    pub(super) on_edit: Callback<String>,
    pub(super) on_notify: Callback<String>,
}

impl Compiled {
    pub fn read(text: &str) -> Result<Self, Error> {
        let (scenario, net) = prepare::read(text)?;
        Ok(Self { text: text.to_owned(), scenario, net })
    }

    /// Whether to lay it out would hold the page up.
    pub fn is_large(&self) -> bool {
        let nodes = self.net.places.len() + self.net.transitions.len();
        nodes > QUICK_PARTS || nodes + self.net.arc_count() > QUICK_PARTS
    }
}

impl Playback {
    /// A run that has got as far as `now`. An error says which rule it breaks.
    pub fn so_far(compiled: Arc<Compiled>, run: Run, now: Ticks) -> Result<Self, String> {
        let replay = compiled.net.replay_so_far(&run, now).map_err(|error| error.to_string())?;
        let chart =
            Chart::of_run(&compiled.scenario, &compiled.net, &run, &replay, replay.makespan);
        Ok(Self { compiled, run, replay, chart })
    }

    pub fn timeline(&self) -> Timeline {
        Timeline::new(&self.compiled.net, &self.run, &self.replay, self.chart.makespan)
    }
}

impl Solution {
    /// An error says which check the run failed.
    pub fn new(compiled: Arc<Compiled>, run: Run) -> Result<Self, String> {
        let checked = prepare::check(&compiled.scenario, &compiled.net, run)?;
        Ok(Self::of(compiled, checked))
    }

    pub fn of(
        compiled: Arc<Compiled>,
        (schedule, replay, chart): (Schedule, Replay, Chart),
    ) -> Self {
        let playback = Arc::new(Playback { compiled, run: schedule.run.clone(), replay, chart });
        Self { schedule, playback }
    }
}

impl Deref for Solution {
    type Target = Playback;

    fn deref(&self) -> &Playback {
        &self.playback
    }
}

impl AppState {
    /// Replaces the text, as one step of undo.
    pub fn edit(&self, text: String) {
        self.on_edit.run(text);
    }

    /// Shows a passing message.
    pub fn notify(&self, message: impl Into<String>) {
        self.on_notify.run(message.into());
    }
}
