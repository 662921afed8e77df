//! Cells that hold several things: a choice of units, a unit with its time, or a whole route.

use super::sheet::{Cell, Kind};
use super::times::is_number;

const WORDS_FOR_OR: [&str; 8] = [" or ", " OR ", " oder ", " ou ", " o ", " lub ", " или ", "或"];
const MARKS: [&str; 5] = ["|", ";", "/", "、", ","];
const ARROWS: [&str; 9] = ["->", "→", ">", ";", ",", "–", " - ", "-", " "];

impl Cell {
    /// A part of its text, at the same address.
    pub fn part(&self, text: &str) -> Self {
        let kind = if let Kind::Typed(_) = self.kind { self.kind } else { Kind::Text };
        Self { text: text.trim().to_owned(), kind, ..*self }
    }
}

/// The parts of "A or B", "A/B" and "A, B or C".
pub fn alternatives(text: &str) -> Vec<&str> {
    let mut parts = vec![text];
    for separator in WORDS_FOR_OR.iter().chain(&MARKS) {
        parts = parts.iter().flat_map(|part| part.split(separator)).collect();
    }
    parts.into_iter().map(str::trim).filter(|part| !part.is_empty()).collect()
}

pub fn says_or(text: &str) -> bool {
    WORDS_FOR_OR.iter().any(|word| text.contains(word))
}

/// The units and times of "M2 (7)", "M2: 7", "(2, 7)" or "M1 (3) / M2 (4)".
pub fn visits(cell: &Cell) -> Option<Vec<(Cell, Cell)>> {
    let visit = |text: &str| {
        let text = text.trim();
        let (unit, time) = match text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
            Some(inside) => inside.split_once([',', ';'])?,
            None if text.ends_with(')') => text[..text.len() - 1].rsplit_once('(')?,
            None => text
                .split_once([':', '=', ',', '/'])
                .filter(|it| it.0.contains(char::is_alphabetic))?,
        };
        Some((cell.part(unit), cell.part(time)))
            .filter(|it| !it.0.text.is_empty() && is_number(&it.1))
    };
    let several = |separator: &&str| {
        let parts = cell.text.contains(separator).then(|| cell.text.split(separator))?;
        parts.map(visit).collect::<Option<Vec<_>>>()
    };
    WORDS_FOR_OR.iter().chain(&MARKS).find_map(several).or_else(|| Some(vec![visit(&cell.text)?]))
}

/// The stops of "M2 → M1 → M3", by the first separator that leaves only parts that `find` knows.
pub fn route<T>(text: &str, find: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    let stops = |arrow: &&str| text.split(arrow).map(|part| find(part.trim())).collect();
    find(text).map(|only| vec![only]).or_else(|| ARROWS.iter().find_map(stops))
}
