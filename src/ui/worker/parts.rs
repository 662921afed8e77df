//! Sends a large value in parts, each of which the page can take in without a pause.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::UnwrapThrowExt;

use crate::formats::export::Exported;
use crate::formats::figure::Scene;
use crate::net::view::Diagram;
use crate::net::{Net, Replay};
use crate::scenario::{Model, Scenario};
use crate::schedule::{Chart, Schedule};

const PART_BYTES: usize = 100_000;
const ONE_BUILD: &str = "page and worker are of one build";

/// A value whose bulk is in a few long lists.
pub trait Bulky: Serialize + DeserializeOwned {
    fn lists(&mut self) -> Vec<&mut dyn List>;
}

pub trait List {
    /// Leaves it empty.
    fn take_parts(&mut self) -> Vec<Vec<u8>>;
    fn add_part(&mut self, part: &[u8]);
}

pub fn packed(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect_throw("messages are plain data")
}

pub fn unpacked<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect_throw(ONE_BUILD)
}

impl<T: Serialize + DeserializeOwned> List for Vec<T> {
    fn take_parts(&mut self) -> Vec<Vec<u8>> {
        let mut parts: Vec<Vec<u8>> = Vec::new();
        for item in std::mem::take(self) {
            match parts.last_mut().filter(|part| part.len() < PART_BYTES) {
                Some(part) => part.extend(packed(&item)),
                None => parts.push(packed(&item)),
            }
        }
        parts
    }

    fn add_part(&mut self, mut part: &[u8]) {
        while !part.is_empty() {
            let (item, rest) = postcard::take_from_bytes(part).expect_throw(ONE_BUILD);
            self.push(item);
            part = rest;
        }
    }
}

impl Bulky for (Scenario, Net) {
    fn lists(&mut self) -> Vec<&mut dyn List> {
        let (scenario, net) = self;
        let [first, second]: [&mut dyn List; 2] = match &mut scenario.model {
            Model::Plant(plant) => [&mut plant.products.raw, &mut plant.units.raw],
            Model::Drawn(drawn) => [&mut drawn.places, &mut drawn.transitions],
        };
        vec![first, second, &mut net.places.raw, &mut net.transitions.raw]
    }
}

impl Bulky for Diagram {
    fn lists(&mut self) -> Vec<&mut dyn List> {
        vec![&mut self.nodes.raw, &mut self.edges.raw]
    }
}

impl Bulky for (Schedule, Replay, Chart) {
    fn lists(&mut self) -> Vec<&mut dyn List> {
        let (schedule, replay, chart) = self;
        vec![
            &mut schedule.run.firings,
            &mut schedule.operations,
            &mut replay.stays,
            &mut chart.bars,
        ]
    }
}

impl Bulky for Scene {
    fn lists(&mut self) -> Vec<&mut dyn List> {
        vec![&mut self.texts]
    }
}

/// Text is copied as it is.
impl Bulky for Exported {
    fn lists(&mut self) -> Vec<&mut dyn List> {
        Vec::new()
    }
}
