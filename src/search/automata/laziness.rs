//! Finds the starts for which non-laziness keeps the optimum, in any net.
//!
//! The work must be done some time, and its end must give back all that it shares. A run that
//! idles for as long as the work takes is then no better than one with the work in that gap.

use crate::net::PlaceId;
use crate::search::model::{Model, Move, MoveId, Put, Time};

/// How long the work that a move begins takes, if it begins any.
pub fn duration(start: &Move) -> Option<Time> {
    start.puts.iter().map(|put| put.delay).max().filter(|&delay| delay > 0)
}

/// The length of a gap into which the work of a move can always be put.
pub fn fitting_gap(model: &Model, id: MoveId) -> Option<Time> {
    let start = &model.moves[id];
    let is_own = |place: PlaceId| model.places[place].takers == [id];
    let is_necessary =
        start.takes.iter().any(|take| is_own(take.place) && model.places[take.place].is_transient);
    if !is_necessary || !model.can_advance(start) {
        return None;
    }
    let (running, end) = start.puts.iter().find_map(|put| Some((put, end_of(model, put)?)))?;
    let mut gap = running.delay;
    for take in start.takes.iter().filter(|take| !is_own(take.place)) {
        let back =
            end.puts.iter().find(|put| put.place == take.place && put.count >= take.count)?;
        gap = gap.max(running.delay + back.delay);
    }
    Some(gap)
}

/// The one move that takes this token, if it needs nothing else and may as well be early.
fn end_of<'m>(model: &'m Model, running: &Put) -> Option<&'m Move> {
    let spot = &model.places[running.place];
    let &[end] = spot.takers.as_slice() else { return None };
    let end = &model.moves[end];
    let is_plain = running.count == 1 && spot.is_transient && spot.initial == 0;
    let needs_no_more = matches!(end.takes[..], [take] if take.count == 1);
    (is_plain && needs_no_more && model.can_advance(end)).then_some(end)
}
