//! Checks the net's place invariants against what the plant's sensors say.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::history::History;
use crate::analysis::{PlaceInvariant, faults, place_invariants};
use crate::net::{Net, PlaceId, Role};
use crate::scenario::UnitId;

/// The invariants of a larger net take too long to find.
const MOST_PLACES: usize = 1_500;

#[derive(Clone)]
pub struct Monitor {
    invariants: Option<Vec<PlaceInvariant>>,
}

impl Monitor {
    pub fn new(net: &Net) -> Self {
        Self {
            invariants: (net.places.len() <= MOST_PLACES).then(|| place_invariants(net)).flatten(),
        }
    }

    /// How many invariants it watches, unless the net is too large.
    pub fn watched(&self) -> Option<usize> {
        self.invariants.as_ref().map(Vec::len)
    }

    /// What is wrong with the observed marking, if anything.
    pub fn alarm(
        &self,
        net: &Net,
        history: &History,
        misread: &BTreeSet<UnitId>,
    ) -> Option<String> {
        let reading = |place: PlaceId| match net.places[place].role {
            Role::Unit(unit) if misread.contains(&unit) => {
                Some(u64::from(history.tokens(place) == 0))
            }
            _ => Some(history.tokens(place)),
        };
        let observed: IndexVec<PlaceId, _> = net.places.indices().map(reading).collect();
        let found = faults(net, self.invariants.as_ref()?, &observed);
        let names = found.suspects.iter().map(|&place| net.places[place].name.as_str());
        let names: Vec<&str> = names.take(12).collect();
        match found.broken.len() {
            0 => None,
            1 => Some(format!("A place invariant is broken. Suspects: {}", names.join(", "))),
            many => {
                Some(format!("{many} place invariants are broken. Suspects: {}", names.join(", ")))
            }
        }
    }
}
