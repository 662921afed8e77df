//! The control to choose from.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use web_sys::{FocusEvent, HtmlSelectElement, KeyboardEvent};

use super::form::spell;
use super::slot::Slot;
use crate::ui::browser::unless_removed;

/// A longer list of choices is made only once the user turns to it.
const EAGER_CHOICES: usize = 60;
/// Begins a choice that declares something new. No name has a control character.
pub const NEW: &str = "\u{1}new ";
/// The class of a list whose every choice adds something.
pub const ADDER: &str = "adder";

/// A value to choose, and the words for it.
pub type Choice = (String, String);

/// `choices` may leave out those beyond the number that it is given.
pub fn select(
    slot: Slot,
    class: &'static str,
    choices: Callback<usize, Vec<Choice>>,
    chosen: Signal<String>,
    pick: Callback<String>,
) -> AnyView {
    let select = NodeRef::<html::Select>::new();
    let is_wanted = RwSignal::new(false);
    let shown = Memo::new(move |_| {
        let most = if is_wanted.get() { usize::MAX } else { EAGER_CHOICES };
        let (mut choices, chosen) = (choices.run(most.saturating_add(1)), chosen.get());
        if !choices.iter().any(|(value, _)| *value == chosen) {
            choices.insert(0, (chosen.clone(), chosen.clone()));
        }
        if choices.len() > most {
            choices.retain(|(value, _)| *value == chosen);
        }
        choices
    });
    Effect::new(move || {
        select.get().iter().for_each(|select| fill(select, &shown.read(), &chosen.get_untracked()))
    });
    Effect::new(move || select.get().iter().for_each(|select| select.set_value(&chosen.get())));
    let revert = move |select: HtmlSelectElement| select.set_value(&chosen.get_untracked());
    let confirm = move |select: HtmlSelectElement| {
        pick.run(select.value());
        revert(select);
    };
    // Keys change a closed list at once, so a choice that adds something waits for Enter.
    let is_stepping = StoredValue::new(false);
    let on_key = move |event: KeyboardEvent| {
        let select: HtmlSelectElement = event_target(&event);
        let is_waiting = select.value() != chosen.get_untracked();
        match event.key().as_str() {
            "Enter" if is_waiting => {
                event.prevent_default();
                confirm(select);
            }
            "Escape" => revert(select),
            "Enter" => {}
            _ => {
                is_stepping.set_value(true);
                set_timeout(move || _ = is_stepping.try_set_value(false), Duration::ZERO);
            }
        }
    };
    let on_change = move |event: web_sys::Event| {
        let select: HtmlSelectElement = event_target(&event);
        let adds = class == ADDER || select.value().starts_with(NEW);
        let is_prompt = class == ADDER && select.value().is_empty();
        if !(is_prompt || (adds && is_stepping.get_value())) {
            confirm(select);
        }
    };
    view! {
        <select
            node_ref=select
            class=class
            title=slot.field.help
            data-path=spell(&slot.path())
            aria-label=slot.label
            aria-invalid=move || slot.invalid()
            on:pointerenter=move |_| is_wanted.set(true)
            on:focus=move |_| is_wanted.set(true)
            on:keydown=on_key
            on:keypress=on_key
            on:change=unless_removed(on_change)
            on:blur=unless_removed(move |event: FocusEvent| revert(event_target(&event)))
        />
    }
    .into_any()
}

/// Plain elements, since a long form has thousands and none of them changes alone.
fn fill(select: &HtmlSelectElement, choices: &[Choice], chosen: &str) {
    select.set_text_content(None);
    for (value, words) in choices {
        if let Ok(option) = document().create_element("option") {
            _ = option.set_attribute("value", value);
            option.set_text_content(Some(words));
            _ = select.append_child(&option);
        }
    }
    select.set_value(chosen);
}
