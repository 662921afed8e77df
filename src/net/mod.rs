//! The place-timed Petri net: the one model that is drawn, searched and analysed.
//!
//! A token that enters a place is usable after the place's delay, and must be gone at most
//! `max_wait` after that. Firing takes no time and uses the oldest tokens.

mod compile;
mod continuous;
mod event;
pub mod layout;
mod longest_paths;
mod position;
mod replay;
mod role;
mod tighten;
mod tokens;
pub mod view;
mod words;

use index_vec::{IndexVec, define_index_type};
use serde::{Deserialize, Serialize};

pub use compile::{Store, Visit, compile, conflict_sets, visits};
pub use continuous::{Dose, Track, on_graph};
pub use event::{Ending, Event, Origin, VisitId};
pub use longest_paths::{Lag, earliest_times};
pub use position::{Lot, Position};
pub use replay::{Replay, ReplayError, Stay};
pub use role::{Lane, LaneId, Phase, Role, Setup, Vessel};
pub use tokens::Tokens;

pub use crate::scenario::Want;
use crate::scenario::{Level, Periods, Point, Rate, RateId, Speed};
use crate::time::{Decimal, Ticks, Value};

define_index_type! { pub struct PlaceId = u32; }
define_index_type! { pub struct TransitionId = u32; }

/// A net with its goals and its objective.
///
/// The value of a run, to be made least, is `makespan_weight` times its makespan, plus what its
/// firings cost, plus what its tokens' stays cost. No term is negative, unless it has `periods`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Net {
    pub places: IndexVec<PlaceId, Place>,
    pub transitions: IndexVec<TransitionId, Transition>,
    /// A run ends in a marking that meets any one of these.
    pub goals: Vec<Goal>,
    pub makespan_weight: Decimal,
    pub rates: IndexVec<RateId, Rate>,
    pub lanes: IndexVec<LaneId, Lane>,
    /// Makes it a hybrid net, whose runs last until the horizon. Their value starts from
    /// `base_value`, and falls with the worth of what the continuous places gain.
    pub periods: Option<Periods>,
    pub base_value: Value,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Place {
    /// For people. It need not be unique.
    pub name: String,
    pub role: Role,
    pub initial: u32,
    /// When the initial tokens are usable. The delay does not apply to them.
    pub release: Ticks,
    pub delay: Ticks,
    pub max_wait: Option<Ticks>,
    /// No firing may leave more tokens here.
    pub capacity: Option<u32>,
    /// Each token stays for this amount over the rate. `delay` and `max_wait` then span the
    /// stays that the rate's limits allow.
    pub pace: Option<(Decimal, RateId)>,
    /// The price of each time unit that a token stays. Only stays of variable length have one.
    pub cost_per_time: Decimal,
    /// Makes it a continuous place, which holds no tokens.
    pub level: Option<Level>,
    pub position: Option<Point>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Transition {
    pub name: String,
    /// Only a search asks, so it is not sent to the page.
    #[serde(skip)]
    pub event: Event,
    /// No list names a place twice.
    pub inputs: Vec<Arc>,
    pub outputs: Vec<Arc>,
    /// Each of these places must hold fewer tokens than the weight, usable or not.
    pub inhibitors: Vec<Arc>,
    /// The arcs from and to continuous places.
    pub draws: Vec<Dose>,
    pub fills: Vec<Dose>,
    /// Makes it a continuous transition, which never fires, and has no other arcs than those.
    pub speed: Option<Speed>,
    pub cost: Value,
    pub lateness: Option<Lateness>,
    /// Each firing also costs this price times the rate.
    pub rate_cost: Option<(Decimal, RateId)>,
    pub position: Option<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arc {
    pub place: PlaceId,
    pub weight: u32,
}

/// A firing costs `weight` for each time unit that it is after `due`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lateness {
    pub due: Ticks,
    pub weight: Decimal,
}

/// What a goal wants of the places that it names. The others may hold anything.
///
/// The makespan is the time of the last firing, or later if a token in a named place is not yet
/// usable then. No token anywhere may be overdue at the makespan.
pub type Goal = Vec<(PlaceId, Want)>;

/// A timed firing sequence: what every engine answers with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    /// In firing order, so the times never decrease.
    pub firings: Vec<Firing>,
    /// One for each of the net's rates. In a hybrid net, one for each period of its first
    /// continuous transition, then of its second, and so on.
    pub rates: IndexVec<RateId, Decimal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Firing {
    pub transition: TransitionId,
    pub time: Ticks,
}

impl Net {
    pub fn arc_count(&self) -> usize {
        let arcs = |t: &Transition| {
            t.inputs.len() + t.outputs.len() + t.inhibitors.len() + t.doses().count()
        };
        self.transitions.iter().map(arcs).sum()
    }

    pub fn token_count(&self) -> u64 {
        self.places.iter().map(|place| u64::from(place.initial)).sum()
    }

    /// Whether nothing says where a run ends: neither a goal nor a horizon.
    pub fn lacks_goal(&self) -> bool {
        self.goals.is_empty() && self.periods.is_none()
    }

    /// Whether the marking with these tokens by place meets a goal, time ignored.
    pub fn is_goal(&self, tokens: impl Fn(PlaceId) -> u64) -> bool {
        let meets = |goal: &Goal| goal.iter().all(|&(place, want)| want.is_met_by(tokens(place)));
        self.goals.iter().any(meets)
    }

    /// The inhibitor arcs of a transition, and those that the capacities of its outputs amount to.
    pub fn ceilings(&self, transition: TransitionId) -> impl Iterator<Item = Arc> {
        let transition = &self.transitions[transition];
        let capacities = transition.outputs.iter().filter_map(|output| {
            let capacity = self.places[output.place].capacity?;
            let taken = transition.inputs.iter().find(|input| input.place == output.place);
            let room = capacity + 1 + taken.map_or(0, |input| input.weight);
            Some(Arc { place: output.place, weight: room.saturating_sub(output.weight) })
        });
        transition.inhibitors.iter().copied().chain(capacities)
    }
}

impl Place {
    /// Whether it matters when a token came here.
    pub fn is_timed(&self) -> bool {
        !self.delay.is_zero() || !self.release.is_zero() || self.max_wait.is_some()
    }
}
