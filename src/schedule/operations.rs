//! Reads a plant's operations off the stays of the tokens.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::net::{Arc, Net, Phase, Replay, Role, Run, Setup, Stay, Vessel};
use crate::scenario::{CleaningId, Duration, Load, Mode, Plant, ProductId, TaskId, UnitId};
use crate::time::Ticks;

/// One run of a step, a task or a cleaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Operation {
    pub job: Job,
    /// Which of the job's options, from 0.
    pub option: usize,
    pub start: Ticks,
    pub end: Ticks,
    /// When the batch was out of the unit, its transfer included. For a batch that stays for
    /// its next step, that step's start.
    pub leave: Ticks,
}

/// All counts are from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Job {
    Step { product: ProductId, batch: u32, route: usize, step: usize },
    Task(TaskId),
    Cleaning(CleaningId),
}

impl Job {
    pub fn options(self, plant: &Plant) -> &[Mode] {
        match self {
            Self::Step { product, route, step, .. } => {
                &plant.products[product].routes[route].steps[step].options
            }
            Self::Task(task) => &plant.tasks[task].options,
            Self::Cleaning(cleaning) => std::slice::from_ref(&plant.cleanings[cleaning].mode),
        }
    }
}

impl Operation {
    pub fn mode<'a>(&self, plant: &'a Plant) -> &'a Mode {
        &self.job.options(plant)[self.option]
    }

    /// The unit that it runs on or cleans.
    pub fn unit(&self, plant: &Plant) -> Option<UnitId> {
        match self.job {
            Job::Cleaning(cleaning) => Some(plant.cleanings[cleaning].unit),
            _ => self.mode(plant).unit,
        }
    }

    /// Its own name, or one like "p3 on u1".
    pub fn name(&self, plant: &Plant) -> String {
        match self.job {
            Job::Step { product, route, step, .. } => {
                plant.step_name(product, route, step, self.option)
            }
            Job::Task(task) => plant.tasks[task].name.clone(),
            Job::Cleaning(cleaning) => plant.cleanings[cleaning].name.clone(),
        }
    }
}

/// Those that have ended, in order of their starts.
pub fn read(plant: &Plant, net: &Net, run: &Run, replay: &Replay) -> Vec<Operation> {
    read_until(plant, net, (run, replay), false)
}

/// With those that are still under way.
pub fn read_so_far(plant: &Plant, net: &Net, run: &Run, replay: &Replay) -> Vec<Operation> {
    read_until(plant, net, (run, replay), true)
}

fn read_until(
    plant: &Plant,
    net: &Net,
    (run, replay): (&Run, &Replay),
    with_unfinished: bool,
) -> Vec<Operation> {
    let batches = batches(plant, net, run, replay);
    let mut operations = Vec::new();
    // For each firing that takes a finished batch, the operation whose unit that batch is in.
    let mut inside: Vec<Option<usize>> = vec![None; run.firings.len() + 1];
    let mut order = Vec::new();
    for (stay, &batch) in replay.stays.iter().zip(&batches) {
        let taken_by = stay.taken_by.or(with_unfinished.then_some(run.firings.len()));
        let (Some(put_by), Some(taken_by)) = (stay.put_by, taken_by) else { continue };
        let role = net.places[stay.place].role;
        if let Some(operation) = operation(plant, net, run, stay, batch) {
            inside[taken_by] = Some(operations.len());
            operations.push(operation);
            order.push(put_by);
        } else if let Role::Step { phase, .. } = role
            && let Phase::Blocked | Phase::Moving { from: Some(Vessel::Unit(_)), .. } = phase
            && let Some(operation) = inside[put_by]
        {
            operations[operation].leave = stay.left;
            inside[taken_by] = Some(operation);
        }
    }
    let mut numbered: Vec<_> = order.into_iter().zip(operations).collect();
    numbered.sort_by_key(|&(start, _)| start);
    numbered.into_iter().map(|(_, operation)| operation).collect()
}

/// A unit getting ready for its next load.
pub struct Changeover {
    pub unit: UnitId,
    pub to: Load,
    pub start: Ticks,
    pub end: Ticks,
}

pub fn changeovers(net: &Net, replay: &Replay) -> impl Iterator<Item = Changeover> {
    replay.stays.iter().filter_map(|stay| match net.places[stay.place].role {
        Role::Setup(unit, Setup::Changing(to)) => {
            Some(Changeover { unit, to, start: stay.arrived, end: stay.usable })
        }
        _ => None,
    })
}

/// The operation that a stay in a running place is.
pub(super) fn operation(
    plant: &Plant,
    net: &Net,
    run: &Run,
    stay: &Stay,
    batch: Option<u32>,
) -> Option<Operation> {
    let (job, option) = match net.places[stay.place].role {
        Role::Step { lane, step, option, phase: Phase::Running } => {
            let (product, route) = (net.lanes[lane].product, net.lanes[lane].route);
            (Job::Step { product, batch: batch?, route, step }, option?)
        }
        Role::Task { task, option } => (Job::Task(task), option),
        Role::Cleaning(cleaning) => (Job::Cleaning(cleaning), 0),
        _ => return None,
    };
    let mode = &job.options(plant)[option];
    let end = if matches!(mode.duration, Duration::Fixed(_)) { stay.usable } else { stay.left };
    let moves_on = matches!(job, Job::Step { product, route, step, .. }
        if plant.products[product].routes[route].straight_on(step).is_some());
    // A batch with unlimited storage ahead is out at its end, even if its token lingers.
    let taker = stay.taken_by.map(|firing| &net.transitions[run.firings[firing].transition]);
    let outputs = taker.map_or(&[][..], |taker| &taker.outputs);
    let is_stored =
        |arc: &Arc| matches!(net.places[arc.place].role, Role::Step { phase: Phase::Waiting, .. });
    let leave = if moves_on && !outputs.iter().any(is_stored) { stay.left } else { end };
    Some(Operation { job, option, start: stay.arrived, end, leave })
}

/// For each stay, the batch that its token is. Batches are numbered as they begin.
pub fn batches(plant: &Plant, net: &Net, run: &Run, replay: &Replay) -> Vec<Option<u32>> {
    let mut begun: IndexVec<ProductId, u32> = plant.products.iter().map(|_| 0).collect();
    let mut moved = vec![None; run.firings.len()];
    let identify = |stay: &Stay| {
        let batch = match net.places[stay.place].role {
            Role::Ready(product) => {
                begun[product] += 1;
                Some(begun[product] - 1)
            }
            Role::Step { phase: Phase::Timer, .. } => None,
            Role::Step { .. } | Role::Begun { .. } | Role::Baton(_) | Role::Done(_) => {
                stay.put_by.and_then(|firing| moved[firing])
            }
            _ => None,
        };
        if let (Some(_), Some(firing)) = (batch, stay.taken_by) {
            moved[firing] = batch;
        }
        batch
    };
    replay.stays.iter().map(identify).collect()
}
