//! Safe sleep sets (Godefroid 1996; Subbiah et al. 2007) for states in which no time can pass.
//!
//! A token that cannot wait leaves within this instant. Collect the moves that could take it, their
//! rivals, and those that could enable them. The first of all these to fire commutes with whatever
//! precedes it in the instant, and no time changes. So only they need be tried first.

use index_vec::IndexVec;

use crate::net::PlaceId;
use crate::search::markings::model::{Model, Move, MoveId};
use crate::search::markings::space::State;

pub struct Instant {
    /// For each move, the last round in which it was collected.
    collected: IndexVec<MoveId, u64>,
    round: u64,
    open: Vec<MoveId>,
}

impl Instant {
    pub fn new(model: &Model) -> Self {
        Self { collected: model.moves.iter().map(|_| 0).collect(), round: 0, open: Vec::new() }
    }

    pub fn is_collected(&self, id: MoveId) -> bool {
        self.collected[id] == self.round
    }

    /// Collects the moves that bear on the token in `urgent`. False if they prove nothing.
    pub fn collect(&mut self, model: &Model, state: &State, urgent: PlaceId) -> bool {
        self.round += 1;
        self.open.clear();
        self.add(&model.places[urgent].takers);
        while let Some(id) = self.open.pop() {
            let each = &model.moves[id];
            if let Some(enablers) = enablers(model, state, each) {
                self.add(enablers);
                continue;
            }
            // Tokens that come sooner could inhibit what they overtake.
            if each.puts.iter().any(|put| model.places[put.place].is_tested) {
                return false;
            }
            for facts in each.takes.iter().map(|take| &model.places[take.place]) {
                self.add(&facts.takers);
                // New tokens can be usable before initial ones.
                if facts.release > 0 {
                    self.add(&facts.givers);
                }
            }
        }
        // Otherwise the run may end with the token where it is.
        model.places[urgent].is_transient
    }

    fn add(&mut self, moves: &[MoveId]) {
        for &id in moves {
            if std::mem::replace(&mut self.collected[id], self.round) != self.round {
                self.open.push(id);
            }
        }
    }
}

/// For a move that the marking does not enable, some moves of which one must fire before it.
fn enablers<'m>(model: &'m Model, state: &State, each: &Move) -> Option<&'m [MoveId]> {
    let lacking = each.takes.iter().filter(|take| state.count(take.place) < take.count);
    let suppliers = lacking.map(|take| match model.net.places[take.place].delay.is_zero() {
        true => model.places[take.place].givers.as_slice(),
        // What arrives there is of no use within the instant.
        false => &[],
    });
    let crowded = each.ceilings.iter().filter(|arc| state.count(arc.place) >= arc.weight);
    let relievers = crowded.map(|arc| model.places[arc.place].takers.as_slice());
    suppliers.chain(relievers).min_by_key(|moves| moves.len())
}
