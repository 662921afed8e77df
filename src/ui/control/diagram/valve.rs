//! Valves, on a pipe or as a lamp.

use std::collections::{BTreeMap, BTreeSet};

use leptos::prelude::*;

use crate::control::Target;
use crate::control::board::Position;
use crate::scenario::{Device, Plant, Point, ValveId};
use crate::ui::control::station::Station;

const BOW_TIE: &str = "M-10 -7L10 7V-7L-10 7z";

/// How the devices of the run's plant stand.
#[derive(Clone, Copy)]
pub struct Valves {
    /// A board has the last word on those that it drives.
    confirmed: Memo<BTreeMap<Device, Position>>,
    commanded: Memo<BTreeSet<Device>>,
    failed: Memo<Vec<Device>>,
    /// The run is on a board whose wiring is that of an edited plant, which may lack some valves.
    is_detached: Memo<bool>,
}

impl Valves {
    pub fn new(station: Station) -> Self {
        let positions = Memo::new(move |_| station.status.read().board.positions.clone());
        // The board is wired by the page's scenario, whose ids an edit may have shifted.
        let confirmed = Memo::new(move |_| {
            let (wired, run) = (station.app.compiled.get(), station.setup.compiled.get());
            let own = |(device, position): (Device, Position)| {
                let (Device::Valve(valve), Some(wired), Some(run)) = (device, &wired, &run) else {
                    return None;
                };
                let name = wired.scenario.plant()?.valves.get(valve)?;
                Some((
                    Device::Valve(run.scenario.plant()?.valves.position(|it| it == name)?),
                    position,
                ))
            };
            positions.get().into_iter().filter_map(own).collect()
        });
        let commanded = Memo::new(move |_| {
            let state = station.state.read();
            state.iter().flat_map(|it| &it.running).flat_map(|work| work.devices.clone()).collect()
        });
        let failed = Memo::new(move |_| {
            station.state.read().iter().flat_map(|it| it.failed.clone()).collect()
        });
        let is_detached = Memo::new(move |_| {
            station.status.read().target == Some(Target::Board) && station.setup.is_outdated.get()
        });
        Self { confirmed, commanded, failed, is_detached }
    }

    pub fn position(self, device: Device) -> Position {
        let commanded = match self.commanded.read().contains(&device) {
            _ if self.is_detached.get() => Position::Unknown,
            true => Position::Open,
            false => Position::Closed,
        };
        self.confirmed.read().get(&device).copied().unwrap_or(commanded)
    }

    fn word(self, valve: ValveId) -> Memo<&'static str> {
        Memo::new(move |_| match self.position(Device::Valve(valve)) {
            Position::Closed if self.failed.read().contains(&Device::Valve(valve)) => "failed",
            position => position.name(),
        })
    }
}

pub fn symbol(valves: Valves, plant: &Plant, valve: ValveId, at: Point) -> AnyView {
    let (name, word) = (plant.valves[valve].clone(), valves.word(valve));
    let shown = name.clone();
    view! {
        <g
            class=move || format!("valve {}", word.get())
            transform=format!("translate({:.1} {:.1})", at.x, at.y)
            role="img"
            aria-label=move || format!("{name} {}", word.get())
        >
            <path d=BOW_TIE />
            <text y="-14">{shown}{move || (word.get() == "unknown").then_some("?")}</text>
        </g>
    }
    .into_any()
}

/// For a valve whose pipe the scenario does not give.
pub fn lamp(valves: Valves, plant: &Plant, valve: ValveId) -> AnyView {
    let (name, word) = (plant.valves[valve].clone(), valves.word(valve));
    let shown = name.clone();
    view! {
        <span class=move || format!("valve {}", word.get()) role="img" aria-label=move || format!("{name} {}", word.get())>
            <svg viewBox="-12 -9 24 18"><path d=BOW_TIE /></svg>
            <span>{shown}{move || (word.get() == "unknown").then_some("?")}</span>
        </span>
    }
    .into_any()
}
