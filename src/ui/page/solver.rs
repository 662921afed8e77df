//! Solves the document again whenever it changes, and holds how far that has got.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::document::Document;
use super::notices::Notices;
use super::workers::Workers;
use crate::schedule::{Outcome, Status};
use crate::search::{EngineName, Progress};
use crate::ui::browser::Delay;
use crate::ui::preparer::Checker;
use crate::ui::state::Solution;
use crate::ui::worker::messages::{Ending, Report, Request};

/// A killed worker can take a while to go, so keystrokes must not kill one each.
const RESTART_MILLISECONDS: u32 = 200;
/// How long the last schedule stays up while there is none for the new compiled scenario.
const LINGER_MILLISECONDS: u32 = 600;
/// A worker never gives memory back, so one that has searched for longer is not kept.
const RECYCLE_SECONDS: f64 = 1.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    /// There is no valid scenario to solve.
    Idle,
    Searching,
    Stopped,
    Ended(Ending),
    Failed(String),
}

#[derive(Clone, Copy)]
pub struct Solver {
    pub engine: RwSignal<EngineName>,
    pub phase: RwSignal<Phase>,
    pub progress: RwSignal<Progress>,
    pub solution: RwSignal<Option<Arc<Solution>>>,
    document: Document,
    notices: Notices,
    workers: StoredValue<Option<Workers>, LocalStorage>,
    checker: Checker,
    has_crashed: StoredValue<bool>,
    starting: Delay,
    lingering: Delay,
}

impl Solver {
    pub fn new(document: Document, notices: Notices) -> Self {
        let solver = Self {
            engine: RwSignal::default(),
            phase: RwSignal::new(Phase::Idle),
            progress: RwSignal::default(),
            solution: RwSignal::default(),
            document,
            notices,
            workers: StoredValue::new_local(None),
            checker: Checker::new(),
            has_crashed: StoredValue::new(false),
            starting: Delay::new(),
            lingering: Delay::new(),
        };
        Effect::new(move || {
            document.opened.track();
            solver.solution.set(None);
        });
        Effect::new(move || {
            solver.engine.track();
            solver.checker.cancel();
            match document.current_compiled() {
                Some(_) => untrack(|| solver.restart()),
                None => solver.halt(Phase::Idle),
            }
        });
        solver
    }

    pub fn restart(self) {
        let was_searching = self.phase.get_untracked() == Phase::Searching;
        self.halt(Phase::Searching);
        self.has_crashed.set_value(false);
        self.progress.set(Progress::default());
        self.lingering.start(LINGER_MILLISECONDS, move || self.drop_outdated());
        if was_searching {
            self.starting.start(RESTART_MILLISECONDS, move || self.start());
        } else {
            self.start();
        }
    }

    pub fn stop(self) {
        self.halt(Phase::Stopped);
    }

    /// The best schedule for the text as it stands.
    pub fn current(self) -> Option<Arc<Solution>> {
        let compiled = self.document.current_compiled()?;
        self.solution.get().filter(|solution| Arc::ptr_eq(&solution.compiled, &compiled))
    }

    /// What is known so far, as if the search ended now.
    pub fn outcome(self) -> Outcome {
        let schedule = self.current().map(|solution| solution.schedule.clone());
        let (status, cause) = match (self.phase.get(), &schedule) {
            (Phase::Ended(Ending { status, cause }), _) if status != Status::Unknown => {
                (status, cause)
            }
            (_, Some(_)) => (Status::Feasible, None),
            (_, None) => (Status::Unknown, None),
        };
        let Progress { bound, nodes, seconds, .. } = self.progress.get();
        Outcome { status, schedule, bound, nodes, seconds, cause }
    }

    fn halt(self, phase: Phase) {
        self.starting.cancel();
        self.with_workers(Workers::kill);
        self.phase.set(phase);
    }

    fn start(self) {
        let text = self.document.text.get_untracked();
        let request = Request { text, engine: self.engine.get_untracked() };
        match self.with_workers(|workers| workers.start(&request)) {
            Some(Ok(())) => {}
            Some(Err(_)) => self.fail("this browser does not let the page start a Web Worker"),
            None => spawn_local(self.load()),
        }
    }

    async fn load(self) {
        let Ok(workers) = Workers::load(move |report| untrack(|| self.hear(report))).await else {
            return self.fail("the solver did not load (are you offline?)");
        };
        self.with_workers(Workers::kill_all);
        self.workers.set_value(Some(workers));
        if self.phase.get_untracked() == Phase::Searching {
            self.start();
        }
    }

    fn hear(self, report: Option<Report>) {
        match report {
            Some(Report::Progressed { progress, run }) => {
                self.progress.set(progress);
                if let Some((run, compiled)) = run.zip(self.document.current_compiled()) {
                    self.checker.check(compiled, run, move |checked| self.accept(checked));
                }
            }
            Some(Report::WantsHelp) => drop(self.with_workers(Workers::help)),
            Some(Report::News(_)) => {}
            Some(Report::Ended(ending)) => {
                if self.progress.get().seconds < RECYCLE_SECONDS {
                    self.with_workers(Workers::recycle);
                }
                self.checker.then(Box::new(move || {
                    self.halt(Phase::Ended(ending));
                    self.drop_outdated();
                }));
            }
            Some(Report::Refused(reason)) => {
                self.with_workers(Workers::recycle);
                self.fail(&reason);
            }
            None => self.recover(),
        }
    }

    /// A second search of the same scenario starts from nothing, and must not undo the first.
    fn accept(self, checked: Result<Solution, String>) {
        match (checked, self.current()) {
            (Ok(new), Some(old)) if old.schedule.value < new.schedule.value => {}
            (Ok(new), _) => self.solution.set(Some(Arc::new(new))),
            (Err(cause), _) => self.fail(&format!("a schedule failed its check: {cause}")),
        }
    }

    fn recover(self) {
        self.with_workers(Workers::kill_all);
        if self.phase.get() != Phase::Searching {
            return;
        }
        if self.has_crashed.get_value() {
            return self.fail("the search crashed twice");
        }
        self.has_crashed.set_value(true);
        self.notices.tell("The search crashed, and has been started again.");
        self.start();
    }

    fn fail(self, reason: &str) {
        self.checker.cancel();
        self.halt(Phase::Failed(reason.to_owned()));
        self.drop_outdated();
    }

    /// While the text is invalid, the last good compiled scenario keeps its schedule.
    fn drop_outdated(self) {
        let compiled = self.document.compiled.get_untracked();
        let fits =
            |old: &Arc<Solution>| compiled.is_some_and(|new| Arc::ptr_eq(&old.compiled, &new));
        if self.solution.get_untracked().is_some_and(|old| !fits(&old)) {
            self.solution.set(None);
        }
    }

    fn with_workers<T>(self, action: impl FnOnce(&mut Workers) -> T) -> Option<T> {
        self.workers.write_value().as_mut().map(action)
    }
}
