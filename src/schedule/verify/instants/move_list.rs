//! Cuts a schedule into moves.

use super::ids::ThingIds;
use super::moves::{Claim, Effect, Move, MoveList, Purpose, Thing, ThingId};
use crate::scenario::{Load, Storage, UnitId};
use crate::schedule::Job;
use crate::schedule::verify::listed::{Batch, OperationList};
use crate::schedule::verify::recipe::Leg;
use crate::time::Ticks;

/// The rank of a move that is best put off until another needs it, or to the end of its instant.
const LATE: usize = usize::MAX;

pub fn write(listed: &OperationList, legs: &[Leg]) -> MoveList {
    let count = listed.runs.len();
    let mut move_list = MoveList {
        moves: Vec::with_capacity(3 * count),
        exits: vec![None; count],
        ..MoveList::default()
    };
    let ids = ThingIds::new(listed.plant, &mut move_list);
    let mut writer = Writer {
        listed,
        legs,
        ids,
        move_list,
        written: Effect::default(),
        last_time: None,
        filled: Vec::new(),
        emptied: Vec::new(),
        borrowed: Vec::new(),
        turn: None,
    };
    listed.batches().for_each(|batch| writer.batch(batch));
    for (run, operation) in listed.runs.iter().enumerate() {
        if !matches!(operation.job, Job::Step { .. }) {
            writer.lone(run);
        }
    }
    writer.move_list
}

struct Writer<'a> {
    listed: &'a OperationList<'a>,
    legs: &'a [Leg],
    ids: ThingIds,
    move_list: MoveList,
    /// The effect that was completed last. Claims and frees after it belong to the next one.
    written: Effect,
    /// Of the latest move in this stretch.
    last_time: Option<Ticks>,
    filled: Vec<UnitId>,
    /// The units that the rest of the stretch empties, and when, latest first.
    emptied: Vec<(UnitId, Ticks)>,
    /// What the current run gives back at its end.
    borrowed: Vec<(ThingId, i64)>,
    turn: Option<ThingId>,
}

