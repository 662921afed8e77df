//! Work outside any recipe: tasks with the waits between them, and cleanings.

use index_vec::IndexVec;

use super::Compiler;
use super::builder::{Effect, Window, give, give_many, take, take_many};
use crate::net::{Event, Role, Want};
use crate::scenario::{Error, Load, TaskId};

/// What each run of a task does besides its mode, at its start and at its end.
type Duties = IndexVec<TaskId, (Vec<Effect>, Vec<Effect>)>;

impl Compiler<'_> {
    pub(super) fn tasks(&mut self) -> Result<(), Error> {
        let plant = self.plant;
        for (id, (at_start, at_end)) in self.duties().into_iter_enumerated() {
            let (task, load) = (&plant.tasks[id], Load::Task(id));
            let (at_start, at_end): (Effect, Effect) =
                (at_start.into_iter().sum(), at_end.into_iter().sum());
            for (option, mode) in task.options.iter().enumerate() {
                let name = match mode.unit.filter(|_| task.options.len() > 1) {
                    Some(unit) => format!("{} on {}", task.name, plant.units[unit].name),
                    None => task.name.clone(),
                };
                let enter = mode.unit.map(|unit| self.equipment.enter(unit, load));
                let leave = mode.unit.map(|unit| self.equipment.leave(unit, load));
                let start = at_start.clone() + enter + self.start(mode, Some(load), &[]);
                let end = at_end.clone() + leave + self.end(mode, Some(load), &[]);
                let running =
                    self.running(name.clone(), Role::Task { task: id, option }, mode, end.urgent);
                self.net.transition(
                    format!("start {name}"),
                    Event::StartTask(id, option as u32),
                    give(running) + start,
                )?;
                self.net.transition(
                    format!("finish {name}"),
                    Event::EndTask(id, option as u32),
                    take(running) + end,
                )?;
            }
        }
        Ok(())
    }

    fn duties(&mut self) -> Duties {
        let plant = self.plant;
        let mut duties: Duties = plant.tasks.iter().map(|_| Default::default()).collect();
        for (id, task) in plant.tasks.iter_enumerated() {
            if let Some(runs) = task.max_runs {
                let name = format!("{} runs left", task.name);
                duties[id].0.push(take(self.net.place(
                    name,
                    Role::RunsLeft(id),
                    runs,
                    Window::ANY,
                )));
            }
        }
        for (position, wait) in plant.waits.iter().enumerate() {
            let name = format!("after {}", plant.tasks[wait.from[0]].name);
            let stay = Window { least: wait.min, most: wait.max };
            let place = self.net.place(name, Role::Wait(position), 0, stay);
            let bounded = wait.max.is_some();
            if bounded {
                self.net.want(place, Want::Exactly(0));
            }
            wait.from.iter().for_each(|&task| duties[task].1.push(give(place).urgent_if(bounded)));
            wait.to.iter().for_each(|&task| duties[task].0.push(take(place)));
        }
        duties
    }

    /// A cleaning has a start for each count of uses, since it must take them all.
    pub(super) fn cleanings(&mut self) -> Result<(), Error> {
        for (id, cleaning) in self.plant.cleanings.iter_enumerated() {
            let (name, mode) = (&cleaning.name, &cleaning.mode);
            let unit = &self.equipment.units[cleaning.unit];
            let (empty, Some(wear)) = (unit.empty, unit.wear) else { continue };
            let end =
                give(empty) + give_many(wear.uses_left, wear.allowed) + self.end(mode, None, &[]);
            let running = self.running(name.clone(), Role::Cleaning(id), mode, end.urgent);
            for used in 1..=wear.allowed {
                let uses =
                    take_many(wear.used, used) + take_many(wear.uses_left, wear.allowed - used);
                let start = give(running) + take(empty) + uses + self.start(mode, None, &[]);
                self.net.transition(
                    format!("start {name} after use {used}"),
                    Event::StartCleaning(id, used),
                    start,
                )?;
            }
            self.net.transition(
                format!("finish {name}"),
                Event::EndCleaning(id),
                take(running) + end,
            )?;
        }
        Ok(())
    }
}
