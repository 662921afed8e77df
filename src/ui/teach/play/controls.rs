//! The buttons of the game: one for each transition that can fire, and those for time and undo.

use leptos::prelude::*;
use web_sys::SubmitEvent;

use super::Table;
use crate::analysis::Standing;
use crate::net::TransitionId;
use crate::scenario::limits;
use crate::time::Ticks;
use crate::ui::browser::focus_soon;
use crate::ui::stage::Switch;
use crate::ui::state::AppState;
use crate::ui::teach::widgets::{button, live, pager, paragraph};

const MOVES_PER_PAGE: usize = 60;
const TABLE: &str = "M3 4h14v12H3zM3 8h14M3 12h14M8 4v12";

/// A button that is used goes away, so the keyboard moves on to the next thing to do.
fn keep_focus() {
    let next = [".moves button:enabled", ".passing button:enabled", ".by-hand .undo:enabled"];
    focus_soon(next.map(str::to_owned).to_vec());
}

#[component]
pub fn Moves(table: Table) -> impl IntoView {
    let Table { hand, enabled, .. } = table;
    let fire = move |id: TransitionId| {
        hand.play(&|game, net| game.fire(net, id));
        keep_focus();
    };
    let moves = live(move || {
        let (Some(round), enabled) = (hand.round.get(), enabled.get()) else { return Vec::new() };
        if enabled.is_empty() {
            let is_open = round.standing == Standing::Open;
            return vec![paragraph(
                "muted",
                if is_open { "Nothing yet. Let time pass." } else { "Nothing." },
            )];
        }
        let (shown, pages) = pager("Transitions", enabled.len(), MOVES_PER_PAGE);
        let buttons = move || {
            let name = |id: TransitionId| round.compiled.net.transitions[id].name.clone();
            enabled[shown.get()].iter().map(|&id| button(name(id), move || fire(id))).collect()
        };
        vec![live(buttons), pages]
    });
    view! {
        <div class="toolbar moves" role="group" aria-label="Can fire now">
            <span class="muted">"Can fire:"</span>
            {moves}
        </div>
    }
}

#[component]
pub fn Controls(table: Table) -> impl IntoView {
    let app = expect_context::<AppState>();
    let Table { hand, wants_finish, as_table, .. } = table;
    let typed = RwSignal::new(String::new());
    let next =
        Memo::new(move |_| hand.round.get().and_then(|it| it.game.next_moment(&it.compiled.net)));
    let now =
        move || hand.round.get().map(|it| it.compiled.scenario.spell_time(it.game.position.now));
    let is_fresh = move || hand.round.get().is_none_or(|round| round.game.moves() == 0);
    let cannot_finish = move || {
        hand.round
            .get()
            .is_none_or(|it| it.standing != Standing::Open || it.compiled.net.goals.is_empty())
    };
    let pass = move |event: SubmitEvent| {
        event.prevent_default();
        match wait(table, typed.read().trim(), next.get()) {
            Ok(()) => keep_focus(),
            Err(reason) => return app.notify(reason),
        }
        typed.set(String::new());
    };
    view! {
        <footer class="toolbar">
            <b class="now" aria-live="polite">"Time " {now}</b>
            <form class="passing" on:submit=pass>
                <button class="primary" disabled=move || next.get().is_none() && typed.read().is_empty()>
                    "Let time pass"
                </button>
                <label>
                    "until"
                    <input
                        inputmode="decimal"
                        placeholder=move || next.get().map(|time| time.to_string())
                        prop:value=typed
                        on:input=move |event| typed.set(event_target_value(&event))
                    />
                </label>
            </form>
            <button class="undo" disabled=is_fresh on:click=move |_| hand.undo()>"Undo move"</button>
            <button disabled=is_fresh on:click=move |_| hand.restart()>"Restart"</button>
            <button disabled=cannot_finish on:click=move |_| wants_finish.set(true)>
                {move || if wants_finish.get() { "Finishing…" } else { "Finish for me" }}
            </button>
            <Switch label="Show the run as a table" icon=TABLE on=as_table />
        </footer>
    }
}

/// Waits until the time that is typed, or else the `next` at which something changes.
fn wait(table: Table, typed: &str, next: Option<Ticks>) -> Result<(), String> {
    let Some(round) = table.hand.round.get_untracked() else { return Ok(()) };
    let (scenario, position) = (&round.compiled.scenario, &round.game.position);
    let until = match next.filter(|_| typed.is_empty()) {
        Some(next) => next,
        None => typed.parse().map_err(|error| format!("The time “{typed}” {error}."))?,
    };
    if until <= position.now || until > limits::HORIZON {
        let now = scenario.spell_time(position.now);
        return Err(format!("Choose a time after {now}, and up to {}.", limits::HORIZON));
    }
    if let Some((due, place)) = position.deadline(&round.compiled.net).filter(|it| it.0 < until) {
        let (name, due) = (&round.compiled.net.places[place].name, scenario.spell_time(due));
        return Err(format!("Time cannot pass {due}: “{name}” must move on by then."));
    }
    let refusal = table.hand.play(&|game, net| game.wait_until(net, until));
    refusal.map_or(Ok(()), |refusal| Err(format!("That cannot be: {refusal}.")))
}
