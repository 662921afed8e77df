//! Finds the moves that no best run needs to put off (Subbiah, Panek, Engell and Stursberg 2007).
//!
//! Say a move has to fire some time, and gives back within `d` whatever it shares with others. A
//! run that leaves it enabled for `d` while nothing fires is no better than the same run with that
//! move in the gap. With `d = 0` this is eager firing, and otherwise Subbiah's non-laziness.

use super::{Model, Move, MoveId, NEVER, Take, Time};
use crate::net::PlaceId;

/// Past this many alternatives or arcs, comparing each with each is not worth its time.
const FEW: usize = 16;

impl Model<'_> {
    pub(super) fn assign_max_idle(&mut self) {
        let harmless: Vec<bool> = self.moves.iter().map(|each| self.is_harmless(each)).collect();
        let fed_by_others = |take: &Take| {
            self.places[take.place].givers.iter().all(|giver| !harmless[giver.index()])
        };
        // Harmless moves that feed each other could keep all others from ever firing.
        let max_idle = |(id, each): (MoveId, &Move)| {
            let is_eager = harmless[id.index()] && each.takes.iter().any(fed_by_others);
            if is_eager { Some(0) } else { self.max_idle_of_necessary(id) }
        };
        let limits: Vec<Option<Time>> = self.moves.iter_enumerated().map(max_idle).collect();
        for (each, max_idle) in self.moves.iter_mut().zip(limits) {
            each.max_idle = max_idle;
        }
    }

    /// Whether firing it sooner can break no limit and raise no cost.
    pub fn can_advance(&self, each: &Move) -> bool {
        each.ceilings.is_empty()
            && (each.earliest, each.latest) == (0, NEVER)
            && each.takes.iter().all(|take| !self.places[take.place].is_variable)
            && (each.puts.iter().map(|put| &self.places[put.place]))
                .all(|facts| !facts.is_tested && !facts.is_variable && facts.wait.is_none())
    }

    /// Whether a run that lacks it is just as good with it.
    fn is_harmless(&self, each: &Move) -> bool {
        let is_free = |place: PlaceId| {
            let facts = &self.places[place];
            !facts.is_named && !facts.is_transient
        };
        self.can_advance(each)
            && each.cost == 0
            && each.lateness.is_none()
            && each.firings.len() == 1
            && each.puts.iter().all(|put| is_free(put.place))
            && (each.takes.iter())
                .all(|take| is_free(take.place) && self.places[take.place].takers.len() == 1)
    }

    fn max_idle_of_necessary(&self, id: MoveId) -> Option<Time> {
        let each = &self.moves[id];
        let inputs = each.takes.iter().map(|take| &self.places[take.place]);
        let transient = inputs.filter(|facts| facts.is_transient);
        let twins = &transient.min_by_key(|facts| facts.takers.len())?.takers;
        if !self.can_advance(each) || twins.len() > FEW || each.takes.len() > FEW {
            return None;
        }
        let mut max_idle = 0;
        for take in &each.takes {
            if take.early > 0 {
                return None;
            }
            if self.places[take.place].takers != *twins {
                max_idle = max_idle.max(time_away(each, take)?);
            }
        }
        if twins.len() > 1 {
            let stands_in = |&twin: &MoveId| self.stands_in(each, &self.moves[twin]);
            twins.iter().all(stands_in).then_some(())?;
            max_idle = each.puts.iter().map(|put| put.delay).fold(max_idle, Time::max);
        }
        Some(max_idle)
    }

    /// Whether `each` changes the marking as `twin` does, at no more cost.
    fn stands_in(&self, each: &Move, twin: &Move) -> bool {
        let is_plain = |take: &Take| {
            let facts = &self.places[take.place];
            take.early == 0 && facts.wait.is_none() && !facts.is_variable
        };
        each.cost <= twin.cost
            && each.lateness.is_none()
            && twin.takes.iter().all(is_plain)
            && each.effect() == twin.effect()
    }
}

/// How long after the move the tokens of `take` are back and usable, if they come back.
fn time_away(each: &Move, take: &Take) -> Option<Time> {
    let returns = || each.puts.iter().filter(|put| put.place == take.place);
    let returned: u64 = returns().map(|put| u64::from(put.count)).sum();
    returns().map(|put| put.delay).max().filter(|_| returned >= take.count.into())
}

impl Move {
    /// Its column of the incidence matrix, sorted by place and without zeros.
    pub fn effect(&self) -> Vec<(PlaceId, i64)> {
        let takes = self.takes.iter().map(|take| (take.place, -i64::from(take.count)));
        let puts = self.puts.iter().map(|put| (put.place, i64::from(put.count)));
        let mut effect: Vec<_> = takes.chain(puts).collect();
        effect.sort_unstable();
        effect.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0 };
            same
        });
        effect.retain(|&(_, change)| change != 0);
        effect
    }
}
