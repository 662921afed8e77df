//! Fault detection with place invariants (Ito et al., section 3.2).
//!
//! An invariant with an unobserved place says little on its own. So besides the minimal ones this
//! checks their differences in which the unobserved places cancel.

use std::collections::BTreeMap;

use index_vec::IndexSlice;
use num_integer::gcd;
use serde::{Deserialize, Serialize};

use super::PlaceInvariant;
use crate::net::{Net, PlaceId};

/// The terms that cancelling may handle in all. Past this, fewer faults are found.
const EFFORT: usize = 20_000_000;
/// Up to this many missing tokens, all ways to share them out are tried.
const SHARED_OUT: usize = 4_096;

type Readings = IndexSlice<PlaceId, [Option<u64>]>;
type Terms = BTreeMap<PlaceId, i128>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Faults {
    pub broken: Vec<Broken>,
    /// The observed places in all broken invariants, where a single fault would have to be. If
    /// they share none there are several faults, and these are the places in any of them.
    pub suspects: Vec<PlaceId>,
    pub several: bool,
}

/// An invariant whose sum no tokens in its unobserved places can make right.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Broken {
    pub terms: Vec<(PlaceId, i128)>,
    pub expected: i128,
    /// The sum over its observed places.
    pub observed: i128,
}

pub fn faults(net: &Net, invariants: &[PlaceInvariant], readings: &Readings) -> Faults {
    let terms = |invariant: &PlaceInvariant| -> Terms {
        invariant.iter().map(|&(place, weight)| (place, weight.into())).collect()
    };
    let check = |terms: &Terms| broken(net, terms, readings);
    let mut all: Vec<Broken> = invariants.iter().filter_map(|it| check(&terms(it))).collect();
    let mut canceller = Canceller { readings, pivots: Vec::new(), effort: EFFORT };
    let is_partly_hidden = |it: &&PlaceInvariant| it.iter().any(|term| readings[term.0].is_none());
    for invariant in invariants.iter().filter(is_partly_hidden) {
        let found = canceller.cancel(terms(invariant)).as_ref().and_then(check);
        all.extend(found.filter(|found| !all.contains(found)));
    }
    let mut blamed = vec![0; net.places.len()];
    for &(place, _) in all.iter().flat_map(|broken| &broken.terms) {
        blamed[place.index()] += usize::from(readings[place].is_some());
    }
    let several = !all.is_empty() && !blamed.contains(&all.len());
    let needed = if several { 1 } else { all.len().max(1) };
    let suspects = net.places.indices().filter(|place| blamed[place.index()] >= needed).collect();
    Faults { broken: all, suspects, several }
}

/// Only observed places may have weights below zero. A sum that overflows counts as right.
fn broken(net: &Net, terms: &Terms, readings: &Readings) -> Option<Broken> {
    let sum = |tokens: &dyn Fn(PlaceId) -> u64| {
        terms.iter().try_fold(0_i128, |sum, (&place, weight)| {
            sum.checked_add(weight.checked_mul(tokens(place).into())?)
        })
    };
    let expected = sum(&|place| net.places[place].initial.into())?;
    let observed = sum(&|place| readings[place].unwrap_or(0))?;
    let hidden = terms.iter().filter(|term| readings[*term.0].is_none()).map(|term| *term.1);
    let terms = terms.iter().map(|(&place, &weight)| (place, weight));
    (!is_sum_of(expected.checked_sub(observed)?, &hidden.collect::<Vec<_>>())).then(|| Broken {
        terms: terms.collect(),
        expected,
        observed,
    })
}

/// Whether `missing` may be a sum of the weights, each any number of times.
fn is_sum_of(missing: i128, weights: &[i128]) -> bool {
    let Some(small) = usize::try_from(missing).ok().filter(|&it| it <= SHARED_OUT) else {
        let step = weights.iter().fold(0, |step, &weight| gcd(step, weight));
        return missing > 0 && step > 0 && missing % step == 0;
    };
    let mut is_sum = vec![true];
    for sum in 1..=small {
        let fits = |&weight: &i128| weight <= sum as i128 && is_sum[sum - weight as usize];
        is_sum.push(weights.iter().any(fits));
    }
    is_sum[small]
}

/// Gaussian elimination of the unobserved places, one invariant at a time.
struct Canceller<'a> {
    readings: &'a Readings,
    /// Each lacks the places of those before it.
    pivots: Vec<(PlaceId, Terms)>,
    effort: usize,
}

impl Canceller<'_> {
    /// A combination of `terms` with earlier ones that has only observed places, if there is one.
    fn cancel(&mut self, mut terms: Terms) -> Option<Terms> {
        self.effort = self.effort.checked_sub(self.pivots.len())?;
        for (place, pivot) in &self.pivots {
            if let Some(&weight) = terms.get(place) {
                self.effort = self.effort.checked_sub(8 * (terms.len() + pivot.len()))?;
                terms = combined(&terms, pivot[place], pivot, weight.checked_neg()?)?;
            }
        }
        let Some(&hidden) = terms.keys().find(|&&place| self.readings[place].is_none()) else {
            return Some(terms);
        };
        self.pivots.push((hidden, terms));
        None
    }
}

/// In lowest terms, with the first weight above zero.
fn combined(left: &Terms, times: i128, right: &Terms, right_times: i128) -> Option<Terms> {
    let mut sum = Terms::new();
    for (terms, factor) in [(left, times), (right, right_times)] {
        for (&place, weight) in terms {
            let entry = sum.entry(place).or_default();
            *entry = entry.checked_add(weight.checked_mul(factor)?)?;
        }
    }
    sum.retain(|_, weight| *weight != 0);
    let sign = sum.values().next()?.signum();
    let divisor = sum.values().fold(0, |divisor, &weight| gcd(divisor, weight)) * sign;
    sum.values_mut().for_each(|weight| *weight /= divisor);
    Some(sum)
}
