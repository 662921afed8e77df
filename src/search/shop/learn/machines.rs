//! Runs the costly reasoning about whole machines: only where something changed, and only as
//! often as it pays.

use super::trail::{Propagation, Trail};
use super::unary::{Task, Unary};
use crate::search::shop::ids::id;

const MOST_PATIENCE: u32 = 32;
/// So many fruitless runs in a row make a machine sleep through one more wake-up.
const RUNS_PER_NAP: u32 = 4;

id! {
    /// A machine's place in [`Machines`].
    Index
}

struct Machine {
    directions: [Unary; 2],
    is_queued: bool,
    /// How many wake-ups to sleep through after a fruitless run, and how many are left of them.
    patience: u32,
    asleep: u32,
}

#[derive(Default)]
pub struct Machines {
    machines: Vec<Machine>,
    /// By variable: the machines that read it.
    readers: Vec<Vec<Index>>,
    queue: Vec<Index>,
    /// Events before this one have woken their machines.
    pub head: usize,
    pub visited: u64,
}

impl Machines {
    pub fn add(&mut self, tasks: &[Task]) {
        let index = Index::new(self.machines.len());
        for view in tasks.iter().flat_map(|task| [task.start, task.end, task.present.view]) {
            let variable = view.variable();
            self.readers.resize_with(self.readers.len().max(variable + 1), Vec::new);
            if self.readers[variable].last() != Some(&index) {
                self.readers[variable].push(index);
            }
        }
        self.machines.push(Machine {
            directions: Unary::forwards_and_backwards(tasks),
            is_queued: true,
            patience: 0,
            asleep: 0,
        });
        self.queue.push(index);
    }

    pub fn clear_queue(&mut self) {
        for index in self.queue.drain(..) {
            self.machines[index].is_queued = false;
        }
    }

    /// Runs machines until one implies something.
    pub fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        if self.machines.is_empty() {
            return Ok(());
        }
        let known = trail.events.len();
        for event in &trail.events[self.head..] {
            for &index in self.readers.get(event.view.variable()).into_iter().flatten() {
                if !std::mem::replace(&mut self.machines[index].is_queued, true) {
                    self.queue.push(index);
                }
            }
        }
        self.head = known;
        while let Some(index) = self.queue.pop() {
            let machine = &mut self.machines[index];
            machine.is_queued = false;
            if machine.asleep > 0 && trail.level() > 0 {
                machine.asleep -= 1;
                continue;
            }
            self.visited += machine.directions[0].cost();
            let outcome =
                machine.directions.iter_mut().try_for_each(|unary| unary.propagate(trail));
            if outcome.is_err() {
                machine.patience = 0;
                return outcome;
            }
            if trail.events.len() > known {
                machine.patience /= 2;
                return outcome;
            }
            machine.patience = (machine.patience + 1).min(MOST_PATIENCE);
            machine.asleep = machine.patience / RUNS_PER_NAP;
        }
        Ok(())
    }
}
