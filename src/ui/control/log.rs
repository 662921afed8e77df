//! The panel that tells what has happened, and how long the controller took.

use leptos::prelude::*;

use super::fields::button;
use super::station::Station;
use crate::control::Note;
use crate::formats::counted;
use crate::formats::result::{csv_file, csv_text};
use crate::ui::browser::download;

const SHOWN: usize = 60;

pub fn log(station: Station) -> AnyView {
    let facts = move || {
        let state = station.state.read();
        let state = state.as_ref()?;
        let (mean, longest) = state.thinking.milliseconds();
        let decisions = counted(state.thinking.decisions as usize, "decision");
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
        let lines: String = station.notes.read().iter().map(line).collect();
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
        <p>{facts}</p>
        {breaches}
        {button("Export the log", Signal::derive(move || !station.notes.read().is_empty()), export)}
        <table class="log" aria-label="Latest entries of the log">
            <tbody>{move || station.notes.read().iter().rev().take(SHOWN).map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
