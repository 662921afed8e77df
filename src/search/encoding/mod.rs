//! A plant's intervals as a problem for the constraint solver: all of it for a proof, or the
//! neighbourhood of a solution. Each feature of a plant has one file.

mod bound;
mod changeovers;
mod cleaning;
mod crossings;
mod exclusions;
mod logic;
mod machines;
mod objective;
mod operations;
mod pools;
mod prices;
mod proof;
mod solutions;
mod symmetry;
mod visits;

use smallvec::SmallVec;

pub use bound::lower_bound;
pub use proof::{Probing, Proof};

use super::constraint::{Interval, Lit, Point, Solver};
use super::portfolio::Work;
use crate::intervals::{
    Cost, Intervals, MachineId, Mode, ModeId, Op, Slot, Solution, StepId, Time, Way,
};
use logic::Definition;

/// The effort of adding a variable, with its share of the constraints.
const WORK_PER_VARIABLE: Work = 500;

/// The part of a solution that is open to change. The rest keeps its modes and its order.
pub struct Neighbourhood<'a> {
    pub solution: &'a Solution,
    /// By operation of the solution.
    pub is_free: Vec<bool>,
    /// Free operations may pass the fixed ones that begin within this span of the solution.
    pub span: (Time, Time),
}

pub struct Encoding<'a> {
    pub solver: Solver,
    model: &'a Intervals,
    horizon: Time,
    makespan: Point,
    /// Those of the jobs, and then cleanings.
    ops: Vec<Operation>,
    /// By machine.
    stays: Vec<Vec<Stay>>,
    /// By machine: its own cleanings, in order.
    cleanings: Vec<Vec<Op>>,
    orders: Vec<Order>,
    /// The literal that one operation comes before another with which it cannot share a pool.
    exclusions: Vec<(Op, Op, Lit)>,
    definitions: Vec<Definition>,
    /// What the objective counts besides times.
    costs: Vec<(Cost, Lit)>,
}

struct Operation {
    step: StepId,
    present: Lit,
    enter: Point,
    start: Point,
    /// Its end in any mode, where that is needed.
    end: Option<Point>,
    /// The batch is still in its machine from the step before.
    has_stayed: Lit,
    modes: SmallVec<[Choice; 1]>,
    /// Each possible duration, with the literal that it takes at least that long.
    lengths: SmallVec<[(i64, Lit); 1]>,
}

/// A mode that an operation may take.
#[derive(Clone)]
struct Choice {
    id: ModeId,
    chosen: Lit,
    end: Point,
    leave: Point,
    ways: SmallVec<[(Way, Lit); 1]>,
}

/// A time that an operation may spend on a machine.
#[derive(Clone, Copy, Debug)]
struct Stay {
    op: Op,
    interval: Interval,
    /// The machine is the one that its mode runs on.
    is_own: bool,
    is_free: bool,
}

/// `lit` says that both stays happen, `first` before `second`.
#[derive(Clone, Copy, Debug)]
struct Order {
    machine: MachineId,
    first: usize,
    second: usize,
    lit: Lit,
}

impl Neighbourhood<'_> {
    fn fixed_slot(&self, op: Op) -> Option<&Slot> {
        self.solution.slots.get(op.index()).filter(|_| !self.is_free[op])
    }
}

impl<'a> Encoding<'a> {
    /// The operations alone, not yet kept apart. Only solutions below `cutoff` count.
    fn of_operations(model: &'a Intervals, cutoff: Cost, near: Option<&Neighbourhood>) -> Self {
        let affordable = (cutoff - 1).checked_div(model.makespan_weight).unwrap_or(Cost::MAX);
        let reached = near.map_or(0, |near| near.solution.makespan);
        let horizon = affordable.min(model.horizon.max(reached).into()) as Time;
        let mut solver = Solver::new();
        let mut encoding = Self {
            makespan: solver.add_time(0, horizon),
            solver,
            model,
            horizon,
            ops: Vec::with_capacity(model.ops.len()),
            stays: vec![Vec::new(); model.machines.len()],
            cleanings: vec![Vec::new(); model.machines.len()],
            orders: Vec::new(),
            exclusions: Vec::new(),
            definitions: Vec::new(),
            costs: Vec::new(),
        };
        encoding.add_jobs(near);
        encoding.add_cleanings(near);
        encoding
    }

    pub fn near(model: &'a Intervals, cutoff: Cost, near: &Neighbourhood) -> Self {
        let mut encoding = Self::of_operations(model, cutoff, Some(near));
        model.machine_ids().for_each(|machine| encoding.add_machine(machine, Some(near)));
        encoding.finish(cutoff, Some(near));
        encoding
    }

    /// All that is left once the machines are added.
    fn finish(&mut self, cutoff: Cost, near: Option<&Neighbourhood>) {
        self.add_pools(near);
        self.add_stocks(near);
        self.forbid_crossings();
        self.add_objective();
        self.solver.beat(cutoff);
    }

    /// The effort so far, of building and of solving.
    pub fn work(&self) -> Work {
        WORK_PER_VARIABLE * self.solver.variables() as Work + self.solver.work()
    }

    fn mode(&self, op: Op, choice: &Choice) -> &'a Mode {
        &self.model.steps[self.ops[op].step].modes[choice.id]
    }

    fn op_ids(&self) -> impl Iterator<Item = Op> + use<> {
        (0..self.ops.len()).map(Op::new)
    }
}
