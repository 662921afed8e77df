//! Playing by hand, analysis and lessons.

use leptos::prelude::*;

#[component]
pub fn PlayView() -> impl IntoView {}

#[component]
pub fn AnalysisView() -> impl IntoView {}
