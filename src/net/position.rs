//! A moment in the middle of a run: where the tokens are, and when each is usable.

use std::borrow::Cow;

use index_vec::{IndexSlice, IndexVec};

use super::{Arc, Firing, Net, PlaceId, TransitionId};
use crate::scenario::RateId;
use crate::time::{Decimal, Ticks, Value};

/// All of a run's past that matters for its future.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub now: Ticks,
    /// By place, and then oldest first.
    pub lots: Vec<Lot>,
    /// They hold for the whole run.
    pub rates: IndexVec<RateId, Decimal>,
    /// What firings and stays have cost up to now. The makespan is not part of it.
    pub spent: Value,
}

/// Tokens that are usable from the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lot {
    pub place: PlaceId,
    pub usable: Ticks,
    pub tokens: u32,
}

impl Position {
    pub fn lots_in(&self, place: PlaceId) -> &[Lot] {
        let start = self.lots.partition_point(|lot| lot.place < place);
        &self.lots[start..self.lots.partition_point(|lot| lot.place <= place)]
    }

    pub fn tokens(&self, place: PlaceId) -> u64 {
        self.lots_in(place).iter().map(|lot| u64::from(lot.tokens)).sum()
    }

    /// When the transition can fire if no other does, wait limits aside.
    pub fn earliest(&self, net: &Net, transition: TransitionId) -> Option<Ticks> {
        let mut inputs = net.transitions[transition].inputs.iter();
        let time = inputs.try_fold(self.now, |time, arc| Some(time.max(self.supplies(arc)?)))?;
        let is_clear = |arc: Arc| self.tokens(arc.place) < u64::from(arc.weight);
        net.ceilings(transition).all(is_clear).then_some(time)
    }

    /// The lots after a firing that can be made. They are not sorted, and some may be empty.
    pub fn lots_after(&self, net: &Net, firing: Firing) -> Vec<Lot> {
        let (transition, mut lots) = (&net.transitions[firing.transition], self.lots.clone());
        for arc in &transition.inputs {
            let mut wanted = arc.weight;
            for lot in lots.iter_mut().filter(|lot| lot.place == arc.place) {
                let taken = wanted.min(lot.tokens);
                (lot.tokens, wanted) = (lot.tokens - taken, wanted - taken);
            }
        }
        lots.extend(transition.outputs.iter().map(|arc| Lot {
            place: arc.place,
            usable: firing.time + net.places[arc.place].delay,
            tokens: arc.weight,
        }));
        lots
    }

    /// When the arc's place has enough usable tokens for it.
    fn supplies(&self, arc: &Arc) -> Option<Ticks> {
        let mut wanted = arc.weight;
        let last = self.lots_in(arc.place).iter().find(|lot| {
            wanted = wanted.saturating_sub(lot.tokens);
            wanted == 0
        });
        last.map(|lot| lot.usable)
    }

    /// The first time by which some token must be gone, with its place.
    pub fn deadline(&self, net: &Net) -> Option<(Ticks, PlaceId)> {
        let due = |lot: &Lot| Some((lot.usable + net.places[lot.place].max_wait?, lot.place));
        self.lots.iter().filter_map(due).min()
    }
}

impl Net {
    /// The net in which each paced stay has the length that these rates give it.
    pub fn at_rates(&self, rates: &IndexSlice<RateId, [Decimal]>) -> Cow<'_, Self> {
        if self.places.iter().all(|place| place.pace.is_none()) {
            return Cow::Borrowed(self);
        }
        let mut net = self.clone();
        for place in &mut net.places {
            let Some((amount, rate)) = place.pace.take() else { continue };
            let (shortest, longest) = amount.divided_by(rates[rate]);
            let longest = place.max_wait.map_or(longest, |wait| longest.min(place.delay + wait));
            place.delay = shortest.max(place.delay);
            place.max_wait = Some((longest - place.delay).max(Ticks::ZERO));
        }
        for transition in &mut net.transitions {
            if let Some((price, rate)) = transition.rate_cost.take() {
                transition.cost += price * rates[rate];
            }
        }
        Cow::Owned(net)
    }
}
