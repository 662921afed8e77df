//! Shows a search on the terminal, and lets Ctrl-C end it.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::formats::one_line;
use crate::scenario::Scenario;
use crate::schedule::gap;
use crate::search::{Observer, Progress};

/// Seconds between two updates of the line.
const PAUSE: f64 = 0.08;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Watcher<'a> {
    scenario: &'a Scenario,
    is_terminal: bool,
    shown_at: f64,
    shown_width: usize,
}

impl<'a> Watcher<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        // A second Ctrl-C ends the process at once, with the status that shells expect.
        #[cfg(not(target_arch = "wasm32"))]
        ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        })
        .ok();
        Self { scenario, is_terminal: io::stderr().is_terminal(), shown_at: 0.0, shown_width: 0 }
    }

    pub fn clear(&mut self) {
        if self.shown_width > 0 {
            self.show("");
        }
    }

    fn show(&mut self, line: &str) {
        write!(io::stderr(), "\r{line:width$}\r", width = self.shown_width).ok();
        self.shown_width = line.chars().count();
    }
}

impl Observer for Watcher<'_> {
    fn progressed(&mut self, Progress { best, bound, nodes, seconds }: Progress) {
        if !self.is_terminal || seconds < self.shown_at + PAUSE {
            return;
        }
        self.shown_at = seconds;
        let best = match best {
            Some(best) => {
                format!("best {}, {}", self.scenario.spell_value(best), gap(best, bound))
            }
            None => "no schedule yet".to_owned(),
        };
        self.show(&one_line(&format!("{seconds:5.1} s  {best}, bound {bound}, {nodes} nodes")));
    }

    fn wants_stop(&mut self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}
