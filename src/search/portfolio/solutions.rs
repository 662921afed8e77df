//! The incumbent in the terms of intervals, and what it tells those of other threads or workers.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Incumbent, Work};
use crate::intervals::{Cost, Intervals, Solution, Transitions, UNAFFORDABLE};
use crate::net::{Net, Run};
use crate::time::Value;

/// Checking a solution replays and verifies it. This much search for each operation comes between
/// two checks, so that a stream of small gains does not starve the search.
const WORK_BETWEEN_CHECKS: Work = 12_000;
/// Slices begin short, for plants that take microseconds, and grow to a few milliseconds.
const LONGEST_SLICE: Work = 2_000_000;

pub struct Solutions<'a> {
    model: &'a Intervals,
    transitions: Transitions<'a>,
    /// The best that has passed its check, and a better one that waits for it.
    checked: Option<Rc<Solution>>,
    waiting: Option<Rc<Solution>>,
    next_check: Work,
}

/// What one portfolio knows that the others may not.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct News {
    solution: Option<Solution>,
    run: Option<Run>,
    bound: Value,
    is_infeasible: bool,
    nodes: u64,
}

/// What the others know already.
#[derive(Clone, Copy, Default)]
pub struct Told {
    best: Option<Value>,
    bound: Value,
    is_infeasible: bool,
    nodes: u64,
}

impl<'a> Incumbent<'a> {
    pub fn with_intervals(mut self, net: &'a Net, model: &'a Intervals) -> Self {
        let transitions = Transitions::new(net);
        self.solutions =
            Some(Solutions { model, transitions, checked: None, waiting: None, next_check: 0 });
        self
    }

    /// The best solution of the intervals. A search of markings may have a better run.
    pub fn solution(&self) -> Option<Rc<Solution>> {
        let solutions = self.solutions.as_ref()?;
        solutions.waiting.clone().or_else(|| solutions.checked.clone())
    }

    /// Like `best_value`, but with a solution that has not been checked yet.
    pub fn value_to_beat(&self) -> Option<Value> {
        let waiting =
            self.solutions.as_ref().and_then(|it| Some(it.model.value(it.waiting.as_ref()?.cost)));
        waiting.into_iter().chain(self.best_value()).min()
    }

    /// Only solutions that cost less are of interest.
    pub fn cutoff(&self) -> Cost {
        let best = self.solutions.as_ref().zip(self.value_to_beat());
        best.map_or(UNAFFORDABLE, |(solutions, value)| solutions.model.cost(value))
    }

    pub fn cost_bound(&self) -> Cost {
        self.solutions.as_ref().map_or(0, |solutions| solutions.model.cost(self.bound()))
    }

    /// How much work a turn should take.
    pub fn slice(&self) -> Work {
        let ops = self.solutions.as_ref().map_or(0, |solutions| solutions.model.ops.len());
        (self.work() / 8).max(500 * ops as Work).min(LONGEST_SLICE)
    }

    pub fn propose(&mut self, solution: Solution) {
        let is_better = self.solution().is_none_or(|best| solution.cost < best.cost);
        let is_last = solution.cost <= self.cost_bound();
        let Some(solutions) = self.solutions.as_mut().filter(|_| is_better) else { return };
        solutions.waiting = Some(Rc::new(solution));
        // Tests check each solution, so that none hides behind a better one.
        if is_last || cfg!(test) || !solutions.model.is_sound || solutions.checked.is_none() {
            self.check_solution();
        }
    }

    /// States that no solution costs less than `bound`.
    pub fn raise_cost_bound(&mut self, bound: Cost) {
        let Some(model) = self.solutions.as_ref().map(|it| it.model).filter(|it| it.is_complete)
        else {
            return;
        };
        if bound < UNAFFORDABLE { self.raise_bound(model.value(bound)) } else { self.close() }
    }

    pub(super) fn check_if_due(&mut self) {
        if self.solutions.as_ref().is_some_and(|solutions| self.work() >= solutions.next_check) {
            self.check_solution();
        }
    }

    /// Makes a verified schedule of the solution that waits, or else drops it.
    pub(super) fn check_solution(&mut self) {
        let work = self.work();
        let Some(solutions) = &mut self.solutions else { return };
        let Some(solution) = solutions.waiting.take() else { return };
        let (model, began) = (solutions.model, web_time::Instant::now());
        solutions.next_check = work + WORK_BETWEEN_CHECKS * model.ops.len() as Work;
        let run = solutions
            .transitions
            .run(model, &solution)
            .ok_or_else(|| "no order of firing".to_owned());
        match run.and_then(|run| (self.judge)(run)) {
            Ok(schedule) => {
                self.solutions.iter_mut().for_each(|it| it.checked = Some(solution.clone()));
                self.accept(schedule);
            }
            // A fault of one heuristic need not cost the user the answers of the others.
            Err(cause) => assert!(!(cfg!(test) && model.is_sound), "{cause}: {solution:?}"),
        }
        self.checking = began.elapsed();
    }

    /// What has changed since this was last asked, unless it was heard from another.
    pub fn news(&mut self) -> Option<News> {
        let (told, now) = (self.told, self.known());
        let is_better = now.best != told.best;
        (is_better || now.bound != told.bound || now.is_infeasible != told.is_infeasible)
            .then_some(())?;
        self.told = now;
        let value = |solution: &Rc<Solution>| {
            self.solutions.as_ref().map(|it| it.model.value(solution.cost))
        };
        let solution = self.solution().filter(|_| is_better);
        let has_better_run = is_better && solution.as_ref().and_then(value) != now.best;
        Some(News {
            solution: solution.map(|solution| Solution::clone(&solution)),
            run: self.best_run().filter(|_| has_better_run).cloned(),
            bound: now.bound,
            is_infeasible: now.is_infeasible,
            nodes: now.nodes - told.nodes,
        })
    }

    pub fn hear(&mut self, news: News) {
        let is_told = self.told.best == self.value_to_beat();
        news.solution.into_iter().for_each(|solution| self.propose(solution));
        news.run.into_iter().for_each(|run| self.offer(run));
        self.raise_bound(news.bound);
        if news.is_infeasible {
            self.close();
        }
        self.count(news.nodes);
        self.told.nodes += news.nodes;
        self.told.bound = self.told.bound.max(news.bound.min(self.bound()));
        if is_told {
            self.told.best = self.value_to_beat();
        }
    }

    fn known(&self) -> Told {
        let (best, nodes) = (self.value_to_beat(), self.progress().nodes);
        Told { best, bound: self.bound(), is_infeasible: best.is_none() && self.is_proven(), nodes }
    }
}
