//! The engines by name.

use super::markings::{self, Factory};
use super::{Budget, Engine, automata};
use crate::net::Net;
use crate::scenario::Error;
use crate::search::markings::bound::Strength;
use crate::search::markings::model::Model;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum EngineName {
    #[default]
    Auto,
    DepthFirst,
    AStar,
    Dijkstra,
    Beam,
    Automata,
    PartialOrder,
    TwoStep,
}

impl EngineName {
    pub const ALL: [Self; 7] = [
        Self::Auto,
        Self::DepthFirst,
        Self::AStar,
        Self::Dijkstra,
        Self::Beam,
        Self::Automata,
        Self::PartialOrder,
    ];

    pub const WITHIN_HORIZON: [Self; 2] = [Self::Auto, Self::TwoStep];

    /// Those of `ALL` are for nets without a horizon.
    pub fn every() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().chain([Self::TwoStep])
    }

    /// As `--engine` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::DepthFirst => "depth-first",
            Self::AStar => "a-star",
            Self::Dijkstra => "dijkstra",
            Self::Beam => "beam",
            Self::Automata => "automata",
            Self::PartialOrder => "partial-order",
            Self::TwoStep => "two-step",
        }
    }

    /// The engine, ready to search the markings of `net`, or why it cannot.
    pub fn start<'a>(self, net: &'a Net, budget: &Budget) -> Result<Box<dyn Engine + 'a>, Error> {
        let plain = || Factory::exact(Model::plain(net), budget);
        Ok(Box::new(match self {
            Self::Auto => markings::any_net(net, budget),
            Self::DepthFirst => markings::depth_first(&plain()?, budget),
            Self::AStar => markings::best_first(&plain()?, Strength::Full, budget),
            Self::Dijkstra => markings::best_first(&plain()?, Strength::Blind, budget),
            Self::Beam => markings::beam(net, budget),
            Self::Automata => {
                automata::engine(&Factory::exact(Model::fused(net), budget)?.sharpened(), budget)
            }
            Self::PartialOrder => markings::partial_order(net, budget),
            Self::TwoStep => {
                let refusal =
                    Error::unsupported("the engine two-step is for scenarios with a horizon");
                return Err(refusal.hint("use the engine auto"));
            }
        }))
    }
}
