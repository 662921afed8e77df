//! Turns TOML text into a valid scenario.

mod check;
mod describe;
mod drawn;
mod equipment;
mod expand;
mod experiment;
mod field;
mod hybrid;
mod names;
mod operations;
mod orders;
mod parse;
mod piping;
mod steps;
#[cfg(test)]
mod tests;
mod tree;
mod warnings;
mod work;

use std::cell::Cell;
use std::collections::BTreeMap;

use self::field::Field;
use self::names::Names;
use self::operations::{Offer, Refinement};
use self::work::Work;
use super::*;

pub use equipment::StoragePolicy;

const FORMAT: u32 = 1;
const HEAD_KEYS: &[&str] = &["format", "name", "description", "assumed", "time_unit"];
const PLANT_KEYS: &[&str] = &[
    "unit",
    "product",
    "changeover",
    "tank",
    "resource",
    "operation",
    "material",
    "task",
    "wait",
    "rate",
    "recipe",
    "mapping",
    "objective",
    "cost_per_time",
    "noise",
    "seed",
    "event",
    "output",
    "input",
    "valve",
    "junction",
    "continuous",
];
const NET_KEYS: &[&str] = &["place", "transition", "goal"];

/// Changes to the objective, or to every unit or product, made as the file is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    pub storage: Option<StoragePolicy>,
    pub batches: Option<u32>,
    pub objective: Option<Objective>,
}

impl Scenario {
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, Overrides::default())
    }

    pub fn parse_with(text: &str, overrides: Overrides) -> Result<Self, Error> {
        let tree = parse::parse(text)?;
        let root = Field::root(&tree);
        check_format(root)?;
        let text = |key| Ok::<_, Error>(root.optional(key, Field::text)?.unwrap_or("").to_owned());
        let has_any = |keys: &[&str]| keys.iter().find_map(|key| root.get(key));
        let model = match (has_any(PLANT_KEYS), has_any(NET_KEYS)) {
            (None, Some(_)) => Model::Drawn(drawn::read(root)?),
            (_, None) => Model::Plant(Box::new(Reader::new(overrides).read(root)?)),
            (Some(plant), Some(net)) => {
                let error =
                    net.fails(format!("belongs to a drawn net, {} to a plant", plant.describe()));
                return Err(error.hint("a scenario is one or the other"));
            }
        };
        let warnings = match &model {
            Model::Plant(plant) => warnings::of_plant(plant, root, overrides),
            Model::Drawn(net) => warnings::of_net(net, root),
        };
        Ok(Self {
            name: text("name")?,
            description: text("description")?,
            assumed: text("assumed")?,
            time_unit: text("time_unit")?,
            model,
            warnings,
        })
    }
}

/// A newer format is named before its unknown keys would be.
fn check_format(root: Field) -> Result<(), Error> {
    let format = root.optional("format", |at| Ok((at, at.count(1, u32::MAX)?)))?;
    if let Some((at, newer)) = format.filter(|&(_, format)| format > FORMAT) {
        let message = format!("the scenario has format {newer}, and this batchnet reads {FORMAT}");
        return Err(at.error(message).hint("open it with a newer batchnet"));
    }
    root.table(&[HEAD_KEYS, hybrid::PERIOD_KEYS, PLANT_KEYS, NET_KEYS])?;
    root.require("format").map_err(|error| error.hint(format!("start with format = {FORMAT}")))?;
    Ok(())
}

/// A plant as far as it has been read, and the names that later tables may refer to.
struct Reader<'a> {
    overrides: Overrides,
    plant: Plant,
    units: Names<'a, UnitId>,
    tanks: Names<'a, TankId>,
    resources: Names<'a, ResourceId>,
    materials: Names<'a, MaterialId>,
    rates: Names<'a, RateId>,
    loads: Names<'a, Load>,
    valves: BTreeMap<&'a str, ValveId>,
    offers: Names<'a, Offer>,
    mapping: BTreeMap<&'a str, Field<'a>>,
    /// What each of the plant's named operations does.
    works: index_vec::IndexVec<OperationId, Work<'a>>,
    refinements: Vec<Refinement<'a>>,
    recipes: Names<'a, usize>,
    /// The ways to run a step or a task that have been read.
    options: Cell<usize>,
}

impl<'a> Reader<'a> {
    fn new(overrides: Overrides) -> Self {
        Self {
            overrides,
            plant: Plant::default(),
            units: Names::new("unit"),
            tanks: Names::new("tank"),
            resources: Names::new("resource"),
            materials: Names::new("material"),
            rates: Names::new("rate"),
            loads: Names::new("product"),
            valves: BTreeMap::new(),
            offers: Names::new("operation"),
            mapping: BTreeMap::new(),
            works: index_vec::IndexVec::new(),
            refinements: Vec::new(),
            recipes: Names::new("recipe"),
            options: Cell::new(0),
        }
    }

    /// Each part refers only to those before it.
    fn read(mut self, root: Field<'a>) -> Result<Plant, Error> {
        self.plant.periods = hybrid::periods(root)?;
        self.read_equipment(root)?;
        self.read_continuous(root)?;
        self.read_operations_and_recipes(root)?;
        self.read_orders(root)?;
        self.check_horizon(root)?;
        check::cleanings(&self.plant, root)?;
        check::horizon(&self.plant, root)?;
        self.plant.experiment = self.experiment(root)?;
        Ok(self.plant)
    }
}
