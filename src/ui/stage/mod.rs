//! The net, the chart and their clock.

use leptos::prelude::*;

#[component]
pub fn Stage() -> impl IntoView {
    view! { <section class="stage"></section> }
}
