//! Minimal invariants, by Farkas's elimination (Martínez and Silva 1982).
//!
//! Each row is a combination of nodes with weights above zero, and what is left of its sum. One
//! column at a time, rows of opposite sign are added up so that the column cancels.

use index_vec::{Idx, IndexVec};
use itertools::{EitherOrBoth, Itertools};

use super::{Incidence, Limit};
use crate::net::{Net, PlaceId, TransitionId};

/// Weights with which the tokens add up to the same in every reachable marking.
pub type PlaceInvariant = Vec<(PlaceId, u64)>;
/// Counts of firings that together leave a marking as it was.
pub type TransitionInvariant = Vec<(TransitionId, u64)>;

/// There can be exponentially many. Past this many rows, or this many steps, the answer is `None`.
const ROWS: usize = 50_000;
const EFFORT: usize = 400_000_000;

pub fn place_invariants(net: &Net) -> Option<Vec<PlaceInvariant>> {
    of_places(net, Limit::default())
}

pub fn transition_invariants(net: &Net) -> Option<Vec<TransitionInvariant>> {
    of_transitions(net, Limit::default())
}

pub fn of_places(net: &Net, limit: Limit) -> Option<Vec<PlaceInvariant>> {
    minimal(Incidence::new(net).by_place.raw, net.transitions.len(), limit)
}

pub fn of_transitions(net: &Net, limit: Limit) -> Option<Vec<TransitionInvariant>> {
    minimal(Incidence::new(net).by_transition.raw, net.places.len(), limit)
}

/// What the invariant's weighted tokens always add up to.
pub fn initial_sum(net: &Net, invariant: &PlaceInvariant) -> u128 {
    let held = |&(place, weight): &(PlaceId, u64)| {
        u128::from(weight) * u128::from(net.places[place].initial)
    };
    invariant.iter().map(held).sum()
}

/// The most tokens that invariants and capacities allow in each place, reachable or not.
pub fn implied_bounds(net: &Net, invariants: &[PlaceInvariant]) -> IndexVec<PlaceId, Option<u128>> {
    let mut bounds: IndexVec<PlaceId, _> =
        net.places.iter().map(|place| place.capacity.map(u128::from)).collect();
    for invariant in invariants {
        let sum = initial_sum(net, invariant);
        for &(place, weight) in invariant {
            let most = sum / u128::from(weight);
            bounds[place] = Some(bounds[place].map_or(most, |other| most.min(other)));
        }
    }
    bounds
}

type Sparse = Vec<(usize, i64)>;

struct Row {
    weights: Sparse,
    rest: Sparse,
    /// One bit for each node, modulo 128. It settles most subset tests.
    signature: u128,
}

fn minimal<Node: Idx, Column: Idx>(
    matrix: Vec<Vec<(Column, i64)>>,
    columns: usize,
    limit: Limit,
) -> Option<Vec<Vec<(Node, u64)>>> {
    let row = |(node, entries): (usize, Vec<(Column, i64)>)| Row {
        weights: vec![(node, 1)],
        rest: entries.into_iter().map(|(column, entry)| (column.index(), entry)).collect(),
        signature: 1 << (node % 128),
    };
    let mut rows: Vec<Row> = matrix.into_iter().enumerate().map(row).collect();
    let mut effort = 0_usize;
    let mut spend = |steps: usize| {
        effort = effort.saturating_add(steps);
        (!limit.is_reached(effort, EFFORT)).then_some(())
    };
    while let Some(column) = cheapest_column(&rows, columns) {
        spend(columns + rows.iter().map(|row| 1 + row.rest.len()).sum::<usize>())?;
        let combined = cancel(&rows, column, &mut spend)?;
        rows.retain(|row| row.entry(column) == 0);
        rows.extend(combined);
    }
    let weights = rows.into_iter().map(|row| row.weights).sorted();
    let typed = |(node, weight): (usize, i64)| (Node::from_usize(node), weight.unsigned_abs());
    Some(weights.map(|weights| weights.into_iter().map(typed).collect()).collect())
}

/// The column whose elimination adds the fewest rows.
fn cheapest_column(rows: &[Row], columns: usize) -> Option<usize> {
    let mut signs = vec![[0_i64; 2]; columns];
    for &(column, entry) in rows.iter().flat_map(|row| &row.rest) {
        signs[column][usize::from(entry > 0)] += 1;
    }
    let open = signs.into_iter().enumerate().filter(|(_, [minus, plus])| minus + plus > 0);
    open.min_by_key(|(_, [minus, plus])| minus * plus - minus - plus).map(|(column, _)| column)
}

/// Two rows give a minimal one only if no third row lies within their nodes.
fn cancel(
    rows: &[Row],
    column: usize,
    spend: &mut dyn FnMut(usize) -> Option<()>,
) -> Option<Vec<Row>> {
    let with_sign =
        |sign| rows.iter().filter(|row| row.entry(column).signum() == sign).collect_vec();
    let mut combined = Vec::new();
    for (plus, minus) in with_sign(1).into_iter().cartesian_product(with_sign(-1)) {
        spend(rows.len() + plus.weights.len() + minus.weights.len())?;
        let signature = plus.signature | minus.signature;
        let within = |row: &&Row| {
            row.signature & !signature == 0
                && row.weights.iter().all(|&(node, _)| plus.has(node) || minus.has(node))
        };
        if rows.iter().filter(within).nth(2).is_none() {
            combined.push(plus.cancelled_with(minus, column)?);
        }
        if rows.len() + combined.len() > ROWS {
            return None;
        }
    }
    Some(combined)
}

impl Row {
    fn entry(&self, column: usize) -> i64 {
        self.rest.binary_search_by_key(&column, |entry| entry.0).map_or(0, |at| self.rest[at].1)
    }

    fn has(&self, node: usize) -> bool {
        self.weights.binary_search_by_key(&node, |entry| entry.0).is_ok()
    }

    /// `None` if the numbers overflow.
    fn cancelled_with(&self, other: &Self, column: usize) -> Option<Self> {
        let factors = (other.entry(column).checked_abs()?, self.entry(column).checked_abs()?);
        let mut weights = sum(&self.weights, &other.weights, factors)?;
        let mut rest = sum(&self.rest, &other.rest, factors)?;
        let divisor = weights.iter().fold(0, |divisor, entry| num_integer::gcd(divisor, entry.1));
        weights.iter_mut().chain(&mut rest).for_each(|entry| entry.1 /= divisor);
        Some(Self { weights, rest, signature: self.signature | other.signature })
    }
}

fn sum(left: &Sparse, right: &Sparse, factors: (i64, i64)) -> Option<Sparse> {
    let entry = |pair: EitherOrBoth<&(usize, i64)>| {
        let index = pair.clone().into_left().0;
        let (left, right) = pair.map_any(|entry| entry.1, |entry| entry.1).or_default();
        Some((index, left.checked_mul(factors.0)?.checked_add(right.checked_mul(factors.1)?)?))
    };
    let entries = left.iter().merge_join_by(right, |a, b| a.0.cmp(&b.0)).map(entry);
    entries.filter(|entry| !matches!(entry, Some((_, 0)))).collect()
}
