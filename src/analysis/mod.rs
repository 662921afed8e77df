//! What a net can do: invariants, reachable markings, faults and control, and playing it by hand.

mod control;
mod drawing;
mod equation;
mod faults;
mod game;
mod incidence;
mod invariants;
mod markings;
mod reach;
#[cfg(test)]
mod tests;
mod waits;
mod word;

use serde::{Deserialize, Serialize};

pub use control::{Controlled, controlled};
pub use equation::{Solvable, state_equation};
pub use faults::{Broken, Faults, faults};
pub use game::{Game, Standing};
pub use incidence::Incidence;
pub use invariants::{
    PlaceInvariant, TransitionInvariant, implied_bounds, initial_sum, place_invariants,
    transition_invariants,
};
pub use reach::{Deadlock, Graph, Pump, Reach};
pub use waits::waits;
pub use word::PartialWord;

use crate::net::Net;

/// The tokens in each place.
pub type Marking = index_vec::IndexVec<crate::net::PlaceId, u64>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Analysis {
    /// `None` if there are too many to find them all.
    pub place_invariants: Option<Vec<PlaceInvariant>>,
    pub transition_invariants: Option<Vec<TransitionInvariant>>,
    pub reach: Reach,
}

impl Analysis {
    /// Takes some seconds at most, and up to `memory` bytes.
    pub fn new(net: &Net, memory: usize) -> Self {
        Self {
            place_invariants: place_invariants(net),
            transition_invariants: transition_invariants(net),
            reach: Reach::explore(net, memory),
        }
    }

    /// Whether there are finitely many reachable markings, if that is known.
    pub fn is_bounded(&self, net: &Net) -> Option<bool> {
        if self.reach.pump.is_some() {
            return Some(false);
        }
        (self.reach.complete || equation::is_structurally_bounded(net)).then_some(true)
    }
}
