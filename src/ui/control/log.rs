//! The panel that tells what has happened, and how long the controller took.

use leptos::prelude::*;

use super::fields::{button, choice};
use super::station::Station;
use crate::control::Note;
use crate::formats::counted;
use crate::formats::result::{csv_file, csv_text};
use crate::ui::browser::download;

const SHOWN: usize = 60;

pub fn log(station: Station) -> AnyView {
    // Counted backwards, from 0 for the present run.
    let chosen = RwSignal::new(0_usize);
    let titles = Signal::derive(move || {
        let past = station.past_runs.read();
        ["This run".to_owned()]
            .into_iter()
            .chain(past.iter().rev().map(|run| run.title.clone()))
            .collect::<Vec<_>>()
    });
    let notes = move || match chosen.get().checked_sub(1) {
        Some(back) => station
            .past_runs
            .read()
            .iter()
            .rev()
            .nth(back)
            .map(|run| run.log.clone())
            .unwrap_or_default(),
        None => station.log(),
    };
    let has_notes = Signal::derive(move || {
        chosen.get() > 0
            || !station.notes.read().is_empty()
            || !station.board_notes.read().is_empty()
    });
    let facts = move || {
        let state = station.state.read();
        let state = state.as_ref()?;
        let (mean, longest) = state.decision_times.milliseconds();
        let decisions = counted(state.decision_times.decisions as usize, "decision");
        let monitor = match (&state.alarm, state.invariants) {
            (Some(alarm), _) => alarm.clone(),
            (None, Some(count)) => {
                format!("The monitor finds no fault in {}", counted(count, "place invariant"))
            }
            (None, None) => "The net is too large for the invariant monitor".to_owned(),
        };
        Some(format!("{decisions}: {mean:.2} ms on average, {longest:.1} ms at most. {monitor}."))
    };
    let row = |note: &Note| {
        let (time, text) = (note.time.to_string(), note.text.clone());
        view! { <tr class=note.kind.name()><td class="number">{time}</td><td>{text}</td></tr> }
    };
    let export = move || {
        let line = |it: &Note| format!("{},{},{}\r\n", it.time, it.kind.name(), csv_text(&it.text));
        let lines: String = notes().iter().map(line).collect();
        if download("run.csv", csv_file(format!("time,kind,text\r\n{lines}")).as_bytes()).is_err() {
            station.app.notify("The browser refused the download");
        }
    };
    let breaches = move || {
        let breaches = station.ending.get().map(|ending| ending.breaches).unwrap_or_default();
        let words =
            breaches.into_iter().take(SHOWN).map(|it| format!("Forced to break a limit: {it}"));
        words.map(|words| view! { <p class="alarm">{words}</p> }).collect_view()
    };
    view! {
        <div hidden=move || station.past_runs.read().is_empty()>{choice("Run", titles, chosen, move |at| chosen.set(at))}</div>
        <div hidden={move || chosen.get() > 0}><p>{facts}</p>{breaches}</div>
        {button("Export the log", has_notes, export)}
        <table class="log" aria-label="Latest entries of the log">
            <tbody>{move || notes().iter().rev().take(SHOWN).map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
