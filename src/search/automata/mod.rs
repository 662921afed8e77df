//! Priced timed automata, and cost-optimal reachability over their zones (Subbiah et al.).
//!
//! A state of the composed automata is a marking of the net, and its clocks are the ages of the
//! tokens. So the search walks the states of the net, with one move for each synchronised edge.
//! An edge that only ends a piece of work, and cannot be held up, goes with the one that starts it.

mod instant;
mod network;
mod reduce;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use network::{Automaton, Location, Network, Tokens};

use super::Budget;
use super::markings::Factory;
use crate::search::markings::bound::Strength;
use crate::search::markings::depth_first::DepthFirst;
use crate::search::portfolio::Portfolio;
use reduce::Reducer;

/// The paper's reductions. The default applies each just where it keeps the optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Switches {
    pub immediate: Immediate,
    pub laziness: NonLaziness,
    pub sleep: SleepSets,
}

/// Where each edge is taken as early as its guards allow, so that a zone is one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Immediate {
    /// Wherever no wait limit can make it pay to have been later.
    #[default]
    WhereSound,
    Everywhere,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum NonLaziness {
    Off,
    /// `Ordinary`, for work that must be done and that does no harm by being early.
    #[default]
    WhereSound,
    /// No wait is so long that some work could have been done within it.
    Ordinary,
    /// No time passes while some work could start.
    Strict,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum SleepSets {
    Off,
    /// Of independent edges, one whose time is certain goes first.
    #[default]
    Safe,
    /// Of independent edges, the earliest goes first.
    Strict,
}

impl Switches {
    pub const NONE: Self = Self {
        immediate: Immediate::WhereSound,
        laziness: NonLaziness::Off,
        sleep: SleepSets::Off,
    };

    /// Whether the optimum of any net survives them.
    pub fn are_safe(self) -> bool {
        self.immediate == Immediate::WhereSound
            && matches!(self.laziness, NonLaziness::Off | NonLaziness::WhereSound)
            && self.sleep != SleepSets::Strict
    }
}

/// The deepest node first, and among those the cheapest. A blind estimate gives the paper's search.
/// `factory` must hold a fused model that is not relaxed.
pub fn search<'a>(
    factory: &Factory<'a>,
    switches: Switches,
    strength: Strength,
    budget: &Budget,
) -> DepthFirst<'a> {
    let mut space = factory.space(strength);
    space.pruning = Some(Box::new(Reducer::new(&space.model, switches)));
    space.is_immediate = switches.immediate == Immediate::Everywhere;
    space.has_gaps |= !switches.are_safe();
    DepthFirst::new(space, budget.memory)
}

/// The engine `automata`.
pub fn engine<'a>(factory: &Factory<'a>, budget: &Budget) -> Portfolio<'a> {
    let search = search(factory, Switches::default(), Strength::Full, budget);
    Portfolio::default().with(3, search).with(1, factory.refiner())
}
