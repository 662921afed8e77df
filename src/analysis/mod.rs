//! What a net can do: invariants, reachable markings, faults and control, and playing it by hand.

mod control;
mod drawing;
mod equation;
mod faults;
mod game;
mod incidence;
mod invariants;
mod limit;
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
pub use limit::Limit;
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
    /// Whether there are finitely many reachable markings, if that is known.
    pub bounded: Option<bool>,
    /// The state equation of each goal.
    pub equations: Vec<Solvable>,
}

impl Analysis {
    /// Takes up to `memory` bytes. Each part leaves the time that it does not need to the next.
    pub fn new(net: &Net, memory: usize, limit: Limit) -> Self {
        let place_invariants = invariants::of_places(net, limit.share(4));
        let transition_invariants = invariants::of_transitions(net, limit.share(4));
        let for_goals = limit.share(4);
        let equations = net.goals.iter().map(|it| equation::solve(net, it, for_goals)).collect();
        let cannot_grow = equation::is_structurally_bounded(net, limit.share(4));
        let reach = Reach::explore_within(net, cannot_grow, memory, limit);
        let bounded = match reach.pump {
            Some(_) => Some(false),
            None => (reach.complete || cannot_grow).then_some(true),
        };
        Self { place_invariants, transition_invariants, reach, bounded, equations }
    }
}
