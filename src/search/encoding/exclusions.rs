//! Operations that need too much of a pool to run together. Each such pair gets a literal for its
//! order, and large sets of them are treated as a machine (Baptiste and Le Pape 2000).

use fixedbitset::FixedBitSet;

use super::Encoding;
use crate::intervals::{Mode, Op};
use crate::search::constraint::{Disjunctive, Interval, Lit};

/// With more operations on pools the pairs are too many.
const MOST_OPERATIONS: usize = 200;
const MOST_CLIQUES: usize = 4;

impl Encoding<'_> {
    pub(super) fn add_exclusions(&mut self) {
        let model = self.model;
        let mode = |op: Op| &model.step(op).modes[0];
        let is_certain = |&op: &Op| {
            let is_plain = model.step(op).modes.len() == 1 && self.ops[op].present == Lit::TRUE;
            is_plain && mode(op).shortest > 0 && !mode(op).pools.is_empty()
        };
        let ops: Vec<Op> = model.op_ids().filter(is_certain).collect();
        if ops.len() > MOST_OPERATIONS {
            return;
        }
        let exceeds = |a: &Mode, b: &Mode| {
            let needs = a.pools.iter().flat_map(|a| b.pools.iter().map(move |b| (a, b)));
            needs.filter(|(a, b)| a.0 == b.0).any(|(a, b)| a.1 + b.1 > model.pools[a.0])
        };
        let intervals: Vec<Interval> = ops
            .iter()
            .map(|&op| {
                let (start, end) = (self.ops[op].start, self.ops[op].modes[0].end);
                Interval { start, end, duration: mode(op).shortest, present: Lit::TRUE }
            })
            .collect();
        let mut apart = vec![FixedBitSet::with_capacity(ops.len()); ops.len()];
        let mut has_exclusions = false;
        for b in 0..ops.len() {
            let earlier = self.earlier_in_job(ops[b]);
            for a in 0..b {
                let is_ordered = earlier.contains(ops[a].index());
                let excludes = !is_ordered && exceeds(mode(ops[a]), mode(ops[b]));
                if excludes {
                    let forwards = self.solver.add_boolean();
                    self.solver.add_lag(intervals[a].end, intervals[b].start, forwards);
                    self.solver.add_lag(intervals[b].end, intervals[a].start, !forwards);
                    self.exclusions.push((ops[a], ops[b], forwards));
                    has_exclusions = true;
                }
                apart[a].set(b, is_ordered || excludes);
                apart[b].set(a, is_ordered || excludes);
            }
        }
        for clique in
            cliques(&apart, &intervals).iter().filter(|_| has_exclusions).take(MOST_CLIQUES)
        {
            let members: Vec<Interval> = clique.iter().map(|&it| intervals[it]).collect();
            self.solver.add_propagator(Disjunctive::new(&members));
        }
    }

    fn earlier_in_job(&self, op: Op) -> FixedBitSet {
        let mut earlier = FixedBitSet::with_capacity(op.index() + 1);
        earlier.insert(op.index());
        for later in (self.model.job(op).ops.start..=op.0).rev().map(Op) {
            if earlier.contains(later.index()) {
                earlier.extend(
                    self.model.step(later).after.iter().map(|it| later.offset(it.offset).index()),
                );
            }
        }
        earlier
    }
}

/// A greedy clique from each interval, the longest in all first.
fn cliques(apart: &[FixedBitSet], intervals: &[Interval]) -> Vec<Vec<usize>> {
    let length = |members: &mut dyn Iterator<Item = usize>| -> i64 {
        members.map(|it| i64::from(intervals[it].duration)).sum()
    };
    let grow = |first: usize| {
        let (mut clique, mut candidates) = (vec![first], apart[first].clone());
        // The next member is the one that leaves most to be had.
        let promise = |it: usize, among: &FixedBitSet| {
            length(&mut among.intersection(&apart[it]).chain([it, it]))
        };
        while let Some(next) = candidates.ones().max_by_key(|&it| promise(it, &candidates)) {
            clique.push(next);
            candidates.intersect_with(&apart[next]);
        }
        clique.sort_unstable();
        clique
    };
    let mut cliques: Vec<_> = (0..apart.len())
        .step_by(1 + apart.len() / 40)
        .map(grow)
        .filter(|it| it.len() > 2)
        .collect();
    cliques.sort_by_cached_key(|clique| (-length(&mut clique.iter().copied()), clique.clone()));
    cliques.dedup();
    cliques
}
