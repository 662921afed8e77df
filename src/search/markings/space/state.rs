//! A marking with the times of its tokens.

use std::ops::Range;

use super::dbm::{DifferenceBounds, NOW, column_of};
use crate::net::PlaceId;
use crate::search::markings::model::{Cost, Model, Time};

/// What a firing sequence leaves behind that matters for its continuations.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The earliest time of the last firing.
    pub now: Time,
    /// What the firings have cost, apart from the makespan and from lateness still in a lateness place.
    pub cost: Cost,
    /// The marked places in order, with their counts.
    pub marking: Vec<(PlaceId, u32)>,
    /// The tokens whose times still matter, by place and then oldest first.
    pub tokens: Vec<Tokens>,
    pub dbm: DifferenceBounds,
    /// States with different words are never compared. It is 0 unless partial words are searched.
    pub word: u128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tokens {
    pub place: PlaceId,
    pub count: u32,
    /// The earliest time at which they are usable.
    pub ready: Time,
}

impl State {
    pub fn initial(model: &Model) -> Self {
        let marked = || model.places.iter_enumerated().filter(|(_, facts)| facts.initial > 0);
        let tokens: Vec<Tokens> = (marked()
            .filter(|(_, facts)| facts.release > 0 || facts.is_pinned()))
        .map(|(place, facts)| Tokens { place, count: facts.initial, ready: facts.release })
        .collect();
        let deadlines = marked().filter_map(|(_, facts)| Some(facts.release + facts.wait?));
        Self {
            marking: marked().map(|(place, facts)| (place, facts.initial)).collect(),
            dbm: DifferenceBounds::fixed(deadlines, tokens.len()),
            tokens,
            ..Self::default()
        }
    }

    pub fn count(&self, place: PlaceId) -> u32 {
        let found = self.marking.binary_search_by_key(&place, |&(place, _)| place);
        found.map_or(0, |at| self.marking[at].1)
    }

    /// The positions in `tokens` of those in `place`.
    pub fn tokens_in(&self, place: PlaceId) -> Range<usize> {
        let start = self.tokens.partition_point(|tokens| tokens.place < place);
        let length = self.tokens[start..].iter().take_while(|tokens| tokens.place == place).count();
        start..start + length
    }

    /// Calls `visit` with all tokens of the marking, those that are long usable included.
    pub fn for_all_tokens(&self, mut visit: impl FnMut(Tokens)) {
        let mut timed = self.tokens.iter().peekable();
        for &(place, mut count) in &self.marking {
            while let Some(&tokens) = timed.next_if(|tokens| tokens.place == place) {
                count -= tokens.count;
                visit(tokens);
            }
            if count > 0 {
                visit(Tokens { place, count, ready: self.now });
            }
        }
    }

    /// A measure of the work that it takes to handle this state.
    pub fn size(&self) -> usize {
        8 + self.marking.len() + self.tokens.len() + self.dbm.entries.len() / 2
    }

    /// Whether every continuation of `other` can follow this state too, no later and at no more
    /// cost. Both must have the same marking, and the same groups of pinned tokens.
    pub fn dominates(&self, other: &Self) -> bool {
        if self.now > other.now || self.cost > other.cost || !self.dbm.is_looser(&other.dbm) {
            return false;
        }
        // The youngest tokens of each place are paired first, as the oldest may be left out.
        let mut theirs = other.tokens.len();
        let mut paired = 0;
        for (mine, tokens) in self.tokens.iter().enumerate().rev() {
            while theirs > 0 && other.tokens[theirs - 1].place > tokens.place {
                (theirs, paired) = (theirs - 1, 0);
            }
            let mut unpaired = tokens.count;
            while unpaired > 0 {
                let partner = other.tokens[..theirs].last().filter(|it| it.place == tokens.place);
                let (ready, column) =
                    partner.map_or((other.now, NOW), |it| (it.ready, column_of(theirs - 1)));
                if tokens.ready > ready || !self.dbm.at_most(column_of(mine), &other.dbm, column) {
                    return false;
                }
                let Some(partner) = partner else { break };
                let pairs = unpaired.min(partner.count - paired);
                unpaired -= pairs;
                paired += pairs;
                if paired == partner.count {
                    (theirs, paired) = (theirs - 1, 0);
                }
            }
        }
        true
    }
}
