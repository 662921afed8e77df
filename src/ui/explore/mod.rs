//! The Search view: how methods go about the user's scenario.

mod automata;
mod compare;
mod controls;
mod drawing;
mod inquiry;
mod order;
mod sheet;
mod tree;

use leptos::prelude::*;

use super::state::AppState;
use super::tabs::Tabs;
use crate::search::teaching::{Strategy, Strength, Study};
use automata::AutomataTab;
use compare::CompareTab;
use controls::{Options, STRATEGIES, STRENGTHS, STUDIES};
use order::{OrderTab, WordsTab};
use tree::TreeTab;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tab {
    Tree,
    Compare,
    Automata,
    Order,
    Words,
}

const TABS: Options<Tab> = &[
    (Tab::Tree, "tree", "Tree"),
    (Tab::Compare, "compare", "Compare"),
    (Tab::Automata, "automata", "Automata"),
    (Tab::Order, "order", "Partial order"),
    (Tab::Words, "words", "Partial words"),
];

/// What is being looked at. A link keeps all of it.
#[derive(Clone, Copy)]
struct Focus {
    tab: RwSignal<Tab>,
    strategy: RwSignal<Strategy>,
    strength: RwSignal<Strength>,
    study: RwSignal<Study>,
    /// How many steps of the tree are made. `None` for all.
    step: RwSignal<Option<usize>>,
    /// The node or the row that was clicked.
    pick: RwSignal<Option<usize>>,
}

impl Focus {
    fn new() -> Self {
        let link = expect_context::<AppState>().link;
        let number = |key| {
            let signal = RwSignal::new(None::<usize>);
            let restore =
                move |value: Option<&str>| signal.set(value.and_then(|it| it.parse().ok()));
            link.bind(key, move || signal.get().map(|number| number.to_string()), restore);
            signal
        };
        Self {
            tab: controls::linked("tab", TABS),
            strategy: controls::linked("search", STRATEGIES),
            strength: controls::linked("estimate", STRENGTHS),
            study: controls::linked("compare", STUDIES),
            step: number("step"),
            pick: number("pick"),
        }
    }

    /// For when the nodes or rows become others.
    fn reset(self) {
        self.step.set(None);
        self.pick.set(None);
    }
}

#[component]
pub fn SearchView() -> impl IntoView {
    let focus = Focus::new();
    let tab = Memo::new(move |_| focus.tab.get());
    let titles = Signal::stored(TABS.iter().map(|tab| tab.2).collect::<Vec<_>>());
    let on_choose = Callback::new(move |position: usize| {
        focus.reset();
        focus.tab.set(TABS[position].0);
    });
    let shown = move || match tab.get() {
        Tab::Tree => view! { <TreeTab focus /> }.into_any(),
        Tab::Compare => view! { <CompareTab focus /> }.into_any(),
        Tab::Automata => view! { <AutomataTab /> }.into_any(),
        Tab::Order => view! { <OrderTab focus /> }.into_any(),
        Tab::Words => view! { <WordsTab focus /> }.into_any(),
    };
    view! {
        <section class="view explore">
            <div class="tabs">
                <Tabs label="Search" titles chosen=Signal::derive(move || tab.get() as usize) on_choose />
            </div>
            {shown}
        </section>
    }
}
