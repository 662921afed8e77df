//! Checks what is counted over the whole run: materials, runs of tasks, and the waits between them.

use index_vec::IndexVec;

use super::listed::OperationList;
use super::violation::{Violation, require, require_in_time};
use crate::scenario::{MaterialId, TaskId, Wait};
use crate::schedule::{Job, Operation};
use crate::time::{Decimal, Ticks, Value};

pub fn check(listed: &OperationList) -> Result<(), Violation> {
    let plant = listed.plant;
    let mut runs: IndexVec<TaskId, Vec<&Operation>> = plant.tasks.iter().map(|_| vec![]).collect();
    for run in listed.runs {
        if let Job::Task(task) = run.job {
            runs[task].push(run);
        }
    }
    for (task, runs) in plant.tasks.iter().zip(&runs) {
        let (name, count) = (&task.name, runs.len());
        let most = task.max_runs.map_or(count, |most| most as usize);
        require!(count <= most, Runs, "task {name} runs {count} times, and may run {most}");
    }
    for wait in &plant.waits {
        pairs(listed, wait, &runs)?;
    }
    // With a horizon, levels also move between the instants.
    if plant.materials.is_empty() || plant.periods.is_some() { Ok(()) } else { levels(listed) }
}

/// If any pairing of ends with starts fits the wait, then the one in time order does.
fn pairs(
    listed: &OperationList,
    wait: &Wait,
    runs: &IndexVec<TaskId, Vec<&Operation>>,
) -> Result<(), Violation> {
    let times = |tasks: &[TaskId], time: fn(&Operation) -> Ticks| {
        let of_task = |&task: &TaskId| runs[task].iter().map(move |run| (time(run), task));
        let mut times: Vec<_> = tasks.iter().flat_map(of_task).collect();
        times.sort_unstable();
        times
    };
    let name = |task: TaskId| listed.plant.tasks[task].name.as_str();
    let names = |tasks: &[TaskId]| tasks.iter().map(|&t| name(t)).collect::<Vec<_>>().join(" or ");
    let (ends, starts) = (times(&wait.from, |run| run.end), times(&wait.to, |run| run.start));
    for (position, &(start, task)) in starts.iter().enumerate() {
        require!(
            ends.get(position).is_some_and(|&(end, _)| end + wait.min <= start),
            Wait,
            "task {} starts at {start} without a run of {} that ended at least {} earlier",
            name(task),
            names(&wait.from),
            wait.min
        );
    }
    let Some(max) = wait.max else { return Ok(()) };
    for (position, &(end, task)) in ends.iter().enumerate() {
        require_in_time!(
            listed,
            starts.get(position).is_some_and(|&(start, _)| start <= end + max),
            Wait,
            "task {} ends at {end}, and no run of {} follows it within {max}",
            name(task),
            names(&wait.to)
        );
    }
    Ok(())
}

fn levels(listed: &OperationList) -> Result<(), Violation> {
    let materials = &listed.plant.materials;
    let mut changes: Vec<(Ticks, MaterialId, Decimal)> = Vec::new();
    for run in listed.runs {
        let mode = run.mode(listed.plant);
        changes
            .extend(mode.takes.iter().map(|&(id, taken)| (run.start, id, Decimal::ZERO - taken)));
        changes.extend(mode.gives.iter().map(|&(id, given)| (run.end, id, given)));
    }
    changes.sort_unstable();
    let mut levels: IndexVec<MaterialId, Value> =
        materials.iter().map(|material| material.initial.into()).collect();
    for together in changes.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (time, id, _) = together[0];
        levels[id] += together.iter().map(|&(.., change)| Value::from(change)).sum();
        let (name, level) = (&materials[id].name, levels[id]);
        require!(level >= Value::ZERO, Stock, "the stock of {name} falls to {level} at {time}");
        let most = materials[id].capacity.map_or(level, Value::from);
        require!(level <= most, Capacity, "{name} rises to {level} at {time}, above {most}");
    }
    for (material, &level) in materials.iter().zip(&levels) {
        let (name, demand) = (&material.name, material.demand);
        require!(level >= demand.into(), Demand, "{name} ends at {level}, short of {demand}");
    }
    Ok(())
}
