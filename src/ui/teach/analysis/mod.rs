//! The analysis of the net: one tab for each question, and the net lit up with its answer.

mod control;
mod graph;
mod reach;
mod readings;
mod session;
mod structure;

use std::sync::Arc;

use leptos::prelude::*;

use super::Classroom;
use super::widgets::{group, live, paragraph};
use crate::formats::figure::Highlights;
use crate::net::view::{Held, Marking, View};
use crate::ui::stage::{Gesture, NetView, Viewport, derived};
use crate::ui::state::{AppState, Compiled};
use crate::ui::tabs::Tabs;
use session::Session;

/// Each with its name in links, its title, and what stands below the net.
type Tab = (&'static str, &'static str, fn(Session) -> Vec<AnyView>);

const TABS: [Tab; 8] = [
    ("markings", "Markings", reach::markings),
    ("deadlocks", "Deadlocks", reach::deadlocks),
    ("bounds", "Bounds", reach::bounds),
    ("invariants", "Invariants", structure::invariants),
    ("matrix", "Matrix", structure::matrix),
    ("equation", "State equation", readings::equation),
    ("faults", "Faults", readings::faults),
    ("control", "Control places", control::places),
];

#[component]
pub fn AnalysisView() -> impl IntoView {
    let app = expect_context::<AppState>();
    let (tab, pick) = (RwSignal::new(0), RwSignal::new(None::<usize>));
    app.link.bind(
        "tab",
        move || (tab.get() > 0).then(|| TABS[tab.get()].0.to_owned()),
        move |name| tab.set(TABS.iter().position(|tab| Some(tab.0) == name).unwrap_or(0)),
    );
    app.link.bind(
        "pick",
        move || pick.get().map(|number| number.to_string()),
        move |number| pick.set(number.and_then(|number| number.parse().ok())),
    );
    let on_choose = Callback::new(move |position| {
        pick.set(None);
        tab.set(position);
    });
    let chosen = Memo::new(move |_| tab.get());
    let titles = Signal::stored(TABS.map(|tab| tab.1).to_vec());
    let body = live(move || match app.compiled.get() {
        Some(compiled) => untrack(|| body(compiled, chosen, pick)),
        None => vec![paragraph("empty", "There is no valid scenario to analyse.")],
    });
    view! {
        <section class="view analysis" data-tab=move || TABS[chosen.get()].0>
            <div class="tabs"><Tabs label="Analysis" titles chosen on_choose /></div>
            {body}
        </section>
    }
}

/// All in here belongs to one compiled scenario, and goes when that does.
fn body(compiled: Arc<Compiled>, tab: Memo<usize>, pick: RwSignal<Option<usize>>) -> Vec<AnyView> {
    let session = Session::new(compiled, pick);
    let shown = expect_context::<Classroom>().shown;
    let content = live(move || {
        let (_, _, content) = TABS[tab.get()];
        session.focus.set(Default::default());
        session.drawn.set(None);
        on_cleanup(move || shown.set(Default::default()));
        untrack(|| content(session))
    });
    vec![net(session), group("split", vec![content])]
}

fn net(session: Session) -> AnyView {
    let compiled = Memo::new_with_compare(
        move |_| session.drawn.get().unwrap_or_else(|| session.compiled()),
        |old, new| old.map(Arc::as_ptr) != new.map(Arc::as_ptr),
    );
    let view = Signal::derive(move || {
        let Compiled { scenario, net, .. } = &*compiled.get();
        View::unfolded(scenario, net)
    });
    let viewport = Viewport::of(Signal::derive(move || Some(compiled.get())), view);
    Effect::new(move || {
        compiled.track();
        viewport.fit();
    });
    let marking = derived(move || {
        let held = |&(place, tokens): &(_, u64)| {
            let tokens = u32::try_from(tokens).unwrap_or(u32::MAX);
            Held { place, tokens, progress: None, source: None }
        };
        Arc::new(match &session.focus.read().marking {
            Some(marked) => {
                Marking { held: marked.iter().map(held).collect(), ..Marking::default() }
            }
            None => Marking::initial(&compiled.get().net),
        })
    });
    let highlights = Signal::derive(move || {
        let (focus, compiled) = (session.focus.get(), compiled.get());
        let goals = Highlights::of_goals(&compiled.scenario, &compiled.net);
        Highlights { places: focus.places, transitions: focus.transitions, ..goals }
    });
    let on_gesture = Callback::new(move |gesture| match gesture {
        Gesture::DoubleClick => viewport.fit(),
        _ => viewport.navigate(gesture),
    });
    view! {
        <div class="picture">
            <NetView viewport marking highlights all_links=false label="Analysed net" on_gesture />
        </div>
    }
    .into_any()
}
