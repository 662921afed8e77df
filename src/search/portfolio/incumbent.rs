//! What engines share while they search: the best run so far, the bound, and the budget.

use web_time::{Duration, Instant};

use super::solutions::{Solutions, Told};
use super::{Engine, Flow, Work};
use crate::net::{Net, Run};
use crate::scenario::{Error, Scenario};
use crate::schedule::{Outcome, Schedule, Status};
use crate::search::{Observer, Progress};
use crate::time::Value;

/// What a search may spend.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub time: Option<Duration>,
    pub nodes: Option<u64>,
    /// Unlike nodes, it takes about the same time whichever engine does it.
    pub work: Option<Work>,
    /// For the tables of all engines together, in bytes.
    pub memory: usize,
    pub seed: u64,
    /// With more than one, the same seed and node budget may give another answer.
    #[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "the page has workers instead"))]
    pub threads: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { time: None, nodes: None, work: None, memory: 320 << 20, seed: 0, threads: 1 }
    }
}

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// Checks and values a run. An error says which check it failed.
type Judge<'a> = Box<dyn Fn(Run) -> Result<Schedule, String> + 'a>;

pub struct Incumbent<'a> {
    pub(super) judge: Judge<'a>,
    net: &'a Net,
    budget: Budget,
    observer: &'a mut dyn Observer,
    started: Instant,
    reported: Duration,
    /// How long the last check of a run took. The next must fit in the time that is left.
    pub(super) checking: Duration,
    nodes: u64,
    work: Work,
    bound: Value,
    closed: bool,
    pub(in crate::search) best: Option<Schedule>,
    pub(in crate::search) fault: Option<Error>,
    pub(super) solutions: Option<Solutions<'a>>,
    pub(super) told: Told,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        scenario: &'a Scenario,
        net: &'a Net,
        budget: Budget,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self::judged_by(Box::new(|run| Schedule::new(scenario, net, run)), net, budget, observer)
    }

    /// For a net that is not that of a scenario.
    pub fn judged_by(
        judge: Judge<'a>,
        net: &'a Net,
        budget: Budget,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self {
            judge,
            net,
            budget,
            observer,
            started: Instant::now(),
            reported: Duration::ZERO,
            checking: Duration::ZERO,
            nodes: 0,
            work: 0,
            bound: if net.periods.is_some() { Value::LOWEST } else { Value::ZERO },
            closed: false,
            best: None,
            fault: None,
            solutions: None,
            told: Told::default(),
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The value to beat.
    pub fn best_value(&self) -> Option<Value> {
        self.best.as_ref().map(|best| best.value)
    }

    pub fn best_run(&self) -> Option<&Run> {
        self.best.as_ref().map(|best| &best.run)
    }

    pub fn bound(&self) -> Value {
        self.bound
    }

    pub fn count(&mut self, nodes: u64) {
        self.nodes += nodes;
    }

    pub fn work(&self) -> Work {
        self.work
    }

    pub fn spend(&mut self, work: Work) {
        self.work += work;
    }

    /// Hands in a run. It is replayed, tightened and verified, so afterwards `best_value` may be
    /// lower than the engine thought. An invalid run ends the search with a fault.
    pub fn offer(&mut self, run: Run) {
        let before = self.started.elapsed();
        let checked = (self.judge)(run);
        self.checking = self.started.elapsed() - before;
        match checked {
            Err(cause) => self.fault = Some(Error::internal(cause)),
            Ok(schedule) => self.accept(schedule),
        }
    }

    pub(super) fn accept(&mut self, schedule: Schedule) {
        if self.best_value().is_none_or(|best| schedule.value < best) {
            self.observer.improved(&schedule);
            self.best = Some(schedule);
            self.check_bound();
            self.report();
        }
    }

    /// States that no run which beats the best so far has a value below `bound`.
    pub fn raise_bound(&mut self, bound: Value) {
        if self.value_to_beat().is_some_and(|best| best <= bound) {
            self.check_solution();
        }
        self.bound = self.bound.max(self.best_value().map_or(bound, |best| bound.min(best)));
    }

    /// States that no run beats the best so far, or without one that there is no run at all.
    pub fn close(&mut self) {
        self.check_solution();
        self.closed = true;
        self.bound = self.best_value().unwrap_or(self.bound);
    }

    /// Whether the best run is optimal or, without one, none exists.
    pub fn is_proven(&self) -> bool {
        self.closed || self.best_value() == Some(self.bound)
    }

    /// Whether to stop, for any reason. It reads the clock: ask once a slice, not once a node.
    pub fn is_over(&mut self) -> bool {
        let elapsed = self.started.elapsed();
        if elapsed >= self.reported + REPORT_EVERY {
            self.report();
        }
        self.is_proven()
            || self.fault.is_some()
            || self.budget.time.is_some_and(|limit| elapsed + self.checking >= limit)
            || self.budget.nodes.is_some_and(|limit| self.nodes >= limit)
            || self.budget.work.is_some_and(|limit| self.work >= limit)
            || self.observer.wants_stop()
    }

    pub fn run(&mut self, engine: &mut dyn Engine) {
        while self.turn(engine) == Flow::Continue {}
    }

    /// Gives `engine` one turn, and says whether the search goes on.
    pub fn turn(&mut self, engine: &mut dyn Engine) -> Flow {
        let flow = engine.advance(self);
        self.check_if_due();
        if self.is_over() { Flow::Finished } else { flow }
    }

    pub fn progress(&self) -> Progress {
        let seconds = self.started.elapsed().as_secs_f64();
        Progress { best: self.best_value(), bound: self.bound, nodes: self.nodes, seconds }
    }

    /// How the search has ended. An error is a fault.
    pub fn outcome(mut self) -> Result<Outcome, Error> {
        self.check_solution();
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let status = match (self.best.is_some(), self.is_proven()) {
            (true, true) => Status::Optimal,
            (true, false) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        };
        let Progress { bound, nodes, seconds, .. } = self.progress();
        Ok(Outcome { status, schedule: self.best, bound, nodes, seconds, cause: None })
    }

    fn report(&mut self) {
        self.reported = self.started.elapsed();
        self.observer.progressed(self.progress());
    }

    /// A run below the bound shows the bound wrong, unless it is the rounding of a chosen rate.
    fn check_bound(&mut self) {
        let Some(best) = self.best_value().filter(|&best| best < self.bound) else { return };
        if self.net.rates.is_empty() && self.net.periods.is_none() {
            self.fault = Some(Error::internal(format!(
                "a schedule of {best} beats the bound {}",
                self.bound
            )));
        }
        self.bound = best;
    }
}
