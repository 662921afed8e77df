//! The plant as a piping diagram, with the open routes lit and the vessels filling.

mod valve;
mod vessel;

use std::collections::BTreeSet;
use std::sync::Arc;

use leptos::prelude::*;

use super::station::Station;
use crate::control::board::{Position, natural_order};
use crate::control::mimic::{Body, DrawnPipe, Sheet, gauges, transfers};
use crate::net::Vessel;
use crate::scenario::{Device, PipeEnd, Plant, Point, ValveId};
use crate::ui::stage::derived;
use valve::{Valves, lamp, symbol};

/// Below this its labels cannot be read, so it scrolls.
const LEAST_SCALE: f64 = 0.62;
const MOST_SCALE: f64 = 1.6;

pub fn diagram(station: Station, plant: &Plant, time: Signal<f64>) -> AnyView {
    let sheet = Arc::new(Sheet::new(plant));
    let readings = Memo::new(move |_| {
        let read = station.playback.get().and_then(|it| {
            Some(gauges(
                it.compiled.scenario.plant()?,
                &it.compiled.net,
                &it.replay,
                &it.chart,
                time.get(),
            ))
        });
        read.unwrap_or_default()
    });
    let valves = Valves::new(station);
    let lit = lit_pipes(station, sheet.clone(), valves, time);
    let lines = |is_top: bool| {
        let sheet = sheet.clone();
        move || {
            let lit = lit.read();
            let own = sheet.pipes.iter().enumerate().filter(|(at, _)| !is_top || lit.contains(at));
            own.map(|(_, pipe)| outline(pipe)).collect::<String>()
        }
    };
    let body = |body: &Body| {
        let is_fed = |is_own: fn(&DrawnPipe) -> Option<PipeEnd>| {
            let own: Vec<usize> = (0..sheet.pipes.len())
                .filter(|&at| is_own(&sheet.pipes[at]) == Some(body.node))
                .collect();
            Signal::derive(move || own.iter().any(|at| lit.read().contains(at)))
        };
        vessel::body(station, plant, body, readings, [is_fed(|it| it.to), is_fed(|it| it.from)])
    };
    let outside = |(name, at): &(String, Point)| view! { <text class="outside" x=at.x y=at.y>{name.clone()}</text> };
    let piped: BTreeSet<ValveId> =
        sheet.pipes.iter().filter_map(|pipe| Some(pipe.valve?.0)).collect();
    let mut loose: Vec<ValveId> = plant.valves.indices().filter(|it| !piped.contains(it)).collect();
    loose.sort_by_key(|&valve| natural_order(&plant.valves[valve]));
    let (Point { x: width, y: height }, has_no_lamps) = (sheet.size, loose.is_empty());
    let sizes = format!(
        "min-width:{:.0}px;min-height:{:.0}px;max-width:calc({:.0}px * var(--zoom))",
        width * LEAST_SCALE,
        height * LEAST_SCALE,
        width * MOST_SCALE
    );
    // A flat diagram leaves the height that it cannot use to the chart.
    let ceiling = has_no_lamps
        .then(|| format!("max-height:calc({:.0}px * var(--zoom))", height * MOST_SCALE));
    view! {
        <div class="mimic" style=ceiling.unwrap_or_default() role="region" aria-label="Plant" tabindex="0">
            <div class="drawing" style=sizes>
                <svg viewBox=format!("0 0 {width} {height}")>
                    <path class="pipe" d=lines(false) />
                    <path class="pipe lit" d=lines(true) />
                    {sheet.bodies.iter().map(body).collect_view()}
                    {sheet.pipes.iter().filter_map(|pipe| pipe.outside.as_ref()).map(outside).collect_view()}
                    {sheet.pipes.iter().filter_map(|pipe| pipe.valve).map(|(id, at)| symbol(valves, plant, id, at)).collect_view()}
                </svg>
            </div>
            <div class="valves" hidden=has_no_lamps>
                {loose.into_iter().map(|valve| lamp(valves, plant, valve)).collect_view()}
            </div>
        </div>
    }
    .into_any()
}

/// By position: those whose valve is open, and the routes that a batch is taking.
fn lit_pipes(
    station: Station,
    sheet: Arc<Sheet>,
    valves: Valves,
    time: Signal<f64>,
) -> Memo<BTreeSet<usize>> {
    let moves = derived(move || {
        let playback = station.playback.get()?;
        Some(transfers(
            playback.compiled.scenario.plant()?,
            &playback.compiled.net,
            &playback.replay,
        ))
    });
    Memo::new(move |_| {
        let (moves, time) = (moves.read(), time.get());
        let taken = moves.iter().flatten().filter(|it| (it.start..it.end).contains(&time));
        let taken: BTreeSet<(Vessel, Vessel)> = taken.map(|it| it.route).collect();
        let is_lit = |pipe: &DrawnPipe| match pipe.valve {
            Some((valve, _)) => valves.position(Device::Valve(valve)) == Position::Open,
            None => {
                let [from, to] = [pipe.from, pipe.to].map(|end| end.and_then(PipeEnd::vessel));
                from.zip(to).is_some_and(|route| taken.contains(&route))
            }
        };
        (0..sheet.pipes.len()).filter(|&at| is_lit(&sheet.pipes[at])).collect()
    })
}

/// A route ends in an arrow. A valve's pipe does not, since it may carry flow either way.
fn outline(pipe: &DrawnPipe) -> String {
    let corners: Vec<String> =
        pipe.points.iter().map(|at| format!("{:.1} {:.1}", at.x, at.y)).collect();
    format!("M{}{}", corners.join("L"), if pipe.valve.is_none() { "m3 -5l6 5l-6 5" } else { "" })
}
