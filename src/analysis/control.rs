//! Control synthesis (Ito et al., section 4.3): places that leave a net only one partial word.

use index_vec::IndexVec;

use super::PartialWord;
use crate::net::{Arc, Net, Place, PlaceId, Transition, TransitionId};

pub struct Controlled {
    /// The places of the original, then the control places.
    pub net: Net,
    /// For each transition, the one of the original that it is or is a copy of.
    pub origins: IndexVec<TransitionId, TransitionId>,
}

/// A transition that fires several times is split into one for each firing, as a single one
/// could not tell which of them is due.
pub fn controlled(original: &Net, word: &PartialWord) -> Controlled {
    let (mut controlled, copies) = split(original, word);
    let net = &mut controlled.net;
    let givers = givers(net);
    let links = private_links(net, &givers);
    let mut fires = vec![false; net.transitions.len()];
    for (&copy, causes) in copies.iter().zip(&word.causes) {
        fires[copy.index()] = true;
        for cause in causes.iter().map(|&cause| copies[cause]).filter(|c| !links[copy].contains(c))
        {
            let name =
                format!("{} before {}", net.transitions[cause].name, net.transitions[copy].name);
            let place = add_guard(net, copy, name, 0);
            net.transitions[cause].outputs.push(Arc { place, weight: 1 });
        }
        let is_spent = |arc: &Arc| {
            givers[arc.place].is_empty() && original.places[arc.place].initial / arc.weight == 1
        };
        if causes.is_empty() && !net.transitions[copy].inputs.iter().any(is_spent) {
            add_guard(net, copy, format!("{} once", net.transitions[copy].name), 1);
        }
    }
    let mut never = None;
    for unused in net.transitions.indices().filter(|id| !fires[id.index()]) {
        match never {
            None => never = Some(add_guard(net, unused, "never".to_owned(), 0)),
            Some(place) => net.transitions[unused].inputs.push(Arc { place, weight: 1 }),
        }
    }
    controlled
}

/// Also returns the transition of each firing.
fn split(original: &Net, word: &PartialWord) -> (Controlled, Vec<TransitionId>) {
    let mut net = original.clone();
    let mut origins: IndexVec<TransitionId, _> = original.transitions.indices().collect();
    let mut fired = vec![0; origins.len()];
    let copy = |&origin: &TransitionId| {
        fired[origin.index()] += 1;
        if fired[origin.index()] == 1 {
            return origin;
        }
        let first = &original.transitions[origin];
        net.transitions[origin].name = format!("{} #1", first.name);
        let name = format!("{} #{}", first.name, fired[origin.index()]);
        net.transitions.push(Transition { name, position: None, ..first.clone() });
        origins.push(origin)
    };
    let copies = word.firings.iter().map(copy).collect();
    (Controlled { net, origins }, copies)
}

type Givers = IndexVec<PlaceId, Vec<(TransitionId, u32)>>;

fn givers(net: &Net) -> Givers {
    let mut givers: Givers = net.places.iter().map(|_| Vec::new()).collect();
    for (id, transition) in net.transitions.iter_enumerated() {
        transition.outputs.iter().for_each(|arc| givers[arc.place].push((id, arc.weight)));
    }
    givers
}

/// For each transition, those that it must follow anyway, since only they fill a place that it
/// empties.
fn private_links(net: &Net, givers: &Givers) -> IndexVec<TransitionId, Vec<TransitionId>> {
    let sole_giver = |arc: &Arc| match givers[arc.place][..] {
        [(giver, weight)] if weight == arc.weight && net.places[arc.place].initial == 0 => {
            Some(giver)
        }
        _ => None,
    };
    net.transitions
        .iter()
        .map(|taker| taker.inputs.iter().filter_map(sole_giver).collect())
        .collect()
}

fn add_guard(net: &mut Net, transition: TransitionId, name: String, initial: u32) -> PlaceId {
    let place = net.places.push(Place { name, initial, ..Place::default() });
    net.transitions[transition].inputs.push(Arc { place, weight: 1 });
    place
}
