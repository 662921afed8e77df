//! The chart of the best schedule, tied to the clock and to what is pointed at.

use leptos::prelude::*;

use super::Pane;
use super::chart_view::{ChartPort, ChartView};
use super::clock::Clock;
use super::gestures::Gesture;
use super::pointing::meaning;
use super::tables::ChartTable;
use super::tools::{Switch, Tip, Tooltip, ViewTools};
use crate::formats::counted;
use crate::formats::figure::{ChartFigure, kind_name};
use crate::scenario::{Point, Scenario};
use crate::schedule::Bar;
use crate::ui::state::AppState;

const CRITICAL: &str = "M2 5h6v5h5v5h5";

#[derive(Clone, Copy)]
pub struct ChartControls {
    port: ChartPort,
    shows_critical: RwSignal<bool>,
    as_table: RwSignal<bool>,
}

impl ChartControls {
    pub fn new(app: AppState, clock: Clock) -> Self {
        let port = ChartPort::new(clock.playback);
        Effect::new(move || {
            app.opened.track();
            port.fit();
        });
        Self { port, shows_critical: RwSignal::new(true), as_table: RwSignal::new(false) }
    }
}

#[component]
pub fn ChartPane(clock: Clock, controls: ChartControls) -> impl IntoView {
    let app = expect_context::<AppState>();
    let ChartControls { port, shows_critical, as_table } = controls;
    let cursor = Memo::new(move |_| clock.time());
    Effect::new(move || _ = cursor.get().map(|time| port.keep_in_sight(time)));
    // It has about its height before there is a schedule, so that the net does not jump.
    let height = Memo::new(move |_| {
        let units = || Some(app.compiled.get()?.scenario.plant()?.units.len());
        let rows = app.solution.get().map(|solution| solution.chart.rows.len()).or_else(units);
        ChartFigure::height_of_rows(rows.unwrap_or(0))
    });
    let label = Signal::derive(move || {
        let words = port.with_figure(|ChartFigure { scenario, chart, .. }| {
            let (rows, end) =
                (counted(chart.rows.len(), "row"), scenario.spell_time(chart.makespan));
            format!("Gantt chart of {rows}, ending at {end}")
        });
        words.unwrap_or_else(|| "Gantt chart, empty".to_owned())
    });
    let has_plots = move || app.compiled.get().is_some_and(|it| it.net.periods.is_some());
    let levels = Memo::new(move |_| {
        Some(clock.timeline.get()?.levels(clock.moment.get().unwrap_or_default()))
    });
    let tip = RwSignal::new(None);
    let is_scrubbing = StoredValue::new(false);
    let seek =
        move |at: Point| _ = port.with_figure(|figure| clock.seek(figure.frame().time(at.x)));
    let on_gesture = Callback::new(move |gesture| match gesture {
        Gesture::Press { at, .. } => {
            let is_on_axis = port.with_figure(|figure| at.y > figure.frame().plot.max.y);
            is_scrubbing.set_value(is_on_axis == Some(true));
        }
        Gesture::Drag { to: at, .. } | Gesture::Release { at, .. } if is_scrubbing.get_value() => {
            seek(at)
        }
        Gesture::Hover(at) | Gesture::Release { at, is_click: true } => {
            tip.set(point_at(app, port, Some(at)))
        }
        _ => {
            tip.set(point_at(app, port, None));
            port.navigate(gesture);
        }
    });
    view! {
        <div class="pane chart-pane" class:tall=has_plots style=move || format!("--wanted:{}px", height.get())>
            <div class="picture" hidden=as_table>
                <ChartView port cursor pointed=app.pointed shows_critical label on_gesture levels />
                <Tooltip surface=port.surface tip />
                <Show when=move || app.solution.with(Option::is_none)>
                    <p class="empty">"The chart appears here once there is a schedule."</p>
                </Show>
            </div>
            <Show when=move || as_table.get()>
                <ChartTable />
            </Show>
        </div>
    }
}

#[component]
pub fn ChartTools(controls: ChartControls, enlarged: RwSignal<Option<Pane>>) -> impl IntoView {
    let ChartControls { port, shows_critical, as_table } = controls;
    let on_gesture = Callback::new(move |gesture| port.navigate(gesture));
    view! {
        <div class="tools chart-tools" role="group" aria-label="Chart">
            <Switch label="Mark the critical path" icon=CRITICAL on=shows_critical />
            <ViewTools pane=Pane::Chart surface=port.surface on_gesture as_table enlarged />
        </div>
    }
}

/// Lights up the bar or the row at a point, and returns what to say about it.
fn point_at(app: AppState, port: ChartPort, at: Option<Point>) -> Option<Tip> {
    let solution = app.solution.get_untracked()?;
    let (chart, compiled) = (&solution.chart, &solution.compiled);
    let found =
        at.and_then(|at| port.with_figure(|figure| (figure.bar_at(at), figure.name_at(at))));
    let (bar, row) = found.unwrap_or_default();
    let bar = bar.map(|bar| &chart.bars[bar]);
    let place = bar.map(|bar| bar.place).or_else(|| chart.rows[row?].place);
    let pointed = place.map(|place| meaning(&compiled.net, place));
    if pointed != app.pointed.get_untracked() {
        app.pointed.set(pointed);
    }
    Some(Tip { at: at?, lines: describe(&compiled.scenario, &chart.rows[bar?.row].name, bar?) })
}

fn describe(scenario: &Scenario, row: &str, bar: &Bar) -> Vec<String> {
    let [to, length] = [bar.to, bar.to - bar.from].map(|time| scenario.spell_time(time));
    let mut lines = vec![
        bar.detail.clone(),
        format!("{row}: {} for {length}", kind_name(bar.kind)),
        format!("from {} to {to}", bar.from),
    ];
    lines.extend(bar.critical.then(|| "on the critical path".to_owned()));
    lines
}
