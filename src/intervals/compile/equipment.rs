//! The machines, pools and stocks that a plant's equipment and materials amount to.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::scale::Scale;
use crate::intervals::{Changeovers, Intervals, LoadId, Machine, MachineId, PoolId, Stock};
use crate::net::conflict_sets;
use crate::scenario::{Load, OperationId, Plant, ResourceId, Storage, TankId};
use crate::time::Decimal;

/// Each tank is a machine and a way out of its own, so that no instant can hide a swap.
const MOST_TANKS: u32 = 64;

pub struct Equipment {
    /// `None` if there is a tank for each batch that might want one.
    pub tanks: IndexVec<TankId, Option<Vec<MachineId>>>,
    pub resources: IndexVec<ResourceId, Resource>,
    pub conflict_sets: IndexVec<OperationId, Vec<MachineId>>,
}

#[derive(Clone, Copy)]
pub enum Resource {
    /// Ordering pairs is stronger than counting.
    Single(MachineId),
    Pool(PoolId),
}

pub fn load_id(plant: &Plant, load: Load) -> LoadId {
    LoadId::new(match load {
        Load::Product(product) => product.index(),
        Load::Task(task) => plant.products.len() + task.index(),
    })
}

fn add_machine(model: &mut Intervals) -> MachineId {
    model.machines.push(Machine::default());
    MachineId::new(model.machines.len() - 1)
}

impl Equipment {
    pub fn new(plant: &Plant, scale: &Scale, model: &mut Intervals) -> Option<Self> {
        for (id, unit) in plant.units.iter_enumerated() {
            let down = unit.down.iter().map(|&(from, to)| scale.time(from).zip(scale.time(to)));
            let listed = unit.changeovers.iter().map(|(&(from, to), &time)| {
                let pair = (from.map(|from| load_id(plant, from)), load_id(plant, to));
                Some((pair, scale.time(time)?))
            });
            let listed = listed.collect::<Option<BTreeMap<_, _>>>()?;
            model.machines.push(Machine {
                unit: Some(id),
                down: down.collect::<Option<_>>()?,
                changeovers: Changeovers::new(model.loads.len(), listed),
                ..Machine::default()
            });
        }
        for (id, material) in plant.materials.iter_enumerated() {
            model.stocks.push(Stock {
                material: Some(id),
                initial: material.initial.millionths(),
                capacity: material.capacity.map(Decimal::millionths),
                demand: material.demand.millionths(),
            });
        }
        let resources = plant.resources.iter().map(|pool| {
            if pool.count == 1 {
                return Resource::Single(add_machine(model));
            }
            model.pools.push(pool.count as i32);
            Resource::Pool(PoolId::new(model.pools.len() - 1))
        });
        let resources = resources.collect();
        let mut sets = IndexVec::from_vec(vec![Vec::new(); plant.operations.len()]);
        for set in conflict_sets(plant).ok()? {
            // Its units already keep an operation from overlapping itself.
            if set.len() > 1 || plant.operations[set[0]].devices.is_empty() {
                let machine = add_machine(model);
                set.iter().for_each(|&operation| sets[operation].push(machine));
            }
        }
        Some(Self { tanks: tanks(plant, model), resources, conflict_sets: sets })
    }
}

fn tanks(plant: &Plant, model: &mut Intervals) -> IndexVec<TankId, Option<Vec<MachineId>>> {
    let mut users: IndexVec<TankId, u64> = plant.tanks.iter().map(|_| 0).collect();
    for product in &plant.products {
        let mut wanted = BTreeSet::new();
        let mut stretches = 1;
        for route in &product.routes {
            stretches = stretches.max(route.stretches().count() as u64);
            let inner = (0..route.steps.len()).filter(|&step| route.straight_on(step).is_some());
            for mode in inner.flat_map(|step| &route.steps[step].options) {
                if let Some(Storage::Tanks(tank)) = mode.unit.map(|it| plant.units[it].storage) {
                    wanted.insert(tank);
                }
            }
        }
        wanted.into_iter().for_each(|tank| users[tank] += stretches * u64::from(product.batches));
    }
    let machines = plant.tanks.iter().zip(users).map(|(pool, users)| {
        (u64::from(pool.count) < users).then(|| {
            model.is_complete &= pool.count <= MOST_TANKS;
            (0..pool.count.min(MOST_TANKS)).map(|_| add_machine(model)).collect()
        })
    });
    machines.collect()
}
