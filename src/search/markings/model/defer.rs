//! Makes a changeover part of the start that needs it.
//!
//! In the net a unit must guess its next load as it is left. Here the token that remembers the
//! last load waits instead, and each start dates back the changeover that would have been right.

use rustc_hash::FxHashMap;

use super::{Cost, Model, Move, MoveId, Take, Time};
use crate::net::{PlaceId, Role, Setup, TransitionId};

/// A start is copied for each load that can precede it.
const MOST_COPIES: usize = 100_000;

/// A way for a unit to get ready for some load.
struct Way {
    source: PlaceId,
    time: Time,
    cost: Cost,
    /// With their times from that of the start.
    firings: Vec<(TransitionId, Time)>,
}

type Ways = FxHashMap<PlaceId, Vec<Way>>;

impl Model<'_> {
    pub(super) fn defer_changeovers(&mut self) {
        let is_ready = |&place: &PlaceId| matches!(self.stage(place), Some(Setup::ReadyFor(_)));
        let ready = self.net.places.indices().filter(is_ready);
        let ways: Ways = ready.map(|place| (place, self.ways_to(place))).collect();
        let copies = |each: &Move| {
            let choices = each.takes.iter().filter_map(|take| ways.get(&take.place));
            choices.map(Vec::len).reduce(usize::saturating_mul).unwrap_or(0)
        };
        if ways.is_empty()
            || self.moves.iter().map(copies).fold(0, usize::saturating_add) > MOST_COPIES
        {
            return;
        }
        let mut longest: FxHashMap<PlaceId, Time> = FxHashMap::default();
        for way in ways.values().flatten() {
            let time = longest.entry(way.source).or_default();
            *time = way.time.max(*time);
        }
        for mut each in std::mem::take(&mut self.moves) {
            if each.takes.iter().all(|take| self.stage(take.place).is_some())
                && !each.takes.is_empty()
            {
                continue;
            }
            for put in &mut each.puts {
                put.delay += longest.get(&put.place).unwrap_or(&0);
            }
            self.moves.extend(with_changeovers(each, &ways, &longest));
        }
        for (&source, &time) in &longest {
            let facts = &mut self.places[source];
            facts.release = if facts.initial > 0 { time } else { 0 };
            facts.is_awaited = time == 0;
        }
        self.link();
    }

    fn stage(&self, place: PlaceId) -> Option<Setup> {
        match self.net.places[place].role {
            Role::Setup(_, stage) => Some(stage),
            _ => None,
        }
    }

    fn ways_to(&self, ready: PlaceId) -> Vec<Way> {
        let way = |id: MoveId, time: Time| {
            let each = &self.moves[id];
            let firings = vec![(each.firings[0].0, -time)];
            Way { source: each.takes[0].place, time, cost: each.cost, firings }
        };
        let mut ways = Vec::new();
        for &last in &self.places[ready].givers {
            let direct = way(last, 0);
            if !matches!(self.stage(direct.source), Some(Setup::Changing(_))) {
                ways.push(direct);
                continue;
            }
            for &first in &self.places[direct.source].givers {
                let mut change = way(first, self.moves[first].puts[0].delay);
                change.firings.extend(&direct.firings);
                ways.push(change);
            }
        }
        ways
    }
}

/// A copy of the move for each way in which its units can have got ready.
fn with_changeovers(each: Move, ways: &Ways, longest: &FxHashMap<PlaceId, Time>) -> Vec<Move> {
    let takes = each.takes.clone();
    let mut copies = vec![each];
    for (position, take) in takes.iter().enumerate() {
        let Some(ways) = ways.get(&take.place) else { continue };
        let after = |start: &Move, way: &Way| {
            let mut copy = start.clone();
            let early = longest[&way.source] - way.time;
            copy.takes[position] = Take { place: way.source, count: 1, early };
            copy.firings.splice(..0, way.firings.iter().copied());
            copy.cost += way.cost;
            copy
        };
        copies = copies.iter().flat_map(|start| ways.iter().map(|way| after(start, way))).collect();
    }
    copies
}
