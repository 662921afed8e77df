//! What all parts of the page share.

use std::sync::Arc;

use leptos::prelude::*;

use crate::net::{Net, PlaceId, Replay, Run, compile};
use crate::scenario::{Error, Load, ProductId, Scenario, UnitId};
use crate::schedule::{Chart, Schedule};

/// A valid scenario with its net.
#[derive(Debug)]
pub struct Picture {
    pub scenario: Scenario,
    pub net: Net,
}

/// A verified schedule, ready to draw. Its ids are those of its own `picture`.
#[derive(Debug)]
pub struct Solution {
    pub picture: Arc<Picture>,
    pub schedule: Schedule,
    pub replay: Replay,
    pub chart: Chart,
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
    /// The text is invalid, so the picture is of an earlier one.
    pub stale: Signal<bool>,
    /// Counts the documents opened. A view starts afresh when it changes, and not on an edit.
    pub opened: Signal<u32>,
    pub pointed: RwSignal<Option<Pointed>>,
    pub(super) on_edit: Callback<String>,
    pub(super) on_notify: Callback<String>,
}

impl Picture {
    pub fn read(text: &str) -> Result<Self, Error> {
        let scenario = Scenario::parse(text)?;
        let net = compile(&scenario)?;
        Ok(Self { scenario, net })
    }
}

impl Solution {
    /// An error says which check the run failed.
    pub fn new(picture: Arc<Picture>, run: Run) -> Result<Self, String> {
        let Picture { scenario, net } = &*picture;
        let schedule = Schedule::new(scenario, net, run)?;
        let replay = net.replay(&schedule.run).map_err(|error| error.to_string())?;
        let chart = Chart::new(scenario, net, &schedule, &replay);
        Ok(Self { picture, schedule, replay, chart })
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
