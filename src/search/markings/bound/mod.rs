//! Lower bounds on the cost of any run through a state.

mod deadlock;
mod equation;
mod loads;
mod pool;
mod refine;
mod tails;

use std::cell::RefCell;
use std::rc::Rc;

use deadlock::Deadlocks;
use equation::Potential;
use loads::{Load, Loads};
use pool::Queue;
pub use refine::{Refiner, has_no_solution};
pub use tails::{Ahead, Tails};

use super::model::{Cost, HOPELESS, Model, NEVER, Time};
use super::space::{State, Tokens};

/// How much the bound counts in a promise, where the mean end of the pools counts 16.
const BOUND_WEIGHT: Cost = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Strength {
    /// The cost so far.
    Blind,
    /// Gu's estimate: the most remaining work of a unit or of a batch.
    Work,
    /// Heads and tails as well, the lateness that queues cause, the state equation and deadlocks.
    Full,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rating {
    pub bound: Cost,
    /// No bound, but lower for states that have wasted less time on all pools.
    pub promise: Cost,
    /// The moves that are left at least.
    pub moves_left: u64,
}

#[derive(Clone)]
pub struct Estimate {
    strength: Strength,
    pub tails: Rc<Tails>,
    loads: Rc<Loads>,
    queues: Vec<Queue>,
    /// Shared by all copies of the estimate.
    potentials: Rc<RefCell<Vec<Potential>>>,
    deadlocks: Deadlocks,
}

/// The parts of a bound.
struct Tally {
    makespan: Time,
    cost: Cost,
    lateness: Cost,
    moves_left: u64,
}

impl Estimate {
    pub fn new(model: &Model) -> Self {
        let tails = Tails::new(model);
        let loads = Loads::new(model, &tails);
        let mut queues = vec![Queue::default(); loads.capacities.len()];
        for (queue, &capacity) in queues.iter_mut().zip(&loads.capacities) {
            queue.capacity = capacity;
        }
        Self {
            strength: Strength::Full,
            tails: Rc::new(tails),
            loads: Rc::new(loads),
            queues,
            potentials: Rc::default(),
            deadlocks: Deadlocks::new(model),
        }
    }

    pub fn with_strength(&self, strength: Strength) -> Self {
        Self { strength, ..self.clone() }
    }

    pub fn is_stuck(&mut self, model: &Model, state: &State, work: &mut u64) -> bool {
        self.strength == Strength::Full && self.deadlocks.is_stuck(model, state, work)
    }

    /// It may stop short of its best bound once that has reached `cutoff`.
    pub fn rate(&mut self, model: &Model, state: &State, cutoff: Cost, work: &mut u64) -> Rating {
        let lateness_places = state.tokens.iter().rev().map_while(|tokens| {
            model.places[tokens.place].lateness.map(|late| late.cost_at(tokens.ready))
        });
        let lateness = lateness_places.fold(0, Cost::saturating_add);
        let mut tally = Tally { makespan: state.now, cost: state.cost, lateness, moves_left: 0 };
        if self.strength == Strength::Blind {
            return Rating { bound: tally.bound(model), ..Rating::default() };
        }
        self.queues.iter_mut().for_each(Queue::clear);
        state.for_all_tokens(|tokens| self.add(model, state.now, tokens, &mut tally));
        let queued: usize = self.queues.iter().map(|queue| 2 + 2 * queue.loads.len()).sum();
        *work += (state.size() + queued) as u64;
        if self.strength == Strength::Work {
            let ends = self.queues.iter_mut().map(|queue| queue.end_of_work(state.now));
            tally.makespan = ends.fold(tally.makespan, Time::max);
            let (bound, promise) = (tally.bound(model), state.now.into());
            return Rating { bound, promise, moves_left: tally.moves_left };
        }
        let waste = self.add_queues(model, state.now, cutoff, &mut tally);
        let bound = self.raised(model, state, &tally, cutoff, work);
        // Where time has no price it still decides what comes to be late, or to cost.
        let price = model.time_price.max(self.loads.price_of_delay);
        let promise =
            bound.saturating_mul(BOUND_WEIGHT).saturating_add(waste.saturating_mul(price));
        Rating { bound, promise, moves_left: tally.moves_left }
    }

    /// The bound of the tally, or that of a potential if higher.
    fn raised(
        &self,
        model: &Model,
        state: &State,
        tally: &Tally,
        cutoff: Cost,
        work: &mut u64,
    ) -> Cost {
        let mut bound = tally.bound(model);
        let spent = Tally { makespan: state.now, cost: state.cost, ..*tally }.bound(model);
        for potential in self.potentials.borrow().iter() {
            if bound < cutoff {
                *work += state.size() as u64 / 2;
                let beyond = potential.beyond(model, state, bound - spent);
                bound = beyond.map_or(bound, |beyond| spent.saturating_add(beyond));
            }
        }
        bound
    }

    fn add(&mut self, model: &Model, now: Time, tokens: Tokens, tally: &mut Tally) {
        let Tokens { place, count, ready } = tokens;
        let facts = &model.places[place];
        if ready - facts.early > now && (facts.is_awaited || self.strength == Strength::Full) {
            for &(pool, weight) in &self.loads.held[place] {
                self.queues[pool].busy.push((ready - facts.early, weight * i64::from(count)));
            }
        }
        let ahead = &self.tails.places[place];
        if facts.is_awaited {
            tally.makespan = tally.makespan.max(ready + ahead.tail);
        }
        if !facts.is_transient {
            return;
        }
        let lateness = ahead.late.map_or(0, |late| late.cost_at(ready));
        for (sum, each) in [(&mut tally.cost, ahead.cost), (&mut tally.lateness, lateness)] {
            if each > 0 {
                *sum = sum.saturating_add(each.saturating_mul(count.into()));
            }
        }
        tally.moves_left =
            tally.moves_left.saturating_add(ahead.moves.saturating_mul(count.into()));
        for load in &self.loads.ahead[place] {
            let queue = &mut self.queues[load.pool];
            let work = load.work.saturating_mul(count.into()).min(NEVER);
            let width = load.width.saturating_mul(count.into());
            queue.loads.push(Load { work, width, head: (ready + load.head).min(NEVER), ..*load });
            if let Some(late) = ahead.late.filter(|_| load.due < NEVER) {
                queue.add_jobs(load, count, late.price, lateness);
            }
        }
    }

    /// Returns a mean of the pools' ends in sixteenths of a step, in which the latest count most.
    fn add_queues(&mut self, model: &Model, now: Time, cutoff: Cost, tally: &mut Tally) -> Cost {
        let lateness = self.queues.iter_mut().map(Queue::added_lateness).max();
        tally.lateness = tally.lateness.saturating_add(lateness.unwrap_or(0));
        let mut squares = 0.0;
        for queue in &mut self.queues {
            let (makespan, all) = queue.makespan();
            squares += (all.max(now) as f64).powi(2);
            if makespan > tally.makespan {
                tally.makespan = makespan;
                if tally.bound(model) >= cutoff {
                    break;
                }
            }
        }
        let mean = ((squares + (now as f64).powi(2)) / (self.queues.len() + 1) as f64).sqrt();
        Cost::from((16.0 * mean) as i64)
    }
}

impl Tally {
    fn bound(&self, model: &Model) -> Cost {
        if self.makespan >= NEVER {
            return HOPELESS;
        }
        self.cost
            .saturating_add(self.lateness)
            .saturating_add(model.cost_of_makespan(self.makespan))
    }
}
