//! A schedule as moves: indivisible events that claim things and then free others.

use index_vec::{IndexVec, define_index_type};

use crate::scenario::{Load, MaterialId, OperationId, ResourceId, TankId, UnitId, ValveId};
use crate::time::Ticks;

define_index_type! { pub struct ThingId = u32; }

/// Whatever a move can have to wait for.
#[derive(Clone, Copy, Debug)]
pub enum Thing {
    Unit(UnitId),
    Tanks(TankId),
    Pool(ResourceId),
    Stock(MaterialId),
    /// The right to run a named operation, which is never run twice at once.
    Operation(OperationId),
    /// The right of a named operation to work on a unit.
    Device(UnitId),
    Valve {
        valve: ValveId,
        open: bool,
    },
    /// Ends that others wait for: of the steps before a fork or join, or of the tasks of a wait.
    Ends,
    /// The right to run a step of one uninterrupted batch.
    Turn,
}

/// The supply of a valve position: any number of operations can share it.
pub const PLENTY: i128 = 1 << 64;

#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub thing: ThingId,
    pub amount: i64,
    pub purpose: Purpose,
    /// When a unit is given back.
    pub until: Ticks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Hold,
    /// Wears the unit and changes it over.
    Visit(Load),
    /// Prolongs a visit.
    Stay,
    Clean,
    /// A valve position, which rules out the opposite one.
    Against(ThingId),
}

/// Spans of the list's claims and frees.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effect {
    pub claims: (usize, usize),
    pub frees: (usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub time: Ticks,
    /// Its place in the first guess at the order of its instant.
    pub rank: usize,
    pub run: usize,
    pub effect: Effect,
    /// The move before this one is of the same batch or run, and in the same instant.
    pub follows: bool,
    /// For a move into storage that is left at once: what replaces both it and the next move if
    /// the batch goes straight on, or stays.
    pub shortcut: Option<Effect>,
}

#[derive(Default)]
pub struct MoveList {
    pub things: IndexVec<ThingId, Thing>,
    pub supply: IndexVec<ThingId, i128>,
    /// Whether the thing is a unit whose past matters, for changeovers or cleaning.
    pub remembers: IndexVec<ThingId, bool>,
    pub moves: Vec<Move>,
    pub claims: Vec<Claim>,
    pub frees: Vec<(ThingId, i64)>,
    /// For each run, the move that takes its batch to storage in no time.
    pub exits: Vec<Option<usize>>,
}

impl MoveList {
    pub fn claims(&self, effect: Effect) -> &[Claim] {
        &self.claims[effect.claims.0..effect.claims.1]
    }

    pub fn frees(&self, effect: Effect) -> &[(ThingId, i64)] {
        &self.frees[effect.frees.0..effect.frees.1]
    }

    /// Without a visit of no length, the visits to each unit have only one order.
    pub fn has_fleeting_visit(&self) -> bool {
        self.moves.iter().any(|step| {
            let fleeting = |claim: &Claim| self.remembers[claim.thing] && claim.until == step.time;
            self.claims(step.effect).iter().any(fleeting)
        })
    }
}
