//! Fault detection with place invariants (Ito et al., section 3.2).

use index_vec::IndexSlice;

use super::PlaceInvariant;
use crate::net::{Net, PlaceId};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    /// Positions in the list of invariants.
    pub broken: Vec<usize>,
    /// The places in all broken invariants, where a single fault would have to be. If they share
    /// none there are several faults, and these are the places in any of them.
    pub suspects: Vec<PlaceId>,
    pub several: bool,
}

/// An invariant is broken if no tokens in its unobserved places can make its sum right.
pub fn faults(
    net: &Net,
    invariants: &[PlaceInvariant],
    observed: &IndexSlice<PlaceId, [Option<u64>]>,
) -> Faults {
    let is_broken = |&position: &usize| !can_hold(net, &invariants[position], observed);
    let broken: Vec<usize> = (0..invariants.len()).filter(is_broken).collect();
    let mut blamed = vec![0; net.places.len()];
    for &(place, _) in broken.iter().flat_map(|&position| &invariants[position]) {
        blamed[place.index()] += 1;
    }
    let several = !broken.is_empty() && !blamed.contains(&broken.len());
    let needed = if several { 1 } else { broken.len().max(1) };
    let suspects = net.places.indices().filter(|place| blamed[place.index()] >= needed).collect();
    Faults { broken, suspects, several }
}

fn can_hold(
    net: &Net,
    invariant: &PlaceInvariant,
    observed: &IndexSlice<PlaceId, [Option<u64>]>,
) -> bool {
    let (mut missing, mut step) = (0_i128, 0);
    for &(place, weight) in invariant {
        let lost = i128::from(net.places[place].initial) - i128::from(observed[place].unwrap_or(0));
        missing = missing.saturating_add(lost.saturating_mul(weight.into()));
        if observed[place].is_none() {
            step = num_integer::gcd(step, i128::from(weight));
        }
    }
    missing == 0 || (missing > 0 && step > 0 && missing % step == 0)
}
