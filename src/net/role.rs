//! What each place of a compiled net stands for. Roles never change how a net fires.

use index_vec::define_index_type;
use serde::{Deserialize, Serialize};

use crate::scenario::{
    CleaningId, Load, MaterialId, ProductId, ResourceId, TankId, TaskId, UnitId,
};
use crate::time::Decimal;

define_index_type! { pub struct LaneId = u32; }

/// The places of one route of one product: a row of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lane {
    pub product: ProductId,
    pub route: usize,
    /// All batches share a straight route as equal tokens. One that forks has a lane for each
    /// batch, counted from 0, so that a join cannot mix them up.
    pub batch: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// A place of a drawn net.
    #[default]
    Plain,
    /// Batches that have not begun.
    Ready(ProductId),
    Done(ProductId),
    /// A batch at or after a step. `option` is how the step was run, where that still matters.
    Step {
        lane: LaneId,
        step: usize,
        option: Option<usize>,
        phase: Phase,
    },
    /// A batch of a forking route that has begun, and waits for `step`, one of its first.
    Begun {
        lane: LaneId,
        step: usize,
    },
    /// The lane is the next of its route that a batch may take.
    Turn(LaneId),
    /// Marked for no time between the steps of an uninterrupted batch.
    Baton(LaneId),
    /// A task that is running.
    Task {
        task: TaskId,
        option: usize,
    },
    RunsLeft(TaskId),
    /// The ends that `Plant::waits[_]` has not yet matched with a start.
    Wait(usize),
    /// A cleaning that is running.
    Cleaning(CleaningId),
    /// The unit is empty.
    Unit(UnitId),
    /// Empty tanks.
    Tanks(TankId),
    Resource(ResourceId),
    /// No operation of one maximal set of conflicting ones is running.
    Monitor(usize),
    Setup(UnitId, Setup),
    UsesLeft(UnitId),
    /// Uses since the last cleaning.
    Used(UnitId),
    /// Its token is due when a window begins.
    UntilDown(UnitId),
    Down(UnitId),
    /// A material, of which a token stands for `per_token`.
    Stock {
        material: MaterialId,
        per_token: Decimal,
    },
    /// The space left for a material.
    Room(MaterialId),
    /// A delivery, which must find room before time passes.
    Arriving(MaterialId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    /// Being processed. The token may outstay the delay, as a blocked batch does.
    Running,
    /// Processed, and still in its unit.
    Blocked,
    /// In unlimited storage, or in the units that it has filled.
    Waiting,
    InTank(TankId),
    /// A timed transfer. An end in unlimited storage, or at a step without a unit, is `None`.
    Moving {
        from: Option<Vessel>,
        to: Option<Vessel>,
    },
    /// No batch, but the clock on the wait of one that passes through storage.
    Timer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Vessel {
    Unit(UnitId),
    Tank(TankId),
}

/// The stages of a changeover. `None` stands for all loads that no changeover of the unit names
/// on that side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Setup {
    /// The unit has not been used yet.
    Initial,
    After(Option<Load>),
    Changing(Load),
    ReadyFor(Option<Load>),
}

impl Role {
    /// Whether the delay of such a place is time in which something is being made.
    pub fn is_work(self) -> bool {
        matches!(self, Self::Plain | Self::Task { .. } | Self::Step { phase: Phase::Running, .. })
    }

    /// The lane that this place is in.
    pub fn lane(self) -> Option<LaneId> {
        match self {
            Self::Step { lane, .. } | Self::Begun { lane, .. } => Some(lane),
            Self::Turn(lane) | Self::Baton(lane) => Some(lane),
            _ => None,
        }
    }
}
