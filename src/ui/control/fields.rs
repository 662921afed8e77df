//! The few kinds of control that the panels are made of.

use leptos::prelude::*;

use crate::formats::edit::Node;
use crate::time::Decimal;
use crate::ui::browser::unless_removed;

/// A labelled choice among `options`, by position.
pub fn choice(
    label: &'static str,
    options: impl Into<Signal<Vec<String>>>,
    chosen: impl Into<Signal<usize>>,
    on_choose: impl Fn(usize) + Send + Sync + 'static,
) -> AnyView {
    choice_of(label, options.into(), chosen.into(), Callback::new(on_choose))
}

fn choice_of(
    label: &'static str,
    options: Signal<Vec<String>>,
    chosen: Signal<usize>,
    on_choose: Callback<usize>,
) -> AnyView {
    let option = move |(at, text): (usize, String)| {
        view! { <option value=at prop:selected=move || at == chosen.get()>{text}</option> }
    };
    view! {
        <label>
            <span>{label}</span>
            <select aria-label=label on:change=move |event| on_choose.run(event_target_value(&event).parse().unwrap_or(0))>
                {move || options.get().into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
    }
    .into_any()
}

/// The numbers that a field takes.
#[derive(Clone, Copy)]
pub struct Limits {
    pub least: Decimal,
    pub most: Decimal,
    pub is_whole: bool,
}

impl Limits {
    pub fn whole(least: u16, most: u16) -> Self {
        Self {
            least: Decimal::whole(least.into()),
            most: Decimal::whole(most.into()),
            is_whole: true,
        }
    }

    /// It reads numbers as the editor's fields do, with a decimal point or comma.
    fn read(self, typed: &str) -> Result<Decimal, String> {
        let Self { least, most, is_whole } = self;
        let number = match Node::typed_number(typed) {
            Node::Number(spelling) => spelling.parse::<Decimal>().ok(),
            _ => None,
        };
        let fits =
            |it: &Decimal| (least..=most).contains(it) && (!is_whole || it.to_f64().fract() == 0.0);
        number.filter(fits).ok_or_else(|| match is_whole {
            true => format!("Type a whole number from {least} to {most}."),
            false => format!("Type a number from {least} to {most}, such as 1.5 or 1500."),
        })
    }
}

/// A field for a number, which says why it refuses one. `on_enter` then gets `None`.
pub fn number(
    label: String,
    value: Signal<String>,
    limits: Limits,
    on_enter: Callback<Option<Decimal>>,
) -> AnyView {
    let refusal = RwSignal::new(None::<String>);
    view! {
        <input
            aria-label=label
            inputmode="decimal"
            size="4"
            prop:value=value
            aria-invalid=move || refusal.read().is_some().to_string()
            on:change=unless_removed(move |event| {
                let read = limits.read(&event_target_value(&event));
                refusal.set(read.clone().err());
                on_enter.run(read.ok());
            })
        />
        {move || refusal.get().map(|words| view! { <small class="alarm" role="alert">{words}</small> })}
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
