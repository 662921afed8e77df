//! The first plan, as thin bars under those of the run.

use std::collections::BTreeMap;

use leptos::prelude::*;

use super::station::Station;
use crate::formats::figure::ChartFigure;
use crate::net::view::colour_of;
use crate::schedule::{Bar, BarKind};
use crate::ui::stage::ChartPort;
use crate::ui::state::Playback;

/// Of a row's height.
const THICKNESS: f64 = 0.2;
const COLOURS: usize = 8;

/// To be laid over the chart of `port`.
pub fn baseline(station: Station, port: ChartPort) -> impl IntoView {
    let bars = move || {
        let (plan, _) = station.baseline.get()?;
        let paths = port.with_figure(|figure| outlines(figure, &plan))?;
        let path = |(colour, d)| view! { <path d=d style=format!("fill:var(--load-{colour})") /> };
        Some(paths.into_iter().map(path).collect_view())
    };
    let view_box = move || port.with_figure(|it| format!("0 0 {} {}", it.size.x, it.size.y));
    view! { <svg class="baseline" viewBox=view_box aria-hidden="true">{bars}</svg> }
}

/// A path for each colour.
fn outlines(figure: &ChartFigure, plan: &Playback) -> BTreeMap<usize, String> {
    let (frame, mut paths) = (figure.frame(), BTreeMap::<_, String>::new());
    // A pool can have more rows in one chart than in the other.
    let places = figure.chart.rows.iter().map(|row| row.name.split(" #").next());
    let mut rows = BTreeMap::<_, Vec<usize>>::new();
    places.enumerate().for_each(|(at, name)| rows.entry(name).or_default().push(at));
    let row_of = |bar: &Bar| {
        let mut parts = plan.chart.rows[bar.row].name.split(" #");
        let own = rows.get(&parts.next())?;
        let exact =
            own.iter().find(|&&at| figure.chart.rows[at].name == plan.chart.rows[bar.row].name);
        exact.or(own.first()).copied()
    };
    for bar in
        plan.chart.bars.iter().filter(|it| matches!(it.kind, BarKind::Running | BarKind::Cleaning))
    {
        let Some(row) = row_of(bar).and_then(|row| frame.row(row)) else { continue };
        let (left, right) =
            (frame.x(bar.from.to_f64()).max(row.min.x), frame.x(bar.to.to_f64()).min(row.max.x));
        let colour = match plan.compiled.scenario.plant() {
            Some(plant) => bar.load.map_or(COLOURS - 1, |load| colour_of(plant, load)),
            None => bar.place.index(),
        };
        if left < right {
            let (height, width) =
                ((THICKNESS * frame.row_height).clamp(3.0, 7.0), (right - left).max(1.5));
            let piece =
                format!("M{left:.1} {:.1}h{width:.1}v{height:.1}h-{width:.1}z", row.max.y - height);
            paths.entry(colour % COLOURS).or_default().push_str(&piece);
        }
    }
    paths
}
