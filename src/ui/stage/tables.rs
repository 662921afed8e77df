//! What the canvases show, as tables.

use std::sync::Arc;

use leptos::prelude::*;

use super::pointing::meaning;
use crate::formats::figure::kind_name;
use crate::net::PlaceId;
use crate::net::view::{Marking, rounded};
use crate::ui::state::{AppState, Compiled, Playback};

/// A page of rows is quick to build, however long the table.
const PAGE: usize = 100;

/// The cells of a row, and the place that it is about.
type Row = (Vec<String>, Option<PlaceId>);

#[component]
pub fn ChartTable() -> impl IntoView {
    let app = expect_context::<AppState>();
    move || {
        let solution = app.solution.get()?;
        let (count, compiled) = (solution.chart.bars.len(), solution.compiled.clone());
        let plots = plot_table(&solution);
        let row = move |index: usize| {
            let bar = &solution.chart.bars[index];
            let cells = vec![
                solution.chart.rows[bar.row].name.clone(),
                bar.detail.clone(),
                kind_name(bar.kind).to_owned(),
                bar.from.to_string(),
                bar.to.to_string(),
                if bar.critical { "yes" } else { "" }.to_owned(),
            ];
            (cells, Some(bar.place))
        };
        let heads = &["Where", "What", "State", "From", "To", "Critical"];
        let bars = table(compiled, "Schedule", heads, count, Arc::new(row));
        Some(sheet("Schedule table", (bars, plots).into_any()))
    }
}

/// The corners of the graphs of levels and rates, if there are any.
fn plot_table(playback: &Playback) -> Option<AnyView> {
    let corners = playback.chart.plots.iter().flat_map(|plot| {
        let row = &playback.chart.rows[plot.row];
        plot.points.iter().map(|(time, height)| {
            (vec![row.name.clone(), time.to_string(), height.to_string()], row.place)
        })
    });
    let rows: Vec<Row> = corners.collect();
    let (count, heads) = (rows.len(), &["What", "Time", "Amount or rate"]);
    let row = Arc::new(move |index: usize| rows[index].clone());
    (count > 0).then(|| table(playback.compiled.clone(), "Levels and rates", heads, count, row))
}

#[component]
pub fn NetTable(#[prop(into)] marking: Signal<Arc<Marking>>) -> impl IntoView {
    let app = expect_context::<AppState>();
    let tokens = Memo::new(move |_| {
        marking.get().held.iter().map(|held| (held.place, held.tokens)).collect::<Vec<_>>()
    });
    let levels = Memo::new(move |_| {
        marking.get().levels.iter().map(|it| (it.place, rounded(it.amount))).collect::<Vec<_>>()
    });
    move || {
        let compiled = app.compiled.get()?;
        let (for_places, for_transitions) = (compiled.clone(), compiled.clone());
        let place = move |index: usize| {
            let (id, place) = (PlaceId::new(index), &for_places.net.places[index]);
            let held: u64 =
                tokens.read().iter().filter(|at| at.0 == id).map(|at| u64::from(at.1)).sum();
            let level = levels.read().iter().find(|at| at.0 == id).map(|at| at.1.clone());
            let cells = vec![
                place.name.clone(),
                level.unwrap_or(held.to_string()),
                place.delay.to_string(),
                place.max_wait.map(|wait| wait.to_string()).unwrap_or_default(),
                place.capacity_in_words().unwrap_or_default(),
            ];
            (cells, Some(id))
        };
        let transition = move |index: usize| {
            let (net, at) = (&for_transitions.net, &for_transitions.net.transitions[index]);
            ([at.name.clone()].into_iter().chain(net.sides_in_words(at)).collect(), None)
        };
        let (places, transitions) = (compiled.net.places.len(), compiled.net.transitions.len());
        let heads = &["Place", "Tokens", "Delay", "Longest wait", "Capacity"];
        let first = table(compiled.clone(), "Places", heads, places, Arc::new(place));
        let heads = &["Transition", "Takes from", "Puts in", "Unless"];
        let second = table(compiled, "Transitions", heads, transitions, Arc::new(transition));
        Some(sheet("Net tables", (first, second).into_any()))
    }
}

fn sheet(label: &'static str, tables: AnyView) -> AnyView {
    view! { <div class="sheet" role="region" tabindex="0" aria-label=label>{tables}</div> }
        .into_any()
}

fn table(
    compiled: Arc<Compiled>,
    caption: &'static str,
    heads: &'static [&'static str],
    count: usize,
    row: Arc<dyn Fn(usize) -> Row + Send + Sync>,
) -> AnyView {
    let pointed = expect_context::<AppState>().pointed;
    let first = RwSignal::new(0);
    let shown = move || first.get()..count.min(first.get() + PAGE);
    let rows = move || {
        let rows = shown().map(|index| {
            let (cells, place) = row(index);
            let about = place.map(|place| meaning(&compiled.net, place));
            view! {
                <tr
                    class:lit=move || about.is_some() && pointed.get() == about
                    on:pointerenter=move |_| pointed.set(about)
                    on:pointerleave=move |_| pointed.set(None)
                >
                    {cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}
                </tr>
            }
        });
        rows.collect_view()
    };
    let pager = (count > PAGE).then(|| {
        view! {
            <p class="pager">
                <button type="button" disabled=move || first.get() == 0 on:click=move |_| *first.write() -= PAGE>
                    "Previous"
                </button>
                {move || format!("{} to {} of {count}", shown().start + 1, shown().end)}
                <button type="button" disabled=move || shown().end == count on:click=move |_| *first.write() += PAGE>
                    "Next"
                </button>
            </p>
        }
    });
    let heads = heads.iter().map(|&head| view! { <th scope="col">{head}</th> }).collect_view();
    view! {
        <table>
            <caption>{caption}</caption>
            <thead><tr>{heads}</tr></thead>
            <tbody>{rows}</tbody>
        </table>
        {pager}
    }
    .into_any()
}
