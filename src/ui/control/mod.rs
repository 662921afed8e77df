//! The Control view.

use leptos::prelude::*;

#[component]
pub fn ControlView() -> impl IntoView {}
