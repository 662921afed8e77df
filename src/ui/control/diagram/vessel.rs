//! A vessel with its level and its uses left until cleaning, or a tee.

use std::collections::BTreeMap;

use leptos::prelude::*;

use crate::control::mimic::{Body, Gauge, LABEL_SIZE, NAME_SIZE};
use crate::formats::figure::kind_name;
use crate::net::Vessel;
use crate::net::view::{colour_of, text_width};
use crate::scenario::{Device, Plant, Point};
use crate::schedule::BarKind;
use crate::ui::control::station::Station;

/// More uses than this show as a number.
const MOST_PIPS: u32 = 5;

type Readings = Memo<BTreeMap<Vessel, Gauge>>;

/// `is_fed` says whether a pipe is lit at its inlet, and at its outlet.
pub fn body(
    station: Station,
    plant: &Plant,
    body: &Body,
    readings: Readings,
    is_fed: [Signal<bool>; 2],
) -> AnyView {
    let (own, centre) = (body.node.vessel(), body.rect.centre());
    // Flow can pass a vessel by, along its manifold.
    let is_passed_by = move || {
        own.is_some_and(|it| {
            !readings.read().contains_key(&it) || readings.read()[&it].doing.is_none()
        })
    };
    let nozzle = |(end, is_fed): (Option<Point>, Signal<bool>)| {
        let d = format!("M{:.1} {:.1}H{:.1}", end?.x, centre.y, centre.x);
        Some(view! { <path class="pipe" class:lit=move || is_fed.get() && !is_passed_by() d=d /> })
    };
    let nozzles = [body.inlet, body.outlet].into_iter().zip(is_fed).map(nozzle).collect_view();
    let name = body.node.name(plant).to_owned();
    let shape = match own {
        Some(own) => vessel(station, plant, body, own, readings),
        None => view! { <g><circle class="tee" cx=centre.x cy=centre.y r="5" /><text x=centre.x y={centre.y - 15.0}>{name}</text></g> }.into_any(),
    };
    view! { <g>{nozzles}{shape}</g> }.into_any()
}

fn vessel(
    station: Station,
    plant: &Plant,
    body: &Body,
    vessel: Vessel,
    readings: Readings,
) -> AnyView {
    let (device, allowed) = match vessel {
        Vessel::Unit(unit) => (Some(Device::Unit(unit)), plant.units[unit].clean_after),
        Vessel::Tank(_) => (None, None),
    };
    let gauge = Memo::new(move |_| readings.read().get(&vessel).cloned().unwrap_or_default());
    let has_failed = Memo::new(move |_| {
        station
            .state
            .read()
            .as_ref()
            .zip(device)
            .is_some_and(|(state, it)| state.failed.contains(&it))
    });
    let style = move || {
        let (gauge, compiled) = (gauge.read(), station.setup.compiled.read());
        let plant = compiled.as_ref().and_then(|it| it.scenario.plant());
        let colour = plant.zip(gauge.load).map_or(7, |(plant, load)| colour_of(plant, load) % 8);
        format!("--level:{:.1}%;--colour:var(--load-{colour})", 100.0 * gauge.level)
    };
    let (name, Point { x, y }, size) = (body.node.name(plant), body.rect.min, body.rect.size());
    let words = Memo::new(move |_| match gauge.read().doing {
        None if has_failed.get() => "failed".to_owned(),
        None => "empty".to_owned(),
        Some(BarKind::Running) => cut(&gauge.read().label, LABEL_SIZE, size.x),
        Some(kind) => kind_name(kind).to_owned(),
    });
    let (middle, left) = (size.x / 2.0, Memo::new(move |_| gauge.read().uses_left));
    let uses = allowed.map(|allowed| {
        let pips = move || match left.get() {
            left if allowed > MOST_PIPS => format!("{left}/{allowed}"),
            left => "●".repeat(left as usize) + &"○".repeat(allowed.saturating_sub(left) as usize),
        };
        view! { <text x=middle y="47" role="img" aria-label=move || format!("{} of {allowed} uses left", left.get())>{pips}</text> }
    });
    let top = if allowed.is_some() { 15.0 } else { 20.0 };
    view! {
        <g class="vessel" class:failed=has_failed style=style transform=format!("translate({x:.1} {y:.1})") role="group" aria-label=name.to_owned()>
            <rect class="shell" width=size.x height=size.y rx="16" ry="10" />
            <rect class="level" width=size.x height=size.y rx="16" ry="10" />
            <text class="name" x=middle y=top>{cut(name, NAME_SIZE, size.x)}</text>
            <text x=middle y={top + 17.0}>{words}</text>
            {uses}
        </g>
    }
    .into_any()
}

fn cut(text: &str, size: f64, room: f64) -> String {
    let fits = |text: &str| text_width(text, size) <= room - 8.0;
    if fits(text) {
        return text.to_owned();
    }
    let shortened = text.char_indices().map(|(at, _)| format!("{}…", &text[..at]));
    shortened.take_while(|it| fits(it)).last().unwrap_or_default()
}
