//! A schedule as a partial order, and all partial words of a net.

mod graph;
mod words;

use std::sync::Arc;

use leptos::prelude::*;

pub use words::WordsTab;

use super::Focus;
use super::compare::chart;
use super::drawing::figure;
use super::sheet::{Sheet, number, words as cell};
use crate::formats::counted;
use crate::ui::stage::derived;
use crate::ui::state::AppState;
use graph::{Graph, MOST_FIRINGS};

const HEADS: &[&str] = &["Task", "#Start", "#End", "#Slack", "Directly after"];

#[component]
pub fn OrderTab(focus: Focus) -> impl IntoView {
    let app = expect_context::<AppState>();
    let playback = derived(move || Some(app.solution.get()?.playback.clone()));
    let graph = derived(move || Graph::new(playback.get()?).map(Arc::new));
    let svg =
        Memo::new(move |_| graph.get().map(|it| it.draw(focus.pick.get())).unwrap_or_default());
    let on_pick = Callback::new(move |task| focus.pick.set(Some(task)));
    let row = move |at: usize| {
        let graph = graph.get()?;
        let (task, looks) = (graph.tasks.get(at)?, &graph.looks);
        let after: Vec<&str> = task.after.iter().map(|&cause| &*looks[cause].name).collect();
        let times = [task.stay.arrived, looks[at].end, task.slack].map(|time| number(Some(time)));
        let cells = [cell(&looks[at].name)].into_iter().chain(times);
        Some(cells.chain([cell(after.join(", "))]).collect())
    };
    let sheet = Sheet {
        label: "Tasks",
        heads: HEADS,
        count: Signal::derive(move || graph.get().map_or(0, |graph| graph.tasks.len())),
        row: Callback::new(move |at| row(at).unwrap_or_default()),
        chosen: focus.pick.into(),
        on_pick: Some(on_pick),
    };
    let summary = move || {
        let tasks = &graph.get()?.tasks;
        let critical = tasks.iter().filter(|task| task.slack.is_zero()).count();
        Some(format!(
            "{}, {critical} of them critical: they have no slack",
            counted(tasks.len(), "task")
        ))
    };
    let notice = move || match (playback.read().is_some(), graph.read().is_some()) {
        (false, _) => "The partial order appears here once there is a schedule.".to_owned(),
        (_, false) => {
            format!("Nothing to show: the schedule is past the limit of {MOST_FIRINGS} firings.")
        }
        _ => String::new(),
    };
    view! {
        <div class="toolbar"><p class="verdict">{summary}</p></div>
        <p class="empty">{notice}</p>
        <div class="view order" class:waiting=move || graph.read().is_none()>
            {figure("Partial order", svg, on_pick)}
            <div class="split">
                {sheet.show()}
                {chart(playback.into(), Signal::stored(0.0), "Schedule".to_owned())}
            </div>
        </div>
    }
}
