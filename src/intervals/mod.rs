//! A plant as intervals: operations with modes, on machines, pools and stocks, in small integers.
//!
//! It is compiled from the scenario, beside the net. `firings` turns a solution into a run of that
//! net, by the event that each of its transitions stands for.

mod changeovers;
mod compile;
mod firings;
mod ids;
mod solution;

use std::ops::Range;
use std::sync::Arc;

pub use changeovers::Changeovers;
pub use firings::Transitions;
pub(crate) use ids::id;
pub use ids::{JobId, LoadId, MachineId, ModeId, Op, PoolId, StepId, StockId};
pub use solution::{Slot, Solution};

use crate::scenario::{Load, MaterialId, UnitId};
use crate::time::{Ticks, Value};

/// Time in ticks, the greatest common divisor of the plant's times.
pub type Time = i32;
/// The objective, in multiples of `Intervals::cost_unit`.
pub type Cost = i64;

/// Longer than any schedule, yet three of it still add up without overflow.
pub const FOREVER: Time = 1 << 29;
/// Likewise for costs.
pub const UNAFFORDABLE: Cost = 1 << 61;

#[derive(Debug, Default)]
pub struct Intervals {
    /// The plant's units come first, in their order.
    pub machines: Vec<Machine>,
    /// The size of each.
    pub pools: Vec<i32>,
    pub stocks: Vec<Stock>,
    pub steps: Vec<Step>,
    pub jobs: Vec<Job>,
    pub ops: Vec<Operation>,
    pub loads: Vec<Load>,
    /// What a tick costs, of the makespan and of changeovers.
    pub makespan_weight: Cost,
    pub changeover_weight: Cost,
    pub tick: Ticks,
    pub cost_unit: Value,
    /// If there is any schedule, a best one ends by this time.
    pub horizon: Time,
    /// No schedule beats the best solution. It fails where a task has no known limit on its runs.
    pub is_complete: bool,
    /// Each solution is a schedule of its cost. It fails where the order within an instant matters
    /// to a pool or a stock, and where a duration that varies has a price.
    pub is_sound: bool,
}

#[derive(Debug, Default)]
pub struct Machine {
    pub unit: Option<UnitId>,
    /// In time order, and apart from each other.
    pub down: Arc<[(Time, Time)]>,
    pub changeovers: Changeovers,
    /// The least gaps between any two loads, if a detour can be quicker than a changeover.
    pub shortcuts: Option<Changeovers>,
    pub wear: Option<Wear>,
}

#[derive(Clone, Copy, Debug)]
pub struct Wear {
    /// Visits allowed between cleanings.
    pub uses: usize,
    pub cleaning: StepId,
}

/// A level that stays between 0 and `capacity`: a material, or one side of a wait between tasks.
#[derive(Debug)]
pub struct Stock {
    pub material: Option<MaterialId>,
    pub initial: i64,
    pub capacity: Option<i64>,
    /// The least level at the end.
    pub demand: i64,
}

#[derive(Clone, Debug)]
pub struct Job {
    pub load: LoadId,
    pub route: usize,
    pub ops: Range<u32>,
    pub release: Time,
    /// Each tick that it ends after `due` costs `weight`.
    pub due: Time,
    pub weight: Cost,
    pub presence: Presence,
    /// It is interchangeable with the job before it.
    pub is_twin: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Presence {
    Always,
    /// Exactly one of these jobs runs: they are the routes of one batch.
    OneOf(Range<u32>),
    /// A run of a task. It is wanted if the stocks seem to need it.
    Optional {
        is_wanted: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub job: JobId,
    pub step: StepId,
}

#[derive(Debug, Default)]
pub struct Step {
    /// `None` for a cleaning.
    pub load: Option<LoadId>,
    /// Its position in the scenario's route.
    pub position: usize,
    /// The quickest first.
    pub modes: Vec<Mode>,
    /// The batch comes from the operation before this one, and goes on to the one after it.
    pub arrives: bool,
    pub goes_on: bool,
    /// The steps directly before and after it, those of its own stretch included.
    pub after: Vec<Lag>,
    pub before: Vec<Lag>,
    /// The least time from its job's beginning to its start, and from its end to its job's.
    pub head: Time,
    pub tail: Time,
}

/// Limits on the time from the end of one operation until the batch sets out for another.
#[derive(Clone, Copy, Debug)]
pub struct Lag {
    /// The other operation's number less this one's.
    pub offset: i32,
    pub least: Time,
    /// Within a stretch, the earlier one's mode has this limit in its place.
    pub most: Option<Time>,
}

#[derive(Clone, Debug, Default)]
pub struct Mode {
    /// What the net's events call it: a visit, an option of a task, or a cleaning.
    pub label: u32,
    /// Where the batch is, from the beginning of its transfer in until the end of that out.
    pub machine: Option<MachineId>,
    pub shortest: Time,
    pub longest: Time,
    pub transfer: Time,
    pub max_wait: Option<Time>,
    /// At least one. Storage comes before `Direct`.
    pub ways: Vec<Way>,
    /// `Direct` only leads to a next step on the same machine.
    pub direct_only_stays: bool,
    /// Held from start to end.
    pub uses: Vec<MachineId>,
    pub pools: Vec<(PoolId, i32)>,
    pub changes: Vec<Change>,
    /// Held from this start until the end of the first step after which they are not filled.
    pub fills: Vec<MachineId>,
    pub filled: Vec<MachineId>,
    pub filled_after: Vec<MachineId>,
    /// At its shortest, and for each tick beyond.
    pub cost: Cost,
    pub cost_per_tick: Cost,
}

/// How a batch gets out of its machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Way {
    /// Into unlimited storage, or for good.
    #[default]
    Store,
    Tank(MachineId),
    /// With its next start. If that is on the same machine, it stays.
    Direct,
}

/// A stock rises by `amount`, `delay` after a start or an end.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub stock: StockId,
    pub amount: i64,
    pub at_end: bool,
    pub delay: Time,
}

