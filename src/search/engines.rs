//! The engines by name.

use super::{Budget, Engine};
use crate::net::Net;
use crate::scenario::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum EngineName {
    #[default]
    Auto,
    DepthFirst,
    AStar,
    Dijkstra,
    Beam,
    PartialOrder,
}

impl EngineName {
    pub const ALL: [Self; 6] =
        [Self::Auto, Self::DepthFirst, Self::AStar, Self::Dijkstra, Self::Beam, Self::PartialOrder];

    /// As `--engine` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::DepthFirst => "depth-first",
            Self::AStar => "a-star",
            Self::Dijkstra => "dijkstra",
            Self::Beam => "beam",
            Self::PartialOrder => "partial-order",
        }
    }

    /// The engine, ready to search `net`, or why it cannot.
    pub fn start<'a>(self, _net: &'a Net, _budget: &Budget) -> Result<Box<dyn Engine + 'a>, Error> {
        Err(Error::new(format!("the engine {} is not built yet", self.name())))
    }
}
