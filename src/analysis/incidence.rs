//! The incidence matrix: what each firing adds to each place.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::net::{Net, PlaceId, Transition, TransitionId};

/// Without its zeros. Each list is in order.
pub struct Incidence {
    pub by_transition: IndexVec<TransitionId, Vec<(PlaceId, i64)>>,
    pub by_place: IndexVec<PlaceId, Vec<(TransitionId, i64)>>,
}

impl Incidence {
    pub fn new(net: &Net) -> Self {
        let by_transition: IndexVec<TransitionId, _> =
            net.transitions.iter().map(changes).collect();
        let mut by_place: IndexVec<PlaceId, _> = net.places.iter().map(|_| Vec::new()).collect();
        for (transition, changes) in by_transition.iter_enumerated() {
            for &(place, change) in changes {
                by_place[place].push((transition, change));
            }
        }
        Self { by_transition, by_place }
    }

    pub fn get(&self, place: PlaceId, transition: TransitionId) -> i64 {
        let changes = &self.by_transition[transition];
        changes.binary_search_by_key(&place, |&(place, _)| place).map_or(0, |at| changes[at].1)
    }
}

fn changes(transition: &Transition) -> Vec<(PlaceId, i64)> {
    let mut changes = BTreeMap::<PlaceId, i64>::new();
    for (arcs, sign) in [(&transition.inputs, -1), (&transition.outputs, 1)] {
        for arc in arcs {
            *changes.entry(arc.place).or_default() += sign * i64::from(arc.weight);
        }
    }
    changes.into_iter().filter(|&(_, change)| change != 0).collect()
}
