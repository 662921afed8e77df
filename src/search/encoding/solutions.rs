//! Reads a solution off the solver, and makes the solver begin its search at one.

use super::{Encoding, Order, Stay};
use crate::intervals::{Op, Slot, Solution, Time, Way};
use crate::search::constraint::Lit;
use crate::search::random::Random;

impl Encoding<'_> {
    /// The solution that the solver has just found.
    pub fn solution(&self) -> Solution {
        let solver = &self.solver;
        let (mut slots, mut numbers) = (Vec::new(), Vec::new());
        for operation in &self.ops {
            numbers.push(Op::new(slots.len()));
            let Some(choice) = operation.modes.iter().find(|choice| solver.holds(choice.chosen))
            else {
                let is_cleaning = slots.len() >= self.model.ops.len();
                slots.extend(
                    (!is_cleaning).then(|| Slot { step: operation.step, ..Slot::default() }),
                );
                continue;
            };
            let way = choice.ways.iter().find(|&&(_, lit)| solver.holds(lit));
            let points = [operation.enter, operation.start, choice.end, choice.leave];
            let [enter, start, end, leave] = points.map(|point| solver.earliest(point));
            let (step, mode, way) = (operation.step, choice.id, way.map_or(Way::Store, |it| it.0));
            slots.push(Slot { is_present: true, step, mode, way, enter, start, end, leave });
        }
        let ranks = solver.ranks();
        let sequence = |stays: &Vec<Stay>| {
            let mut stays: Vec<&Stay> =
                stays.iter().filter(|it| solver.holds(it.interval.present)).collect();
            stays.sort_by_key(|Stay { interval: it, .. }| {
                (solver.earliest(it.start), solver.earliest(it.end), ranks[it.start.var])
            });
            stays.iter().map(|stay| numbers[stay.op]).collect()
        };
        Solution::new(self.model, slots, self.stays.iter().map(sequence).collect())
    }

    /// Makes the search try the choices of `solution` first, whose operations are numbered as ours.
    pub fn imitate(&mut self, solution: &Solution) {
        self.imitate_as(solution, |op| (op.index() < solution.slots.len()).then_some(op));
    }

    /// The same, where `alias` names the operation of `solution` that stands for each of ours.
    pub(super) fn imitate_as(&mut self, solution: &Solution, alias: impl Fn(Op) -> Option<Op>) {
        let slot = |op: Op| alias(op).map(|op| &solution.slots[op]).filter(|slot| slot.is_present);
        let mut positions = vec![None; solution.slots.len()];
        for orders in self.orders.chunk_by(|a, b| a.machine == b.machine) {
            let (stays, sequence) =
                (&self.stays[orders[0].machine], &solution.sequences[orders[0].machine]);
            sequence.iter().enumerate().for_each(|(position, &op)| positions[op] = Some(position));
            for &Order { first, second, lit, .. } in orders {
                let [first, second] =
                    [first, second].map(|index| positions[alias(stays[index].op)?]);
                self.solver.prefer(if first.is_some() && first < second { lit } else { !lit });
            }
            sequence.iter().for_each(|&op| positions[op] = None);
        }
        for &(first, second, lit) in &self.exclusions {
            let [first, second] = [first, second].map(|op| slot(op).map(|slot| slot.start));
            self.solver.prefer(if first < second { lit } else { !lit });
        }
        for (op, operation) in (0..).map(Op).zip(&self.ops) {
            let slot = slot(op);
            let mut prefer =
                |lit: Lit, holds: bool| self.solver.prefer(if holds { lit } else { !lit });
            prefer(operation.present, slot.is_some());
            for choice in &operation.modes {
                let way = slot.filter(|slot| slot.mode == choice.id).map(|slot| slot.way);
                choice.ways.iter().for_each(|&(other, lit)| prefer(lit, way == Some(other)));
                prefer(choice.chosen, way.is_some());
            }
            if let Some(slot) = slot {
                self.solver.prefer(operation.start.at_least(slot.start));
                operation.end.inspect(|end| self.solver.prefer(end.at_least(slot.end)));
            }
        }
        self.prefer_consequences();
    }

    /// Makes the search try random choices first, and free operations at random times in `span`.
    pub fn scramble(&mut self, random: &mut Random, is_free: &[bool], span: (Time, Time)) {
        for &Order { lit, .. } in &self.orders {
            self.solver.prefer(if random.one_in(2) { lit } else { !lit });
        }
        for (operation, _) in self.ops.iter().zip(is_free).filter(|(_, is_free)| **is_free) {
            let time = span.0 + random.below((span.1 - span.0) as usize + 1) as Time;
            self.solver.prefer(operation.start.at_least(time));
            let pick = random.below(operation.modes.len().max(1));
            for (index, choice) in
                operation.modes.iter().enumerate().filter(|_| operation.modes.len() > 1)
            {
                self.solver.prefer(if index == pick { choice.chosen } else { !choice.chosen });
            }
        }
        self.prefer_consequences();
    }

    fn prefer_consequences(&mut self) {
        for definition in &self.definitions {
            let holds = definition.terms.iter().any(|&term| self.solver.prefers(term));
            self.solver.prefer(if holds { definition.lit } else { !definition.lit });
        }
    }
}
