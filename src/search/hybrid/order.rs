//! An order in which the firings of any one instant can happen.
//!
//! The program only balances each instant as a whole. That is exact if a transition never waits,
//! within an instant, for one that comes after it in some fixed order.

use index_vec::IndexVec;

use crate::net::{Net, PlaceId, TransitionId};
use crate::scenario::Error;

/// The arcs of one discrete place, each with its weight.
#[derive(Clone, Default)]
pub struct Ends {
    pub givers: Vec<(TransitionId, u32)>,
    pub takers: Vec<(TransitionId, u32)>,
}

pub fn ends(net: &Net) -> IndexVec<PlaceId, Ends> {
    let mut ends: IndexVec<PlaceId, _> = vec![Ends::default(); net.places.len()].into();
    for (id, transition) in net.transitions.iter_enumerated() {
        transition.outputs.iter().for_each(|arc| ends[arc.place].givers.push((id, arc.weight)));
        transition.inputs.iter().for_each(|arc| ends[arc.place].takers.push((id, arc.weight)));
    }
    ends
}

/// The discrete transitions, or why there is no such order.
pub fn firing_order(net: &Net, ends: &IndexVec<PlaceId, Ends>) -> Result<Vec<TransitionId>, Error> {
    if let Some(inhibited) = net.transitions.iter().find(|it| !it.inhibitors.is_empty()) {
        let refusal = format!("\"{}\" has an inhibitor arc, and the net a horizon", inhibited.name);
        return Err(
            Error::unsupported(refusal).hint("let it take a token from a place that says \"free\"")
        );
    }
    let mut later: IndexVec<TransitionId, Vec<_>> = vec![Vec::new(); net.transitions.len()].into();
    let mut waits: IndexVec<TransitionId, usize> = vec![0; net.transitions.len()].into();
    for (place, ends) in net.places.iter().zip(ends) {
        // Takers wait for tokens that are usable at once, and givers for room.
        let needs = [
            place.delay.is_zero().then_some((&ends.givers, &ends.takers)),
            place.capacity.map(|_| (&ends.takers, &ends.givers)),
        ];
        for (firsts, seconds) in needs.into_iter().flatten() {
            for (&(first, _), &(second, _)) in itertools::iproduct!(firsts, seconds) {
                later[first].push(second);
                waits[second] += 1;
            }
        }
    }
    let mut order: Vec<_> = waits.indices().filter(|&id| waits[id] == 0).collect();
    let mut done = 0;
    while let Some(&first) = order.get(done) {
        for &second in &later[first] {
            waits[second] -= 1;
            order.extend((waits[second] == 0).then_some(second));
        }
        done += 1;
    }
    if let Some(stuck) = waits.iter().position(|&count| count > 0) {
        let name = &net.transitions[stuck].name;
        let refusal =
            format!("with a horizon, tokens must not go round in no time, as at \"{name}\"");
        return Err(Error::unsupported(refusal)
            .hint("use times above 0, and unlimited storage after steps"));
    }
    order.retain(|&id| net.transitions[id].speed.is_none());
    Ok(order)
}
