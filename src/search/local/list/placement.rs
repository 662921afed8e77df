//! Where one operation goes in a timetable, given where those before it went.

use smallvec::SmallVec;

use super::ListScheduler;
use super::timetable::{Booking, Request};
use crate::intervals::{MachineId, Mode, ModeId, Op, Slot, StepId, Time, Way};

/// What later operations have found that they need of one: when it may end at the earliest, and
/// until when its machine and those that it leaves filled must have room for it.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub end: Time,
    pub holds: Time,
    pub keeps: Time,
}

pub enum Failure {
    /// An earlier operation has to be placed again.
    Retry(Op, Needs),
    /// This profile never has enough.
    Short(usize),
    NoMode,
}

pub struct Fit {
    /// With the way and the leaving that it would take of the step before.
    pub slot: Slot,
    pub stays: bool,
    /// For each machine that it enters, its position there.
    positions: SmallVec<[usize; 4]>,
    retry: Option<(Op, Needs)>,
}

impl ListScheduler<'_> {
    /// Books `op` in the mode that does best for now, or in the only one that `allowed` lets it.
    pub(super) fn place(&mut self, op: Op, allowed: Option<ModeId>) -> Result<(), Failure> {
        let (model, step) = (self.model, self.model.step(op));
        let filled = if step.arrives {
            &model.mode(&self.slots[op.offset(-1)]).filled_after[..]
        } else {
            &[]
        };
        let (mut best, mut failure) = (None, Failure::NoMode);
        for (id, mode) in step.options() {
            if mode.filled != filled || allowed.is_some_and(|only| only != id) {
                continue;
            }
            self.work += 150 + 60 * (mode.pools.len() + mode.changes.len()) as u64;
            match self.fit(op, id) {
                Err(profile) => failure = Failure::Short(profile),
                Ok(fit) => {
                    let own = mode.machine.filter(|_| !fit.stays && step.modes.len() > 1);
                    let setup = own
                        .map_or(0, |it| self.table.changeover(it, fit.positions[0], step.load).0);
                    let cost = mode.cost + model.changeover_weight * i64::from(setup);
                    // The time that it takes from its machine is lost to the jobs that follow.
                    let end = 2 * fit.slot.end + setup + mode.shortest / 2;
                    let rank = (
                        fit.retry.is_some(),
                        2 * cost + model.makespan_weight * i64::from(end),
                        end,
                    );
                    if best.as_ref().is_none_or(|(known, _)| rank < *known) {
                        best = Some((rank, fit));
                    }
                }
            }
        }
        let (_, mut fit) = best.ok_or(failure)?;
        if self.has_wear && self.clean_for(&fit)? {
            fit = self.fit(op, fit.slot.mode).map_err(Failure::Short)?;
        }
        if let Some((earlier, needs)) = fit.retry {
            return Err(Failure::Retry(earlier, needs));
        }
        if step.arrives {
            self.leave(op.offset(-1), &fit.slot);
        }
        self.book(op, &fit);
        Ok(())
    }

    fn fit(&self, op: Op, id: ModeId) -> Result<Fit, usize> {
        let (model, step, needs) = (self.model, self.model.step(op), self.needs[op]);
        let (mode, mut ready) = (&step.modes[id], model.job(op).release);
        for lag in &step.after {
            ready = ready.max(self.slots[op.offset(lag.offset)].end + lag.least);
        }
        let last = step.arrives.then(|| model.mode(&self.slots[op.offset(-1)]));
        let fit = |stays: bool| -> Result<Fit, usize> {
            let transfer = last.filter(|_| !stays).map_or(0, |last| last.transfer);
            // To come back to its machine, the batch has to get into storage first.
            let returns =
                last.is_some_and(|last| mode.machines().any(|it| Some(it) == last.machine));
            let stored = if returns { self.slots[op.offset(-1)].end + transfer } else { 0 };
            let start = (ready.max(stored) + transfer).max(needs.end - mode.shortest);
            let mut fit = self.earliest((model.ops[op].step, id), start, transfer, stays, needs)?;
            fit.retry = self.check_earlier(op, &mut fit);
            Ok(fit)
        };
        match last.filter(|it| it.machine == mode.machine && it.ways.last() == Some(&Way::Direct)) {
            Some(last) => fit(true).and_then(|it| {
                if it.retry.is_some() && last.ways.len() > 1 { fit(false) } else { Ok(it) }
            }),
            None => fit(false),
        }
    }

    /// The first start from `start` on for which all that a mode needs has room.
    pub(super) fn earliest_slot(&self, work: (StepId, ModeId), start: Time) -> Result<Slot, usize> {
        self.earliest(work, start, 0, false, Needs::default()).map(|fit| fit.slot)
    }

    fn earliest(
        &self,
        (step, id): (StepId, ModeId),
        mut start: Time,
        transfer: Time,
        stays: bool,
        needs: Needs,
    ) -> Result<Fit, usize> {
        let (model, table) = (self.model, &self.table);
        let (mode, load) =
            (&model.steps[step].modes[id], model.steps[step].load.filter(|_| !table.is_mirrored));
        let is_simple = mode.machines().count() + mode.pools.len() + mode.changes.len() <= 1;
        let mut positions = SmallVec::new();
        loop {
            let tried = start;
            positions.clear();
            for machine in mode.machines().skip(stays.into()) {
                let run = Request {
                    machine,
                    load,
                    length: mode.shortest,
                    until: 0,
                    is_held: mode.shortest == 0,
                };
                let (request, lead) = if mode.machine == Some(machine) {
                    let is_held = run.is_held || mode.ways[0] != Way::Store;
                    let length = transfer + mode.shortest + mode.transfer;
                    (Request { length, until: needs.holds, is_held, ..run }, transfer)
                } else if mode.fills.contains(&machine) {
                    (Request { until: needs.keeps, is_held: true, ..run }, 0)
                } else {
                    (run, 0)
                };
                let cleaned = self.cleaned_by(machine).filter(|_| load.is_some()).unwrap_or(0);
                let (enter, position) = table.gap(request, cleaned.max(start - lead));
                start = enter + lead;
                positions.push(position);
            }
            start = table.pool_room(mode, start);
            if !mode.changes.is_empty() && !table.is_mirrored {
                start = table.stock_room(mode, start)?;
            }
            if start == tried || is_simple {
                let (enter, end, way) = (start - transfer, start + mode.shortest, Way::Store);
                let slot =
                    Slot { is_present: true, step, mode: id, way, enter, start, end, leave: end };
                return Ok(Fit { slot, stays, positions, retry: None });
            }
        }
    }

    /// Finds the batch a way out of the step before, and says what an earlier step has to change
    /// if it cannot wait so long.
    fn check_earlier(&self, op: Op, fit: &mut Fit) -> Option<(Op, Needs)> {
        let (model, step, slot) = (self.model, self.model.step(op), fit.slot);
        let (mode, needs, none) = (model.mode(&slot), self.needs[op], Needs::default());
        for lag in &step.after {
            let earlier = op.offset(lag.offset);
            let most = lag.most.or(model.mode(&self.slots[earlier]).max_wait);
            if let Some(most) = most.filter(|most| slot.enter > self.slots[earlier].end + most) {
                return Some((earlier, Needs { end: slot.enter - most, ..none }));
            }
        }
        let earlier = op.offset(-i32::from(step.arrives));
        for &machine in &mode.filled {
            let keeps =
                slot.end.max(if mode.filled_after.contains(&machine) { needs.keeps } else { 0 });
            if keeps > self.table.room(machine, self.filler(op, machine)) {
                return Some((earlier, Needs { keeps, ..none }));
            }
        }
        let (end, last) = (self.slots[earlier].end, model.mode(&self.slots[earlier]));
        let machine = last.machine.filter(|_| step.arrives)?;
        (fit.slot.way, fit.slot.leave) = (Way::Store, end + last.transfer);
        if !fit.stays && last.ways[0] == Way::Store && fit.slot.leave <= slot.enter {
            return None;
        }
        let room = self.table.room(machine, earlier);
        let returns = !fit.stays && mode.machines().any(|it| it == machine);
        let tanks = last.ways.iter().filter_map(|&way| match way {
            Way::Tank(tank) if !fit.stays => {
                let bookings = &self.table.bookings[tank];
                let before = bookings.iter().rfind(|booking| booking.enter <= slot.start);
                Some((last.transfer + before.map_or(end, |it| it.leave.max(end)), tank))
            }
            _ => None,
        });
        let tank = tanks.min();
        let fits = |leave: Time| match returns {
            true => leave == end + last.transfer,
            false => leave < slot.start && leave <= slot.enter.min(room),
        };
        if let Some((leave, tank)) = tank.filter(|&(leave, _)| fits(leave)) {
            (fit.slot.way, fit.slot.leave) = (Way::Tank(tank), leave);
            return None;
        } else if returns {
            return Some((
                earlier,
                Needs { end: tank.map_or(end + 1, |it| it.0 - last.transfer), ..none },
            ));
        }
        (fit.slot.way, fit.slot.leave) = (Way::Direct, slot.start);
        let holds = if fit.stays { needs.holds.max(slot.end + mode.transfer) } else { slot.start };
        (holds > room).then_some((earlier, Needs { holds, ..none }))
    }

    /// The step before `op` that has filled `machine`.
    fn filler(&self, op: Op, machine: MachineId) -> Op {
        let mut earlier = (0..op.0).rev().map(Op);
        earlier.find(|&it| self.model.mode(&self.slots[it]).fills.contains(&machine)).unwrap_or(op)
    }

    /// Takes the batch out of `op`, by the way and at the time that `next` has found.
    fn leave(&mut self, op: Op, next: &Slot) {
        let mode = self.model.mode(&self.slots[op]);
        let Some(machine) = mode.machine else { return };
        (self.slots[op].way, self.slots[op].leave) = (next.way, next.leave);
        if next.way != Way::Store {
            self.table.set_leave(machine, op, next.leave);
        }
        if let Way::Tank(tank) = next.way {
            let bookings = &self.table.bookings[tank];
            let at = bookings.iter().rposition(|it| it.enter <= next.start).map_or(0, |at| at + 1);
            let (enter, leave) = (next.leave - mode.transfer, next.start);
            self.table.book(tank, at, Booking { op, load: None, enter, leave });
        }
    }

    fn book(&mut self, op: Op, Fit { slot, stays, positions, .. }: &Fit) {
        let (model, mode): (_, &Mode) = (self.model, self.model.mode(slot));
        let load = model.steps[slot.step].load.filter(|_| !self.table.is_mirrored);
        let stayed =
            mode.machine.filter(|_| *stays).map(|it| self.table.position(it, op.offset(-1)) + 1);
        for (machine, at) in
            mode.machines().zip(stayed.into_iter().chain(positions.iter().copied()))
        {
            let is_own = mode.machine == Some(machine);
            let (enter, leave) = if is_own {
                (slot.enter, slot.end + mode.transfer)
            } else {
                (slot.start, slot.end)
            };
            self.table.book(machine, at, Booking { op, load, enter, leave });
            match model.machines[machine].wear {
                Some(wear) if wear.cleaning == slot.step => self.table.set_worn(machine, 0),
                Some(_) if load.is_some() && !(is_own && *stays) => {
                    self.table.set_worn(machine, self.table.worn[machine] + 1);
                }
                _ => {}
            }
        }
        for &machine in mode.filled.iter().filter(|_| load.is_some()) {
            self.table.set_leave(machine, self.filler(op, machine), slot.end);
        }
        self.table.book_levels(mode, slot.start);
        self.slots[op] = Slot { way: Way::Store, leave: slot.end, ..*slot };
    }

    /// Books work that follows no other, as early as it fits from `start` on.
    pub(super) fn book_alone(
        &mut self,
        op: Op,
        work: (StepId, ModeId),
        start: Time,
    ) -> Result<(), usize> {
        let fit = self.earliest(work, start, 0, false, Needs::default())?;
        self.book(op, &fit);
        Ok(())
    }
}
