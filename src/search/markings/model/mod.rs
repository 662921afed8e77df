//! A net in the form that the engines search: whole numbers, and what its structure implies.

mod balance;
mod defer;
mod facts;
mod fractions;
mod fuse;
mod holders;
mod non_laziness;
mod translate;

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

pub use fractions::as_fractions;
pub use holders::Pool;

use crate::net::{Arc, Goal, Net, PlaceId, Role, TransitionId};
use crate::scenario::RateId;
use crate::time::{Decimal, Ticks, Value};

define_index_type! { pub struct MoveId = u32; }

/// A time, in steps of `Model::step`.
pub type Time = i64;
/// An objective value, in steps of `Model::unit`.
pub type Cost = i128;

/// The least and the most of each rate.
pub type RateLimits = IndexVec<RateId, (Decimal, Decimal)>;

/// Later than any time in a run, and small enough that two of them add up.
pub const NEVER: Time = 4_000_000_000_000_000_000;
/// The bound of a state from which no goal can be reached.
pub const HOPELESS: Cost = Cost::MAX;

#[derive(Clone)]
pub struct Model<'a> {
    pub net: &'a Net,
    pub step: Ticks,
    unit: i128,
    /// The cost of one step of makespan.
    pub time_price: Cost,
    /// The net's places, and after them one lateness place for each kind of lateness.
    pub places: IndexVec<PlaceId, PlaceFacts>,
    pub moves: IndexVec<MoveId, Move>,
    /// The moves that need no token.
    pub sources: Vec<MoveId>,
    /// Each is sorted by place.
    pub goals: Vec<Goal>,
    pub pools: Vec<Pool>,
    lateness_places: FxHashMap<Late, PlaceId>,
    pub rates: RateLimits,
    /// Whether `rates` leaves out some that the net allows.
    pub is_narrowed: bool,
    pub limits_waits: bool,
    /// Whether a move puts tokens with a wait limit, so that its earliest time may be too early.
    pub can_pull: bool,
    /// Whether the net has chosen rates or priced stays. Each such stay is then free within its
    /// limits and costs its least, so values are lower bounds until a linear program times a run.
    pub is_relaxed: bool,
}

/// A place, with what holds for it in every run.
#[derive(Clone, Debug, Default)]
pub struct PlaceFacts {
    pub initial: u32,
    pub release: Time,
    pub wait: Option<Time>,
    /// Set for a lateness place, whose tokens are late firings that may yet be pulled later.
    pub lateness: Option<Late>,
    /// The length of a stay is priced, or tied to a rate.
    pub is_variable: bool,
    /// An inhibitor arc or a capacity looks at it.
    pub is_tested: bool,
    pub is_timed: bool,
    /// Some goal names it.
    pub is_named: bool,
    /// It is empty at the end.
    pub is_transient: bool,
    /// Its tokens are all usable by the end.
    pub is_awaited: bool,
    /// No invariant keeps its tokens in circulation.
    pub is_stock: bool,
    /// The most that any move may take its tokens ahead of their time.
    pub early: Time,
    pub takers: Vec<MoveId>,
    pub givers: Vec<MoveId>,
    /// The moves to try when it is marked. Each move is listed at one place.
    pub triggers: Vec<MoveId>,
}

/// One choice of the search: a transition, or several that always go together.
#[derive(Clone, Debug)]
pub struct Move {
    /// The transitions, each with its time from that of the move.
    pub firings: Vec<(TransitionId, Time)>,
    pub takes: Vec<Take>,
    pub puts: Vec<Put>,
    pub ceilings: Vec<Arc>,
    pub cost: Cost,
    /// The lateness place that prices the time of this move.
    pub lateness: Option<PlaceId>,
    pub earliest: Time,
    pub latest: Time,
    /// Once enabled, it need not come after any move that is this much later than it can be.
    pub max_idle: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Take {
    pub place: PlaceId,
    pub count: u32,
    /// How long before they are usable the tokens will do.
    pub early: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Put {
    pub place: PlaceId,
    pub count: u32,
    pub delay: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Late {
    pub due: Time,
    pub price: Cost,
}

impl Late {
    pub fn cost_at(self, time: Time) -> Cost {
        self.price.saturating_mul(time.saturating_sub(self.due).max(0).into())
    }
}

impl PlaceFacts {
    /// Whether its tokens keep their times even when they are long usable.
    pub fn is_pinned(&self) -> bool {
        self.wait.is_some() || self.lateness.is_some()
    }
}

impl<'a> Model<'a> {
    /// One move for each transition.
    pub fn plain(net: &'a Net) -> Self {
        let mut model = Self::translate(net, None);
        model.read_goals();
        model.derive_facts();
        model
    }

    /// Fewer and larger moves with the same optimum, or the optimum for narrower `rates`.
    pub fn condensed(net: &'a Net, rates: Option<RateLimits>) -> Self {
        Self::fused_after(net, rates, Self::defer_changeovers)
    }

    /// Likewise, but no move is dated back.
    pub fn fused(net: &'a Net) -> Self {
        Self::fused_after(net, None, |_| {})
    }

    fn fused_after(net: &'a Net, rates: Option<RateLimits>, prepare: fn(&mut Self)) -> Self {
        let mut model = Self::translate(net, rates);
        model.read_goals();
        model.drop_idle_capacities();
        prepare(&mut model);
        model.fuse_ends();
        model.link();
        model.derive_facts();
        model
    }

    pub fn value(&self, cost: Cost) -> Value {
        Value::from_trillionths(cost.saturating_mul(self.unit))
    }

    /// The least cost that does not beat `best`.
    pub fn cutoff(&self, best: Option<Value>) -> Cost {
        best.map_or(HOPELESS, |best| num_integer::div_ceil(best.trillionths(), self.unit))
    }

    pub fn cost_of_makespan(&self, makespan: Time) -> Cost {
        self.time_price.saturating_mul(makespan.into())
    }

    pub fn lateness(&self, of: &Move) -> Option<Late> {
        self.places[of.lateness?].lateness
    }

    /// How long after a move the run lasts at least, for the tokens that it puts.
    pub fn span(&self, of: &Move) -> Time {
        let awaited = of.puts.iter().filter(|put| self.places[put.place].is_awaited);
        awaited.map(|put| put.delay).fold(0, Time::max)
    }

    pub fn is_drawn(&self) -> bool {
        self.net.places.first().is_none_or(|place| place.role == Role::Plain)
    }

    pub fn size(&self) -> usize {
        self.places.len() + self.moves.len()
    }
}
