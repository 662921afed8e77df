//! The limits that can leave a plant without a schedule: how to lift each, and how to blame it.

use crate::scenario::*;
use crate::time::{Decimal, Ticks};

#[derive(Clone, Copy)]
pub enum Limit {
    Pool(ResourceId),
    Supply(MaterialId),
    Runs(TaskId),
    Demand(MaterialId),
    Capacity(MaterialId),
    /// A position in `Plant::waits`: that one task follows the other at all, and how soon.
    TaskOrder(usize),
    TaskWait(usize),
    /// A unit's storage is not unlimited.
    Storage(UnitId),
    Uninterrupted(ProductId),
    StepWait {
        product: ProductId,
        route: usize,
        step: usize,
    },
}

impl Limit {
    /// Of two limits that clash the later is blamed, so those easiest to change come last.
    pub fn all(plant: &Plant) -> Vec<Self> {
        let materials = |applies: fn(&Material) -> bool| {
            plant.materials.indices().filter(move |&id| applies(&plant.materials[id]))
        };
        let mut limits: Vec<Self> = plant.resources.indices().map(Self::Pool).collect();
        limits.extend(materials(|material| !material.demand.is_zero()).map(Self::Demand));
        limits.extend((0..plant.waits.len()).map(Self::TaskOrder));
        // A shortage shows at each stage downstream too, so raw materials come after the others.
        limits.extend(materials(|material| material.initial.is_zero()).map(Self::Supply));
        limits.extend(materials(|material| !material.initial.is_zero()).map(Self::Supply));
        limits.extend(
            plant.tasks.indices().filter(|&id| plant.tasks[id].max_runs.is_some()).map(Self::Runs),
        );
        limits.extend(materials(|material| material.capacity.is_some()).map(Self::Capacity));
        let waits = (0..plant.waits.len()).filter(|&wait| plant.waits[wait].max.is_some());
        limits.extend(waits.map(Self::TaskWait));
        let is_limited = |&id: &UnitId| plant.units[id].storage != Storage::Unlimited;
        limits.extend(plant.units.indices().filter(is_limited).map(Self::Storage));
        for (id, product) in plant.products.iter_enumerated() {
            limits.extend(product.uninterrupted.then_some(Self::Uninterrupted(id)));
            for (route, Route { steps }) in product.routes.iter().enumerate() {
                let binds = |&step: &usize| {
                    steps[step].max_wait.is_some() && !steps[step].before.is_empty()
                };
                let steps = (0..steps.len()).filter(binds);
                limits.extend(steps.map(|step| Self::StepWait { product: id, route, step }));
            }
        }
        limits
    }

    pub fn lift(self, plant: &mut Plant) {
        match self {
            Self::Pool(id) => {
                modes(plant).for_each(|mode| mode.resources.retain(|&(r, _)| r != id))
            }
            Self::Supply(id) => {
                // What is never taken would pile up.
                plant.materials[id].capacity = None;
                modes(plant).for_each(|mode| mode.takes.retain(|&(material, _)| material != id));
            }
            Self::Runs(id) => plant.tasks[id].max_runs = None,
            Self::Demand(id) => plant.materials[id].demand = Decimal::ZERO,
            Self::Capacity(id) => plant.materials[id].capacity = None,
            Self::TaskOrder(wait) => plant.waits[wait].to.clear(),
            Self::TaskWait(wait) => plant.waits[wait].max = None,
            Self::Storage(id) => plant.units[id].storage = Storage::Unlimited,
            Self::Uninterrupted(id) => plant.products[id].uninterrupted = false,
            Self::StepWait { product, route, step } => {
                plant.products[product].routes[route].steps[step].max_wait = None;
            }
        }
    }

    pub fn words(self, scenario: &Scenario, plant: &Plant) -> String {
        let within = |limit: Ticks| match limit.is_zero() {
            true => "at once".to_owned(),
            false => format!("within {}", scenario.spell_time(limit)),
        };
        match self {
            Self::Pool(id) => {
                let Pool { name, count } = &plant.resources[id];
                format!("a step needs more of {name} than the {count} that the plant has")
            }
            Self::Supply(id) => format!("there is not enough {}", plant.materials[id].name),
            Self::Runs(id) => {
                let Task { name, max_runs, .. } = &plant.tasks[id];
                format!("{name} has to run more often than its limit of {}", max_runs.unwrap_or(0))
            }
            Self::Demand(id) => {
                let Material { name, demand, .. } = &plant.materials[id];
                format!("the demand for {demand} of {name} cannot be met")
            }
            Self::Capacity(id) => {
                let Material { name, capacity, .. } = &plant.materials[id];
                format!(
                    "{name} cannot stay within its capacity of {}",
                    capacity.unwrap_or_default()
                )
            }
            Self::TaskOrder(wait) | Self::TaskWait(wait) => {
                let Wait { from, to, max, .. } = &plant.waits[wait];
                let names =
                    |ids: &[TaskId]| either(ids.iter().map(|&id| plant.tasks[id].name.clone()));
                let max = max.filter(|_| matches!(self, Self::TaskWait(_)));
                let when = max.map_or("as often as it has to".to_owned(), within);
                format!("{} cannot follow {} {when}", names(to), names(from))
            }
            Self::Storage(id) => match &plant.units[id] {
                Unit { name, storage: Storage::ZeroWait, .. } => {
                    format!("a batch cannot move on from {name} at once, as zero-wait demands")
                }
                Unit { name, .. } => format!("a batch is stuck in {name} without more storage"),
            },
            Self::Uninterrupted(id) => {
                format!("{} cannot run without interruption", plant.products[id].name)
            }
            Self::StepWait { product, route, step } => {
                let product = &plant.products[product];
                let steps = &product.routes[route].steps;
                let next =
                    steps[step].before.iter().flat_map(|&next| targets(plant, &steps[next], next));
                let limit = within(steps[step].max_wait.unwrap_or_default());
                format!(
                    "{} cannot reach {} {limit} after step {}",
                    product.name,
                    either(next),
                    step + 1
                )
            }
        }
    }
}

/// A step's units, or else its name.
fn targets(plant: &Plant, step: &Step, position: usize) -> Vec<String> {
    let units = step.options.iter().map(|mode| Some(plant.units[mode.unit?].name.clone()));
    let named = || vec![step.name.clone().unwrap_or_else(|| format!("step {}", position + 1))];
    units.collect::<Option<_>>().unwrap_or_else(named)
}

fn either(names: impl Iterator<Item = String>) -> String {
    names.collect::<Vec<_>>().join(" or ")
}

fn modes(plant: &mut Plant) -> impl Iterator<Item = &mut Mode> {
    let routes = plant.products.iter_mut().flat_map(|product| &mut product.routes);
    (routes.flat_map(|route| &mut route.steps).flat_map(|step| &mut step.options))
        .chain(plant.tasks.iter_mut().flat_map(|task| &mut task.options))
        .chain(plant.cleanings.iter_mut().map(|cleaning| &mut cleaning.mode))
}
