//! Cleanings in a list schedule: when a unit is worn out, and whenever one costs nothing.

use super::ListScheduler;
use super::placement::{Failure, Fit};
use crate::intervals::{MachineId, Mode, Op, Time};

impl ListScheduler<'_> {
    /// When a machine that is worn out can be clean at the earliest.
    pub(super) fn cleaned_by(&self, machine: MachineId) -> Option<Time> {
        let wear =
            self.model.machines[machine].wear.filter(|it| self.table.worn[machine] >= it.uses)?;
        Some(
            self.table.bookings[machine].last()?.leave + self.model.steps[wear.cleaning].shortest(),
        )
    }

    /// Cleans the machines that need it before `fit`, and those that have the time anyway. Those
    /// cleanings that then turn out needless are left out of the solution.
    pub(super) fn clean_for(&mut self, fit: &Fit) -> Result<bool, Failure> {
        let known = self.slots.len();
        for machine in self.model.mode(&fit.slot).machines().skip(fit.stays.into()) {
            let is_needed = self.cleaned_by(machine).is_some();
            self.clean(machine, (!is_needed).then_some(fit.slot.enter)).map_err(Failure::Short)?;
        }
        Ok(self.slots.len() > known)
    }

    /// Cleans `machine` if it has been used. With a `deadline`, only if that is for free.
    pub(super) fn clean(
        &mut self,
        machine: MachineId,
        deadline: Option<Time>,
    ) -> Result<(), usize> {
        let Some(wear) = self.model.machines[machine].wear.filter(|_| self.table.worn[machine] > 0)
        else {
            return Ok(());
        };
        let is_free =
            |it: &Mode| it.uses.len() + it.pools.len() + it.changes.len() == 0 && it.cost == 0;
        let modes = self.model.steps[wear.cleaning]
            .options()
            .filter(|it| deadline.is_none() || is_free(it.1));
        let slots = modes.map(|(id, _)| self.earliest_slot((wear.cleaning, id), 0));
        let Some(slot) =
            slots.min_by_key(|slot| slot.map_or(Time::MAX, |slot| slot.end)).transpose()?
        else {
            return Ok(());
        };
        if deadline.is_some_and(|deadline| slot.end > deadline) {
            return Ok(());
        }
        self.slots.push(slot);
        self.book_alone(Op::new(self.slots.len() - 1), (slot.step, slot.mode), slot.start)
    }
}
