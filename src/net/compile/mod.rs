//! Compiles a scenario to its net.
//!
//! Every plant feature is a matter of what an event takes and gives back. `equipment` and `stocks`
//! say that for each event as an `Effect`; `lane` and `tasks` add effects up to transitions.

mod builder;
mod conflicts;
mod drawn;
mod equipment;
mod exits;
mod hybrid;
mod lane;
mod setup;
mod stocks;
mod tasks;
#[cfg(test)]
mod tests;
mod visits;
mod work;

pub use self::conflicts::maximal_sets as conflict_sets;
pub use self::visits::{Store, Visit, visits};

use self::builder::Builder;
use self::equipment::Equipment;
use self::stocks::Stocks;
use super::Net;
use crate::scenario::{Error, Model, Objective, Periods, Plant, Scenario};
use crate::time::Decimal;

pub fn compile(scenario: &Scenario) -> Result<Net, Error> {
    match &scenario.model {
        Model::Plant(plant) => compile_plant(plant),
        Model::Drawn(drawn) => Ok(drawn::compile(drawn)),
    }
}

struct Compiler<'a> {
    plant: &'a Plant,
    net: Builder,
    equipment: Equipment,
    stocks: Stocks,
}

fn compile_plant(plant: &Plant) -> Result<Net, Error> {
    let mut net = Builder::default();
    let equipment = Equipment::new(plant, &mut net)?;
    let stocks = Stocks::new(plant, &mut net)?;
    let mut compiler = Compiler { plant, net, equipment, stocks };
    for product in plant.products.indices() {
        compiler.product(product)?;
    }
    compiler.tasks()?;
    compiler.cleanings()?;
    compiler.continuous_transitions()?;
    let makespan_weight = plant.makespan_weight();
    let periods = plant.periods.map(|periods| match plant.objective {
        Objective::Value => periods,
        _ => Periods { rate_penalty: Decimal::ZERO, ..periods },
    });
    let base_value = hybrid::base_value(plant);
    let rates = plant.rates.clone();
    Ok(Net { makespan_weight, rates, periods, base_value, ..compiler.net.finish() })
}
