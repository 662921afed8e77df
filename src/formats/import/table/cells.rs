//! Cells that hold several things: a choice of units, a unit with its time, or a whole route.

use super::sheet::{Cell, Kind};
use super::times::is_number;
use super::vocabulary::Phrase;

const WORDS_FOR_OR: [&str; 15] = [
    " or ",
    " OR ",
    " oder ",
    " ou ",
    " o ",
    " lub ",
    " eller ",
    " tai ",
    " nebo ",
    " vagy ",
    " veya ",
    " или ",
    "或",
    "または",
    " 또는 ",
];
const MARKS: [&str; 5] = ["|", ";", "/", "、", ","];
const ARROWS: [&str; 9] = ["->", "→", ">", ";", ",", "–", " - ", "-", " "];

impl Cell {
    /// A part of its text, at the same address.
    pub fn part(&self, text: &str) -> Self {
        let kind = if let Kind::Typed(_) = self.kind { self.kind } else { Kind::Text };
        Self { text: text.trim().to_owned(), kind, ..*self }
    }
}

/// The parts of "A or B", "A/B", "A, B or C" and "{A, B}".
pub fn alternatives(text: &str) -> Vec<&str> {
    let mut parts = vec![members(text).unwrap_or(text)];
    for separator in WORDS_FOR_OR.iter().chain(&MARKS) {
        parts = parts.iter().flat_map(|part| part.split(separator)).collect();
    }
    let names = parts.into_iter().map(|part| part.trim().trim_matches(['\'', '"']));
    names.filter(|name| !name.is_empty()).collect()
}

/// What stands in a set, or in a list as programs print it.
fn members(text: &str) -> Option<&str> {
    text.strip_prefix(['{', '['])?.strip_suffix(['}', ']'])
}

pub fn says_or(text: &str) -> bool {
    members(text).is_some() || WORDS_FOR_OR.iter().any(|word| text.contains(word))
}

/// The units of a choice. "Kettle 1/2" is short for two kettles.
pub fn choice(text: &str) -> Vec<String> {
    let names = alternatives(text);
    let Some(first) = names.first() else { return vec![text.to_owned()] };
    let kind = Some(first.trim_end_matches(char::is_numeric)).filter(|it| it != first);
    let in_full = |name: &&str| match kind {
        Some(kind) if name.chars().all(char::is_numeric) => format!("{kind}{name}"),
        _ => (*name).to_owned(),
    };
    names.iter().map(in_full).collect()
}

/// Whether a cell under a unit says that it can run the step. None if it is no such mark.
pub fn mark(cell: &Cell) -> Option<bool> {
    let is_among = |marks: &str| marks.split(' ').any(|it| cell.text.eq_ignore_ascii_case(it));
    let is_yes = is_among("x × ✓ ✔ √ ● ○ 1 y yes true ja oui");
    (is_yes || cell.is_void() || is_among("0 n no false nein non")).then_some(is_yes)
}

/// The units and times of "M2 (7)", "7 (M2)", "M2: 7", "(2, 7)" or "M1 (3) / M2 (4)".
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
        let is_reversed = is_number(&cell.part(unit)) && Phrase::new(time).names_a_unit();
        let (unit, time) = if is_reversed { (time, unit) } else { (unit, time) };
        Some((cell.part(unit), cell.part(time)))
            .filter(|it| !it.0.text.is_empty() && is_number(&it.1))
    };
    let several = |separator: &&str| {
        let parts = cell.text.contains(separator).then(|| cell.text.split(separator))?;
        parts.map(visit).collect::<Option<Vec<_>>>()
    };
    WORDS_FOR_OR.iter().chain(&MARKS).find_map(several).or_else(|| Some(vec![visit(&cell.text)?]))
}

/// The steps of "M2 (7) → M1 (3)", each with its units and times.
pub fn timed_route(cell: &Cell) -> Option<Vec<Vec<(Cell, Cell)>>> {
    let steps = |arrow: &&str| {
        let parts = cell.text.contains(arrow).then(|| cell.text.split(arrow))?;
        parts.map(|part| visits(&cell.part(part))).collect()
    };
    ARROWS.iter().find_map(steps)
}

/// The stops of "M2 → M1 → M3", by the first separator that leaves only parts that `find` knows.
pub fn route<T>(text: &str, find: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
    let stops = |arrow: &&str| text.split(arrow).map(|part| find(part.trim())).collect();
    find(text).map(|only| vec![only]).or_else(|| ARROWS.iter().find_map(stops))
}
