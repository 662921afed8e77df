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
pub struct Picture {
    /// What a worker can read the same scenario from.
    pub text: String,
    pub scenario: Scenario,
    pub net: Net,
}

/// A run, finished or not, ready to draw. Its ids are those of its own `picture`.
#[derive(Debug)]
pub struct Course {
    pub picture: Arc<Picture>,
    pub run: Run,
    pub replay: Replay,
    pub chart: Chart,
}

/// A verified schedule, and its course.
#[derive(Debug)]
pub struct Solution {
    pub schedule: Schedule,
    pub course: Arc<Course>,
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
    pub picture: Signal<Option<Arc<Picture>>>,
    /// The best so far. For a moment after an edit it is still that of the picture before.
    pub solution: Signal<Option<Arc<Solution>>>,
    /// The solution is that of the picture, and proven best.
    pub is_optimal: Signal<bool>,
    /// The text is invalid, so the picture is of an earlier one.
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

impl Picture {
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

impl Course {
    /// A run that has got as far as `now`. An error says which rule it breaks.
    pub fn so_far(picture: Arc<Picture>, run: Run, now: Ticks) -> Result<Self, String> {
        let replay = picture.net.replay_so_far(&run, now).map_err(|error| error.to_string())?;
        let chart = Chart::of_run(&picture.scenario, &picture.net, &run, &replay, replay.makespan);
        Ok(Self { picture, run, replay, chart })
    }

    pub fn timeline(&self) -> Timeline {
        Timeline::new(&self.picture.net, &self.run, &self.replay, self.chart.makespan)
    }
}

impl Solution {
    /// An error says which check the run failed.
    pub fn new(picture: Arc<Picture>, run: Run) -> Result<Self, String> {
        let checked = prepare::check(&picture.scenario, &picture.net, run)?;
        Ok(Self::of(picture, checked))
    }

    pub fn of(picture: Arc<Picture>, (schedule, replay, chart): (Schedule, Replay, Chart)) -> Self {
        let course = Arc::new(Course { picture, run: schedule.run.clone(), replay, chart });
        Self { schedule, course }
    }
}

impl Deref for Solution {
    type Target = Course;

    fn deref(&self) -> &Course {
        &self.course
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
