//! Methods, and storage policies, side by side.

mod rows;

use std::sync::Arc;

use leptos::prelude::*;

use super::Focus;
use super::controls::{Options, STRENGTHS, STUDIES, select};
use super::inquiry::Inquiry;
use super::sheet::Sheet;
use crate::scenario::{BeyondStorage, Plant};
use crate::search::automata::Switches;
use crate::search::teaching::{Contender, Study};
use crate::ui::stage::{ChartPort, ChartView, derived};
use crate::ui::state::{Compiled, Playback};
use crate::ui::worker::explore::{Question, Report};
use rows::{HEADS, IMMEDIATE, LAZINESS, Row, SLEEP, SWITCH_HEADS};

const SECONDS: Options<u32> = &[(2, "", "2 s"), (10, "", "10 s"), (60, "", "60 s")];

#[component]
pub fn CompareTab(focus: Focus) -> impl IntoView {
    let (rows, seconds) = (RwSignal::new(Vec::<Row>::new()), RwSignal::new(SECONDS[0].0));
    let usual = Switches::default();
    let (immediate, laziness) = (RwSignal::new(usual.immediate), RwSignal::new(usual.laziness));
    let sleep = RwSignal::new(usual.sleep);
    let beyond_storage = RwSignal::new(None::<String>);
    let ask = move |compiled: &Compiled| {
        let (study, strength) = (focus.study.get(), focus.strength.get());
        let mut contenders = study.contenders(&compiled.scenario, strength);
        let own =
            Switches { immediate: immediate.get(), laziness: laziness.get(), sleep: sleep.get() };
        if study == Study::Reductions {
            contenders.retain(|other| *other != Contender::Reductions(own, strength));
            contenders.insert(0, Contender::Reductions(own, strength));
        }
        let plant = compiled.scenario.plant().filter(|_| study == Study::Storage);
        beyond_storage.set(plant.and_then(Plant::beyond_storage).map(in_words));
        rows.set(contenders.iter().cloned().map(Row::new).collect());
        Question::Compare(contenders, seconds.get())
    };
    let inquiry = Inquiry::new(ask, move |compiled, report| {
        if let Report::Entry(entry) = report
            && let Some(row) = rows.write().iter_mut().find(|row| row.entry.is_none())
        {
            row.settle(compiled, entry);
        }
    });
    let study = Memo::new(move |_| focus.study.get());
    let (reset, nothing) = (Callback::new(move |()| focus.reset()), Callback::new(|()| ()));
    let chosen =
        Memo::new(move |_| focus.pick.get().filter(|&at| at < rows.read().len()).unwrap_or(0));
    let body = move || {
        let sheet = Sheet {
            label: "Comparison",
            heads: if study.get() == Study::Reductions { SWITCH_HEADS } else { HEADS },
            count: Signal::derive(move || rows.read().len()),
            row: Callback::new(move |at| rows::cells(&rows.read(), at)),
            chosen: Signal::derive(move || Some(chosen.get())),
            on_pick: Some(Callback::new(move |at| focus.pick.set(Some(at)))),
        };
        let details = match study.get() {
            Study::Storage => all_charts(rows),
            _ => one_chart(rows, chosen),
        };
        (sheet.show(), details)
    };
    let is_switching = move || study.get() == Study::Reductions;
    view! {
        <div class="toolbar">
            {select("Compare", STUDIES, focus.study, reset)}
            {select("Time for each", SECONDS, seconds, nothing)}
            <Show when=is_switching>{select("Estimate", STRENGTHS, focus.strength, nothing)}</Show>
            <p class="caption">{move || about(study.get(), rows.read().is_empty())}</p>
        </div>
        <Show when=is_switching>
            <div class="toolbar">
                {select("Immediate traces", IMMEDIATE, immediate, reset)}
                {select("Non-laziness", LAZINESS, laziness, reset)}
                {select("Sleep sets", SLEEP, sleep, reset)}
            </div>
        </Show>
        {move || beyond_storage.get().map(|words| view! { <p class="remark">{words}</p> })}
        <Show when=move || inquiry.has_failed()>{inquiry.notice()}</Show>
        <div class="view compare" class:waiting=move || inquiry.has_failed()>{body}</div>
    }
}

fn in_words(BeyondStorage { is_all, cause, hint }: BeyondStorage) -> String {
    let extent = if is_all { "this plant" } else { "a part of this plant" };
    format!("Storage has no effect on {extent}, as {cause} ({hint}).")
}

fn about(study: Study, is_empty: bool) -> &'static str {
    match study {
        Study::Engines => "Each engine has nodes of its own kind.",
        Study::Estimates => "Best first without an estimate is Dijkstra's search.",
        Study::Reductions => "The first row is the one set below.",
        Study::Rules => "A rule starts what can start first, and breaks ties.",
        Study::Storage if is_empty => "A drawn net has no storage policy to vary.",
        Study::Storage => "Each policy applies after every unit.",
    }
}

/// The schedule of the chosen row, and how its search went.
fn one_chart(rows: RwSignal<Vec<Row>>, chosen: Memo<usize>) -> AnyView {
    let playback = derived(move || rows.read().get(chosen.get())?.playback.clone());
    let plot = Memo::new(move |_| rows.read().get(chosen.get()).map(Row::plot).unwrap_or_default());
    view! {
        <div class="split">
            {chart(playback.into(), Signal::stored(0.0), "Schedule of the chosen row".to_owned())}
            {crate::ui::stage::progress_plot(plot)}
        </div>
    }
    .into_any()
}

/// On one time scale.
fn all_charts(rows: RwSignal<Vec<Row>>) -> AnyView {
    let end = Signal::derive(move || {
        let rows = rows.read();
        let playbacks = rows.iter().filter_map(|row| row.playback.as_ref());
        playbacks.map(|playback| playback.chart.makespan.to_f64()).fold(0.0, f64::max)
    });
    let names = Memo::new(move |_| {
        let rows = rows.read();
        let charted = rows.iter().enumerate().filter(|(_, row)| !matches!(row.entry, Some(Err(_))));
        charted.map(|(at, row)| (at, row.name())).collect::<Vec<_>>()
    });
    let card = move |(at, name): (usize, String)| {
        let playback = derived(move || rows.read().get(at)?.playback.clone());
        let value = move || rows.read().get(at).map(Row::value).unwrap_or_default();
        view! {
            <figure>
                <figcaption><b>{name.clone()}</b> " " {value}</figcaption>
                {chart(playback.into(), end, format!("Schedule for: {name}"))}
            </figure>
        }
    };
    let cards = move || names.get().into_iter().map(card).collect_view();
    view! { <div class="sheet charts" role="region" tabindex="0" aria-label="Charts">{cards}</div> }
        .into_any()
}

pub fn chart(playback: Signal<Option<Arc<Playback>>>, end: Signal<f64>, label: String) -> AnyView {
    let port = ChartPort::new(playback).until(end);
    let on_gesture = Callback::new(move |gesture| port.navigate(gesture));
    let (cursor, pointed) = (Signal::stored(None), Signal::stored(None));
    view! {
        <div class="picture" class:waiting=move || playback.read().is_none()>
            <ChartView port cursor pointed shows_critical=true label on_gesture />
        </div>
    }
    .into_any()
}
