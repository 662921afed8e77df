//! What each valve connects. Only the picture of a plant looks at it.

use serde::{Deserialize, Serialize};

use super::{TankId, UnitId, ValveId};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Piping {
    /// The names of the points that are no vessel: supplies, drains and tees.
    pub junctions: Vec<String>,
    pub pipes: Vec<Pipe>,
}

/// An end that is `None` leads out of the picture.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pipe {
    pub valve: ValveId,
    pub from: Option<PipeEnd>,
    pub to: Option<PipeEnd>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum PipeEnd {
    Unit(UnitId),
    Tank(TankId),
    /// A position in `Piping::junctions`.
    Junction(usize),
}
