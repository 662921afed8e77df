//! The equipment and stocks of a plant, and what is asked of it.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type};
use serde::{Deserialize, Serialize};

use super::experiment::Experiment;
use super::hybrid::{ContinuousUnit, Level, Periods};
use super::recipe::{Cleaning, Mode, Product, Task, Wait};
use crate::time::{Decimal, Ticks, Value};

define_index_type! { pub struct UnitId = u32; }
define_index_type! { pub struct TankId = u32; }
define_index_type! { pub struct ResourceId = u32; }
define_index_type! { pub struct MaterialId = u32; }
define_index_type! { pub struct RateId = u32; }
define_index_type! { pub struct ValveId = u32; }
define_index_type! { pub struct OperationId = u32; }
define_index_type! { pub struct ProductId = u32; }
define_index_type! { pub struct TaskId = u32; }
define_index_type! { pub struct CleaningId = u32; }

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plant {
    pub objective: Objective,
    /// The price of each time unit of makespan.
    pub cost_per_time: Decimal,
    pub units: IndexVec<UnitId, Unit>,
    pub tanks: IndexVec<TankId, Pool>,
    pub resources: IndexVec<ResourceId, Pool>,
    pub materials: IndexVec<MaterialId, Material>,
    pub rates: IndexVec<RateId, Rate>,
    pub valves: IndexVec<ValveId, String>,
    pub operations: IndexVec<OperationId, NamedOperation>,
    pub products: IndexVec<ProductId, Product>,
    pub tasks: IndexVec<TaskId, Task>,
    pub cleanings: IndexVec<CleaningId, Cleaning>,
    pub waits: Vec<Wait>,
    pub experiment: Experiment,
    pub periods: Option<Periods>,
    pub continuous: Vec<ContinuousUnit>,
}

/// What to make least, or for `Value` most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Objective {
    #[default]
    Makespan,
    Tardiness,
    FlowTime,
    ChangeoverTime,
    Cost,
    Value,
    IdleTime,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Unit {
    pub name: String,
    pub storage: Storage,
    /// The default for `Mode::transfer`.
    pub transfer: Ticks,
    /// Windows in which the unit is empty: in time order, and neither overlapping nor touching.
    pub down: Vec<(Ticks, Ticks)>,
    /// Uses allowed between cleanings.
    pub clean_after: Option<u32>,
    /// Times above zero only, by the load before (none for the first) and the load after.
    pub changeovers: BTreeMap<(Option<Load>, Load), Ticks>,
}

/// What comes after a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    #[default]
    Unlimited,
    /// At least one tank. A unit's own tanks are a pool that no other unit names.
    Tanks(TankId),
    None,
    ZeroWait,
}

/// What a unit is used for, as far as changeovers care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Load {
    Product(ProductId),
    Task(TaskId),
}

/// Things that are all alike, such as tanks or operators.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pool {
    pub name: String,
    pub count: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Material {
    pub name: String,
    pub initial: Decimal,
    pub capacity: Option<Decimal>,
    /// The least stock at the end.
    pub demand: Decimal,
    /// With a horizon: its worth, and the amount that arrives in each time unit.
    pub price: Decimal,
    pub feed: Decimal,
}

/// A rate in amount per time unit, which the solver sets once for the whole run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rate {
    pub name: String,
    pub min: Decimal,
    pub max: Decimal,
}

/// What decides which other operations one can run beside.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NamedOperation {
    pub name: String,
    pub open: Vec<ValveId>,
    pub closed: Vec<ValveId>,
    /// Every unit that it runs on, uses, fills, empties or cleans.
    pub devices: Vec<UnitId>,
}

impl Plant {
    /// The name of the operation that an option of a step runs, the step's own, or one like
    /// "p3 on u1".
    pub fn step_name(
        &self,
        product: ProductId,
        route: usize,
        step: usize,
        option: usize,
    ) -> String {
        let product = &self.products[product];
        let written = &product.routes[route].steps[step];
        let mode = &written.options[option];
        match (mode.operation, &written.name, mode.unit) {
            (Some(operation), ..) => self.operations[operation].name.clone(),
            (_, Some(name), _) => name.clone(),
            (.., Some(unit)) => format!("{} on {}", product.name, self.units[unit].name),
            _ => format!("{} step {}", product.name, step + 1),
        }
    }

    /// Every way to run a step or a task, with what it is for.
    pub fn loaded_modes(&self) -> impl Iterator<Item = (Load, &Mode)> {
        let steps = self.products.iter_enumerated().flat_map(|(id, product)| {
            let steps = product.routes.iter().flat_map(|route| &route.steps);
            steps.flat_map(|step| &step.options).map(move |mode| (Load::Product(id), mode))
        });
        let tasks = (self.tasks.iter_enumerated())
            .flat_map(|(id, task)| task.options.iter().map(move |mode| (Load::Task(id), mode)));
        steps.chain(tasks)
    }

    /// The time after which a batch costs, and what each time unit then does.
    pub fn lateness(&self, product: &Product) -> Option<(Ticks, Decimal)> {
        match self.objective {
            Objective::Tardiness => product.due.map(|due| (due, product.weight)),
            Objective::FlowTime => Some((product.release, Decimal::ONE)),
            _ => None,
        }
    }

    /// What each time unit of the makespan costs.
    pub fn makespan_weight(&self) -> Decimal {
        match self.objective {
            Objective::Makespan => Decimal::ONE,
            Objective::Cost | Objective::Value => self.cost_per_time,
            _ => Decimal::ZERO,
        }
    }

    pub fn load_name(&self, load: Load) -> &str {
        match load {
            Load::Product(product) => &self.products[product].name,
            Load::Task(task) => &self.tasks[task].name,
        }
    }
}

impl Material {
    pub fn level(&self) -> Level {
        let Self { initial, capacity, demand, price, .. } = *self;
        Level { initial, capacity, demand, price }
    }
}

impl Unit {
    pub fn changeover(&self, from: Option<Load>, to: Load) -> Ticks {
        self.changeovers.get(&(from, to)).copied().unwrap_or_default()
    }
}

impl Objective {
    pub const ALL: [Self; 5] =
        [Self::Makespan, Self::Tardiness, Self::FlowTime, Self::ChangeoverTime, Self::Cost];
    /// Those of a plant with a horizon, which can have none of the others.
    pub const WITHIN_HORIZON: [Self; 2] = [Self::Value, Self::IdleTime];

    pub fn every() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().chain(Self::WITHIN_HORIZON)
    }

    pub fn is_within_horizon(self) -> bool {
        Self::WITHIN_HORIZON.contains(&self)
    }

    pub fn counts_costs(self) -> bool {
        matches!(self, Self::Cost | Self::Value)
    }

    pub fn is_maximised(self) -> bool {
        self == Self::Value
    }

    /// Turns the user's value into the one that searches make least, and back.
    pub fn signed(self, value: Value) -> Value {
        if self.is_maximised() { Value::ZERO - value } else { value }
    }

    /// As scenarios and results spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "makespan",
            Self::Tardiness => "tardiness",
            Self::FlowTime => "flow-time",
            Self::ChangeoverTime => "changeover-time",
            Self::Cost => "cost",
            Self::Value => "value",
            Self::IdleTime => "idle-time",
        }
    }
}
