//! A state read as a zone of clock values, for a search that brings its own reductions.

use super::dbm::{NOW, ORIGIN, UNMOVED, plus};
use super::state::State;
use crate::net::PlaceId;
use crate::search::markings::model::{Model, MoveId, Time};

/// Takes the place of the usual rule for which choices are worth trying.
pub trait Pruning {
    /// `timing` is that of `choices` as they are on entry.
    fn prune(&mut self, model: &Model, state: &State, timing: Timing, choices: &mut Vec<MoveId>);
}

/// When the choices of a state can fire, by their positions.
#[derive(Clone, Copy)]
pub struct Timing<'t> {
    /// For each choice its earliest time, followed by its column of pulls.
    pub(super) entries: &'t [Time],
    pub(super) stride: usize,
}

impl Timing<'_> {
    pub fn earliest(&self, choice: usize) -> Time {
        self.entries[choice * self.stride]
    }

    /// Whether `choice` is at least `gap` after `other` could be, however the zone is narrowed.
    pub fn leaves_gap(&self, other: usize, gap: Time, choice: usize) -> bool {
        let of = |at: usize| &self.entries[at * self.stride..][..self.stride];
        of(choice).iter().zip(of(other)).all(|(&own, &other)| own >= plus(other, gap))
    }
}

impl State {
    /// Shrinks the zone to its earliest point, so that no firing so far can be pulled later.
    pub fn collapse(&mut self) {
        let rows = self.dbm.rows;
        for row in 0..rows {
            let by_last_firing = plus(self.dbm.column(NOW)[row], -self.now);
            let entry = &mut self.dbm.entries[ORIGIN * rows + row];
            *entry = by_last_firing.max(*entry);
        }
        self.dbm.entries[NOW * rows..].fill(UNMOVED);
    }

    /// The places with a token that must leave before any more time passes.
    pub fn urgent_places(&self, model: &Model) -> impl Iterator<Item = PlaceId> {
        let limited = self.tokens.iter().filter(|it| model.places[it.place].wait.is_some());
        let entries = self.dbm.column(NOW).iter().zip(self.dbm.column(ORIGIN));
        limited.zip(entries).filter_map(|(tokens, (&last_firing, &origin))| {
            (last_firing >= 0 || origin >= -self.now).then_some(tokens.place)
        })
    }
}
