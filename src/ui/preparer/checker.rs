//! Verifies the runs that a search finds, and makes their charts.

use std::sync::Arc;

use leptos::prelude::*;

use super::Preparer;
use crate::net::{Replay, Run};
use crate::schedule::{Chart, Schedule};
use crate::ui::state::{Compiled, Solution};
use crate::ui::worker::prepare::Question;

/// The page checks a run with this many firings and rates in a few frames.
const QUICK_STEPS: usize = 1_500;

type Action = Box<dyn FnOnce()>;

#[derive(Clone, Copy)]
pub struct Checker {
    preparer: Preparer<(Schedule, Replay, Chart)>,
    /// The latest check that has had to wait, and what is to follow it.
    next: StoredValue<Option<Action>, LocalStorage>,
    last: StoredValue<Option<Action>, LocalStorage>,
}

impl Checker {
    pub fn new() -> Self {
        let [next, last] = [(); 2].map(|()| StoredValue::new_local(None));
        Self { preparer: Preparer::new(), next, last }
    }

    /// A short run is checked before this returns. A long one may be overtaken by a later one.
    pub fn check(
        self,
        compiled: Arc<Compiled>,
        run: Run,
        on_checked: impl FnOnce(Result<Solution, String>) + 'static,
    ) {
        if self.preparer.is_busy() {
            return self
                .next
                .set_value(Some(Box::new(move || self.check(compiled, run, on_checked))));
        }
        if run.firings.len() + run.rates.len() <= QUICK_STEPS && !compiled.is_large() {
            return on_checked(Solution::new(compiled, run));
        }
        self.preparer.ask(&compiled.clone().text, &Question::Check(run), move |checked| {
            on_checked(checked.map(|it| Solution::of(compiled, it)).map_err(|it| it.to_string()));
            let next = self.next.write_value().take();
            next.into_iter().for_each(|check| check());
            let last = self.last.write_value().take();
            last.into_iter().for_each(|action| self.then(action));
        });
    }

    /// Does `action` once all runs so far are checked.
    pub fn then(self, action: Action) {
        if self.preparer.is_busy() {
            self.last.set_value(Some(action));
        } else {
            self.preparer.stop();
            action();
        }
    }

    pub fn cancel(self) {
        self.preparer.stop();
        self.next.set_value(None);
        self.last.set_value(None);
    }
}
