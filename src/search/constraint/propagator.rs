//! A constraint on many variables.

use super::literal::{Lit, Var};
use super::trail::{EventId, Hint, Propagation, Trail};
use crate::intervals::Time;

pub trait Propagator {
    /// The signed variables whose rise may let it infer something.
    fn watches(&self) -> Vec<Var>;

    fn propagate(&mut self, trail: &mut Trail) -> Propagation;

    /// Appends literals that held before `moment` and imply `lit`, which is no stronger than what
    /// it gave to [`Trail::infer`] with this `hint`.
    fn explain(&self, _: &Trail, _lit: Lit, _: Hint, _moment: EventId, _reason: &mut Vec<Lit>) {}

    /// The first time at which the lower bounds break it, with a decision towards mending that.
    /// `targets` are the values that the search makes for, by variable.
    fn violation(&mut self, _: &Trail, _targets: &[Time]) -> Option<(Time, Lit)> {
        None
    }

    /// Whether the other constraints imply it.
    fn is_redundant(&self) -> bool {
        false
    }

    /// About how many nanoseconds its last run took.
    fn work(&self) -> u64;
}

/// Sorts what was sorted a moment ago, in linear time if little has changed.
pub fn resort<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    for index in 1..items.len() {
        let (item, mut at) = (items[index], index);
        while at > 0 && key(&items[at - 1]) > key(&item) {
            items[at] = items[at - 1];
            at -= 1;
        }
        items[at] = item;
    }
}
