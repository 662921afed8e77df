//! The tokens of a running net, and what a firing does to them.

use std::collections::VecDeque;
use std::ops::Deref;

use index_vec::IndexVec;

use super::{Firing, Lot, Net, PlaceId, Stay};
use crate::time::Ticks;

/// By place, first usable first.
#[derive(Clone, Debug)]
pub struct Tokens(IndexVec<PlaceId, VecDeque<Stay>>);

impl Deref for Tokens {
    type Target = IndexVec<PlaceId, VecDeque<Stay>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Tokens {
    pub fn initial(net: &Net) -> Self {
        let mut all = Self(net.places.iter().map(|_| VecDeque::new()).collect());
        for (id, place) in net.places.iter_enumerated().filter(|(_, place)| place.initial > 0) {
            all.put(id, place.initial, None, (Ticks::ZERO, place.release));
        }
        all
    }

    /// Takes the oldest tokens of each input, and puts those of each output. It does not check
    /// that the transition is enabled.
    ///
    /// `position` is that of the firing in its run, `delay` gives each output's, and `end` gets the
    /// stays that are over.
    pub fn fire(
        &mut self,
        net: &Net,
        (position, firing): (usize, Firing),
        delay: impl Fn(PlaceId) -> Ticks,
        mut end: impl FnMut(Stay),
    ) {
        let (transition, now) = (&net.transitions[firing.transition], firing.time);
        for arc in &transition.inputs {
            let (queue, mut wanted) = (&mut self.0[arc.place], arc.weight);
            while let Some(oldest) = queue.front_mut().filter(|_| wanted > 0) {
                let tokens = wanted.min(oldest.tokens);
                end(Stay { tokens, taken_by: Some(position), left: now, ..*oldest });
                (oldest.tokens, wanted) = (oldest.tokens - tokens, wanted - tokens);
                if oldest.tokens == 0 {
                    queue.pop_front();
                }
            }
        }
        for arc in &transition.outputs {
            self.put(arc.place, arc.weight, Some(position), (now, now + delay(arc.place)));
        }
    }

    /// Changes when the tokens that a firing has put in `place` are usable.
    pub fn set_usable(&mut self, place: PlaceId, put_by: usize, usable: Ticks) {
        let at = self.0[place].iter().position(|stay| stay.put_by == Some(put_by));
        if let Some(stay) = at.and_then(|at| self.0[place].remove(at)) {
            self.put(place, stay.tokens, stay.put_by, (stay.arrived, usable));
        }
    }

    pub fn lots(&self) -> impl Iterator<Item = Lot> {
        let stays = self.0.iter().flatten();
        stays.map(|stay| Lot { place: stay.place, usable: stay.usable, tokens: stay.tokens })
    }

    fn put(&mut self, place: PlaceId, tokens: u32, put_by: Option<usize>, span: (Ticks, Ticks)) {
        let (arrived, usable) = span;
        let stay = Stay { place, tokens, put_by, taken_by: None, arrived, usable, left: arrived };
        // A late release can make initial tokens younger than those that arrive.
        let queue = &mut self.0[place];
        queue.insert(queue.partition_point(|other| other.usable <= usable), stay);
    }
}
