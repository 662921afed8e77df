//! Numbers the things of a plant.

use index_vec::IndexVec;

use super::moves::{MoveList, PLENTY, Thing, ThingId};
use crate::scenario::{Plant, TaskId, UnitId};

/// The first thing of each kind. The others follow it in the order of their own ids.
pub struct ThingIds {
    pub units: ThingId,
    pub devices: ThingId,
    pub tanks: ThingId,
    pub pools: ThingId,
    pub stocks: ThingId,
    pub operations: ThingId,
    pub open: ThingId,
    pub closed: ThingId,
    /// The ends that each task's start needs, and those that its end adds to.
    pub waits: IndexVec<TaskId, (Vec<ThingId>, Vec<ThingId>)>,
}

impl ThingIds {
    pub fn new(plant: &Plant, move_list: &mut MoveList) -> Self {
        let valves = |open| plant.valves.indices().map(move |valve| Thing::Valve { valve, open });
        let mut ids = Self {
            units: move_list.add(plant, plant.units.indices().map(Thing::Unit)),
            devices: move_list.add(plant, plant.units.indices().map(Thing::Device)),
            tanks: move_list.add(plant, plant.tanks.indices().map(Thing::Tanks)),
            pools: move_list.add(plant, plant.resources.indices().map(Thing::Pool)),
            stocks: move_list.add(plant, plant.materials.indices().map(Thing::Stock)),
            operations: move_list.add(plant, plant.operations.indices().map(Thing::Operation)),
            open: move_list.add(plant, valves(true)),
            closed: move_list.add(plant, valves(false)),
            waits: plant.tasks.iter().map(|_| Default::default()).collect(),
        };
        for wait in &plant.waits {
            let ends = move_list.add(plant, [Thing::Ends]);
            wait.to.iter().for_each(|&task| ids.waits[task].0.push(ends));
            wait.from.iter().for_each(|&task| ids.waits[task].1.push(ends));
        }
        for (id, unit) in plant.units.iter_enumerated() {
            move_list.remembers[ids.unit(id)] =
                unit.clean_after.is_some() || !unit.changeovers.is_empty();
        }
        for cleaning in &plant.cleanings {
            move_list.remembers[ids.unit(cleaning.unit)] = true;
        }
        ids
    }

    pub fn unit(&self, unit: UnitId) -> ThingId {
        self.units + unit.index()
    }
}

impl MoveList {
    /// Returns the id of the first.
    pub fn add(&mut self, plant: &Plant, things: impl IntoIterator<Item = Thing>) -> ThingId {
        let first = self.things.next_idx();
        for thing in things {
            self.things.push(thing);
            self.remembers.push(false);
            self.supply.push(match thing {
                Thing::Unit(_) | Thing::Device(_) | Thing::Operation(_) | Thing::Turn => 1,
                Thing::Tanks(tanks) => plant.tanks[tanks].count.into(),
                Thing::Pool(pool) => plant.resources[pool].count.into(),
                Thing::Stock(material) => plant.materials[material].initial.millionths().into(),
                Thing::Valve { .. } => PLENTY,
                Thing::Ends => 0,
            });
        }
        first
    }
}
