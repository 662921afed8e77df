//! The current bounds, and the history of how each came about.

use super::literal::{Lit, Point, Var};
use crate::intervals::Time;
use crate::intervals::id;

id! {
    /// Valid until learnt clauses are next dropped.
    ClauseId
}

id! {
    /// A position on the trail. The first stands for all that holds without any decision.
    EventId
}

pub const ROOT: EventId = EventId(0);

/// Which of a propagator's items was concerned, and at what time.
#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub item: u32,
    pub time: Time,
}

/// Why a bound rose: just enough to work out the explanation if a conflict asks for it.
#[derive(Clone, Copy, Debug)]
pub enum Cause {
    Decision,
    /// Pushed along an edge whose guard holds.
    Pushed {
        from: Var,
        weight: Time,
        guard: Lit,
    },
    /// A guard is false because its edge no longer fits between the bounds.
    Squeezed {
        from: Var,
        to: Var,
        weight: Time,
    },
    Clause(ClauseId),
    /// Literals kept by [`Trail::note`].
    Noted {
        start: u32,
        end: u32,
    },
    /// A propagator explains it when asked, from the `hint` that it has left.
    Deferred {
        propagator: u32,
        hint: Hint,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub var: Var,
    pub value: Time,
    pub old_value: Time,
    pub previous: EventId,
    pub level: u32,
    pub cause: Cause,
}

/// `cause` implies `lit`, which is false.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub lit: Lit,
    pub cause: Cause,
}

pub type Propagation = Result<(), Conflict>;

pub struct Trail {
    pub bounds: Vec<Time>,
    pub events: Vec<Event>,
    pub latest: Vec<EventId>,
    pub notes: Vec<Lit>,
    /// The propagator that is at work.
    pub propagator: u32,
    /// The number of events and of notes before each decision.
    levels: Vec<(usize, usize)>,
}

impl Trail {
    pub fn new() -> Self {
        let root = Event {
            var: Var(0),
            value: 0,
            old_value: Time::MIN,
            previous: ROOT,
            level: 0,
            cause: Cause::Decision,
        };
        Self {
            bounds: vec![0; 2],
            events: vec![root],
            latest: vec![ROOT; 2],
            notes: Vec::new(),
            propagator: 0,
            levels: Vec::new(),
        }
    }

    pub fn add_variable(&mut self, least: Time, most: Time) -> Var {
        self.bounds.extend([least, -most]);
        self.latest.extend([ROOT; 2]);
        Var::new(self.bounds.len() - 2)
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.bounds[lit.var] >= lit.least
    }

    pub fn fails(&self, lit: Lit) -> bool {
        self.holds(!lit)
    }

    pub fn earliest(&self, point: Point) -> Time {
        self.bounds[point.var] + point.offset
    }

    pub fn latest(&self, point: Point) -> Time {
        -self.earliest(-point)
    }

    /// Whether `lit` held just before `moment`.
    pub fn held_before(&self, lit: Lit, moment: EventId) -> bool {
        self.holds(lit) && self.origin(lit) < moment
    }

    pub fn now(&self) -> EventId {
        EventId::new(self.events.len())
    }

    /// Makes `lit` true for a reason that the propagator at work gives later.
    pub fn infer(&mut self, lit: Lit, item: usize, time: Time) -> Propagation {
        let hint = Hint { item: item as u32, time };
        self.set(lit, Cause::Deferred { propagator: self.propagator, hint })
    }

    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub fn set(&mut self, lit: Lit, cause: Cause) -> Propagation {
        if self.holds(lit) {
            return Ok(());
        }
        if self.fails(lit) {
            return Err(Conflict { lit, cause });
        }
        self.record(lit, cause);
        Ok(())
    }

    /// Makes an open literal true.
    #[inline]
    pub fn record(&mut self, lit: Lit, cause: Cause) {
        let Lit { var, least: value } = lit;
        let old_value = std::mem::replace(&mut self.bounds[var], value);
        let previous = std::mem::replace(&mut self.latest[var], EventId::new(self.events.len()));
        self.events.push(Event { var, value, old_value, previous, level: self.level(), cause });
    }

    pub fn decide(&mut self, lit: Lit) {
        self.levels.push((self.events.len(), self.notes.len()));
        self.record(lit, Cause::Decision);
    }

    /// Keeps an explanation until the search backtracks past it.
    pub fn note(&mut self, lits: impl IntoIterator<Item = Lit>) -> Cause {
        let start = self.notes.len() as u32;
        self.notes.extend(lits.into_iter().filter(|&lit| lit != Lit::TRUE));
        Cause::Noted { start, end: self.notes.len() as u32 }
    }

    /// The conflict that these true literals cannot all hold.
    pub fn refute(&mut self, lits: impl IntoIterator<Item = Lit>) -> Conflict {
        Conflict { lit: Lit::FALSE, cause: self.note(lits) }
    }

    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(&Event)) {
        let Some(&(events, notes)) = self.levels.get(level as usize) else { return };
        for event in self.events.drain(events..).rev() {
            self.bounds[event.var] = event.old_value;
            self.latest[event.var] = event.previous;
            undone(&event);
        }
        self.notes.truncate(notes);
        self.levels.truncate(level as usize);
    }

    /// Drops the history of what holds without any decision, which nothing ever asks for.
    pub fn forget_root(&mut self) {
        for event in self.events.drain(1..) {
            self.latest[event.var] = ROOT;
        }
        self.notes.clear();
    }

    /// The event that first made a true literal true.
    #[inline]
    pub fn origin(&self, lit: Lit) -> EventId {
        let mut id = self.latest[lit.var];
        while self.events[id].old_value >= lit.least {
            id = self.events[id].previous;
        }
        id
    }

    /// The bound with which a true literal first held.
    #[inline]
    pub fn first_bound(&self, lit: Lit) -> Time {
        let (mut event, mut bound) = (&self.events[self.latest[lit.var]], self.bounds[lit.var]);
        while event.old_value >= lit.least {
            (bound, event) = (event.old_value, &self.events[event.previous]);
        }
        bound
    }

    /// The bound of `var` just before `moment`.
    pub fn bound_before(&self, var: Var, moment: EventId) -> Time {
        let (mut id, mut bound) = (self.latest[var], self.bounds[var]);
        while id >= moment {
            bound = self.events[id].old_value;
            id = self.events[id].previous;
        }
        bound
    }
}
