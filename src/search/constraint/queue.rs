//! The queue that runs the propagators: only where something changed, and the redundant ones only
//! as often as it pays.

use smallvec::SmallVec;

use super::linear::Linear;
use super::literal::Lit;
use super::propagator::Propagator;
use super::trail::{Propagation, Trail};
use crate::intervals::Time;

const MOST_PATIENCE: u32 = 32;
/// So many fruitless runs in a row make a redundant propagator sleep through one more wake-up.
const RUNS_PER_NAP: u32 = 4;

#[derive(Clone, Copy, Default)]
struct State {
    is_queued: bool,
    is_redundant: bool,
    /// How many wake-ups to sleep through after a fruitless run, and how many are left of them.
    patience: u32,
    asleep: u32,
}

pub struct Propagators {
    /// The first propagator. Its limit falls as the search goes on.
    objective: Linear,
    others: Vec<Box<dyn Propagator>>,
    states: Vec<State>,
    /// By signed variable.
    watchers: Vec<SmallVec<[u32; 4]>>,
    /// Those that are needed, and those that are redundant.
    queues: [Vec<u32>; 2],
    /// Events before this one have woken their watchers.
    pub head: usize,
    pub work: u64,
}

impl Propagators {
    pub fn new() -> Self {
        let (others, watchers, queues) = Default::default();
        let (objective, states) = (Linear::default(), vec![State::default()]);
        Self { objective, others, states, watchers, queues, head: 0, work: 0 }
    }

    pub fn get(&self, id: u32) -> &dyn Propagator {
        if id == 0 { &self.objective } else { &*self.others[id as usize - 1] }
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        self.states.push(State { is_redundant: propagator.is_redundant(), ..State::default() });
        self.others.push(propagator);
        self.subscribe(self.others.len() as u32);
    }

    pub fn objective(&self) -> &Linear {
        &self.objective
    }

    pub fn set_objective(&mut self, objective: Linear) {
        self.objective = objective;
        self.subscribe(0);
    }

    pub fn limit_objective(&mut self, most: i64) {
        self.objective.limit = self.objective.limit.min(most);
        wake(&mut self.states, &mut self.queues, 0);
    }

    fn subscribe(&mut self, id: u32) {
        for var in self.get(id).watches().into_iter().filter(|var| var.variable() > 0) {
            self.watchers.resize_with(self.watchers.len().max(var.index() + 1), SmallVec::new);
            if self.watchers[var].last() != Some(&id) {
                self.watchers[var].push(id);
            }
        }
        wake(&mut self.states, &mut self.queues, id);
    }

    pub fn clear_queues(&mut self) {
        for id in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.states[id as usize].is_queued = false;
        }
    }

    /// Runs propagators until one infers something.
    pub fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        let known = trail.events.len();
        for event in &trail.events[std::mem::replace(&mut self.head, known)..] {
            for &id in self.watchers.get(event.var.index()).into_iter().flatten() {
                wake(&mut self.states, &mut self.queues, id);
            }
        }
        while let Some(id) = self.queues[0].pop().or_else(|| self.queues[1].pop()) {
            let state = &mut self.states[id as usize];
            state.is_queued = false;
            if state.asleep > 0 && trail.level() > 0 {
                state.asleep -= 1;
                continue;
            }
            let propagator: &mut dyn Propagator =
                if id == 0 { &mut self.objective } else { &mut *self.others[id as usize - 1] };
            trail.propagator = id;
            let outcome = propagator.propagate(trail);
            self.work += propagator.work();
            if outcome.is_err() || trail.events.len() > known {
                state.patience = if outcome.is_err() { 0 } else { state.patience / 2 };
                return outcome;
            }
            if state.is_redundant {
                state.patience = (state.patience + 1).min(MOST_PATIENCE);
                state.asleep = state.patience / RUNS_PER_NAP;
            }
        }
        Ok(())
    }

    /// A decision at the first time at which the lower bounds are no solution.
    pub fn mend(&mut self, trail: &Trail, targets: &[Time]) -> Option<Lit> {
        let needed = self.others.iter_mut().filter(|propagator| !propagator.is_redundant());
        let violations = needed.filter_map(|propagator| {
            self.work += propagator.work();
            propagator.violation(trail, targets)
        });
        violations.min_by_key(|&(time, _)| time).map(|(_, lit)| lit)
    }
}

#[inline]
fn wake(states: &mut [State], queues: &mut [Vec<u32>; 2], id: u32) {
    let state = &mut states[id as usize];
    if !std::mem::replace(&mut state.is_queued, true) {
        queues[usize::from(state.is_redundant)].push(id);
    }
}
