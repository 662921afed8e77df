//! The work to be done. Steps, tasks and cleanings differ in why they run; how they run is a
//! `Mode` for all three.

use serde::{Deserialize, Serialize};

use super::plant::{MaterialId, OperationId, Plant, RateId, ResourceId, TaskId, UnitId};
use crate::time::{Decimal, Ticks};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Product {
    pub name: String,
    pub batches: u32,
    pub release: Ticks,
    pub due: Option<Ticks>,
    /// The weight of its tardiness.
    pub weight: Decimal,
    /// The steps of a batch run one at a time, each beginning as the one before ends.
    pub uninterrupted: bool,
    /// Each batch follows one of these. There are several only where a step has a choice that
    /// includes a refined operation.
    pub routes: Vec<Route>,
}

/// A partial order of steps, with all refinements expanded.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Route {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Step {
    pub name: Option<String>,
    /// The names of the refined steps that this one is part of, outermost first.
    pub within: Vec<String>,
    /// The steps directly before and after this one, by position in the route.
    pub after: Vec<usize>,
    pub before: Vec<usize>,
    pub options: Vec<Mode>,
    /// Limits on the time from this step's end until each next one begins. They are as written:
    /// zero-wait storage and `uninterrupted` come on top.
    pub min_wait: Ticks,
    pub max_wait: Option<Ticks>,
}

/// One way to carry out a step, a task or a cleaning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Mode {
    pub operation: Option<OperationId>,
    /// Where the batch is. It stays there after the end if the unit's storage says so.
    pub unit: Option<UnitId>,
    pub duration: Duration,
    /// How long it takes to move a batch out of `unit`.
    pub transfer: Ticks,
    /// Further units, held from start to end.
    pub uses: Vec<UnitId>,
    pub resources: Vec<(ResourceId, u32)>,
    /// Held from this start until the end of the step that empties them.
    pub fills: Vec<UnitId>,
    pub empties: Vec<UnitId>,
    pub takes: Vec<(MaterialId, Decimal)>,
    pub gives: Vec<(MaterialId, Decimal)>,
    pub cost: Decimal,
    pub cost_per_time: Decimal,
    /// Times the chosen rate, for each run. Zero unless the duration is `Paced`.
    pub cost_per_rate: Decimal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Duration {
    Fixed(Ticks),
    /// The solver chooses, for each run.
    Range(Ticks, Ticks),
    /// The amount over the chosen rate.
    Paced {
        amount: Decimal,
        rate: RateId,
    },
}

/// Work outside any recipe, which runs as often as the demands need.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    pub name: String,
    pub options: Vec<Mode>,
    pub max_runs: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cleaning {
    pub name: String,
    /// The unit that it cleans, which is held from start to end besides what `mode` holds.
    pub unit: UnitId,
    pub mode: Mode,
}

/// Each start of a `to` task needs an end of a `from` task of its own, between `min` and `max`
/// earlier. With a `max`, each such end must also be followed by a start.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wait {
    pub from: Vec<TaskId>,
    pub to: Vec<TaskId>,
    pub min: Ticks,
    pub max: Option<Ticks>,
}

impl Default for Duration {
    fn default() -> Self {
        Self::Fixed(Ticks::ZERO)
    }
}

impl Route {
    /// The step that the batch moves on to, unless the route forks, joins or ends here.
    pub fn straight_on(&self, step: usize) -> Option<usize> {
        match self.steps[step].before[..] {
            [next] if self.steps[next].after.len() == 1 => Some(next),
            _ => None,
        }
    }

    /// The longest runs of steps without a fork or a join. Every step is in exactly one.
    pub fn stretches(&self) -> impl Iterator<Item = Vec<usize>> {
        let continues = |step: usize| {
            (self.steps[step].after.first()).is_some_and(|&last| self.straight_on(last).is_some())
        };
        (0..self.steps.len())
            .filter(move |&step| !continues(step))
            .map(|first| std::iter::successors(Some(first), |&at| self.straight_on(at)).collect())
    }

    pub fn is_straight(&self) -> bool {
        self.stretches().nth(1).is_none()
    }
}

impl Mode {
    /// The units that it has to enter.
    pub fn units(&self) -> impl Iterator<Item = UnitId> {
        self.unit.iter().chain(&self.uses).chain(&self.fills).copied()
    }
}

impl Duration {
    /// The shortest and the longest that it can be.
    pub fn limits(self, plant: &Plant) -> (Ticks, Ticks) {
        match self {
            Self::Fixed(time) => (time, time),
            Self::Range(shortest, longest) => (shortest, longest),
            Self::Paced { amount, rate } => {
                let rate = &plant.rates[rate];
                (amount.divided_by(rate.max).0, amount.divided_by(rate.min).1)
            }
        }
    }
}
