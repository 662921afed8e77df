//! A net as a file for other tools, or as a scenario to go on drawing.

mod altered;
mod dot;
mod drawn;
#[cfg(test)]
mod grammar;
mod pnml;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use altered::altered_net;
pub use dot::dot;
pub use drawn::as_drawn_net;
pub use pnml::pnml;

use super::figure::net_scene;
use crate::net::Net;
use crate::net::view::{Marking, View};
use crate::scenario::Scenario;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exported {
    pub text: String,
    /// What the file could not hold.
    pub warnings: Vec<String>,
}

/// A net as a file of text. A picture shows a side of it, in a marking.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum NetFile {
    Svg(View, Marking),
    Tikz(View, Marking),
    Pnml,
    Dot,
}

impl NetFile {
    pub fn write(&self, scenario: &Scenario, net: &Net) -> Exported {
        match self {
            Self::Svg(view, marking) => {
                net_scene(scenario, net, view, marking).as_svg(&scenario.name)
            }
            Self::Tikz(view, marking) => net_scene(scenario, net, view, marking).as_tikz(),
            Self::Pnml => pnml(scenario, net),
            Self::Dot => dot(scenario, net).into(),
        }
    }
}

impl From<String> for Exported {
    fn from(text: String) -> Self {
        Self { text, warnings: Vec::new() }
    }
}
