//! Playing by hand, analysis and lessons.

mod analysis;
mod asking;
mod lesson;
mod play;
mod widgets;

use std::sync::Arc;

use leptos::prelude::*;

pub use analysis::AnalysisView;
pub use lesson::LessonPanel;
pub use play::PlayView;

use super::state::{AppState, Compiled};
use crate::formats::lesson::Evidence;
use crate::net::Net;
use play::Hand;

/// What outlasts a change of view. Provided as context.
#[derive(Clone, Copy)]
pub struct Classroom {
    hand: Hand,
    /// What the analysis shows, for a lesson to check.
    shown: RwSignal<Evidence>,
    lists_lessons: RwSignal<bool>,
}

impl Classroom {
    pub fn provide() {
        let (shown, lists_lessons) = Default::default();
        provide_context(Self { hand: Hand::new(expect_context()), shown, lists_lessons });
    }
}

/// The switches for the list of lessons and for large type.
#[component]
pub fn ClassroomTools() -> impl IntoView {
    let lists_lessons = expect_context::<Classroom>().lists_lessons;
    let is_presenting = RwSignal::new(false);
    expect_context::<AppState>().link.bind(
        "present",
        move || is_presenting.get().then(|| "1".to_owned()),
        move |value| is_presenting.set(value == Some("1")),
    );
    Effect::new(move |_| {
        let classes = document().document_element()?.class_list();
        classes.toggle_with_force("presenting", is_presenting.get()).ok()
    });
    let switch = |label: &'static str, on: RwSignal<bool>| {
        view! {
            <button aria-pressed=move || on.get().to_string() on:click=move |_| on.update(|on| *on = !*on)>
                {label}
            </button>
        }
    };
    (switch("Lessons", lists_lessons), switch("Present", is_presenting))
}

/// The scenario with a net that has been made from its own.
fn with_net(source: &Compiled, net: Net) -> Arc<Compiled> {
    Arc::new(Compiled { text: source.text.clone(), scenario: source.scenario.clone(), net })
}
