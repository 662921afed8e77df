//! Beam search (Ow and Morton 1988): of the states that have come equally far, only the best few go
//! on.
//!
//! The beam widens with each pass. A pass that drops no state is a proof.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::bound::Rating;
use super::model::{Cost, HOPELESS, MoveId};
use super::space::{NodeId, Space, State, Table};
use crate::search::{Engine, Flow, Incumbent};

/// How many more states than its width a beam keeps, as some turn out dominated or stuck.
const RESERVE: usize = 2;

/// A position in `Beam::trail`, with the move that was made there.
type Step = Option<(u32, MoveId)>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    rank: (Cost, Cost),
    bound: Cost,
    node: NodeId,
    from: Step,
}

/// The states with equally many moves left. Moves that bring the goal no nearer, such as a
/// cleaning, lead to a further round within the layer.
#[derive(Default)]
struct Layer {
    seen: Table,
    candidates: Vec<Candidate>,
    /// What a state must rank below, once there have been too many.
    threshold: Option<(Cost, Cost)>,
    rounds: usize,
}

pub struct Beam<'a> {
    space: Space<'a>,
    memory: usize,
    pass: u32,
    /// The least bound of all states dropped in this pass.
    dropped: Cost,
    layers: BTreeMap<u64, Layer>,
    /// How each expanded state was reached.
    trail: Vec<Step>,
    /// The round that is being expanded, best last, with its layer and the width that is left.
    round: Vec<Candidate>,
    level: u64,
    room: usize,
    state: State,
    bound: Cost,
    untried: Vec<MoveId>,
    child: State,
}

impl<'a> Beam<'a> {
    pub fn new(space: Space<'a>, memory: usize) -> Self {
        let (layers, trail, round, state, untried, child) = Default::default();
        Self {
            space,
            memory,
            pass: 0,
            dropped: HOPELESS,
            layers,
            trail,
            round,
            level: 0,
            room: 0,
            state,
            bound: 0,
            untried,
            child,
        }
    }

    /// Each width is tried with both rankings.
    fn width(&self) -> usize {
        3_usize.saturating_pow((self.pass - 1) / 2)
    }

    fn rank(&self, rating: Rating) -> (Cost, Cost) {
        match self.pass % 2 {
            1 => (rating.bound, rating.promise),
            _ => (rating.promise, rating.bound),
        }
    }

    fn start_pass(&mut self, cutoff: Cost) {
        self.pass += 1;
        (self.dropped, self.level) = (HOPELESS, u64::MAX);
        self.trail.clear();
        self.child = State::initial(&self.space.model);
        let rating = self.space.rate(&self.child, cutoff);
        self.admit(rating, None);
    }

    fn admit(&mut self, rating: Rating, from: Step) {
        let (rank, kept) = (self.rank(rating), RESERVE.saturating_mul(self.width()) + 4);
        let layer = self.layers.entry(rating.moves_left.min(self.level)).or_default();
        if layer.threshold.is_some_and(|threshold| rank >= threshold) {
            self.dropped = self.dropped.min(rating.bound);
            return;
        }
        let Some(node) = layer.seen.insert(&mut self.space, &self.child, None) else { return };
        layer.candidates.push(Candidate { rank, bound: rating.bound, node, from });
        if layer.candidates.len() >= 2 * kept {
            layer.candidates.retain(|candidate| !layer.seen.is_superseded(candidate.node));
            if layer.candidates.len() > kept {
                layer.threshold = Some(layer.candidates.select_nth_unstable(kept).1.rank);
                let worst = layer.candidates.drain(kept..).map(|candidate| candidate.bound);
                self.dropped = worst.fold(self.dropped, Cost::min);
            }
        }
    }

    /// Takes up the candidates of the layer that is furthest from the goal.
    fn next_round(&mut self) {
        let worst = self.round.drain(..).map(|candidate| candidate.bound);
        self.dropped = worst.fold(self.dropped, Cost::min);
        self.room = self.width();
        let Some(mut last) = self.layers.last_entry() else { return };
        self.level = *last.key();
        let layer = last.get_mut();
        if layer.candidates.is_empty() {
            last.remove();
            return;
        }
        self.round = std::mem::take(&mut layer.candidates);
        self.round.sort_unstable_by_key(|&candidate| Reverse(candidate));
        self.space.work += 8 * self.round.len() as u64;
        layer.threshold = None;
        layer.rounds += 1;
        // A net may have endless runs.
        if layer.rounds > 64 << self.pass.min(20) {
            self.room = 0;
        }
    }

    fn expand(&mut self, candidate: Candidate, cutoff: &mut Cost, incumbent: &mut Incumbent) {
        let seen = &self.layers[&self.level].seen;
        if candidate.bound >= *cutoff || seen.is_superseded(candidate.node) {
            return;
        }
        seen.load(candidate.node, &mut self.state);
        let path = || {
            let steps = std::iter::successors(candidate.from, |step| self.trail[step.0 as usize]);
            let mut path: Vec<MoveId> = steps.map(|(_, id)| id).collect();
            path.reverse();
            path
        };
        self.space.offer_if_better(&self.state, path, cutoff, incumbent);
        self.space.choices(&self.state, &mut self.untried);
        if !self.untried.is_empty() {
            self.trail.push(candidate.from);
            self.bound = candidate.bound;
            self.room -= 1;
        }
    }

    fn step(&mut self, cutoff: &mut Cost, incumbent: &mut Incumbent) {
        self.space.work += 4;
        if let Some(id) = self.untried.pop() {
            incumbent.count(1);
            if self.space.fire(&self.state, id, &mut self.child) {
                let rating = self.space.rate(&self.child, *cutoff);
                let bound = rating.bound.max(self.bound);
                if bound < *cutoff {
                    self.admit(Rating { bound, ..rating }, Some((self.trail.len() as u32 - 1, id)));
                }
            }
        } else if let Some(candidate) = self.round.pop_if(|_| self.room > 0) {
            self.expand(candidate, cutoff, incumbent);
        } else {
            self.next_round();
        }
    }

    fn memory_used(&self) -> usize {
        let lists = |length: usize| 2 * length * size_of::<Candidate>();
        let layers = self.layers.values().map(|it| it.seen.memory() + lists(it.candidates.len()));
        layers.sum::<usize>() + lists(self.round.len()) + 2 * self.trail.len() * size_of::<Step>()
    }
}

impl Engine for Beam<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let mut cutoff = self.space.cutoff(incumbent);
        let end = self.space.end_of_slice();
        if self.layers.is_empty() {
            self.start_pass(cutoff);
        }
        while !self.layers.is_empty() && self.space.work < end {
            self.step(&mut cutoff, incumbent);
        }
        if self.layers.is_empty() {
            self.space.report_bound(self.dropped, incumbent);
        }
        let is_exhausted = self.layers.is_empty() && self.dropped >= cutoff;
        if is_exhausted || self.memory_used() > self.memory {
            Flow::Finished
        } else {
            Flow::Continue
        }
    }
}