impl Writer<'_> {
    fn batch(&mut self, batch: Batch) {
        let (plant, steps) = (self.listed.plant, &batch.route.steps);
        let stretches: Vec<_> = batch.route.stretches().collect();
        let forks = stretches.len() > 1;
        let gates = self.move_list.add(plant, steps.iter().filter(|_| forks).map(|_| Thing::Ends));
        self.turn = (forks && batch.product.uninterrupted)
            .then(|| self.move_list.add(plant, [Thing::Turn]));
        for stretch in stretches {
            self.last_time = None;
            for run in stretch.iter().rev().map(|&step| batch.runs[step]) {
                let end = self.listed.runs[run].end;
                self.emptied.extend(self.listed.mode(run).empties.iter().map(|&unit| (unit, end)));
            }
            let mut inside = None;
            for (position, &step) in stretch.iter().enumerate() {
                let run = batch.runs[step];
                if forks && position == 0 {
                    self.claim(gates + step, steps[step].after.len() as i64, Purpose::Hold);
                }
                match inside {
                    Some((last, unit)) => self.pass(last, unit, run),
                    None => self.start(run, None),
                }
                inside = self.legs[run].unit.map(|unit| (run, unit));
                if position + 1 == stretch.len() {
                    self.free(inside.map(|(_, unit)| self.ids.unit(unit)));
                    steps[step].before.iter().for_each(|&next| self.free(Some(gates + next)));
                }
                self.end(run);
            }
        }
        self.turn = None;
    }

    /// A task or a cleaning.
    fn lone(&mut self, run: usize) {
        self.last_time = None;
        let waits = match self.listed.runs[run].job {
            Job::Task(task) => self.ids.waits[task].clone(),
            _ => Default::default(),
        };
        waits.0.into_iter().for_each(|ends| self.claim(ends, 1, Purpose::Hold));
        self.start(run, None);
        self.free(self.own_unit(run).map(|unit| self.ids.unit(unit)));
        waits.1.into_iter().for_each(|ends| self.free(Some(ends)));
        self.end(run);
    }

    /// The moves from `last`, which is in `unit`, up to the start of `run`.
    fn pass(&mut self, last: usize, unit: UnitId, run: usize) {
        let (leave, start) = (self.listed.runs[last].leave, self.listed.runs[run].start);
        let (stored, transfer) = (leave < start, start - self.legs[run].begin);
        let source = Some(self.ids.unit(unit));
        let (may_store, tank) = match self.listed.plant.units[unit].storage {
            Storage::Unlimited => (true, None),
            Storage::Tanks(tanks) => (true, Some(self.ids.tanks + tanks.index())),
            Storage::None | Storage::ZeroWait => (false, None),
        };
        let claim_tank = |writer: &mut Self| tank.map(|tank| writer.claim(tank, 1, Purpose::Hold));
        if !transfer.is_zero() {
            if stored {
                claim_tank(self);
                self.push(leave - transfer, last, LATE);
                self.free(source);
                self.push(leave, last, last);
            }
            self.enter(run, false);
            self.push(start - transfer, run, LATE);
            self.work(run);
            self.free(if stored { tank } else { source });
            self.push(start, run, run);
        } else if may_store && self.listed.mode(last).transfer.is_zero() {
            // Unlimited storage on the way to another unit is never worse than going straight.
            let hesitates = tank.is_some() || self.legs[run].unit == Some(unit);
            let shortcut = (hesitates && !stored).then(|| {
                let filled = self.filled.len();
                self.go_straight(unit, run);
                self.filled.truncate(filled);
                self.complete()
            });
            claim_tank(self);
            self.free(source);
            let exit = self.push(
                leave,
                last,
                if tank.is_some() || shortcut.is_some() { LATE } else { last },
            );
            self.move_list.moves[exit].shortcut = shortcut;
            self.move_list.exits[last] = Some(exit);
            self.start(run, tank);
        } else {
            self.go_straight(unit, run);
            self.push(start, run, run);
        }
    }

    fn go_straight(&mut self, from: UnitId, run: usize) {
        let stays = self.legs[run].unit == Some(from);
        self.enter(run, stays);
        self.work(run);
        self.free((!stays).then(|| self.ids.unit(from)));
    }

    fn start(&mut self, run: usize, from_tank: Option<ThingId>) {
        self.enter(run, false);
        self.work(run);
        self.free(from_tank);
        self.push(self.listed.runs[run].start, run, run);
    }

    fn enter(&mut self, run: usize, stays: bool) {
        if let Some(unit) = self.own_unit(run) {
            let purpose = match self.purpose(run) {
                _ if stays => Purpose::Stay,
                Purpose::Hold => Purpose::Clean,
                visit => visit,
            };
            self.claim_unit(unit, purpose, self.listed.runs[run].leave);
        }
        if let Some(turn) = self.turn {
            self.claim(turn, 1, Purpose::Hold);
        }
    }

    /// Claims all that a run needs from its start, apart from its own unit.
    fn work(&mut self, run: usize) {
        let (mode, end, purpose) =
            (self.listed.mode(run), self.listed.runs[run].end, self.purpose(run));
        self.borrowed.clear();
        for &unit in &mode.fills {
            let emptied = self.emptied.iter().rfind(|&&(other, _)| other == unit);
            self.claim_unit(unit, purpose, emptied.map_or(end, |&(_, time)| time));
            self.filled.push(unit);
        }
        for &unit in mode.uses.iter().chain(&mode.unit) {
            let thing = (self.ids.unit(unit), 1);
            let held = self.own_unit(run) == Some(unit)
                || self.filled.contains(&unit)
                || self.borrowed.contains(&thing);
            if !held {
                self.claim_unit(unit, purpose, end);
                self.borrowed.push(thing);
            }
        }
        for &(pool, count) in &mode.resources {
            self.borrow(self.ids.pools + pool.index(), count.into(), Purpose::Hold);
        }
        // With a horizon, levels also move between the instants, and `periods` checks them.
        let takes = if self.listed.plant.periods.is_some() { &[][..] } else { &mode.takes };
        for &(material, amount) in takes {
            self.claim(self.ids.stocks + material.index(), amount.millionths(), Purpose::Hold);
        }
        let Some(id) = mode.operation else { return };
        let ThingIds { operations, devices, open, closed, .. } = self.ids;
        let operation = &self.listed.plant.operations[id];
        self.borrow(operations + id.index(), 1, Purpose::Hold);
        for unit in &operation.devices {
            if !self.borrowed.contains(&(devices + unit.index(), 1)) {
                self.borrow(devices + unit.index(), 1, Purpose::Hold);
            }
        }
        for (valves, own, other) in
            [(&operation.open, open, closed), (&operation.closed, closed, open)]
        {
            for valve in valves {
                self.borrow(own + valve.index(), 1, Purpose::Against(other + valve.index()));
            }
        }
    }

    fn end(&mut self, run: usize) {
        let mode = self.listed.mode(run);
        self.move_list.frees.append(&mut self.borrowed);
        self.free(self.turn);
        mode.empties.iter().for_each(|&unit| self.free(Some(self.ids.unit(unit))));
        self.filled.retain(|unit| !mode.empties.contains(unit));
        self.emptied.truncate(self.emptied.len().saturating_sub(mode.empties.len()));
        for &(material, amount) in &mode.gives {
            self.move_list.frees.push((self.ids.stocks + material.index(), amount.millionths()));
        }
        self.push(self.listed.runs[run].end, run, run);
    }

    /// The unit that a run occupies or cleans.
    fn own_unit(&self, run: usize) -> Option<UnitId> {
        match self.listed.runs[run].job {
            Job::Cleaning(cleaning) => Some(self.listed.plant.cleanings[cleaning].unit),
            _ => self.legs[run].unit,
        }
    }

    fn purpose(&self, run: usize) -> Purpose {
        match self.listed.runs[run].job {
            Job::Step { product, .. } => Purpose::Visit(Load::Product(product)),
            Job::Task(task) => Purpose::Visit(Load::Task(task)),
            Job::Cleaning(_) => Purpose::Hold,
        }
    }

    fn claim(&mut self, thing: ThingId, amount: i64, purpose: Purpose) {
        self.move_list.claims.push(Claim { thing, amount, purpose, until: Ticks::ZERO });
    }

    fn claim_unit(&mut self, unit: UnitId, purpose: Purpose, until: Ticks) {
        let (thing, amount) = (self.ids.unit(unit), i64::from(purpose != Purpose::Stay));
        self.move_list.claims.push(Claim { thing, amount, purpose, until });
    }

    fn borrow(&mut self, thing: ThingId, amount: i64, purpose: Purpose) {
        self.claim(thing, amount, purpose);
        self.borrowed.push((thing, amount));
    }

    fn free(&mut self, thing: Option<ThingId>) {
        self.move_list.frees.extend(thing.map(|thing| (thing, 1)));
    }

    fn complete(&mut self) -> Effect {
        self.written = Effect {
            claims: (self.written.claims.1, self.move_list.claims.len()),
            frees: (self.written.frees.1, self.move_list.frees.len()),
        };
        self.written
    }

    /// Makes a move of all that was claimed and freed since the last one.
    fn push(&mut self, time: Ticks, run: usize, rank: usize) -> usize {
        let (effect, follows) = (self.complete(), self.last_time.replace(time) == Some(time));
        self.move_list.moves.push(Move { time, rank, run, effect, follows, shortcut: None });
        self.move_list.moves.len() - 1
    }
}
