//! Earlier and later versions of a text, as differences that are small enough to be stored.

use serde::{Deserialize, Serialize};

use super::Path;

const MOST_BYTES: usize = 96 << 20;
/// What a step costs beside its text.
const STEP_BYTES: usize = 200;
/// A longer pause in typing begins a new step.
const PAUSE_MILLISECONDS: f64 = 1500.0;

/// The last of each list leads away from the present text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Versions {
    earlier: Vec<Patch>,
    later: Vec<Patch>,
    /// Where and when the last keystroke was.
    #[serde(skip)]
    typing: Option<(Path, f64)>,
}

/// Keeps so many bytes at either end of a text, and puts `middle` between them.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Patch {
    head: u32,
    tail: u32,
    middle: String,
}

impl Patch {
    fn between(from: &str, to: &str) -> Self {
        let head = common_head(from, to);
        let ends = from[head..].bytes().rev().zip(to[head..].bytes().rev());
        let end = to.len() - ends.take_while(|(a, b)| a == b).count();
        let end = (end..).find(|&end| to.is_char_boundary(end)).unwrap_or(to.len());
        Self { head: head as u32, tail: (to.len() - end) as u32, middle: to[head..end].to_owned() }
    }

    /// `None` if it was not made for this text.
    fn apply(&self, text: &str) -> Option<String> {
        let (head, rest) = text.split_at_checked(self.head as usize)?;
        let tail = rest.get(rest.len().checked_sub(self.tail as usize)?..)?;
        Some([head, &self.middle, tail].concat())
    }
}

impl Versions {
    /// Notes that `new` has replaced `old`. A run of keystrokes in one field is one step.
    pub fn record(&mut self, old: &str, new: &str, typed_in: Option<Path>, now: f64) {
        let continues = self.typing.take().is_some_and(|(field, then)| {
            typed_in.as_ref() == Some(&field) && now - then < PAUSE_MILLISECONDS
        });
        let start = self.earlier.pop_if(|_| continues).and_then(|patch| patch.apply(old));
        let old = start.as_deref().unwrap_or(old);
        self.later.clear();
        if old != new {
            self.typing = typed_in.map(|field| (field, now));
            self.earlier.push(Patch::between(new, old));
        }
        self.earlier.drain(..self.earlier.len() - latest(&self.earlier, MOST_BYTES).len());
    }

    pub fn undo(&mut self, current: &str) -> Option<String> {
        self.typing = None;
        let text = self.earlier.pop()?.apply(current)?;
        self.later.push(Patch::between(&text, current));
        Some(text)
    }

    pub fn redo(&mut self, current: &str) -> Option<String> {
        let text = self.later.pop()?.apply(current)?;
        self.earlier.push(Patch::between(&text, current));
        Some(text)
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.later.is_empty()
    }

    /// The nearest steps, as many as fit into `bytes` each way.
    pub fn nearest(&self, bytes: usize) -> Self {
        let [earlier, later] = [&self.earlier, &self.later].map(|all| latest(all, bytes).to_vec());
        Self { earlier, later, typing: None }
    }
}

fn latest(patches: &[Patch], mut bytes: usize) -> &[Patch] {
    let overflows = |patch: &Patch| {
        let left = bytes.checked_sub(STEP_BYTES + patch.middle.len());
        left.inspect(|&left| bytes = left).is_none()
    };
    &patches[patches.iter().rposition(overflows).map_or(0, |index| index + 1)..]
}

fn common_head(a: &str, b: &str) -> usize {
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    (0..=same).rfind(|&end| a.is_char_boundary(end)).unwrap_or(0)
}

/// The byte of `new` from which on it is the same as `old` again.
pub fn change_end(old: &str, new: &str) -> usize {
    new.len() - Patch::between(old, new).tail as usize
}

/// Where `text` parts from the one of `others` that agrees with it longest, as "line 7: time = 3".
pub fn distinguishing_line<'a>(
    text: &str,
    others: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const REACH: usize = 28;
    let others = others.into_iter().filter(|other| *other != text);
    let (before, after) = text.split_at(others.map(|other| common_head(text, other)).max()?);
    // One may go on where the other has a blank line, or ends.
    let skipped = if before.ends_with('\n') { after.len() - after.trim_start().len() } else { 0 };
    let (before, after) = text.split_at(before.len() + skipped);
    if after.is_empty() {
        return Some(format!("ends at line {}", text.lines().count()));
    }
    let start: Vec<char> = before.chars().rev().take_while(|&c| c != '\n').take(REACH).collect();
    // A header says little without the line below it.
    let is_header = start.last().copied().or(after.chars().next()) == Some('[');
    let (lines, reach) = if is_header { (2, REACH) } else { (1, REACH / 2) };
    let end = after.lines().take(lines).collect::<Vec<_>>().join(" ");
    let line: String = start.into_iter().rev().chain(end.chars().take(reach)).collect();
    Some(format!("line {}: {}", before.matches('\n').count() + 1, line.trim()))
}
