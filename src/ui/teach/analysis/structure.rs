//! The tabs that rest on the arcs alone: the invariants and the incidence matrix.

use std::sync::Arc;

use leptos::prelude::*;

use super::session::{Focus, Session, many, pending_sheet, place_sum, transition_sum};
use crate::analysis::{Incidence, initial_sum};
use crate::net::{PlaceId, TransitionId};
use crate::ui::teach::Classroom;
use crate::ui::teach::widgets::{group, heading, live, pager, paragraph, sheet, table};
use crate::ui::worker::teach::{Invariants, Report};

const MATRIX_ROWS: usize = 50;
const MATRIX_COLUMNS: usize = 30;

pub fn invariants(session: Session) -> Vec<AnyView> {
    vec![live(move || match session.invariants.answer.get().as_deref() {
        Some(Report::Invariants(found)) => listed(session, found.clone()),
        other => pending_sheet(other),
    })]
}

/// Picks count the place invariants first.
fn listed(session: Session, found: Invariants) -> Vec<AnyView> {
    let title = |count: Option<usize>, noun: &str| match count {
        Some(0) => heading(format!("No {noun}")),
        Some(count) => heading(many(count as u64, &format!("minimal {noun}"))),
        None => heading(format!("Too many {noun}s to find")),
    };
    let place_title = title(found.places.as_ref().map(Vec::len), "place invariant");
    let transition_title = title(found.transitions.as_ref().map(Vec::len), "transition invariant");
    let (sums, cycles) = (found.places.unwrap_or_default(), found.transitions.unwrap_or_default());
    let counts = [sums.len(), cycles.len()];
    let all = Arc::new((session.compiled(), sums, cycles));
    let [for_light, for_sums, for_cycles] = [(); 3].map(|()| all.clone());
    let shown = expect_context::<Classroom>().shown;
    session.light(move |pick| {
        let (compiled, sums, cycles) = &*for_light;
        let sum = pick.and_then(|pick| sums.get(pick));
        shown.write().invariant = sum.map(|sum| {
            let names = sum.iter().map(|term| compiled.net.places[term.0].name.clone());
            (names.collect(), initial_sum(&compiled.net, sum))
        });
        let cycle = pick?.checked_sub(sums.len()).and_then(|pick| cycles.get(pick));
        let places = sum.into_iter().flatten().map(|term| term.0).collect();
        let transitions = cycle.into_iter().flatten().map(|term| term.0).collect();
        Some(Focus { places, transitions, marking: None })
    });
    let sum = move |index: usize| {
        let (net, sum) = (&for_sums.0.net, &for_sums.1[index]);
        vec![format!("{} = {}", place_sum(net, sum), initial_sum(net, sum))]
    };
    let cycle = move |index: usize| vec![transition_sum(&for_cycles.0.net, &for_cycles.2[index])];
    let mut parts = vec![place_title];
    if counts[0] > 0 {
        let heads = ["These sums of tokens never change. Choose one to see it on the net."];
        parts.push(table(&heads, counts[0], Arc::new(sum), Some((session.pick, 0))));
    }
    parts.push(transition_title);
    if counts[1] > 0 {
        let heads = ["These firings together leave a marking as it was."];
        parts.push(table(&heads, counts[1], Arc::new(cycle), Some((session.pick, counts[0]))));
    }
    vec![sheet("Invariants", parts)]
}

/// Picks count the places first, and then the transitions.
pub fn matrix(session: Session) -> Vec<AnyView> {
    let compiled = session.compiled();
    let incidence = Arc::new(Incidence::new(&compiled.net));
    let (places, transitions) = (compiled.net.places.len(), compiled.net.transitions.len());
    let (rows, row_pages) = pager("Places", places, MATRIX_ROWS);
    let (columns, column_pages) = pager("Transitions", transitions, MATRIX_COLUMNS);
    let entries = incidence.clone();
    session.light(move |pick| {
        let (places, transitions) = match pick?.checked_sub(places) {
            None => (vec![pick?.into()], entries.by_place[pick?].iter().map(|it| it.0).collect()),
            Some(column) => {
                let changes = entries.by_transition.raw.get(column)?;
                (changes.iter().map(|it| it.0).collect(), vec![column.into()])
            }
        };
        Some(Focus { places, transitions, marking: None })
    });
    let head = move |scope: &'static str, name: &str, number: usize| {
        let (name, is_chosen) = (name.to_owned(), move || session.pick.get() == Some(number));
        view! {
            <th scope=scope>
                <button aria-pressed=move || is_chosen().to_string() on:click=move |_| session.pick.set(Some(number))>
                    {name}
                </button>
            </th>
        }
    };
    let grid = live(move || {
        let net = &compiled.net;
        let row = |row: usize| {
            let cell =
                |column: usize| match incidence.get(PlaceId::new(row), TransitionId::new(column)) {
                    0 => ("zero", "0".to_owned()),
                    gain @ 1.. => ("gain", gain.to_string()),
                    loss => ("loss", format!("−{}", -loss)),
                };
            let cells =
                columns.get().map(cell).map(|(class, text)| view! { <td class=class>{text}</td> });
            view! { <tr>{head("row", &net.places[row].name, row)}{cells.collect_view()}</tr> }
        };
        let heads = columns.get().map(|it| head("col", &net.transitions[it].name, places + it));
        let (heads, rows) = (heads.collect_view(), rows.get().map(row).collect_view());
        let table = view! {
            <table class="matrix">
                <thead><tr><td />{heads}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
        };
        vec![table.into_any()]
    });
    let about = paragraph(
        "muted",
        "The incidence matrix: what a firing of each transition adds to each place.",
    );
    vec![sheet(
        "Incidence matrix",
        vec![about, group("toolbar", vec![row_pages, column_pages]), grid],
    )]
}
