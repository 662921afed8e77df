//! The list of all feasible partial words, and the chosen one as a graph.

use std::sync::Arc;

use leptos::prelude::*;

use super::graph::Graph;
use crate::net::view::load_of;
use crate::net::{Role, TransitionId};
use crate::search::teaching::Word;
use crate::ui::explore::Focus;
use crate::ui::explore::drawing::figure;
use crate::ui::explore::inquiry::Inquiry;
use crate::ui::explore::sheet::{Cell, Sheet, grouped, number, words};
use crate::ui::state::{Compiled, Solution};
use crate::ui::worker::explore::{Question, Report};

const HEADS: &[&str] = &["Word", "#Value", "Rates", "Evaluated", "Order at each resource"];

#[derive(Default)]
struct Listing {
    compiled: Option<Arc<Compiled>>,
    words: Vec<Word>,
}

#[component]
pub fn WordsTab(focus: Focus) -> impl IntoView {
    let listing = RwSignal::new(Listing::default());
    let ask = move |_: &Compiled| {
        listing.set(Listing::default());
        Question::Words
    };
    // The views hear of the words once, when all have come.
    let inquiry = Inquiry::new(ask, move |compiled, report| {
        if let Report::Words(more) = report {
            let mut listing = listing.write_untracked();
            listing.compiled = Some(compiled);
            listing.words.extend(more);
        }
    });
    let whole = move || inquiry.is_answered().then(|| listing.read());
    let count = Signal::derive(move || whole().map_or(0, |listing| listing.words.len()));
    let chosen = Memo::new(move |_| focus.pick.get().filter(|&at| at < count.get()).unwrap_or(0));
    let svg = Memo::new(move |_| whole().and_then(|it| it.draw(chosen.get())).unwrap_or_default());
    let sheet = Sheet {
        label: "Partial words",
        heads: HEADS,
        count,
        row: Callback::new(move |at| whole().and_then(|it| it.cells(at)).unwrap_or_default()),
        chosen: Signal::derive(move || Some(chosen.get())),
        on_pick: Some(Callback::new(move |at| focus.pick.set(Some(at)))),
    };
    view! {
        <div class="toolbar">
            <p class="verdict">{move || whole().map(|listing| listing.summary())}</p>
        </div>
        {inquiry.notice()}
        <div class="view order" class:waiting=move || !inquiry.is_answered()>
            {figure("The chosen word", svg, Callback::new(|_| ()))}
            <div class="split">{sheet.show()}</div>
        </div>
    }
}

impl Listing {
    fn summary(&self) -> String {
        let count = |is_one: fn(&&Word) -> bool| self.words.iter().filter(is_one).count() as u64;
        let (all, timed) = (count(|_| true), count(|word| word.timed.is_some()));
        let noun = if all == 1 { "word" } else { "words" };
        let mut summary = format!("{} feasible partial {noun}", grouped(all));
        if timed < all {
            summary += &format!(", {} of them within the wait limits", grouped(timed));
        }
        format!("{summary}. Bounding evaluates {}.", grouped(count(|word| word.is_evaluated)))
    }

    fn draw(&self, at: usize) -> Option<String> {
        let Some((_, run)) = &self.words.get(at)?.timed else {
            return Some("<p>No times keep this order within the wait limits.</p>".to_owned());
        };
        let solution = Solution::new(self.compiled.clone()?, run.clone()).ok()?;
        Some(Graph::new(solution.playback)?.draw(None))
    }

    fn cells(&self, at: usize) -> Option<Vec<Cell>> {
        let (word, compiled) = (self.words.get(at)?, self.compiled.as_ref()?);
        let value = word.timed.as_ref().map(|timed| compiled.scenario.spell_value(timed.0));
        let rates =
            word.timed.iter().flat_map(|timed| compiled.net.rates.iter().zip(&timed.1.rates));
        let rates: Vec<_> =
            rates.map(|(rate, chosen)| format!("{} = {chosen}", rate.name)).collect();
        Some(vec![
            words((at + 1).to_string()),
            number(value.or(Some("none".to_owned()))),
            words(rates.join(", ")),
            words(if word.is_evaluated { "yes" } else { "" }),
            words(orders(compiled, &word.firings)),
        ])
    }
}

/// "u1: p3, p1, p2; u2: p3, p1, p2", or without shared resources the firings themselves.
fn orders(compiled: &Compiled, firings: &[TransitionId]) -> String {
    let net = &compiled.net;
    let (mut seen, mut orders) = (Vec::new(), Vec::new());
    for (id, place) in net.places.iter_enumerated().filter(|(_, place)| place.initial > 0) {
        let takes = |firing: &&TransitionId| {
            net.transitions[**firing].inputs.iter().any(|it| it.place == id)
        };
        let takers: Vec<TransitionId> = firings.iter().filter(takes).copied().collect();
        let is_resource = matches!(
            place.role,
            Role::Unit(_) | Role::Tanks(_) | Role::Resource(_) | Role::Monitor(_) | Role::Plain
        );
        if is_resource && !takers.is_empty() && !seen.contains(&takers) {
            orders.push(format!("{}: {}", place.name, names(compiled, &takers).join(", ")));
            seen.push(takers);
        }
    }
    match orders.is_empty() {
        true => firings.iter().map(|&id| &*net.transitions[id].name).collect::<Vec<_>>().join(", "),
        false => orders.join(" · "),
    }
}

/// By their products or tasks where those differ, and otherwise by the work that they start.
fn names<'p>(compiled: &'p Compiled, starts: &[TransitionId]) -> Vec<&'p str> {
    let Compiled { scenario, net, .. } = compiled;
    let work = |id: TransitionId| {
        let outputs = net.transitions[id].outputs.iter().map(|arc| &net.places[arc.place]);
        outputs.filter_map(|place| Some((load_of(net, place.role)?, &*place.name))).next()
    };
    let loads: Vec<_> = starts.iter().map(|&id| work(id).map(|work| work.0)).collect();
    let differ = loads.iter().any(|load| *load != loads[0]);
    let name = |&id: &TransitionId| match work(id).zip(scenario.plant()) {
        Some(((load, _), plant)) if differ => plant.load_name(load),
        Some(((_, work), _)) => work,
        None => &net.transitions[id].name,
    };
    starts.iter().map(name).collect()
}
