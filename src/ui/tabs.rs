//! A row of tabs that the arrow keys move along.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::browser::focus_soon;

/// `label` names the row, and must differ from that of any other.
#[component]
pub fn Tabs(
    label: &'static str,
    #[prop(into)] titles: Signal<Vec<&'static str>>,
    #[prop(into)] chosen: Signal<usize>,
    on_choose: Callback<usize>,
) -> impl IntoView {
    let tab = move |(own, title): (usize, &'static str)| {
        view! {
            <button
                role="tab"
                aria-selected=move || (chosen.get() == own).to_string()
                tabindex=move || if chosen.get() == own { "0" } else { "-1" }
                on:click=move |_| on_choose.run(own)
            >
                {title}
            </button>
        }
    };
    let steer = move |event: KeyboardEvent| {
        let count = titles.read().len();
        let next = match event.key().as_str() {
            "ArrowRight" => chosen.get() + 1,
            "ArrowLeft" => chosen.get() + count - 1,
            _ => return,
        };
        on_choose.run(next % count);
        focus_soon(vec![format!("[role=tablist][aria-label='{label}'] [aria-selected=true]")]);
    };
    view! {
        <div role="tablist" aria-label=label on:keydown=steer>
            {move || titles.get().into_iter().enumerate().map(tab).collect_view()}
        </div>
    }
}
