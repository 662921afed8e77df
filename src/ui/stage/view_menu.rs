//! The choice of a view of the net, and of what is folded in it.

use leptos::prelude::*;
use leptos::{ev, html};

use crate::net::view::{Aspect, Fold, View};
use crate::ui::browser::is_within;
use crate::ui::state::AppState;

/// Each with its word in a link, and its name.
const ASPECTS: [(Aspect, Option<&str>, &str); 5] = [
    (Aspect::Common, None, "Common net"),
    (Aspect::Process, Some("process"), "Process net"),
    (Aspect::Plant, Some("plant"), "Plant net"),
    (Aspect::Materials, Some("network"), "Resource-task network"),
    (Aspect::MaterialsAndNet, Some("both"), "Network beside its net"),
];

fn name(aspect: Aspect) -> &'static str {
    ASPECTS.iter().find(|it| it.0 == aspect).map_or("", |it| it.2)
}

#[component]
pub fn ViewMenu(chosen: RwSignal<View>, view: Memo<View>) -> impl IntoView {
    let app = expect_context::<AppState>();
    let aspects = Memo::new(move |_| {
        app.compiled.get().map(|compiled| Aspect::all(&compiled.scenario)).unwrap_or_default()
    });
    app.link.bind(
        "tab",
        move || ASPECTS.iter().find(|it| it.0 == view.read().aspect)?.1.map(str::to_owned),
        move |word| {
            let aspect = ASPECTS.iter().find(|it| it.1 == word).map_or(Aspect::Common, |it| it.0);
            if chosen.read().aspect != aspect {
                chosen.write().aspect = aspect;
            }
        },
    );
    let choose = move |event| {
        let picked = event_target_value(&event);
        let aspect = aspects.get().into_iter().find(|&aspect| name(aspect) == picked);
        chosen.write().aspect = aspect.unwrap_or_default();
    };
    let option = move |aspect| {
        view! { <option prop:selected=move || view.read().aspect == aspect>{name(aspect)}</option> }
    };
    view! {
        <select aria-label="View of the net" hidden=move || aspects.read().len() < 2 on:change=choose>
            {move || aspects.get().into_iter().map(option).collect_view()}
        </select>
    }
}

#[component]
pub fn FoldMenu(chosen: RwSignal<View>) -> impl IntoView {
    let app = expect_context::<AppState>();
    let folds = Memo::new(move |_| {
        let Some(compiled) = app.compiled.get() else { return Vec::new() };
        let folds = Fold::all(&compiled.scenario, &compiled.net).into_iter();
        folds.map(|fold| (fold.name(&compiled.scenario), fold)).collect()
    });
    let entry = move |(name, fold): (String, Fold)| {
        let shown = fold.clone();
        view! {
            <label>
                <input
                    type="checkbox"
                    prop:checked=move || chosen.read().is_folded(&shown)
                    on:change=move |_| chosen.write().toggle(&fold)
                />
                {name}
            </label>
        }
    };
    let details = NodeRef::<html::Details>::new();
    let close = move || details.get_untracked().inspect(|details| details.set_open(false));
    let listener = window_event_listener(ev::pointerdown, move |event| {
        if !is_within(&event, ".folds") {
            close();
        }
    });
    on_cleanup(move || listener.remove());
    let on_key = move |event: web_sys::KeyboardEvent| _ = (event.key() == "Escape").then(close);
    view! {
        <details class="folds" node_ref=details on:keydown=on_key hidden=move || folds.read().is_empty()>
            <summary>"Fold"</summary>
            <div>{move || folds.get().into_iter().map(entry).collect_view()}</div>
        </details>
    }
}
