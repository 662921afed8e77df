//! Writes a net that has been made from a scenario's, such as one with control places.

use super::Exported;
use super::drawn::{losses, without_roles};
use crate::formats::names::{NodeNames, UniqueNames};
use crate::formats::toml::{Heading, drawn_text};
use crate::net::Net;
use crate::scenario::Scenario;

/// The scenario file that has `net` as a drawn net, with the positions that its nodes have.
pub fn altered_net(scenario: &Scenario, net: &Net, name: String, description: String) -> Exported {
    let mut unique = UniqueNames::default();
    let names = NodeNames {
        places: net.places.iter().map(|place| unique.claim(&place.name)).collect(),
        transitions: net.transitions.iter().map(|it| unique.claim(&it.name)).collect(),
    };
    let heading = Heading { name, description, ..Heading::of(scenario) };
    let text = drawn_text(&heading, &without_roles(net, names));
    Exported { text, warnings: losses(scenario, net) }
}
