//! The state space that all engines for any net walk: markings with the times of their tokens.

mod dbm;
mod fire;
mod pack;
mod pricing;
mod state;
mod table;
mod timing;
mod word;
mod zone;

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use fire::{Refusal, Successor};
pub use pricing::Priced;
pub use state::{State, Tokens};
pub use table::{NodeId, Table};
pub use timing::Link;
pub use zone::{Pruning, Timing};

use super::bound::{Estimate, Rating};
use super::model::{Cost, HOPELESS, Model, MoveId, NEVER, Time};
use crate::net::PlaceId;
use crate::search::Incumbent;

/// The work of one call to `Engine::advance`, in the units of `Space::work`.
const SLICE: u64 = 100_000;

/// How many partial words are remembered as priced.
const MOST_PRICED: usize = 1 << 16;

pub struct Space<'a> {
    pub model: Rc<Model<'a>>,
    pub estimate: Estimate,
    /// About the number of places and tokens handled so far. It stands in for a clock.
    pub work: u64,
    /// Whether a state was given up, so that finding nothing proves nothing.
    pub has_gaps: bool,
    /// In a relaxed model this makes a search exact. Without it the search finds the relaxed
    /// optimum, which is a bound.
    pub tells_words_apart: bool,
    /// The least cost of a relaxed run so far, if words are not told apart.
    pub relaxed_best: Cost,
    pub pruning: Option<Box<dyn Pruning>>,
    /// Whether no firing is ever pulled later. That can lose runs where waits are limited.
    pub is_immediate: bool,
    /// A cutoff, and the time after which no run that beats it fires anything.
    horizon: (Cost, Time),
    priced: FxHashSet<u128>,
    successor: Successor,
    counts: IndexVec<PlaceId, u32>,
    /// For each choice its earliest time, followed by its column of pulls.
    times: Vec<Time>,
}

impl<'a> Space<'a> {
    pub fn new(model: Rc<Model<'a>>, estimate: Estimate) -> Self {
        let counts = model.places.iter().map(|_| 0).collect();
        let (successor, times) = Default::default();
        Self {
            has_gaps: model.is_narrowed,
            model,
            estimate,
            work: 0,
            tells_words_apart: false,
            relaxed_best: HOPELESS,
            pruning: None,
            is_immediate: false,
            horizon: (HOPELESS, NEVER),
            priced: FxHashSet::default(),
            successor,
            counts,
            times,
        }
    }

    /// The value of `work` at which a slice that starts now is over.
    pub fn end_of_slice(&self) -> u64 {
        self.work + SLICE
    }

    pub fn cutoff(&self, incumbent: &Incumbent) -> Cost {
        self.model.cutoff(incumbent.best_value()).min(self.relaxed_best)
    }

    /// The moves that are worth trying next.
    pub fn choices(&mut self, state: &State, choices: &mut Vec<MoveId>) {
        if self.estimate.is_stuck(&self.model, state, &mut self.work) {
            return choices.clear();
        }
        self.list_enabled(state, choices);
        self.times.clear();
        choices.retain(|&id| {
            let is_in_time = self.successor.enabled(&self.model, state, &self.model.moves[id]);
            if is_in_time {
                self.times.push(self.successor.time);
                self.times.extend(&self.successor.column);
            }
            is_in_time
        });
        self.work += (state.size() + choices.len() * (4 + state.dbm.rows)) as u64;
        let stride = 1 + state.dbm.rows;
        if let Some(pruning) = &mut self.pruning {
            pruning.prune(&self.model, state, Timing { entries: &self.times, stride }, choices);
        } else if !self.tells_words_apart {
            self.drop_lazy(stride, choices);
        }
    }

    fn list_enabled(&mut self, state: &State, enabled: &mut Vec<MoveId>) {
        let model = &*self.model;
        for &(place, count) in &state.marking {
            self.counts[place] = count;
        }
        let triggered = state.marking.iter().flat_map(|&(place, _)| &model.places[place].triggers);
        enabled.clear();
        enabled.extend(triggered.chain(&model.sources).filter(|&&id| {
            self.work += 1;
            let each = &model.moves[id];
            each.takes.iter().all(|take| self.counts[take.place] >= take.count)
                && each.ceilings.iter().all(|arc| self.counts[arc.place] < arc.weight)
        }));
        for &(place, _) in &state.marking {
            self.counts[place] = 0;
        }
    }

