//! Work outside any recipe: runs of tasks with the waits between them, and cleanings.

use super::Compiler;
use super::equipment::load_id;
use super::modes::machine;
use crate::intervals::{Change, Intervals, Job, Mode, Presence, Step, Stock, StockId, Wear};
use crate::scenario::{Load, TaskId, limits};

/// More runs than any scenario may have.
const UNLIMITED: i128 = limits::OPERATIONS as i128 + 1;
/// Needs and supplies are passed from task to task, which takes cubic time.
const MOST_TASKS: usize = 200;

impl Compiler<'_> {
    pub(super) fn tasks(&mut self) -> Option<()> {
        (self.plant.tasks.len() <= MOST_TASKS).then_some(())?;
        let (waits, first) = (self.waits()?, self.model.steps.len());
        for (id, task) in self.plant.tasks.iter_enumerated() {
            let options = task.options.iter().enumerate().filter(|(_, work)| self.can_run(work));
            let modes = options.map(|(option, work)| self.work(option, work, &[]));
            let mut modes = modes.collect::<Option<Vec<Mode>>>().filter(|it| !it.is_empty())?;
            modes.iter_mut().for_each(|mode| mode.changes.extend(&waits[id.index()]));
            let load = Some(load_id(self.plant, Load::Task(id)));
            self.add_step(Step { load, modes, ..Step::default() });
        }
        let allowed = self.plant.tasks.iter().map(|it| it.max_runs.map_or(UNLIMITED, i128::from));
        let most = most_runs(&self.model, first, allowed.collect());
        let wanted = wanted_runs(&self.model, first, &most);
        for (task, step) in (first..self.model.steps.len()).enumerate() {
            // It may stand in for any task that gives the same.
            let gives = |task: usize| {
                let changes = self.model.steps[first + task].modes[0].changes.iter();
                changes.filter(|change| change.amount > 0).map(|change| change.stock)
            };
            let rivals =
                (0..wanted.len()).filter(|&it| gives(it).any(|a| gives(task).any(|b| a == b)));
            let enough = 1 + rivals.map(|it| wanted[it]).fold(wanted[task], i128::max);
            let runs = if most[task] <= 2 * enough + 2 { most[task] } else { enough };
            self.model.is_complete &= runs == most[task];
            (self.model.ops.len() as i128 + runs < UNLIMITED).then_some(())?;
            for run in 0..runs {
                let job = Job {
                    load: load_id(self.plant, Load::Task(TaskId::new(task))),
                    route: 0,
                    ops: 0..0,
                    release: 0,
                    due: 0,
                    weight: 0,
                    presence: Presence::Optional { is_wanted: run < wanted[task] },
                    is_twin: run > 0,
                };
                self.add_job(job, step..step + 1);
            }
        }
        Some(())
    }

    /// By task. Ends are stock for starts, and under a longest wait starts are stock for the ends
    /// that fall due.
    fn waits(&mut self) -> Option<Vec<Vec<Change>>> {
        let mut changes = vec![Vec::new(); self.plant.tasks.len()];
        for wait in &self.plant.waits {
            for (sign, delay) in wait.max.map(|max| (-1, max)).into_iter().chain([(1, wait.min)]) {
                let stock = StockId::new(self.model.stocks.len());
                let empty = Stock { material: None, initial: 0, capacity: None, demand: 0 };
                self.model.stocks.push(empty);
                let end =
                    Change { stock, amount: sign, at_end: true, delay: self.scale.time(delay)? };
                let start = Change { stock, amount: -sign, at_end: false, delay: 0 };
                wait.from.iter().for_each(|task| changes[task.index()].push(end));
                wait.to.iter().for_each(|task| changes[task.index()].push(start));
            }
        }
        Some(changes)
    }

    pub(super) fn cleanings(&mut self) -> Option<()> {
        for (id, unit) in self.plant.units.iter_enumerated() {
            let Some(uses) = unit.clean_after else { continue };
            let all = self.plant.cleanings.iter().enumerate();
            let own = all.filter(|(_, it)| it.unit == id && self.can_run(&it.mode));
            let modes = own.map(|(label, cleaning)| {
                Some(Mode { machine: Some(machine(&id)), ..self.work(label, &cleaning.mode, &[])? })
            });
            let modes = modes.collect::<Option<Vec<Mode>>>().filter(|it| !it.is_empty())?;
            // Such a cleaning may be worth doing for the sake of a stock alone.
            self.model.is_complete &= modes.iter().all(|mode| mode.changes.is_empty());
            let cleaning = self.add_step(Step { modes, ..Step::default() });
            self.model.machines[machine(&id)].wear = Some(Wear { uses: uses as usize, cleaning });
        }
        Some(())
    }
}

