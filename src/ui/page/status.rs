//! The outcome of the search, in words.

use leptos::prelude::*;

use super::Page;
use super::menu::{Item, MenuButton};
use super::solver::Phase;
use crate::formats::counted;
use crate::scenario::{Scenario, Warning};
use crate::schedule::{Status, gap};
use crate::search::EngineName;
use crate::time::Value;
use crate::ui::worker::messages::Ending;

#[component]
pub fn Outcome(page: Page) -> impl IntoView {
    let solver = page.solver;
    let phase = Memo::new(move |_| solver.phase.get());
    let is_searching = move || phase.get() == Phase::Searching;
    let tone = move || match phase.get() {
        Phase::Ended(Ending { status: Status::Optimal, .. }) => "good",
        Phase::Ended(Ending { status: Status::Infeasible, .. }) | Phase::Failed(_) => "bad",
        Phase::Idle if page.document.error.read().is_some() => "bad",
        _ => "open",
    };
    let headline = Memo::new(move |_| headline(page));
    let can_act =
        move || matches!(phase.get(), Phase::Searching | Phase::Stopped | Phase::Failed(_));
    let engines = move || {
        let choose = |engine: EngineName| {
            Item::new(engine.name(), move || solver.engine.set(engine))
                .checked(solver.engine.get() == engine)
        };
        let has_horizon = page.document.compiled.get().is_some_and(|it| it.net.periods.is_some());
        let names = if has_horizon { &EngineName::WITHIN_HORIZON[..] } else { &EngineName::ALL };
        [Item::heading("Engine")].into_iter().chain(names.iter().copied().map(choose)).collect()
    };
    view! {
        <div class="outcome" data-tone=tone>
            <div class="words">
                // Being busy keeps a screen reader from reading out every improvement.
                <div role="status" aria-busy=move || is_searching().to_string()>{headline}</div>
                <div class="detail">{move || detail(page)}</div>
            </div>
            <button
                class="stop"
                hidden=move || !can_act()
                on:click=move |_| if is_searching() { solver.stop() } else { solver.restart() }
            >
                {move || if is_searching() { "Stop" } else { "Search again" }}
            </button>
            <MenuButton class="icon more" label="Engine" items=engines />
        </div>
    }
}

/// Why there is no result, and what the result does not take into account.
#[component]
pub fn Remarks(page: Page) -> impl IntoView {
    let cause = Memo::new(move |_| match page.solver.phase.get() {
        Phase::Ended(ending) => ending.cause,
        // The net editor asks for a goal in its own words.
        Phase::Failed(reason) => page
            .document
            .compiled
            .get()
            .and_then(|compiled| (!compiled.net.lacks_goal()).then_some(reason)),
        _ => None,
    });
    let warnings = Memo::new(move |_| {
        let compiled = page.document.compiled.get();
        let warnings = compiled.iter().flat_map(|compiled| &compiled.scenario.warnings);
        let words = |it: &Warning| sentence(&Warning { position: None, ..it.clone() }.to_string());
        warnings.map(words).collect::<Vec<_>>()
    });
    let warnings = move || {
        let items: Vec<_> = warnings.get().into_iter().map(|it| view! { <li>{it}</li> }).collect();
        (!items.is_empty())
            .then(|| view! { <ul class="remark" tabindex="0" aria-label="Warnings">{items}</ul> })
    };
    (move || cause.get().map(|it| view! { <p class="remark cause">{sentence(&it)}</p> }), warnings)
}

/// Which of the data are guesses.
#[component]
pub fn Assumptions(page: Page) -> impl IntoView {
    let assumed = Memo::new(move |_| {
        let compiled = page.document.compiled.get()?;
        Some(compiled.scenario.assumed.clone()).filter(|note| !note.is_empty())
    });
    move || assumed.get().map(|note| view! { <p class="remark"><b>"Assumed: "</b>{note}</p> })
}

/// With a capital and a full stop.
pub fn sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}

fn headline(page: Page) -> String {
    let Page { document, solver, .. } = page;
    let Some(compiled) = document.current_compiled() else {
        let words = if document.unread.get() { "Reading…" } else { "The scenario has an error" };
        return words.to_owned();
    };
    let scenario = &compiled.scenario;
    let best = solver.current().map(|solution| solution.schedule.value);
    let standing = || standing(scenario, best, solver.progress.get().bound);
    match (solver.phase.get(), best) {
        (Phase::Ended(Ending { status: Status::Optimal, .. }), Some(best)) => {
            format!("Optimal: {}", scenario.spell_value(best))
        }
        (Phase::Ended(Ending { status: Status::Infeasible, .. }), _) => {
            "Infeasible: no schedule exists".to_owned()
        }
        (Phase::Idle | Phase::Searching, None) => "Searching…".to_owned(),
        (Phase::Idle | Phase::Searching, _) => format!("Searching: {}", standing()),
        (Phase::Failed(_), None) if compiled.net.lacks_goal() => "Add a goal to solve".to_owned(),
        (Phase::Failed(_), None) => "Not solved".to_owned(),
        (Phase::Stopped | Phase::Failed(_), _) => format!("Stopped: {}", standing()),
        (Phase::Ended(_), _) => format!("Not proven: {}", standing()),
    }
}

fn standing(scenario: &Scenario, best: Option<Value>, bound: Value) -> String {
    let Some(best) = best else { return "no schedule found".to_owned() };
    let gap = gap(best, bound);
    format!("best {}, bound {}, {gap}", scenario.spell_value(best), scenario.spell_value(bound))
}

fn detail(page: Page) -> String {
    let Some(compiled) = page.document.current_compiled() else {
        let is_compiled = page.document.compiled.read().is_some() && !page.document.unread.get();
        return if is_compiled { "showing the last valid version" } else { "" }.to_owned();
    };
    let progress = page.solver.progress.get();
    let elapsed = match (progress.seconds * 1000.0).ceil() as u64 {
        milliseconds @ ..1000 => format!("{milliseconds} ms"),
        milliseconds => format!("{}.{} s", milliseconds / 1000, milliseconds % 1000 / 100),
    };
    let mut objective = compiled.scenario.objective().name().replace('-', " ");
    if !compiled.scenario.assumed.is_empty() {
        objective += " on assumed data";
    }
    if let Some(solution) = page.solver.current() {
        for (rate, chosen) in compiled.net.rates.iter().zip(&solution.run.rates) {
            objective += &format!(", {} = {chosen}", rate.name);
        }
    }
    let engine = match page.solver.engine.get() {
        EngineName::Auto => String::new(),
        engine => format!(", {}", engine.name()),
    };
    match page.solver.phase.get() {
        Phase::Failed(_) => String::new(),
        Phase::Ended(Ending { status: Status::Optimal, .. }) => {
            let best = if compiled.scenario.objective().is_maximised() { "most" } else { "least" };
            format!("{best} {objective}, proven in {elapsed}{engine}")
        }
        _ => {
            let nodes = counted(usize::try_from(progress.nodes).unwrap_or(usize::MAX), "node");
            format!("{objective}, {nodes} in {elapsed}{engine}")
        }
    }
}