    /// Drops each choice before which the most pressing move would fit in.
    fn drop_lazy(&self, stride: usize, choices: &mut Vec<MoveId>) {
        let hasty = choices.iter().zip(self.times.chunks(stride)).filter_map(|(&id, times)| {
            let max_idle = self.model.moves[id].max_idle?;
            Some((times[0] + max_idle, max_idle, id, times))
        });
        let Some((_, max_idle, pressing, start)) = hasty.min() else { return };
        let mut times = self.times.chunks(stride);
        choices.retain(|&id| {
            let mut pairs = times.next().into_iter().flatten().zip(start);
            id == pressing || pairs.any(|(&own, &start)| own < dbm::plus(start, max_idle))
        });
    }

    /// Makes `child` the state after one of the choices. False if there is none.
    pub fn fire(&mut self, state: &State, id: MoveId, child: &mut State) -> bool {
        self.work += state.size() as u64;
        let fired = self.successor.fire(&self.model, state, &self.model.moves[id], child);
        self.has_gaps |= fired == Err(Refusal::Overflow);
        if self.is_immediate && fired.is_ok() {
            child.collapse();
        }
        child.dbm.forget_beyond(self.horizon.1);
        fired.is_ok()
    }

    pub fn rate(&mut self, state: &State, cutoff: Cost) -> Rating {
        if cutoff < self.horizon.0 && self.model.time_price > 0 {
            self.horizon = (cutoff, (cutoff / self.model.time_price).min(NEVER.into()) as Time);
        }
        self.estimate.rate(&self.model, state, cutoff, &mut self.work)
    }

    /// The least cost of a run that ends in this state, with the goal that it meets.
    pub fn finish(&mut self, state: &State) -> Option<(Cost, usize)> {
        let goals = self.model.goals.iter().enumerate();
        goals
            .filter_map(|(at, goal)| Some((self.successor.finish(&self.model, state, goal)?, at)))
            .min()
    }

    /// Hands in the run of `path` if it ends in `state` and beats `cutoff`, which is then lowered.
    pub fn offer_if_better(
        &mut self,
        state: &State,
        path: impl FnOnce() -> Vec<MoveId>,
        cutoff: &mut Cost,
        incumbent: &mut Incumbent,
    ) {
        let Some((cost, goal)) = self.finish(state).filter(|&(cost, _)| cost < *cutoff) else {
            return;
        };
        let path = path();
        self.work += 100 * path.len() as u64;
        if !self.model.is_relaxed {
            let run = self.model.earliest_run(&path, goal);
            self.has_gaps |= run.is_none();
            run.into_iter().for_each(|run| incumbent.offer(run));
        } else if !self.tells_words_apart {
            self.relaxed_best = cost;
            self.offer_priced(&path, goal, incumbent);
        } else if self.priced.insert(state.word) {
            if self.priced.len() > MOST_PRICED {
                self.priced.clear();
            }
            self.has_gaps |= !self.offer_priced(&path, goal, incumbent);
        }
        *cutoff = self.cutoff(incumbent);
    }

    /// Whether the best run of the path's partial word is now known.
    fn offer_priced(&mut self, path: &[MoveId], goal: usize, incumbent: &mut Incumbent) -> bool {
        self.work += 1000 * path.len() as u64;
        let (run, is_sure) = match self.model.price(path, goal) {
            Priced::Run(run) => (Some(run), true),
            Priced::Impossible => (None, true),
            Priced::Unsure(run) => (run.filter(|run| self.model.net.replay(run).is_ok()), false),
        };
        run.into_iter().for_each(|run| incumbent.offer(run));
        is_sure
    }

    /// States that nothing unexplored costs less than `bound`.
    pub fn report_bound(&self, bound: Cost, incumbent: &mut Incumbent) {
        if self.has_gaps {
            return;
        }
        let bound = bound.min(self.relaxed_best);
        if bound >= self.model.cutoff(incumbent.best_value()) {
            incumbent.close();
        } else {
            incumbent.raise_bound(self.model.value(bound));
        }
    }
}
