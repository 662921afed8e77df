//! Cleanings: a chain of optional operations on each unit that wears, with a limit on the visits
//! between any two.

use super::machines::Sequence;
use super::{Encoding, Neighbourhood, Stay};
use crate::intervals::{MachineId, Op, Slot, StepId, Wear};
use crate::search::constraint::{Linear, Lit};

impl Encoding<'_> {
    pub(super) fn add_cleanings(&mut self, near: Option<&Neighbourhood>) {
        // Those of the solution keep their numbers.
        let (known, slots) = (self.ops.len(), near.map_or(&[][..], |near| &near.solution.slots));
        for (op, slot) in (0..).map(Op).zip(slots).skip(known) {
            let fixed = near.and_then(|near| near.fixed_slot(op));
            let present = match (slot.is_present, fixed) {
                (false, _) => Lit::FALSE,
                (true, Some(_)) => Lit::TRUE,
                (true, None) => self.solver.add_boolean(),
            };
            self.add_cleaning(slot.step, present, fixed);
        }
        for machine in self.model.machine_ids() {
            let Some(wear) = self.model.machines[machine].wear else { continue };
            self.cleanings[machine] = match near {
                Some(near) => self.keep_cleanings(machine, wear, near),
                None => self.offer_cleanings(machine, wear),
            };
        }
    }

    fn add_cleaning(&mut self, step: StepId, present: Lit, fixed: Option<&Slot>) -> Op {
        let op = Op::new(self.ops.len());
        self.add_operation(step, 0, present, fixed);
        self.add_stays(op, None, fixed.is_none());
        op
    }

    /// The solution's cleanings, and one more in the span if a visit there is free.
    fn keep_cleanings(&mut self, machine: MachineId, wear: Wear, near: &Neighbourhood) -> Vec<Op> {
        let slots = &near.solution.slots;
        let own =
            near.solution.sequences[machine].iter().filter(|&&op| slots[op].step == wear.cleaning);
        let mut chain: Vec<Op> = own.copied().collect();
        if self.stays[machine].iter().any(|stay| stay.is_free) {
            let present = self.solver.add_boolean();
            let extra = self.add_cleaning(wear.cleaning, present, None);
            chain.insert(chain.partition_point(|&op| slots[op].start <= near.span.1), extra);
        }
        chain
    }

    /// As many as can be needed: any two stretches in a row have more visits than one may.
    fn offer_cleanings(&mut self, machine: MachineId, Wear { uses, cleaning }: Wear) -> Vec<Op> {
        let mut visits: Vec<&Stay> =
            self.stays[machine].iter().filter(|it| self.load(it).is_some()).collect();
        visits.dedup_by_key(|stay| stay.op);
        let is_certain = |stay: &&&Stay| {
            stay.interval.present == Lit::TRUE && self.ops[stay.op].has_stayed == Lit::FALSE
        };
        let fewest = visits.iter().filter(is_certain).count().div_ceil(uses).saturating_sub(1);
        let stretches =
            2 * (visits.len() / (uses + 1)) + usize::from(!visits.len().is_multiple_of(uses + 1));
        let mut last = Lit::TRUE;
        let offers = (0..stretches.saturating_sub(1)).map(|position| {
            let present = if position < fewest { Lit::TRUE } else { self.solver.add_boolean() };
            self.solver.add_clause([!present, std::mem::replace(&mut last, present)]);
            self.add_cleaning(cleaning, present, None)
        });
        offers.collect()
    }

    pub(super) fn limit_wear(&mut self, sequence: &mut Sequence, is_whole: bool) {
        let Some(wear) = self.model.machines[sequence.machine].wear else { return };
        let chain = std::mem::take(&mut self.cleanings[sequence.machine]);
        let stays = sequence.stays.clone();
        let stays_of = |op: Op| {
            stays.partition_point(|it| it.op < op)..stays.partition_point(|it| it.op <= op)
        };
        for (position, &later) in chain.iter().enumerate() {
            for &earlier in chain[..position].iter().rev() {
                for (a, b) in itertools::iproduct!(stays_of(later), stays_of(earlier)) {
                    let is_reversed = self.before(sequence, Some(a), b);
                    self.solver.add_clause([!is_reversed]);
                }
                if self.ops[earlier].present == Lit::TRUE {
                    break;
                }
            }
        }
        // By the cleaning that they follow, with those before any first: the visits up to the next.
        let mut stretches = vec![Vec::new(); chain.len() + 1];
        let mut sequels = vec![Vec::new(); chain.len() + 1];
        for (index, stay) in stays.iter().enumerate() {
            if self.load(stay).is_none() {
                continue;
            }
            let has_stayed = if stay.is_own { self.ops[stay.op].has_stayed } else { Lit::FALSE };
            let mut after = vec![self.both(stay.interval.present, !has_stayed)];
            for &cleaning in &chain {
                let orders = stays_of(cleaning).map(|it| self.before(sequence, Some(it), index));
                let orders: Vec<Lit> = orders.collect();
                after.push(self.any(orders));
            }
            for (position, &follows) in after.iter().enumerate().filter(|it| *it.1 != Lit::FALSE) {
                sequels[position].push(follows);
                let open =
                    chain[position..].iter().take_while(|&&op| self.ops[op].present != Lit::TRUE);
                let later = &after[position + 1..after.len().min(position + 2 + open.count())];
                if !later.contains(&Lit::TRUE) {
                    let counts = self.solver.add_consequence();
                    self.solver
                        .add_clause(later.iter().copied().chain([counts, !follows, !after[0]]));
                    stretches[position].push(counts);
                }
            }
        }
        stretches.iter().for_each(|visits| self.at_most(wear.uses, visits));
        if is_whole {
            self.count_sequels(&chain, &sequels, wear.uses);
        }
    }

    /// Bounds how many visits follow each cleaning, which shows sooner what cannot work.
    fn count_sequels(&mut self, chain: &[Op], sequels: &[Vec<Lit>], uses: usize) {
        let is_plain = sequels[0].iter().all(|&visit| visit == Lit::TRUE);
        for (position, &cleaning) in chain.iter().enumerate() {
            // No cleaning is needed unless too many visits follow the one before it.
            let mut needed = Linear::at_most(sequels[position].len() as i64);
            sequels[position].iter().for_each(|&visit| needed.add_if(1, !visit));
            needed.add_if(uses as i64 + 1, self.ops[cleaning].present);
            self.solver.add_propagator(needed);
            if is_plain && sequels[position + 1].len() == sequels[0].len() {
                let before: Vec<Lit> = sequels[position + 1].iter().map(|&visit| !visit).collect();
                if self.ops[cleaning].present == Lit::TRUE {
                    self.at_most((position + 1) * uses, &before);
                }
                let mut after = Linear::at_most(uses as i64 * (chain.len() - position) as i64);
                sequels[position + 1].iter().for_each(|&visit| after.add_if(1, visit));
                chain[position + 1..]
                    .iter()
                    .for_each(|&op| after.add_if(uses as i64, !self.ops[op].present));
                self.solver.add_propagator(after);
            }
        }
    }
}
