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

const TOKENS_ONLY: &str = "This view works with tokens alone, and this scenario has a horizon and \
                           levels. Its schedule, levels and rates are under Net.";

#[component]
pub fn Views() -> impl IntoView {
    let AppState { view, compiled, .. } = expect_context();
    let is_hybrid =
        Memo::new(move |_| compiled.read().as_ref().is_some_and(|it| it.net.periods.is_some()));
    let chosen = Memo::new(move |_| view.get());
    let titles = Signal::stored(View::ALL.map(View::title).to_vec());
    let position = Signal::derive(move || chosen.get() as usize);
    let on_choose = Callback::new(move |position: usize| view.set(View::ALL[position]));
    // The net stays while it is hidden, and so keeps its clock and its zoom.
    let other = move || {
        provide_context(Scope(chosen.get()));
        match chosen.get() {
            View::Net => ().into_any(),
            _ if is_hybrid.get() => view! { <p class="empty">{TOKENS_ONLY}</p> }.into_any(),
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
