//! The few kinds of control that the panels are made of.

use leptos::prelude::*;

use crate::ui::browser::unless_removed;

/// A labelled choice among `options`, by position.
pub fn choice(
    label: &'static str,
    options: Vec<String>,
    chosen: usize,
    on_choose: impl Fn(usize) + Send + Sync + 'static,
) -> AnyView {
    choice_of(label, options, chosen, Callback::new(on_choose))
}

fn choice_of(
    label: &'static str,
    options: Vec<String>,
    chosen: usize,
    on_choose: Callback<usize>,
) -> AnyView {
    let option = |(at, text): (usize, String)| view! { <option value=at selected={at == chosen}>{text}</option> };
    view! {
        <label>
            <span>{label}</span>
            <select aria-label=label on:change=move |event| on_choose.run(event_target_value(&event).parse().unwrap_or(0))>
                {options.into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
    }
    .into_any()
}

/// A field for a number. `on_enter` says whether the text is one that it takes.
pub fn number(label: String, value: Signal<String>, on_enter: Callback<String, bool>) -> AnyView {
    let is_refused = RwSignal::new(false);
    view! {
        <input
            aria-label=label
            inputmode="decimal"
            size="4"
            prop:value=value
            aria-invalid=move || is_refused.get().to_string()
            on:change=unless_removed(move |event| {
                let is_taken = on_enter.run(event_target_value(&event).trim().to_owned());
                is_refused.try_set(!is_taken);
            })
        />
    }
    .into_any()
}

pub fn button(
    label: &'static str,
    is_enabled: Signal<bool>,
    action: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    button_for(label, is_enabled, Callback::new(move |()| action()))
}

fn button_for(label: &'static str, is_enabled: Signal<bool>, action: Callback<()>) -> AnyView {
    view! { <button disabled=move || !is_enabled.get() on:click=move |_| action.run(())>{label}</button> }.into_any()
}
