//! Initial tokens that have to leave in time, such as those of the windows in which a unit is down.

use index_vec::IndexVec;

use super::game::{Limit, TokenGame};
use crate::net::PlaceId;
use crate::search::markings::model::{Model, Move, MoveId, Time};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deadline {
    pub time: Time,
    pub place: PlaceId,
    pub taker: MoveId,
}

pub struct Deadlines {
    /// Soonest first.
    all: Vec<Deadline>,
    /// For each place, those that need a token of it.
    needing: IndexVec<PlaceId, Vec<Deadline>>,
}

impl Deadlines {
    pub fn new(model: &Model) -> Self {
        let fixed = (model.places.iter_enumerated()).filter(|(_, facts)| {
            facts.initial > 0 && facts.givers.is_empty() && !facts.is_transient
        });
        let mut all: Vec<Deadline> = fixed
            .filter_map(|(place, facts)| {
                let time = facts.release + facts.wait?;
                Some(Deadline { time, place, taker: *facts.takers.first()? })
            })
            .collect();
        all.sort_unstable();
        let mut needing: IndexVec<PlaceId, _> = model.places.iter().map(|_| Vec::new()).collect();
        for &deadline in &all {
            let takes = model.moves[deadline.taker].takes.iter();
            for take in takes.filter(|take| take.place != deadline.place) {
                needing[take.place].push(deadline);
            }
        }
        Self { all, needing }
    }

    /// How late a move can be if what it borrows or returns is to be there for the next deadline.
    pub fn limit(&self, model: &Model, game: &TokenGame, each: &Move) -> Limit {
        if self.all.is_empty() {
            return (each.latest, None);
        }
        let before = |place: PlaceId, away: Time| {
            let deadlines = &self.needing[place];
            let next = deadlines.get(deadlines.partition_point(|it| game.counts[it.place] == 0))?;
            let is_own = each.takes.iter().any(|take| take.place == next.place);
            (!is_own).then_some((next.time - away, Some(next.place)))
        };
        let stays = each.puts.iter().filter(|put| model.places[put.place].is_transient);
        let stay = stays.map(|put| put.delay).min().unwrap_or(0);
        let is_kept = |place: &PlaceId| each.puts.iter().all(|put| put.place != *place);
        let kept = each.takes.iter().map(|take| take.place).filter(is_kept);
        let returns = each.puts.iter().filter_map(|put| before(put.place, put.delay));
        returns
            .chain(kept.filter_map(|place| before(place, stay)))
            .fold((each.latest, None), Ord::min)
    }

    /// The first deadline that a run of this makespan has yet to meet.
    pub fn missed(&self, game: &TokenGame, makespan: Time) -> Option<Deadline> {
        let passed = self.all.iter().take_while(|it| it.time < makespan);
        passed.copied().find(|it| game.counts[it.place] > 0)
    }
}
