//! A stretch of whole lines of a long text, short enough for an editor to show.

use std::ops::Range;

const MOST_LINES: usize = 1_500;
const MOST_BYTES: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    /// Without the line breaks that part it from the rest.
    pub bytes: Range<usize>,
    /// From 0.
    pub lines: Range<usize>,
    pub is_partial: bool,
}

impl Excerpt {
    pub fn whole(text: &str) -> Self {
        Self { bytes: 0..text.len(), lines: 0..text.split('\n').count(), is_partial: false }
    }

    /// Cuts `text` into excerpts, and returns the one with the byte `offset`.
    pub fn around(text: &str, offset: usize) -> Self {
        let (mut own, mut start) = (Self::default(), 0);
        for (number, line) in text.split('\n').enumerate() {
            let end = start + line.len();
            if number > 0 && (own.lines.len() == MOST_LINES || end - own.bytes.start > MOST_BYTES) {
                if offset < start {
                    break;
                }
                (own.bytes.start, own.lines.start) = (start, number);
            }
            (own.bytes.end, own.lines.end, start) = (end, number + 1, end + 1);
        }
        Self { is_partial: own.bytes.len() < text.len(), ..own }
    }

    /// The byte at which a line begins, or the end of the text.
    pub fn start_of_line(text: &str, line: usize) -> usize {
        text.split_inclusive('\n').take(line).map(str::len).sum()
    }

    /// Puts `typed` in its place in `text`, and becomes that.
    pub fn replace(&mut self, text: &mut String, typed: &str) {
        text.replace_range(self.bytes.clone(), typed);
        self.bytes.end = self.bytes.start + typed.len();
        self.lines.end = self.lines.start + typed.split('\n').count();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_excerpts_of_a_text_are_short_and_make_up_all_of_it() {
        for text in ["é\n".repeat(4000), ("x".repeat(999) + "\n").repeat(250), String::new()] {
            let (mut parts, mut offset, mut line) = (Vec::new(), 0, 0);
            while offset <= text.len() {
                let Excerpt { bytes, lines, .. } = Excerpt::around(&text, offset);
                assert!(
                    lines.start == line && lines.len() <= MOST_LINES && bytes.len() <= MOST_BYTES
                );
                (offset, line) = (bytes.end + 1, lines.end);
                parts.push(&text[bytes]);
            }
            assert_eq!(parts.join("\n"), text);
        }
    }
}