impl Intervals {
    pub fn step(&self, op: Op) -> &Step {
        &self.steps[self.ops[op].step]
    }

    pub fn job(&self, op: Op) -> &Job {
        &self.jobs[self.ops[op].job]
    }

    pub fn op_ids(&self) -> impl DoubleEndedIterator<Item = Op> + use<> {
        (0..self.ops.len()).map(Op::new)
    }

    pub fn job_ids(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.jobs.len()).map(JobId::new)
    }

    pub fn machine_ids(&self) -> impl Iterator<Item = MachineId> + use<> {
        (0..self.machines.len()).map(MachineId::new)
    }

    pub fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.steps.iter().flat_map(|step| &step.modes)
    }

    /// Whether the objective is a multiple of the makespan and nothing else.
    pub fn minimises_makespan(&self) -> bool {
        self.makespan_weight > 0 && self.modes().all(|mode| mode.cost + mode.cost_per_tick == 0)
    }

    /// The mean duration of an operation, which sets the scale of annealing.
    pub fn mean_duration(&self) -> f64 {
        let total: f64 = self.op_ids().map(|op| f64::from(self.step(op).shortest())).sum();
        total / self.ops.len().max(1) as f64
    }

    pub fn value(&self, cost: Cost) -> Value {
        Value::from_trillionths(self.cost_unit.trillionths().saturating_mul(cost.into()))
    }

    /// The least cost that does not beat `value`.
    pub fn cost(&self, value: Value) -> Cost {
        let cost = num_integer::div_ceil(value.trillionths(), self.cost_unit.trillionths());
        cost.min(UNAFFORDABLE.into()) as Cost
    }
}

impl Job {
    pub fn ops(&self) -> impl DoubleEndedIterator<Item = Op> + ExactSizeIterator + use<> {
        self.ops.clone().map(Op)
    }

    pub fn first(&self) -> Op {
        Op(self.ops.start)
    }
}

impl Op {
    pub fn offset(self, by: i32) -> Self {
        Self(self.0.wrapping_add_signed(by))
    }
}

impl Step {
    pub fn shortest(&self) -> Time {
        self.modes[0].shortest
    }

    pub fn options(&self) -> impl Iterator<Item = (ModeId, &Mode)> {
        (0..).map(ModeId).zip(&self.modes)
    }

    pub fn can_run_on(&self, machine: Option<MachineId>) -> bool {
        machine.is_some() && self.modes.iter().any(|mode| mode.machine == machine)
    }
}

impl Mode {
    /// The machines that it enters.
    pub fn machines(&self) -> impl Iterator<Item = MachineId> + Clone {
        self.machine.iter().chain(&self.uses).chain(&self.fills).copied()
    }

    /// Whether the batch is out of everything at its end, and can wait as long as it likes.
    pub fn waits_freely(&self) -> bool {
        self.ways[0] == Way::Store
            && self.transfer == 0
            && self.max_wait.is_none()
            && self.filled_after.is_empty()
    }
}
