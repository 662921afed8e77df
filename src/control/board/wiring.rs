//! Which channel of a board serves what.

use std::collections::BTreeMap;

use super::Protocol;
use super::firmata::LED_PIN;
use crate::scenario::{Device, Plant, Wire, limits};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wiring {
    pub outputs: Vec<Wire<Device>>,
    pub inputs: Vec<Wire<String>>,
    /// Of the devices that have an output.
    pub names: BTreeMap<Device, String>,
    /// The names of the valves that have none.
    pub unwired: Vec<String>,
}

impl Wiring {
    /// As the scenario says. If it lists no outputs, the valves take the channels in the order of
    /// their names, or without valves the units do.
    pub fn new(plant: &Plant, protocol: Protocol) -> Self {
        let (mut outputs, inputs) =
            (plant.experiment.outputs.clone(), plant.experiment.inputs.clone());
        let mut valves: Vec<Device> = plant.valves.indices().map(Device::Valve).collect();
        valves.sort_by_key(|&valve| natural_order(plant.device_name(valve)));
        if outputs.is_empty() {
            let devices =
                if valves.is_empty() { plant.devices().collect() } else { valves.clone() };
            // An Arduino talks over its pins 0 and 1, and each of its pins has one use.
            let is_taken =
                |pin| pin < 2 || pin == LED_PIN || inputs.iter().any(|it| it.channel == pin);
            let free = (0..=limits::LAST_CHANNEL)
                .filter(|&it| protocol != Protocol::Firmata || !is_taken(it));
            let wires = devices.into_iter().zip(free);
            outputs.extend(wires.map(|(to, channel)| Wire { to, channel, inverted: false }));
        }
        let name = |device| plant.device_name(device).to_owned();
        let names: BTreeMap<_, _> = outputs.iter().map(|wire| (wire.to, name(wire.to))).collect();
        let unwired = valves.into_iter().filter(|it| !names.contains_key(it)).map(name).collect();
        Self { outputs, inputs, names, unwired }
    }

    /// What the user should know before connecting this kind of board.
    pub fn warnings(&self, protocol: Protocol) -> Vec<String> {
        let mut warnings = Vec::new();
        if !self.unwired.is_empty() {
            warnings.push(format!(
                "Without a channel, and so not driven: {}.",
                self.unwired.join(", ")
            ));
        }
        if protocol == Protocol::Firmata
            && let Some(wire) = self.outputs.iter().find(|wire| wire.channel == LED_PIN)
        {
            let name = &self.names[&wire.to];
            warnings.push(format!("Pin {LED_PIN} blinks at each connection, and so will {name}."));
        }
        warnings
    }
}

/// Puts "v2" before "v10".
pub fn natural_order(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|letter: char| letter.is_ascii_digit()), name.len(), name)
}
