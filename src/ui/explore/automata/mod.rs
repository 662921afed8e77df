//! The timed automata of the model, which follow the best schedule as it plays.

mod ladder;
mod table;

use std::sync::Arc;

use leptos::prelude::*;

use super::inquiry::Inquiry;
use crate::formats::counted;
use crate::net::{Role, Run, Stay, TransitionId};
use crate::search::automata::{Automaton, Location, Network, Tokens};
use crate::time::Ticks;
use crate::ui::stage::{Clock, Transport, derived};
use crate::ui::state::{AppState, Compiled, Playback};
use crate::ui::worker::explore::{Question, Report};

const MOST_DRAWN: usize = 60;

/// A network, and the scenario that it is of.
struct Translation {
    compiled: Arc<Compiled>,
    network: Network,
}

/// The tokens that are in the net at a moment of a run.
#[derive(Clone, Default, PartialEq)]
struct Present {
    stays: Vec<Stay>,
    last_fired: Option<TransitionId>,
}

#[component]
pub fn AutomataTab() -> impl IntoView {
    let app = expect_context::<AppState>();
    let translation = RwSignal::new(None::<Arc<Translation>>);
    let ask = move |_: &Compiled| {
        translation.set(None);
        Question::Automata
    };
    let inquiry = Inquiry::new(ask, move |compiled, report| {
        if let Report::Automata(network) = report {
            translation.set(Some(Arc::new(Translation { compiled, network })));
        }
    });
    let playback = derived(move || {
        let (playback, compiled) = (app.solution.get()?.playback.clone(), app.compiled.get()?);
        Arc::ptr_eq(&playback.compiled, &compiled).then_some(playback)
    });
    let clock = Clock::new(playback.into());
    let fired = Memo::new(move |_| clock.moment.get().map_or(0, |moment| moment.fired));
    let present = Memo::new(move |_| {
        let playback = playback.get().or_else(|| unstarted(app.compiled.get()?));
        playback.map(|playback| Present::new(&playback, fired.get())).unwrap_or_default()
    });
    let as_table = RwSignal::new(false);
    let body = move || {
        let translation = translation.get()?;
        if as_table.get() {
            return Some(table::edges(translation, present));
        }
        let drawn = 0..translation.network.automata.len().min(MOST_DRAWN);
        let cards = drawn.map(|at| card(translation.clone(), at, present, clock)).collect_view();
        let cards = view! {
            <div class="sheet automata" role="region" tabindex="0" aria-label="Automata">
                {cards}
                <p class="muted">{translation.remarks()}</p>
            </div>
        };
        Some(cards.into_any())
    };
    view! {
        <div class="toolbar">
            <p class="verdict">{move || translation.get().map(|it| it.summary())}</p>
            <button type="button" aria-pressed=move || as_table.get().to_string() on:click=move |_| as_table.set(!as_table.get())>
                "Table"
            </button>
        </div>
        {inquiry.notice()}
        <div class="view" class:waiting=move || !inquiry.is_answered()>
            {body}
            <footer class="toolbar"><Transport clock /></footer>
        </div>
    }
}

fn unstarted(compiled: Arc<Compiled>) -> Option<Arc<Playback>> {
    let rates = compiled.net.rates.iter().map(|rate| rate.max).collect();
    Playback::so_far(compiled, Run { firings: Vec::new(), rates }, Ticks::ZERO).ok().map(Arc::new)
}

fn card(of: Arc<Translation>, at: usize, present: Memo<Present>, clock: Clock) -> AnyView {
    let (name, drawn) = (of.title(&of.network.automata[at]), of.clone());
    let svg =
        Memo::new(move |_| ladder::draw(&drawn, &drawn.network.automata[at], &present.read()));
    let reading = Memo::new(move |_| {
        let (present, now) = (present.read(), clock.time().unwrap_or(0.0));
        let timed = || of.network.automata[at].locations.iter().filter(|it| it.is_timed());
        let running = present.stays.iter().filter(|stay| timed().any(|it| it.holds(stay)));
        let ages = running.take(4).map(|stay| format!("c = {:.1}", now - stay.arrived.to_f64()));
        ages.collect::<Vec<_>>().join(", ")
    });
    view! {
        <figure>
            <figcaption><b>{name}</b> <span class="clock">{reading}</span></figcaption>
            <div inner_html=svg />
        </figure>
    }
    .into_any()
}

impl Present {
    fn new(playback: &Playback, fired: usize) -> Self {
        let is_present = |stay: &&Stay| {
            stay.put_by.is_none_or(|by| by < fired) && stay.taken_by.is_none_or(|by| by >= fired)
        };
        let last = fired.checked_sub(1).and_then(|last| playback.run.firings.get(last));
        Self {
            stays: playback.replay.stays.iter().filter(is_present).copied().collect(),
            last_fired: last.map(|firing| firing.transition),
        }
    }

    /// How many copies of an automaton are in a location.
    fn copies_in(&self, location: &Location) -> u64 {
        if location.tokens == Tokens::None {
            return self.stays.iter().all(|stay| stay.place != location.place).into();
        }
        self.stays.iter().filter(|stay| location.holds(stay)).map(|it| u64::from(it.tokens)).sum()
    }
}

impl Translation {
    fn title(&self, automaton: &Automaton) -> String {
        let Compiled { scenario, net, .. } = &*self.compiled;
        let place = &net.places[automaton.place];
        match (place.role, scenario.plant(), automaton.copies) {
            (Role::Setup(unit, _), Some(plant), Some(_)) => {
                format!("Changeovers of {}", plant.units[unit].name)
            }
            (_, _, None) => format!("Place: {}", place.name),
            (_, _, Some(1)) => place.name.clone(),
            (_, _, Some(copies)) => format!("{} ({copies} copies)", place.name),
        }
    }

    fn location(&self, automaton: &Automaton, at: usize) -> &str {
        let location = &automaton.locations[at];
        let place = &self.compiled.net.places[location.place];
        match location.tokens {
            Tokens::None => "empty",
            Tokens::Initial => "initial",
            Tokens::Arrived => "filled",
            Tokens::All if at == 0 => "idle",
            Tokens::All => &place.name,
        }
    }

    fn summary(&self) -> String {
        let automata = &self.network.automata;
        let resources = automata.iter().filter(|it| it.copies.is_some()).count();
        let [resources, places] =
            [counted(resources, "resource"), counted(automata.len() - resources, "timed place")];
        format!("Automata for {resources} and {places}, each with its clock c")
    }

    fn remarks(&self) -> String {
        let (net, Network { automata, counters }) = (&self.compiled.net, &self.network);
        let mut remarks = format!(
            "Edges with the same name are taken together: α takes a resource, and φ frees it. The \
             global clock costs {} for each unit of time. The table adds the prices of edges, and \
             the guards on {}.",
            net.makespan_weight,
            counted(counters.len(), "shared counter")
        );
        if automata.len() > MOST_DRAWN {
            remarks += &format!(" Only the first {MOST_DRAWN} automata are drawn; it lists all.");
        }
        remarks
    }
}

fn guard(from: &Location) -> Option<String> {
    (!from.least.is_zero()).then(|| format!("c ≥ {}", from.least))
}

fn invariant(location: &Location) -> Option<String> {
    location.most.map(|most| format!("c ≤ {most}"))
}
