//! The Search view.

use leptos::prelude::*;

#[component]
pub fn SearchView() -> impl IntoView {}
