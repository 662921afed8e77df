//! A decoded priority list: when each firing is, what it waits for, and what the whole is worth.

use super::alternatives::Kind;
use crate::net::{Firing, Net, TransitionId};
use crate::time::Ticks;

/// Each pass follows wait limits one link further back.
const MOST_PASSES: usize = 24;

#[derive(Clone, Copy)]
pub struct TimedStep {
    pub transition: TransitionId,
    pub kind: Kind,
    pub time: Ticks,
    /// From a limit that is running already.
    pub deadline: Option<Ticks>,
    /// The step that put the last of its tokens.
    pub cause: Option<usize>,
    /// The step that had its equipment before it, and whether it waits for that.
    pub predecessor: Option<usize>,
    pub waits: bool,
    /// Its position in `Timing::order`. A changeover has none.
    pub rank: Option<usize>,
}

/// A token that one step puts and a later one takes.
pub struct Lag {
    pub from: usize,
    pub to: usize,
    pub least: Ticks,
    pub most: Option<Ticks>,
}

#[derive(Clone, Default)]
pub struct Timing {
    /// Each after its causes.
    pub steps: Vec<TimedStep>,
    /// The objective's value, but for what has been spent already.
    pub value: f64,
    /// The steps whose times the value depends on.
    pub costly: Vec<usize>,
    end: Ticks,
    by_time: Vec<usize>,
}

impl Timing {
    /// Puts steps off until all wait limits hold, and returns the passes that this took. `None` if
    /// the limits contradict each other.
    pub fn keep_limits(&mut self, lags: &[Lag]) -> Option<usize> {
        for pass in 0..MOST_PASSES {
            let mut has_moved = false;
            for (lag, most) in lags.iter().rev().filter_map(|lag| Some((lag, lag.most?))) {
                let needed = self.steps[lag.to].time - most;
                has_moved |= needed > self.steps[lag.from].time;
                self.steps[lag.from].time = self.steps[lag.from].time.max(needed);
            }
            if !has_moved {
                return Some(pass);
            }
            for lag in lags {
                self.steps[lag.to].time =
                    self.steps[lag.to].time.max(self.steps[lag.from].time + lag.least);
            }
        }
        None
    }

    /// Values and ranks the steps, once their times are final.
    pub fn finish(&mut self, net: &Net) {
        let work = (0..self.steps.len()).filter(|&at| self.steps[at].kind == Kind::Work);
        let last = work.max_by_key(|&at| self.steps[at].time);
        self.end = last.map_or(Ticks::ZERO, |at| self.steps[at].time);
        self.value += net.makespan_weight.to_f64() * self.end.to_f64();
        self.costly.extend(last.filter(|_| !net.makespan_weight.is_zero()));
        for (at, step) in self.steps.iter().enumerate() {
            let transition = &net.transitions[step.transition];
            if transition.cost != Default::default() {
                self.value += transition.cost.to_f64();
            }
            if let Some(late) = transition.lateness.filter(|late| step.time > late.due) {
                self.value += late.weight.to_f64() * (step.time - late.due).to_f64();
                self.costly.push(at);
            }
        }
        self.by_time = (0..self.steps.len()).collect();
        self.by_time.sort_by_key(|&at| self.steps[at].time);
        let mut rank = 0..;
        for &at in &self.by_time {
            self.steps[at].rank =
                (self.steps[at].kind != Kind::Changeover).then(|| rank.next()).flatten();
        }
    }

    pub fn first_late(&self) -> Option<usize> {
        self.steps
            .iter()
            .position(|step| step.deadline.is_some_and(|deadline| step.time > deadline))
    }

    /// Backwards from a step, each with the one that it waits for.
    pub fn critical_chain(&self, last: usize) -> Vec<usize> {
        std::iter::successors(Some(last), |&at| self.steps[at].cause).collect()
    }

    /// The priority list that gives this timing.
    pub fn order(&self) -> Vec<TransitionId> {
        let steps = self.by_time.iter().map(|&at| &self.steps[at]);
        steps.filter(|step| step.rank.is_some()).map(|step| step.transition).collect()
    }

    /// The same with the step `yielding` just after the step `favoured`.
    pub fn order_with(&self, yielding: usize, favoured: usize) -> Vec<TransitionId> {
        let mut order = self.order();
        if let Some((from, to)) =
            self.steps[yielding].rank.zip(self.steps[favoured].rank).filter(|it| it.0 < it.1)
        {
            order[from..=to].rotate_left(1);
        }
        order
    }

    /// Without the down windows that come after the end.
    pub fn firings(&self) -> Vec<Firing> {
        let steps =
            self.by_time.iter().map(|&at| &self.steps[at]).filter(|step| step.time <= self.end);
        steps.map(|step| Firing { transition: step.transition, time: step.time }).collect()
    }
}
