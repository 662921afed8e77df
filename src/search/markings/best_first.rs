//! A* (Hart, Nilsson and Raphael 1968): always expands the state with the least bound. With a blind
//! estimate it is Dijkstra's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::model::{Cost, HOPELESS, MoveId};
use super::space::{NodeId, Space, State, Table};
use crate::search::{Engine, Flow, Incumbent};

/// Among equal bounds the state nearest to the goal comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    bound: Cost,
    moves_left: u32,
    promise: i64,
    node: NodeId,
}

/// It finishes without a proof when its memory is full.
pub struct BestFirst<'a> {
    space: Space<'a>,
    memory: usize,
    seen: Table,
    open: BinaryHeap<Reverse<Open>>,
    /// The node that is being expanded, with its state and the moves not yet tried.
    current: Option<Open>,
    state: State,
    untried: Vec<MoveId>,
    child: State,
}

impl<'a> BestFirst<'a> {
    pub fn new(space: Space<'a>, memory: usize) -> Self {
        let child = State::initial(&space.model);
        let (seen, open, state, untried) = Default::default();
        let mut search = Self { space, memory, seen, open, current: None, state, untried, child };
        search.admit(None, 0, HOPELESS);
        search
    }

    /// Opens `child` unless it is dominated, which is quicker to tell than its bound.
    fn admit(&mut self, from: Option<(NodeId, MoveId)>, least: Cost, cutoff: Cost) {
        let Some(slot) = self.seen.make_room(&mut self.space, &self.child) else { return };
        let rating = self.space.rate(&self.child, cutoff);
        let bound = rating.bound.max(least);
        if bound < cutoff {
            let node = self.seen.fill(slot, &self.child, from);
            let moves_left = u32::try_from(rating.moves_left).unwrap_or(u32::MAX);
            let promise = i64::try_from(rating.promise).unwrap_or(i64::MAX);
            self.open.push(Reverse(Open { bound, moves_left, promise, node }));
        }
    }

    /// Tries one move of the current node, or takes up the next node.
    fn step(&mut self, cutoff: &mut Cost, incumbent: &mut Incumbent) {
        if let Some((parent, id)) = self.current.zip(self.untried.pop()) {
            incumbent.count(1);
            if self.space.fire(&self.state, id, &mut self.child) {
                self.admit(Some((parent.node, id)), parent.bound, *cutoff);
            }
            return;
        }
        self.space.work += 32;
        self.current = self.open.pop().map(|Reverse(open)| open);
        let Some(Open { node, .. }) = self.current else { return };
        if !self.seen.is_superseded(node) {
            self.seen.load(node, &mut self.state);
            self.space.offer_if_better(&self.state, || self.seen.path(node), cutoff, incumbent);
            self.space.choices(&self.state, &mut self.untried);
        }
    }

    fn bound(&self) -> Cost {
        let current = self.current.filter(|_| !self.untried.is_empty());
        current.or(self.open.peek().map(|open| open.0)).map_or(HOPELESS, |open| open.bound)
    }
}

impl Engine for BestFirst<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let mut cutoff = self.space.cutoff(incumbent);
        let end = self.space.end_of_slice();
        while self.bound() < cutoff && self.space.work < end {
            self.step(&mut cutoff, incumbent);
        }
        self.space.report_bound(self.bound(), incumbent);
        let memory = self.seen.memory() + 2 * self.open.len() * size_of::<Open>();
        if self.bound() < cutoff && memory < self.memory { Flow::Continue } else { Flow::Finished }
    }
}
