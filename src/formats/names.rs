//! Makes names unique, for nets whose nodes may share one.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::net::{Net, PlaceId, TransitionId};
use crate::scenario::{Model, Scenario};

/// A name for each node of a net, no two alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct NodeNames {
    pub places: IndexVec<PlaceId, String>,
    pub transitions: IndexVec<TransitionId, String>,
}

impl NodeNames {
    pub fn new(scenario: &Scenario, net: &Net) -> Self {
        if let Model::Drawn(drawn) = &scenario.model {
            return Self {
                places: drawn.places.iter().map(|it| it.name.clone()).collect(),
                transitions: drawn.transitions.iter().map(|it| it.name.clone()).collect(),
            };
        }
        let mut unique = UniqueNames::default();
        Self {
            places: net.places.iter().map(|it| unique.claim(&it.name)).collect(),
            transitions: net.transitions.iter().map(|it| unique.claim(&it.name)).collect(),
        }
    }
}

/// Each name that is taken, with the last number that was added to it.
#[derive(Default)]
pub struct UniqueNames(FxHashMap<String, usize>);

impl UniqueNames {
    /// The name itself if it is free, else one like "wait (2)".
    pub fn claim(&mut self, wanted: &str) -> String {
        let wanted = if wanted.trim().is_empty() { "unnamed" } else { wanted };
        let mut name = wanted.to_owned();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.to_owned()).or_default();
            *number += 1;
            name = format!("{wanted} ({number})");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_name_never_takes_one_that_is_in_use() {
        let mut names = UniqueNames::default();
        let claimed = ["a", "a (2)", "a", "a (3)", " "].map(|name| names.claim(name));
        assert_eq!(claimed, ["a", "a (2)", "a (3)", "a (3) (2)", "unnamed"]);
    }
}
