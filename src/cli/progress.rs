//! Shows a search on the terminal, and lets Ctrl-C end it.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::formats::one_line;
use crate::library::Progress;

/// Between two updates of the line.
const PAUSE: Duration = Duration::from_millis(80);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct ProgressLine {
    is_terminal: bool,
    shown_at: Duration,
    shown_width: usize,
}

impl ProgressLine {
    pub fn new() -> Self {
        // A second Ctrl-C ends the process at once, with the status that shells expect.
        #[cfg(not(target_arch = "wasm32"))]
        ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        })
        .ok();
        Self { is_terminal: io::stderr().is_terminal(), shown_at: Duration::ZERO, shown_width: 0 }
    }

    pub fn update(&mut self, progress: Progress) -> ControlFlow<()> {
        if self.is_terminal && progress.elapsed() >= self.shown_at + PAUSE {
            self.shown_at = progress.elapsed();
            self.show(&one_line(&progress.to_string()));
        }
        match INTERRUPTED.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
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
