//! Makes the end of a piece of work part of its start.
//!
//! A transition whose one input is its own to take fires as soon as it can. So whatever fills that
//! input can put the transition's outputs at once, dated ahead. Half of all states vanish.

use index_vec::IndexVec;

use super::{Late, Model, Move, MoveId, NEVER, Put, Time};
use crate::net::{PlaceId, Role};

/// Fusing copies an end into each of its starts.
const MOST_COPIED_ARCS: usize = 4096;

impl Model<'_> {
    pub(super) fn fuse_ends(&mut self) {
        let is_safe = self.safe_places();
        let mut is_start = vec![false; self.moves.len()];
        let mut is_fused = vec![false; self.moves.len()];
        for place in self.places.indices() {
            let Some(end) = self.end_of(place, &is_safe) else { continue };
            let starts = self.places[place].givers.clone();
            if is_start[end.index()] || starts.iter().any(|start| is_fused[start.index()]) {
                continue;
            }
            is_fused[end.index()] = true;
            let end = self.moves[end].clone();
            for start in starts {
                is_start[start.index()] = true;
                self.fuse(start, place, &end);
            }
        }
        let mut is_fused = is_fused.into_iter();
        self.moves.retain(|_| is_fused.next() == Some(false));
    }

    /// The move that empties `place`, if it can be fused into those that fill it.
    fn end_of(&self, place: PlaceId, is_safe: &IndexVec<PlaceId, bool>) -> Option<MoveId> {
        let facts = &self.places[place];
        let &[id] = facts.takers.as_slice() else { return None };
        let end = &self.moves[id];
        let is_own_input = matches!(end.takes[..], [take] if take.count == 1 && take.early == 0)
            && facts.is_transient
            && facts.initial == 0
            && !facts.is_tested
            && !facts.is_variable;
        let is_free = end.ceilings.is_empty() && (end.earliest, end.latest) == (0, NEVER);
        if !is_own_input || !is_free || facts.givers.len() * end.puts.len() > MOST_COPIED_ARCS {
            return None;
        }
        let fits = |&start: &MoveId| {
            let start = &self.moves[start];
            let puts = start.puts.iter().filter(|put| put.place == place);
            puts.map(|put| u64::from(put.count)).sum::<u64>() == 1 && start.lateness.is_none()
        };
        let can_be_dated = |put: &Put| {
            let output = &self.places[put.place];
            // Tokens that may be pulled later must arrive in the order of the moves that put them.
            let keeps_order = !self.can_pull
                || output.takers.is_empty()
                || (output.release == 0 && (is_safe[put.place] || output.givers == [id]));
            let is_on_time = output.wait.is_none() || facts.wait == Some(0);
            put.place != place
                && keeps_order
                && is_on_time
                && !output.is_tested
                && !output.is_variable
        };
        // The makespan must still cover the time of the fused firing.
        let is_covered = end.puts.iter().any(|put| self.places[put.place].is_awaited);
        (is_covered && facts.givers.iter().all(fits) && end.puts.iter().all(can_be_dated))
            .then_some(id)
    }

    fn fuse(&mut self, start: MoveId, place: PlaceId, end: &Move) {
        let is_link = |put: &Put| put.place == place;
        let stay: Time =
            self.moves[start].puts.iter().filter(|put| is_link(put)).map(|put| put.delay).sum();
        let lateness = self
            .lateness(end)
            .map(|late| self.lateness_place(Late { due: late.due - stay, ..late }));
        let start = &mut self.moves[start];
        start.puts.retain(|put| !is_link(put));
        start.puts.extend(end.puts.iter().map(|put| Put { delay: stay + put.delay, ..*put }));
        start.firings.extend(end.firings.iter().map(|&(id, offset)| (id, stay + offset)));
        start.cost = start.cost.saturating_add(end.cost);
        start.lateness = lateness;
    }

    /// The places that never hold two tokens.
    fn safe_places(&self) -> IndexVec<PlaceId, bool> {
        let mut is_safe: IndexVec<PlaceId, bool> = self.places.iter().map(|_| false).collect();
        for pool in self.invariants() {
            for (place, weight) in pool.weights {
                is_safe[place] |= 2 * weight > pool.capacity;
            }
        }
        for (id, place) in self.net.places.iter_enumerated() {
            let is_one_batch =
                place.role.lane().is_some_and(|it| self.net.lanes[it].batch.is_some());
            is_safe[id] |= is_one_batch || matches!(place.role, Role::Setup(..));
        }
        is_safe
    }
}
