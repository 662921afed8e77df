//! A net as a file for other tools or as a scenario to go on drawing, and the page's list of files.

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

pub use super::exported::Exported;

use super::figure::{Scene, chart_scene, net_scene};
use super::result;
use crate::net::view::{Marking, View};
use crate::net::{Net, Replay, Run};
use crate::scenario::Scenario;
use crate::schedule::{Chart, Outcome};

/// A file of text that the page saves, with all that it takes to write it but the scenario.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum TextFile {
    Svg(Drawing),
    Tikz(Drawing),
    Pnml,
    Dot,
    DrawnNet,
    Csv(Run, Replay),
    JsonOfRun(Run, Replay),
    Json(Outcome),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Drawing {
    /// A side of the net, in a marking.
    Net(View, Marking),
    Chart(Chart),
}

impl TextFile {
    pub fn write(&self, scenario: &Scenario, net: &Net) -> Exported {
        match self {
            Self::Svg(drawing) => drawing.scene(scenario, net).as_svg(&scenario.name),
            Self::Tikz(drawing) => drawing.scene(scenario, net).as_tikz(),
            Self::Pnml => pnml(scenario, net),
            Self::Dot => dot(scenario, net).into(),
            Self::DrawnNet => as_drawn_net(scenario, net),
            Self::Csv(run, replay) => result::csv_of_run(scenario, net, run, replay).into(),
            Self::JsonOfRun(run, replay) => result::json_of_run(scenario, net, run, replay).into(),
            Self::Json(outcome) => result::json(scenario, net, outcome).into(),
        }
    }
}

impl Drawing {
    pub fn scene(&self, scenario: &Scenario, net: &Net) -> Scene {
        match self {
            Self::Net(view, marking) => net_scene(scenario, net, view, marking),
            Self::Chart(chart) => chart_scene(scenario, chart),
        }
    }
}