/// What one run in `mode` adds to `stock`, all told.
fn gain(mode: &Mode, stock: StockId) -> i128 {
    mode.changes.iter().filter(|it| it.stock == stock).map(|it| i128::from(it.amount)).sum()
}

/// By stock, its level after all batches if each step adds as much as it can.
fn levels_without_tasks(model: &Intervals) -> Vec<i128> {
    let mut levels: Vec<i128> = model.stocks.iter().map(|stock| stock.initial.into()).collect();
    for op in model.op_ids() {
        let modes = &model.step(op).modes;
        let mut stocks: Vec<_> =
            modes.iter().flat_map(|it| &it.changes).map(|it| it.stock).collect();
        stocks.sort_unstable();
        stocks.dedup();
        for stock in stocks {
            let most = modes.iter().map(|mode| gain(mode, stock)).max().unwrap_or(0);
            let is_certain = model.job(op).presence == Presence::Always;
            levels[stock] += if is_certain { most } else { most.max(0) };
        }
    }
    levels
}

/// No task can run more often than its inputs can be supplied. Its steps begin at `first`.
fn most_runs(model: &Intervals, first: usize, mut most: Vec<i128>) -> Vec<i128> {
    let (tasks, levels) = (&model.steps[first..], levels_without_tasks(model));
    let best = |task: &Step, stock| task.modes.iter().map(|it| gain(it, stock)).max().unwrap_or(0);
    for _ in 0..tasks.len() {
        let known = most.clone();
        for (position, task) in tasks.iter().enumerate() {
            for stock in task.modes[0].changes.iter().map(|change| change.stock) {
                let mut givers = tasks.iter().zip(&most).filter(|(it, _)| best(it, stock) > 0);
                let supply = givers.try_fold(levels[stock], |supply, (giver, &runs)| {
                    (runs < UNLIMITED).then(|| supply + runs * best(giver, stock))
                });
                if let (Some(supply), need @ 1..) = (supply, -best(task, stock)) {
                    most[position] = most[position].min(supply.max(0) / need);
                }
            }
        }
        if known == most {
            break;
        }
    }
    most
}

/// Runs that bring each stock within its limits at the end, with the first task that can.
fn wanted_runs(model: &Intervals, first: usize, most: &[i128]) -> Vec<i128> {
    let (tasks, mut levels) = (&model.steps[first..], levels_without_tasks(model));
    let mut wanted = vec![0; tasks.len()];
    for _ in 0..MOST_TASKS {
        let known = wanted.clone();
        for (id, stock) in (0..).map(StockId).zip(&model.stocks) {
            for (position, mode) in tasks.iter().map(|task| &task.modes[0]).enumerate() {
                let allowed = levels[id].min(stock.capacity.map_or(i128::MAX, i128::from));
                let lacking = allowed.max(stock.demand.into()) - levels[id];
                if lacking.signum() * gain(mode, id) > 0 {
                    let runs = num_integer::div_ceil(lacking, gain(mode, id));
                    let runs = runs.min(most[position] - wanted[position]);
                    wanted[position] += runs;
                    mode.changes
                        .iter()
                        .for_each(|it| levels[it.stock] += runs * i128::from(it.amount));
                }
            }
        }
        if known == wanted {
            break;
        }
    }
    wanted
}
