//! Where and when each operation runs, and what that costs.

use serde::{Deserialize, Serialize};

use super::{Cost, Intervals, Job, MachineId, Mode, ModeId, Op, StepId, Time, Way};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solution {
    /// By operation. Cleanings follow those of the jobs, as many as this solution has.
    pub slots: Vec<Slot>,
    /// Who enters each machine, in order. Times alone leave ties open.
    pub sequences: Vec<Vec<Op>>,
    pub makespan: Time,
    pub cost: Cost,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Slot {
    pub is_present: bool,
    pub step: StepId,
    pub mode: ModeId,
    pub way: Way,
    /// The transfer in runs from `enter` to `start`, and that out ends at `leave`.
    pub enter: Time,
    pub start: Time,
    pub end: Time,
    pub leave: Time,
}

impl Intervals {
    pub fn mode(&self, slot: &Slot) -> &Mode {
        &self.steps[slot.step].modes[slot.mode]
    }

    /// Whether the batch is still in its machine from the step before `op`.
    pub fn has_stayed(&self, slots: &[Slot], op: Op) -> bool {
        let slot = &slots[op.index()];
        self.steps[slot.step].arrives && {
            let before = &slots[op.index() - 1];
            before.way == Way::Direct && self.mode(before).machine == self.mode(slot).machine
        }
    }

    /// Whether `op` wears `machine`, and needs a changeover there.
    pub fn is_visit(&self, slots: &[Slot], op: Op, machine: MachineId) -> bool {
        let slot = &slots[op.index()];
        self.steps[slot.step].load.is_some()
            && !(self.mode(slot).machine == Some(machine) && self.has_stayed(slots, op))
    }

    /// When `op` enters `machine`, which is one of its own or its tank.
    pub fn entry(&self, slot: &Slot, machine: MachineId) -> Time {
        match self.mode(slot) {
            mode if slot.way == Way::Tank(machine) => slot.leave - mode.transfer,
            mode if mode.machine == Some(machine) => slot.enter,
            _ => slot.start,
        }
    }

    /// The step at whose end the machine that `op` has filled is empty again.
    pub fn emptier(&self, slots: &[Slot], mut op: Op, machine: MachineId) -> Op {
        while self.mode(&slots[op.index()]).filled_after.contains(&machine) {
            op = op.offset(1);
        }
        op
    }
}

impl Job {
    pub fn end(&self, slots: &[Slot]) -> Time {
        self.ops().map(|op| slots[op.index()].end).fold(0, Time::max)
    }

    pub fn lateness_cost(&self, end: Time) -> Cost {
        self.weight * Cost::from((end - self.due).max(0))
    }
}

impl Solution {
    /// Leaves out the cleanings that serve nothing.
    pub fn new(model: &Intervals, slots: Vec<Slot>, sequences: Vec<Vec<Op>>) -> Self {
        let mut solution = Self { slots, sequences, makespan: 0, cost: 0 };
        if solution.slots.len() > model.ops.len() {
            solution.drop_needless_cleanings(model);
        }
        solution.evaluate(model);
        solution
    }

    pub fn present(&self) -> impl DoubleEndedIterator<Item = Op> {
        (0..self.slots.len()).map(Op::new).filter(|&op| self.slots[op].is_present)
    }

    fn drop_needless_cleanings(&mut self, model: &Intervals) {
        for (machine, sequence) in model.machine_ids().zip(&self.sequences) {
            let Some(wear) = model.machines[machine].wear else { continue };
            // Each cleaning, with the visits between it and the next.
            let (mut used, mut cleanings) = (0, Vec::new());
            for &op in sequence {
                if self.slots[op].step == wear.cleaning {
                    cleanings.push((op, 0));
                } else if model.is_visit(&self.slots, op, machine) {
                    *cleanings.last_mut().map_or(&mut used, |(_, visits)| visits) += 1;
                }
            }
            for (op, visits) in cleanings {
                let slot = &mut self.slots[op];
                slot.is_present = used + visits > wear.uses || !model.mode(slot).changes.is_empty();
                used = visits + if slot.is_present { 0 } else { used };
            }
        }
        for sequence in &mut self.sequences {
            sequence.retain(|&op| self.slots[op].is_present);
        }
    }

    fn evaluate(&mut self, model: &Intervals) {
        for slot in self.slots.iter().filter(|slot| slot.is_present) {
            let mode = model.mode(slot);
            let beyond = Cost::from(slot.end - slot.start - mode.shortest);
            self.cost += mode.cost + mode.cost_per_tick * beyond;
            self.makespan = self.makespan.max(slot.end);
        }
        self.cost += model.makespan_weight * Cost::from(self.makespan);
        for job in model.jobs.iter().filter(|job| job.weight > 0) {
            if self.slots[job.first()].is_present {
                self.cost += job.lateness_cost(job.end(&self.slots));
            }
        }
        if model.changeover_weight > 0 {
            let time: Cost = model.machine_ids().map(|it| self.changeover_time(model, it)).sum();
            self.cost += model.changeover_weight * time;
        }
    }

    fn changeover_time(&self, model: &Intervals, machine: MachineId) -> Cost {
        let visits = self.sequences[machine].iter();
        let visits = visits.filter(|&&op| model.is_visit(&self.slots, op, machine));
        let loads = visits.filter_map(|&op| model.steps[self.slots[op].step].load);
        let (changeovers, mut last) = (&model.machines[machine].changeovers, None);
        loads.map(|load| Cost::from(changeovers.between(last.replace(load), load))).sum()
    }
}
