//! The branch and bound of Gu, Bahri and Cai 2003: the most promising child first, and back when
//! the bound says so.

use super::bound::Rating;
use super::model::{Cost, HOPELESS, MoveId};
use super::space::{Space, State, Table};
use crate::search::{Engine, Flow, Incumbent};

/// A state on the current path, with its children.
#[derive(Default)]
struct Frame {
    state: State,
    bound: Cost,
    /// The move that led here.
    last_move: Option<MoveId>,
    unrated: Vec<MoveId>,
    /// The best is last once all are rated.
    rated: Vec<(Rating, MoveId)>,
}

pub struct DepthFirst<'a> {
    space: Space<'a>,
    memory: usize,
    seen: Table,
    path: Vec<Frame>,
    spare: Vec<Frame>,
    path_memory: usize,
    /// A net may have endless runs, so depth is limited, and the limit doubles with each pass.
    depth_limit: usize,
    /// The least bound of the states that this pass has left for the next.
    put_off: Cost,
    child: State,
}

impl<'a> DepthFirst<'a> {
    pub fn new(space: Space<'a>, memory: usize) -> Self {
        let (seen, path, spare, child) = Default::default();
        Self { space, memory, seen, path, spare, path_memory: 0, depth_limit: 0, put_off: 0, child }
    }

    fn start_pass(&mut self, cutoff: &mut Cost, incumbent: &mut Incumbent) {
        self.child = State::initial(&self.space.model);
        let rating = self.space.rate(&self.child, *cutoff);
        let needed = usize::try_from(rating.moves_left).unwrap_or(usize::MAX);
        self.depth_limit = self.depth_limit.max(needed).max(32).saturating_mul(2);
        self.put_off = HOPELESS;
        self.seen = Table::default();
        self.visit(None, rating.bound, cutoff, incumbent);
    }

    /// Rates one child of the deepest state, or visits one, or goes back.
    fn step(&mut self, cutoff: &mut Cost, incumbent: &mut Incumbent) {
        let Some(frame) = self.path.last_mut() else { return };
        if let Some(id) = frame.unrated.pop() {
            incumbent.count(1);
            if self.space.fire(&frame.state, id, &mut self.child) {
                let rating = self.space.rate(&self.child, *cutoff);
                frame.rated.push((Rating { bound: rating.bound.max(frame.bound), ..rating }, id));
            }
            if frame.unrated.is_empty() {
                frame.rated.sort_unstable_by(|a, b| b.cmp(a));
            }
        } else if let Some((rating, id)) = frame.rated.pop().filter(|it| it.0.bound < *cutoff) {
            self.space.fire(&frame.state, id, &mut self.child);
            self.visit(Some(id), rating.bound, cutoff, incumbent);
        } else {
            self.path_memory -= memory_of(&frame.state);
            self.spare.extend(self.path.pop());
        }
    }

    /// Expands `child`, unless a state seen before dominates it.
    fn visit(
        &mut self,
        last_move: Option<MoveId>,
        bound: Cost,
        cutoff: &mut Cost,
        incumbent: &mut Incumbent,
    ) {
        if self.path.len() >= self.depth_limit || self.path_memory > self.memory / 2 {
            self.put_off = self.put_off.min(bound);
            return;
        }
        if self.seen.memory() + self.path_memory > self.memory {
            // Forgetting costs time, but never a schedule.
            self.seen = Table::default();
        }
        if self.space.tells_words_apart {
            let path = self.path.iter().filter_map(|it| it.last_move).chain(last_move);
            self.child.word = self.space.model.word(path);
            self.space.work += 8 * self.path.len() as u64;
        }
        if self.seen.insert(&mut self.space, &self.child, None).is_none() {
            return;
        }
        let path = || self.path.iter().filter_map(|it| it.last_move).chain(last_move).collect();
        self.space.offer_if_better(&self.child, path, cutoff, incumbent);
        let mut frame = self.spare.pop().unwrap_or_default();
        std::mem::swap(&mut frame.state, &mut self.child);
        (frame.bound, frame.last_move) = (bound, last_move);
        frame.rated.clear();
        self.space.choices(&frame.state, &mut frame.unrated);
        self.path_memory += memory_of(&frame.state);
        self.path.push(frame);
    }

    /// The least bound of all states that are still to be visited.
    fn bound(&self) -> Cost {
        let open = self.path.iter().filter_map(|frame| match frame.unrated.is_empty() {
            true => frame.rated.last().map(|(rating, _)| rating.bound),
            false => Some(frame.bound),
        });
        open.fold(self.put_off, Cost::min)
    }
}

/// Generous, as a frame also lists its children.
fn memory_of(state: &State) -> usize {
    size_of::<Frame>() + 64 * state.size()
}

impl Engine for DepthFirst<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let mut cutoff = self.space.cutoff(incumbent);
        let end = self.space.end_of_slice();
        if self.path.is_empty() {
            self.start_pass(&mut cutoff, incumbent);
        }
        while !self.path.is_empty() && self.space.work < end {
            self.step(&mut cutoff, incumbent);
        }
        self.space.report_bound(self.bound(), incumbent);
        let can_go_deeper = self.put_off < cutoff && self.depth_limit < self.memory / 64;
        if self.path.is_empty() && !can_go_deeper { Flow::Finished } else { Flow::Continue }
    }
}
