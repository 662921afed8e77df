//! Collects potentials for the estimate while the other engines search.

use fastrand::Rng;

use super::equation::Equation;
use crate::search::markings::model::{HOPELESS, Model};
use crate::search::markings::space::{Space, State};
use crate::search::{Engine, Flow, Incumbent};

/// The linear programs of larger models take longer than a slice may.
const LARGEST_MODEL: usize = 900;
const MOST_POTENTIALS: usize = 8;
/// It gives up after this many states in a row whose bound a new potential would not raise.
const PATIENCE: u32 = 6;

/// Whether the state equation shows that no goal can be reached.
pub fn has_no_solution(model: &Model) -> bool {
    let start = State::initial(model);
    model.size() * model.goals.len() <= LARGEST_MODEL
        && model.goals.iter().map(|goal| Equation::new(model, goal)).all(|equation| {
            equation.is_unsolvable(&start) || equation.is_off_lattice(&start) == Some(true)
        })
}

/// Tests the state equation, and then tries the start and states some random way from it.
pub struct Refiner<'a> {
    space: Space<'a>,
    random: Rng,
    /// `None` before the start has been tried.
    misses: Option<u32>,
}

impl<'a> Refiner<'a> {
    pub fn new(space: Space<'a>, seed: u64) -> Self {
        Self { space, random: Rng::with_seed(seed), misses: None }
    }

    fn random_state(&mut self) -> State {
        let mut state = State::initial(&self.space.model);
        let length = self.space.rate(&state, HOPELESS).moves_left.clamp(20, 400);
        let (mut choices, mut child) = Default::default();
        for _ in 0..self.random.u64(1..length) {
            self.space.choices(&state, &mut choices);
            let Some(&id) = choices.get(self.random.u32(..) as usize % choices.len().max(1)) else {
                break;
            };
            if self.space.fire(&state, id, &mut child) {
                std::mem::swap(&mut state, &mut child);
            }
        }
        state
    }

    /// Keeps the state's best potential if that raises its bound.
    fn learn(&mut self, state: &State) -> bool {
        let before = self.space.rate(state, HOPELESS).bound;
        let (model, estimate) = (&self.space.model, &self.space.estimate);
        let equation = Equation::new(model, &model.goals[0]);
        let Some(potential) = equation.potential(state, &estimate.tails) else { return false };
        estimate.potentials.borrow_mut().push(potential);
        let helps = self.space.rate(state, HOPELESS).bound > before;
        if !helps {
            self.space.estimate.potentials.borrow_mut().pop();
        }
        helps
    }
}

impl Engine for Refiner<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let model = self.space.model.clone();
        if self.misses.is_none() && has_no_solution(&model) {
            self.space.report_bound(HOPELESS, incumbent);
            return Flow::Finished;
        }
        if model.size() > LARGEST_MODEL || model.goals.len() != 1 {
            return Flow::Finished;
        }
        let start = State::initial(&model);
        let state = if self.misses.is_none() { start.clone() } else { self.random_state() };
        let misses = if self.learn(&state) { 0 } else { self.misses.unwrap_or(0) + 1 };
        self.misses = Some(misses);
        let bound = self.space.rate(&start, HOPELESS).bound;
        self.space.report_bound(bound, incumbent);
        let is_full = self.space.estimate.potentials.borrow().len() >= MOST_POTENTIALS;
        if is_full || misses >= PATIENCE { Flow::Finished } else { Flow::Continue }
    }
}
