//! The state of the plant between two moves, with undo.

use index_vec::IndexVec;

use super::moves::{Claim, Effect, MoveList, PLENTY, Purpose, Thing, ThingId};
use crate::scenario::Load;
use crate::schedule::verify::listed::OperationList;
use crate::time::Ticks;

pub struct PlantState<'a> {
    pub listed: &'a OperationList<'a>,
    pub move_list: &'a MoveList,
    pub now: Ticks,
    pub slots: IndexVec<ThingId, Slot>,
    pub done: Vec<bool>,
    /// The time spent on them so far.
    pub changeovers: Ticks,
    trail: Vec<Undo>,
}

/// The state of one thing.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub free: i128,
    /// By the moves of this instant that are still to be made.
    pub wanted: i128,
    /// The run that claimed it last, and until when if it is a unit.
    pub holder: Option<usize>,
    pub until: Ticks,
    /// When the last visit ends.
    pub vacated: Ticks,
    pub memory: Memory,
}

/// What a unit's future depends on, and the order within an instant can change.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Memory {
    pub last: Option<Load>,
    pub wear: u32,
}

/// A move, or its shortcut.
#[derive(Clone, Copy)]
pub struct Way {
    pub id: usize,
    pub short: bool,
}

/// Why a claim cannot be met now.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub run: usize,
    pub claim: Claim,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// By which run last, and until when if it is a unit.
    Taken(Option<usize>, Ticks),
    /// The claim would outlast the instant, and others have yet to pass through the unit.
    TooSoon,
    /// From which load, and until when.
    Changeover(Option<Load>, Ticks),
    Worn,
    Unused,
}

enum Undo {
    Slot(ThingId, Slot),
    Done(usize),
}

#[derive(Clone, Copy)]
pub struct Mark(usize, Ticks);

impl<'a> PlantState<'a> {
    pub fn new(listed: &'a OperationList, move_list: &'a MoveList) -> Self {
        Self {
            listed,
            move_list,
            now: Ticks::ZERO,
            slots: move_list.supply.iter().map(|&free| Slot { free, ..Slot::default() }).collect(),
            done: vec![false; move_list.moves.len()],
            changeovers: Ticks::ZERO,
            trail: Vec::new(),
        }
    }

    pub fn begin(&mut self, instant: &[usize]) {
        self.trail.clear();
        for &id in instant {
            self.now = self.move_list.moves[id].time;
            for claim in self.move_list.claims(self.move_list.moves[id].effect) {
                self.slots[claim.thing].wanted += i128::from(claim.amount);
            }
        }
    }

    /// Makes all the moves in the given order, or none. A batch goes to storage early only when
    /// its unit is needed, so this succeeds whenever the starts are in an order that works.
    pub fn follow(&mut self, instant: &[usize]) -> bool {
        let mark = self.mark();
        let followed = instant.iter().all(|&id| self.done[id] || self.force(id));
        if !followed {
            self.undo(mark);
        }
        followed
    }

    fn force(&mut self, id: usize) -> bool {
        loop {
            let short = !self.is_next(id);
            let way = Way { id: id - usize::from(short), short };
            if short && !(self.move_list.moves[way.id].shortcut.is_some() && self.is_next(way.id)) {
                return false;
            }
            let Err(obstacle) = self.attempt(way) else { return true };
            let Cause::Taken(Some(holder), _) = obstacle.cause else { return false };
            let exit = self.move_list.exits[holder].filter(|&exit| {
                self.move_list.moves[exit].time == self.now
                    && !self.done[exit]
                    && self.is_next(exit)
            });
            if exit.is_none_or(|id| self.attempt(Way { id, short: false }).is_err()) {
                return false;
            }
        }
    }

    fn is_next(&self, id: usize) -> bool {
        !self.move_list.moves[id].follows || self.done[id - 1]
    }

    /// The preferred way to make a move.
    pub fn best_way(&self, id: usize) -> Way {
        Way { id, short: self.move_list.moves[id].shortcut.is_some() }
    }

    pub fn effect(&self, way: Way) -> Effect {
        let step = &self.move_list.moves[way.id];
        step.shortcut.filter(|_| way.short).unwrap_or(step.effect)
    }

    /// Makes the move, or changes nothing.
    pub fn attempt(&mut self, way: Way) -> Result<(), Obstacle> {
        let (move_list, mark, effect) = (self.move_list, self.mark(), self.effect(way));
        let last = way.id + usize::from(way.short);
        for id in way.id..=last {
            self.done[id] = true;
            self.trail.push(Undo::Done(id));
            for claim in move_list.claims(move_list.moves[id].effect) {
                self.slot(claim.thing).wanted -= i128::from(claim.amount);
            }
        }
        let run = move_list.moves[last].run;
        for &claim in move_list.claims(effect) {
            if let Err(cause) = self.claim(run, claim) {
                self.undo(mark);
                return Err(Obstacle { run, claim, cause });
            }
        }
        for &(thing, amount) in move_list.frees(effect) {
            self.slot(thing).free += i128::from(amount);
        }
        Ok(())
    }

    fn claim(&mut self, run: usize, claim: Claim) -> Result<(), Cause> {
        let mut slot = self.slots[claim.thing];
        if let Purpose::Against(opposite) = claim.purpose
            && self.slots[opposite].free < PLENTY
        {
            return Err(Cause::Taken(None, self.now));
        }
        if slot.free < claim.amount.into() {
            return Err(Cause::Taken(slot.holder, slot.until));
        }
        if let Thing::Unit(unit) = self.move_list.things[claim.thing] {
            let unit = &self.listed.plant.units[unit];
            if claim.until > self.now && slot.wanted > 0 {
                return Err(Cause::TooSoon);
            }
            match claim.purpose {
                Purpose::Visit(load) if self.move_list.remembers[claim.thing] => {
                    let changeover = unit.changeover(slot.memory.last, load);
                    if self.now - slot.vacated < changeover {
                        return Err(Cause::Changeover(slot.memory.last, slot.vacated + changeover));
                    }
                    if unit.clean_after.is_some_and(|most| slot.memory.wear >= most) {
                        return Err(Cause::Worn);
                    }
                    self.changeovers += changeover;
                    slot.memory = Memory {
                        last: (!unit.changeovers.is_empty()).then_some(load),
                        wear: if unit.clean_after.is_some() { slot.memory.wear + 1 } else { 1 },
                    };
                    slot.vacated = claim.until;
                }
                Purpose::Stay => slot.vacated = claim.until,
                Purpose::Clean if slot.memory.wear == 0 => return Err(Cause::Unused),
                Purpose::Clean => slot.memory.wear = 0,
                _ => {}
            }
        }
        let free = slot.free - i128::from(claim.amount);
        *self.slot(claim.thing) = Slot { free, holder: Some(run), until: claim.until, ..slot };
        Ok(())
    }

    fn slot(&mut self, thing: ThingId) -> &mut Slot {
        self.trail.push(Undo::Slot(thing, self.slots[thing]));
        &mut self.slots[thing]
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len(), self.changeovers)
    }

    pub fn undo(&mut self, Mark(length, changeovers): Mark) {
        self.changeovers = changeovers;
        for undo in self.trail.drain(length..).rev() {
            match undo {
                Undo::Slot(thing, slot) => self.slots[thing] = slot,
                Undo::Done(id) => self.done[id] = false,
            }
        }
    }
}
