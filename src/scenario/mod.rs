//! What the user writes: its types, its validation, and errors with a place and a hint.

mod drawn;
mod error;
mod experiment;
mod filling;
mod handover;
mod hybrid;
pub mod limits;
mod piping;
mod plant;
mod read;
mod recipe;

use serde::{Deserialize, Serialize};

pub use drawn::{DrawnGoal, DrawnNet, DrawnPlace, DrawnTransition, Point, Want};
pub use error::{Error, ErrorKind, Key, Warning};
pub use experiment::{Device, Event, Experiment, Wire};
pub use filling::{Filled, Misfit};
pub use handover::BeyondStorage;
pub use hybrid::{ContinuousUnit, Level, Periods, Speed};
pub use piping::{Pipe, PipeEnd, Piping};
pub use plant::*;
pub use read::{Overrides, StoragePolicy};
pub use recipe::*;

/// A scenario that has passed validation: every name in it is resolved to an id.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scenario {
    pub name: String,
    pub description: String,
    /// Which of the data are assumed and not from the cited source. Shown to the user.
    pub assumed: String,
    /// Empty if the scenario names none.
    pub time_unit: String,
    pub model: Model,
    /// The keys that do not change the problem.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Model {
    Plant(Box<Plant>),
    Drawn(DrawnNet),
}

impl Scenario {
    pub fn plant(&self) -> Option<&Plant> {
        match &self.model {
            Model::Plant(plant) => Some(plant),
            Model::Drawn(_) => None,
        }
    }

    pub fn objective(&self) -> Objective {
        match &self.model {
            Model::Plant(plant) => plant.objective,
            Model::Drawn(DrawnNet { periods: Some(_), .. }) => Objective::Value,
            Model::Drawn(_) => Objective::Makespan,
        }
    }

    /// "34.8 h", or "55" without a time unit.
    pub fn spell_time(&self, time: impl std::fmt::Display) -> String {
        format!("{time} {}", self.time_unit).trim_end().to_owned()
    }

    /// An objective value, with the time unit unless it is a cost or a worth.
    pub fn spell_value(&self, value: crate::time::Value) -> String {
        match self.objective() {
            _ if value == crate::time::Value::LOWEST => "unknown".to_owned(),
            objective @ (Objective::Cost | Objective::Value) => objective.signed(value).to_string(),
            _ => self.spell_time(value),
        }
    }
}
