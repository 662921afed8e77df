//! The largest steps in which a plant's times and costs are whole numbers.

use crate::intervals::{Cost, FOREVER, Time, UNAFFORDABLE};
use crate::scenario::{Mode, Objective, Plant, Product};
use crate::time::{Decimal, Ticks, Value};

pub struct Scale {
    pub tick: Ticks,
    pub cost_unit: Value,
}

fn modes(plant: &Plant) -> impl Iterator<Item = &Mode> {
    let cleanings = plant.cleanings.iter().map(|cleaning| &cleaning.mode);
    plant.loaded_modes().map(|(_, mode)| mode).chain(cleanings)
}

/// What a run costs at its shortest, and for each time unit beyond.
pub fn prices(plant: &Plant, mode: &Mode) -> (Value, Decimal) {
    let (shortest, longest) = mode.duration.limits(plant);
    if plant.objective != Objective::Cost {
        return (Value::ZERO, Decimal::ZERO);
    }
    let beyond = if longest > shortest { mode.cost_per_time } else { Decimal::ZERO };
    (Value::from(mode.cost) + mode.cost_per_time * shortest, beyond)
}

impl Scale {
    pub fn of(plant: &Plant) -> Self {
        let lateness = |product: &Product| plant.lateness(product);
        let mut times = Vec::new();
        for mode in modes(plant) {
            let (shortest, longest) = mode.duration.limits(plant);
            times.extend([shortest, longest, mode.transfer]);
        }
        for unit in &plant.units {
            times.extend(unit.down.iter().flat_map(|&(from, to)| [from, to]));
            times.extend(unit.changeovers.values());
        }
        for product in &plant.products {
            times
                .extend(lateness(product).map(|(due, _)| due).into_iter().chain([product.release]));
            for step in product.routes.iter().flat_map(|route| &route.steps) {
                times.extend(step.max_wait.into_iter().chain([step.min_wait]));
            }
        }
        times.extend(plant.waits.iter().flat_map(|wait| wait.max.into_iter().chain([wait.min])));
        let tick = Ticks::common_step(times);

        let weights = plant.products.iter().filter_map(lateness).map(|(_, weight)| weight);
        let changeover = (plant.objective == Objective::ChangeoverTime).then_some(Decimal::ONE);
        let weights = weights.chain(changeover).chain([plant.makespan_weight()]);
        let runs = modes(plant).map(|mode| prices(plant, mode));
        let costs = runs.flat_map(|(cost, beyond)| [cost, beyond * tick]);
        let costs = costs.chain(weights.map(|weight| weight * tick));
        let unit = costs.fold(0, |unit, cost| num_integer::gcd(unit, cost.trillionths()));
        Self { tick, cost_unit: Value::from_trillionths(unit.max(1)) }
    }

    /// `None` if it is `FOREVER` or later.
    pub fn time(&self, ticks: Ticks) -> Option<Time> {
        Time::try_from(ticks.in_steps_of(self.tick)).ok().filter(|&time| time < FOREVER)
    }

    pub fn cost(&self, value: Value) -> Option<Cost> {
        let cost = Cost::try_from(value.trillionths() / self.cost_unit.trillionths()).ok();
        cost.filter(|&cost| cost < UNAFFORDABLE)
    }

    pub fn per_tick(&self, weight: Decimal) -> Option<Cost> {
        self.cost(weight * self.tick)
    }
}
