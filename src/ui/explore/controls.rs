//! The settings of the Search view, as drop-down lists and in links.

use leptos::prelude::*;

use crate::search::teaching::{Strategy, Strength, Study};
use crate::ui::state::AppState;

/// Each value with its spelling in a link and its title. The first is the default.
pub type Options<T> = &'static [(T, &'static str, &'static str)];

pub const STRATEGIES: Options<Strategy> = &[
    (Strategy::DepthFirst, "depth-first", "Depth first"),
    (Strategy::BestFirst, "a-star", "Best first"),
];

pub const STRENGTHS: Options<Strength> = &[
    (Strength::Work, "work", "Work left (Gu)"),
    (Strength::Blind, "none", "None"),
    (Strength::Full, "full", "Heads and tails"),
];

pub const STUDIES: Options<Study> = &[
    (Study::Engines, "engines", "Engines"),
    (Study::Estimates, "estimates", "Estimates"),
    (Study::Reductions, "reductions", "Reductions"),
    (Study::Rules, "rules", "Dispatch rules"),
    (Study::Storage, "storage", "Storage policies"),
];

pub trait Setting: Copy + PartialEq + Send + Sync + 'static {}

impl<T: Copy + PartialEq + Send + Sync + 'static> Setting for T {}

fn position<T: Setting>(options: Options<T>, value: T) -> usize {
    options.iter().position(|option| option.0 == value).unwrap_or(0)
}

pub fn title<T: Setting>(options: Options<T>, value: T) -> &'static str {
    options[position(options, value)].2
}

/// A setting that links keep under `key`.
pub fn linked<T: Setting>(key: &'static str, options: Options<T>) -> RwSignal<T> {
    let signal = RwSignal::new(options[0].0);
    let spelled = move || {
        let at = position(options, signal.get());
        (at > 0).then(|| options[at].1.to_owned())
    };
    expect_context::<AppState>().link.bind(key, spelled, move |value: Option<&str>| {
        let named = options.iter().find(|option| Some(option.1) == value);
        let named = named.unwrap_or(&options[0]).0;
        if signal.get() != named {
            signal.set(named);
        }
    });
    signal
}

/// `changed` runs after the user has chosen.
pub fn select<T: Setting>(
    label: &'static str,
    options: Options<T>,
    signal: RwSignal<T>,
    changed: Callback<()>,
) -> AnyView {
    let chosen = Signal::derive(move || position(options, signal.get()));
    let choose = Callback::new(move |at: usize| {
        signal.set(options[at].0);
        changed.run(());
    });
    drop_down(label, options.iter().map(|option| option.2).collect(), chosen, choose)
}

fn drop_down(
    label: &'static str,
    titles: Vec<&'static str>,
    chosen: Signal<usize>,
    choose: Callback<usize>,
) -> AnyView {
    let option = |(at, title): (usize, &'static str)| {
        view! { <option value=at prop:selected=move || chosen.get() == at>{title}</option> }
    };
    let options = titles.into_iter().enumerate().map(option).collect_view();
    let on_change = move |event| choose.run(event_target_value(&event).parse().unwrap_or(0));
    view! { <label>{label} <select aria-label=label on:change=on_change>{options}</select></label> }
        .into_any()
}
