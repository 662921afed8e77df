//! Solves a problem within limits, and lets the caller watch and stop the search.

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use web_time::Instant;

use super::{Error, Problem, Solution};
use crate::scenario::Scenario;
use crate::schedule::gap;
use crate::search::{self, Budget, EngineName, Observer};
use crate::time::Value;

/// Each thread takes a share of the memory, so far more would do harm.
const MOST_THREADS: usize = 256;

/// How to search. The default is up to a minute, on all cores.
#[derive(Clone, Debug)]
pub struct Options {
    time_limit: Duration,
    threads: usize,
    engine: EngineName,
}

impl Default for Options {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { time_limit: Duration::from_secs(60), threads, engine: EngineName::Auto }
    }
}

impl Options {
    /// Ends the search after this long, with the best schedule so far.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Uses up to this many cores, from 1 to 256.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MOST_THREADS), ..self }
    }

    pub(crate) fn engine(self, engine: EngineName) -> Self {
        Self { engine, ..self }
    }
}

/// How far a search has come. It displays as one line for people to read.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    scenario: &'a Scenario,
    state: search::Progress,
}

impl Progress<'_> {
    /// The objective's value in the best schedule so far.
    pub fn value(&self) -> Option<f64> {
        self.state.best.and_then(|best| as_shown(self.scenario, best))
    }

    /// A proven value that no schedule beats.
    pub fn bound(&self) -> Option<f64> {
        as_shown(self.scenario, self.state.bound)
    }

    /// The time since the search began.
    pub fn elapsed(&self) -> Duration {
        Duration::from_secs_f64(self.state.seconds)
    }
}

impl fmt::Display for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let search::Progress { best, bound, nodes, seconds } = self.state;
        let spell = |value| self.scenario.spell_value(value);
        let best = best.map(|best| format!("best {}, {}", spell(best), gap(best, bound)));
        let best = best.as_deref().unwrap_or("no schedule yet");
        write!(f, "{seconds:5.1} s  {best}, bound {}, {nodes} nodes", spell(bound))
    }
}

impl fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Engines always minimise, and begin without a bound.
pub(super) fn as_shown(scenario: &Scenario, value: Value) -> Option<f64> {
    (value != Value::LOWEST).then(|| scenario.objective().signed(value).to_f64())
}

impl Problem {
    /// Searches for the best schedule. To find that there is none is a solution, and no error.
    pub fn solve(&self, options: &Options) -> Result<Solution<'_>, Error> {
        self.solve_with(options, |_| ControlFlow::Continue(()))
    }

    /// Likewise, and calls `watch` on this thread after each better schedule and every few
    /// milliseconds. If that breaks, the search ends with the best schedule so far.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// # let problem = batchnet::Problem::from_text(include_str!("../../static/scenarios/ft06.toml"))?;
    /// let solution = problem.solve_with(&Default::default(), |progress| match progress.value() {
    ///     Some(makespan) if makespan <= 60.0 => ControlFlow::Break(()),
    ///     _ => ControlFlow::Continue(()),
    /// })?;
    /// assert!(solution.value().is_some_and(|makespan| makespan <= 60.0));
    /// # Ok::<(), batchnet::Error>(())
    /// ```
    pub fn solve_with(
        &self,
        options: &Options,
        mut watch: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution<'_>, Error> {
        let Options { time_limit, threads, engine } = *options;
        let budget = Budget { time: Some(time_limit), threads, ..Budget::default() };
        let state = search::Progress { bound: Value::LOWEST, ..Default::default() };
        let progress = Progress { scenario: &self.scenario, state };
        let mut watcher =
            Watcher { progress, watch: &mut watch, began: Instant::now(), is_done: false };
        let outcome = search::solve(&self.scenario, &self.net, engine, budget, &mut watcher);
        Ok(Solution { problem: self, outcome: outcome.map_err(Error)? })
    }
}

struct Watcher<'a> {
    progress: Progress<'a>,
    watch: &'a mut dyn FnMut(Progress<'_>) -> ControlFlow<()>,
    began: Instant,
    is_done: bool,
}

impl Observer for Watcher<'_> {
    fn progressed(&mut self, state: search::Progress) {
        self.progress.state = state;
        self.wants_stop();
    }

    fn wants_stop(&mut self) -> bool {
        self.progress.state.seconds = self.began.elapsed().as_secs_f64();
        self.is_done = self.is_done || (self.watch)(self.progress).is_break();
        self.is_done
    }
}
