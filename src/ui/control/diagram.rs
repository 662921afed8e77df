//! The plant at a glance: levels, uses left until cleaning, and valves.

use std::collections::BTreeMap;

use leptos::prelude::*;

use super::station::Station;
use crate::control::board::natural_order;
use crate::control::mimic::{Gauge, gauges, stages};
use crate::formats::figure::kind_name;
use crate::net::Vessel;
use crate::net::view::colour_of;
use crate::scenario::{Device, Plant};
use crate::schedule::BarKind;

/// More uses than this show as a number.
const MOST_PIPS: u32 = 6;

pub fn diagram(station: Station, plant: &Plant, time: Signal<f64>) -> AnyView {
    let readings = Memo::new(move |_| {
        let course = station.course.get();
        let read = course.as_ref().and_then(|it| {
            Some(gauges(
                it.picture.scenario.plant()?,
                &it.picture.net,
                &it.replay,
                &it.chart,
                time.get(),
            ))
        });
        read.unwrap_or_default()
    });
    let flow = stages(plant);
    let is_piped = flow.is_some();
    let tanks = plant.tanks.indices().map(Vessel::Tank);
    let stages = flow
        .unwrap_or_else(|| vec![plant.units.indices().map(Vessel::Unit).chain(tanks).collect()]);
    let stage = |vessels: Vec<Vessel>| {
        let vessels = vessels.into_iter().map(|it| vessel(station, plant, it, readings));
        view! { <div class="step">{vessels.collect_view()}</div> }
    };
    let mut valves: Vec<Device> = plant.valves.indices().map(Device::Valve).collect();
    valves.sort_by_key(|&valve| natural_order(plant.device_name(valve)));
    let has_no_valves = valves.is_empty();
    view! {
        <div class="mimic" role="region" aria-label="Plant" tabindex="0">
            <div class="vessels" class:piped=is_piped>{stages.into_iter().map(stage).collect_view()}</div>
            <div class="valves" hidden=has_no_valves>
                {valves.into_iter().map(|it| valve(station, it, plant.device_name(it))).collect_view()}
            </div>
        </div>
    }
    .into_any()
}

fn has_failed(station: Station, device: Option<Device>) -> Memo<bool> {
    Memo::new(move |_| {
        station
            .state
            .read()
            .as_ref()
            .zip(device)
            .is_some_and(|(state, it)| state.failed.contains(&it))
    })
}

fn vessel(
    station: Station,
    plant: &Plant,
    vessel: Vessel,
    readings: Memo<BTreeMap<Vessel, Gauge>>,
) -> AnyView {
    let (name, device, allowed) = match vessel {
        Vessel::Unit(unit) => {
            (&plant.units[unit].name, Some(Device::Unit(unit)), plant.units[unit].clean_after)
        }
        Vessel::Tank(tank) => (&plant.tanks[tank].name, None, None),
    };
    let gauge = Memo::new(move |_| readings.read().get(&vessel).cloned().unwrap_or_default());
    let has_failed = has_failed(station, device);
    let class = move || {
        let gauge = gauge.read();
        let classes = [
            ("vessel", true),
            ("flows-in", gauge.flows_in),
            ("flows-out", gauge.flows_out),
            ("cleaning", gauge.doing == Some(BarKind::Cleaning)),
            ("failed", has_failed.get()),
        ];
        classes.iter().filter(|it| it.1).map(|it| it.0).collect::<Vec<_>>().join(" ")
    };
    let style = move || {
        let (gauge, picture) = (gauge.read(), station.app.picture.read());
        let plant = picture.as_ref().and_then(|it| it.scenario.plant());
        let colour = plant.zip(gauge.load).map_or(7, |(plant, load)| colour_of(plant, load) % 8);
        format!("--level:{:.1}%;--colour:var(--load-{colour})", 100.0 * gauge.level)
    };
    let words = Memo::new(move |_| {
        let gauge = gauge.read();
        match gauge.doing {
            None if has_failed.get() => "failed".to_owned(),
            None => "empty".to_owned(),
            Some(BarKind::Running) => gauge.label.clone(),
            Some(kind) => kind_name(kind).to_owned(),
        }
    });
    let left = Memo::new(move |_| gauge.read().uses_left);
    let uses = allowed.map(|allowed| {
        let words = move || format!("{} of {allowed} uses left", left.get());
        let pips = move || match left.get() {
            left if allowed > MOST_PIPS => format!("{left}/{allowed}"),
            left => "●".repeat(left as usize) + &"○".repeat(allowed.saturating_sub(left) as usize),
        };
        view! { <span class="uses" role="img" aria-label=words title=words>{pips}</span> }
    });
    view! {
        <div class=class style=style role="group" aria-label=name.clone()>
            <span class="level"></span>
            <span class="name"><b title=name.clone()>{name.clone()}</b>{uses}</span>
            <span class="doing">{words}</span>
        </div>
    }
    .into_any()
}

/// An armed board shows what it has confirmed.
fn valve(station: Station, valve: Device, name: &str) -> AnyView {
    let is_open = Memo::new(move |_| {
        let (face, state) = (station.face.read(), station.state.read());
        match face.is_armed {
            true => face.open.as_ref().is_some_and(|open| open.contains(&valve)),
            false => state.iter().flat_map(|it| &it.running).any(|it| it.devices.contains(&valve)),
        }
    });
    let (has_failed, own) = (has_failed(station, Some(valve)), name.to_owned());
    let label = move || {
        format!(
            "{own} {}",
            if is_open.get() {
                "open"
            } else if has_failed.get() {
                "failed"
            } else {
                "closed"
            }
        )
    };
    view! {
        <span class="valve" class:open=is_open class:failed=has_failed role="img" aria-label=label>{name.to_owned()}</span>
    }
    .into_any()
}
