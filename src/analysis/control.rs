//! Control synthesis (Ito et al., section 4.3): places that leave a net only one partial word.

use index_vec::IndexVec;

use super::PartialWord;
use crate::net::{Arc, Net, Place, PlaceId, Transition, TransitionId};

pub struct Controlled {
    /// The places of the original, then the control places.
    pub net: Net,
    /// For each transition, the one of the original that it is or is a copy of.
    pub origins: IndexVec<TransitionId, TransitionId>,
    /// The control places, each with what it is for.
    pub guards: Vec<(PlaceId, String)>,
}

/// A transition that fires several times is split into one for each firing, as a single one
/// could not tell which of them is due.
pub fn controlled(original: &Net, word: &PartialWord) -> Controlled {
    let (mut controlled, copies) = split(original, word);
    let givers = givers(&controlled.net);
    let links = private_links(&controlled.net, &givers);
    let names: IndexVec<TransitionId, String> =
        controlled.net.transitions.iter().map(|transition| transition.name.clone()).collect();
    let mut fires = vec![false; names.len()];
    for (&copy, causes) in copies.iter().zip(&word.causes) {
        fires[copy.index()] = true;
        for cause in causes.iter().map(|&cause| copies[cause]).filter(|c| !links[copy].contains(c))
        {
            let purpose = format!("“{}” comes before “{}”", names[cause], names[copy]);
            let place = controlled.add_guard(copy, purpose, 0);
            controlled.net.transitions[cause].outputs.push(Arc { place, weight: 1 });
        }
        let is_spent = |arc: &Arc| {
            givers[arc.place].is_empty() && original.places[arc.place].initial / arc.weight == 1
        };
        if causes.is_empty() && !controlled.net.transitions[copy].inputs.iter().any(is_spent) {
            controlled.add_guard(copy, format!("“{}” fires only once", names[copy]), 1);
        }
    }
    let unused: Vec<TransitionId> = names.indices().filter(|id| !fires[id.index()]).collect();
    if let [first, others @ ..] = &unused[..] {
        let purpose = match others.len() {
            0 => format!("“{}” never fires", names[*first]),
            more => format!("“{}” and {more} more never fire", names[*first]),
        };
        let place = controlled.add_guard(*first, purpose, 0);
        for &other in others {
            controlled.net.transitions[other].inputs.push(Arc { place, weight: 1 });
        }
    }
    controlled
}

impl Controlled {
    fn add_guard(&mut self, transition: TransitionId, purpose: String, initial: u32) -> PlaceId {
        let name = format!("c{}", self.guards.len() + 1);
        let place = self.net.places.push(Place { name, initial, ..Place::default() });
        self.net.transitions[transition].inputs.push(Arc { place, weight: 1 });
        self.guards.push((place, purpose));
        place
    }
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
    (Controlled { net, origins, guards: Vec::new() }, copies)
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
