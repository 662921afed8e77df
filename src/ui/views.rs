//! The views to the right of the editor, one at a time.

use leptos::context::Provider;
use leptos::prelude::*;

use super::control::ControlView;
use super::explore::SearchView;
use super::link_state::Scope;
use super::stage::Stage;
use super::state::{AppState, View};
use super::tabs::Tabs;
use super::teach::{AnalysisView, PlayView};

#[component]
pub fn Views() -> impl IntoView {
    let view = expect_context::<AppState>().view;
    let chosen = Memo::new(move |_| view.get());
    let titles = Signal::stored(View::ALL.map(View::title).to_vec());
    let position = Signal::derive(move || chosen.get() as usize);
    let on_choose = Callback::new(move |position: usize| view.set(View::ALL[position]));
    // The net stays while it is hidden, and so keeps its clock and its zoom.
    let other = move || {
        provide_context(Scope(chosen.get()));
        match chosen.get() {
            View::Net => ().into_any(),
            View::Play => view! { <PlayView /> }.into_any(),
            View::Search => view! { <SearchView /> }.into_any(),
            View::Analysis => view! { <AnalysisView /> }.into_any(),
            View::Control => view! { <ControlView /> }.into_any(),
        }
    };
    view! {
        <div class="tabs">
            <Tabs label="View" titles chosen=position on_choose />
        </div>
        <div class="view" role="tabpanel" aria-label=move || chosen.get().title()>
            <div class="kept" hidden=move || chosen.get() != View::Net>
                <Provider value=Scope(View::Net)>
                    <Stage />
                </Provider>
            </div>
            {other}
        </div>
    }
}
