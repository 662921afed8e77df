//! Which channel of a board serves what.

use super::{Levels, Protocol};
use crate::scenario::{Device, Plant, Wire, limits};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wiring {
    pub outputs: Vec<Wire<Device>>,
    pub inputs: Vec<Wire<String>>,
}

impl Wiring {
    /// As the scenario says. If it lists no outputs, the valves take the channels in the order of
    /// their names, or without valves the units do.
    pub fn new(plant: &Plant, protocol: Protocol) -> Self {
        let mut outputs = plant.experiment.outputs.clone();
        if outputs.is_empty() {
            let mut devices: Vec<Device> = plant.valves.indices().map(Device::Valve).collect();
            devices.sort_by_key(|&valve| natural_order(plant.device_name(valve)));
            if devices.is_empty() {
                devices.extend(plant.units.indices().map(Device::Unit));
            }
            // An Arduino talks over its pins 0 and 1.
            let first = if protocol == Protocol::Firmata { 2 } else { 0 };
            let wires = devices.into_iter().zip(first..=limits::LAST_CHANNEL);
            outputs.extend(wires.map(|(to, channel)| Wire { to, channel, inverted: false }));
        }
        Self { outputs, inputs: plant.experiment.inputs.clone() }
    }

    pub(super) fn levels(&self, is_open: impl Fn(&Device) -> bool) -> Levels {
        self.outputs.iter().map(|wire| (wire.channel, is_open(&wire.to) != wire.inverted)).collect()
    }
}

/// Puts "v2" before "v10".
pub fn natural_order(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|letter: char| letter.is_ascii_digit()), name.len(), name)
}
