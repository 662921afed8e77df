//! What only a controlled run looks at: what happens to the plant, and how it is wired.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Duration, Mode, Piping, Plant, ProductId, UnitId, ValveId};
use crate::time::{Decimal, Ticks};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Experiment {
    /// Each duration is off by up to this share, either way.
    pub noise: Decimal,
    pub seed: u32,
    /// In time order.
    pub events: Vec<(Ticks, Event)>,
    pub outputs: Vec<Wire<Device>>,
    /// Each says that the work of that name is done.
    pub inputs: Vec<Wire<String>>,
    pub piping: Piping,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Event {
    /// The work of this name takes another time from now on. The controller is not told.
    Retime(String, Ticks),
    /// So many more batches are ordered.
    Rush(ProductId, u32),
    Fail(Device),
    /// The unit's sensor says empty for full, and full for empty.
    Misread(UnitId),
    Repair(Device),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Device {
    Unit(UnitId),
    Valve(ValveId),
}

/// What is on one channel of a board.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wire<T> {
    pub to: T,
    pub channel: u16,
    /// The channel is low for open, or for done.
    pub inverted: bool,
}

impl Plant {
    pub fn device_name(&self, device: Device) -> &str {
        match device {
            Device::Unit(unit) => &self.units[unit].name,
            Device::Valve(valve) => &self.valves[valve],
        }
    }

    pub fn devices(&self) -> impl Iterator<Item = Device> {
        self.units.indices().map(Device::Unit).chain(self.valves.indices().map(Device::Valve))
    }

    /// The names of all work that ends by itself. The controller ends the rest, which has a range
    /// or a rate.
    pub fn timed_work(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        let mut add = |mode: &Mode, own: String| {
            if matches!(mode.duration, Duration::Fixed(_)) {
                names.insert(self.work_name(mode, own));
            }
        };
        for (id, product) in self.products.iter_enumerated() {
            for (route, written) in product.routes.iter().enumerate() {
                for (step, written) in written.steps.iter().enumerate() {
                    for (option, mode) in written.options.iter().enumerate() {
                        add(mode, self.step_name(id, route, step, option));
                    }
                }
            }
        }
        for task in &self.tasks {
            task.options.iter().for_each(|mode| add(mode, task.name.clone()));
        }
        self.cleanings.iter().for_each(|cleaning| add(&cleaning.mode, cleaning.name.clone()));
        names
    }

    /// What events and inputs call a piece of work: the name of its operation, or else its `own`.
    pub fn work_name(&self, mode: &Mode, own: String) -> String {
        mode.operation.map_or(own, |operation| self.operations[operation].name.clone())
    }

    /// Why so many more batches of a product are too many, if they are.
    pub fn excess_of(&self, more: impl Iterator<Item = (ProductId, u32)>) -> Option<String> {
        let ordered = self.products.iter_enumerated().map(|(id, product)| (id, product.batches));
        let operations = ordered.chain(more).map(|(id, batches)| {
            let steps = self.products[id].routes.iter().map(|route| route.steps.len()).max();
            u64::from(batches) * steps.unwrap_or(0) as u64
        });
        let limit = super::limits::OPERATIONS;
        (operations.sum::<u64>() > limit.into())
            .then(|| format!("takes the plant past the limit of {limit} operations"))
    }
}
