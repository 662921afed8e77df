//! What each transition of a compiled net stands for. Events never change how a net fires.

use super::LaneId;
use crate::scenario::{CleaningId, Load, MaterialId, TaskId, UnitId};
use crate::time::{Decimal, Ticks};

/// One way of running a step in a lane. `visit` is its position in [`super::visits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VisitId {
    pub lane: LaneId,
    pub step: u32,
    pub visit: u32,
}

/// Where a batch comes from, with the visit of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Unlimited storage that takes no transfer, or the beginning of a stretch.
    Free,
    Unit(u32),
    Storage(u32),
}

/// The way out that a batch takes as its step ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    Free,
    Blocked,
    /// Blocked, and bound for storage with a clock on its wait.
    Timed,
}

/// No two transitions of a plant's net have the same event, unless it is `Plain`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Event {
    /// A transition of a drawn net, or a continuous one.
    #[default]
    Plain,
    /// A batch of a route that forks begins, and is complete.
    Begin(LaneId),
    Complete(LaneId),
    /// A timed transfer into a step begins.
    Enter(VisitId, Origin),
    Start(VisitId, Origin),
    End(VisitId, Ending),
    /// A timed transfer into storage begins.
    Depart(VisitId),
    Store(VisitId),
    /// With the option that runs.
    StartTask(TaskId, u32),
    EndTask(TaskId, u32),
    /// With the uses since the last cleaning.
    StartCleaning(CleaningId, u32),
    EndCleaning(CleaningId),
    /// With the position of the window.
    GoDown(UnitId, u32),
    ComeUp(UnitId, u32),
    /// `None` stands for the loads that no changeover names on that side.
    FirstSetup(UnitId, Option<Load>),
    Setup(UnitId, Option<Load>, Option<Load>),
    EndSetup(UnitId, Load, Ticks),
    /// A delivery claims its room.
    Deliver(MaterialId, Decimal),
}
