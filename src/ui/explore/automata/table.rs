//! All edges of the automata, with what a drawing leaves out: counters and prices.

use std::sync::Arc;

use leptos::prelude::*;

use super::{Present, Translation, guard, invariant};
use crate::net::{self, TransitionId};
use crate::time::Value;
use crate::ui::explore::sheet::{Sheet, words};

const HEADS: &[&str] =
    &["Automaton", "From", "Invariant", "Action", "Guard", "Update", "To", "Price"];

pub fn edges(of: Arc<Translation>, present: Memo<Present>) -> AnyView {
    let automata = of.network.automata.iter().enumerate();
    let edges: Vec<_> =
        automata.flat_map(|(at, it)| it.edges.iter().map(move |&edge| (at, edge))).collect();
    let count = Signal::stored(edges.len());
    let row = move |at: usize| {
        let (automaton, edge) = (&of.network.automata[edges[at].0], edges[at].1);
        let (from, to) = (&automaton.locations[edge.from], &automaton.locations[edge.to]);
        let transition = &of.compiled.net.transitions[edge.transition];
        let guards = (guard(from).into_iter())
            .chain(on_counters(&of, &transition.inputs, "≥"))
            .chain(of.compiled.net.ceilings(edge.transition).map(|arc| term(&of, arc, "<")));
        let updates = (to.is_timed().then(|| "c := 0".to_owned()).into_iter())
            .chain(on_counters(&of, &transition.inputs, "−="))
            .chain(on_counters(&of, &transition.outputs, "+="));
        let active = if present.read().copies_in(from) > 0 { " (active)" } else { "" };
        let rate = of.compiled.net.places[from.place].cost_per_time;
        let stay = (!rate.is_zero() && from.is_timed()).then(|| format!("{rate} × c"));
        let cells = [
            of.title(automaton),
            format!("{}{active}", of.location(automaton, edge.from)),
            invariant(from).unwrap_or_default(),
            transition.name.clone(),
            guards.collect::<Vec<_>>().join(", "),
            updates.collect::<Vec<_>>().join(", "),
            of.location(automaton, edge.to).to_owned(),
            prices(&of, edge.transition).chain(stay).collect::<Vec<_>>().join(" + "),
        ];
        cells.map(words).into()
    };
    let (row, chosen) = (Callback::new(row), Signal::stored(None));
    Sheet { label: "Edges of the automata", heads: HEADS, count, row, chosen, on_pick: None }.show()
}

fn term(of: &Translation, arc: net::Arc, sign: &str) -> String {
    format!("{} {sign} {}", of.compiled.net.places[arc.place].name, arc.weight)
}

fn on_counters(of: &Translation, arcs: &[net::Arc], sign: &str) -> Vec<String> {
    let counted = arcs.iter().filter(|arc| of.network.counters.contains(&arc.place));
    counted.map(|&arc| term(of, arc, sign)).collect()
}

/// Paid once, however many edges are taken together.
fn prices(of: &Translation, id: TransitionId) -> impl Iterator<Item = String> {
    let (net, transition) = (&of.compiled.net, &of.compiled.net.transitions[id]);
    let prices = [
        (transition.cost != Value::ZERO).then(|| transition.cost.to_string()),
        transition.lateness.map(|late| format!("{} × time after {}", late.weight, late.due)),
        transition.rate_cost.map(|(price, rate)| format!("{price} × {}", net.rates[rate].name)),
    ];
    prices.into_iter().flatten()
}
