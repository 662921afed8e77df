//! Earlier and later versions of the text.

use std::collections::VecDeque;

use crate::formats::edit::Path;

const MOST_BYTES: usize = 96 << 20;
/// A longer pause in typing begins a new step.
const PAUSE_MILLISECONDS: f64 = 1500.0;

#[derive(Default)]
pub struct Versions {
    earlier: VecDeque<String>,
    later: Vec<String>,
    /// Where and when the last keystroke was.
    typing: Option<(Path, f64)>,
}

impl Versions {
    /// Notes that `old` has been replaced. A run of keystrokes in one field is one step.
    pub fn record(&mut self, old: String, typed_in: Option<Path>, now: f64) {
        let continues = self.typing.take().is_some_and(|(field, then)| {
            typed_in.as_ref() == Some(&field) && now - then < PAUSE_MILLISECONDS
        });
        self.typing = typed_in.map(|field| (field, now));
        self.later.clear();
        if !continues {
            self.earlier.push_back(old);
        }
        while self.earlier.iter().map(String::len).sum::<usize>() > MOST_BYTES {
            self.earlier.pop_front();
        }
    }

    pub fn undo(&mut self, current: String) -> Option<String> {
        self.typing = None;
        self.earlier.pop_back().inspect(|_| self.later.push(current))
    }

    pub fn redo(&mut self, current: String) -> Option<String> {
        self.later.pop().inspect(|_| self.earlier.push_back(current))
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }
}
