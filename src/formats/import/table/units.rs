//! The units that head the columns of a grid.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Table;
use super::spellings::{Names, folded};
use super::time_units::without_time_unit;
use super::vocabulary::Phrase;
use crate::formats::listed;

/// Finds the column of a unit that a route names, in full or by its number alone.
pub struct Headings(FxHashMap<String, usize>);

/// `position` counts among the units, for a column without a heading.
pub fn name(table: &Table, column: usize, position: usize) -> String {
    match table.columns[column].heading {
        Some(heading) => without_time_unit(&heading.text).0.to_owned(),
        None => format!("u{}", position + 1),
    }
}

/// "K1 + K2" is no choice, and a table cannot say that a step holds two units.
pub fn warning(units: &Names) -> Option<String> {
    let known = FxHashSet::from_iter(units.spellings.iter().map(|name| folded(name)));
    let names_two = |name: &&String| {
        let words = Vec::from_iter(name.split([' ', '+', '&']).filter(|word| !word.is_empty()));
        let [first, .., last] = words[..] else { return false };
        let [one, other] = [first, last].map(Phrase::new);
        let are_twins = one.number.is_some() && other.number.is_some() && one.stem == other.stem;
        are_twins || [first, last].iter().all(|word| known.contains(&folded(word)))
    };
    let names = Vec::from_iter(units.spellings.iter().filter(names_two));
    let what = "each read as one further unit, though it seems to name two";
    (!names.is_empty()).then(|| format!("{what}: {}", listed(&names)))
}

impl Headings {
    pub fn new(table: &Table, columns: &[usize]) -> Self {
        let names =
            columns.iter().enumerate().map(|(position, &it)| (name(table, it, position), it));
        let names = Vec::from_iter(names);
        let numbers = names
            .iter()
            .filter_map(|(name, it)| Some((Phrase::new(name).number?.to_string(), *it)));
        let mut known: FxHashMap<String, usize> = numbers.collect();
        // "R1, D1" have no numbers of their own, so those of a route count the columns.
        if known.len() < columns.len() {
            known =
                columns.iter().zip(1..).map(|(&it, number)| (format!("{number}"), it)).collect();
        }
        known.extend(names.iter().map(|(name, column)| (folded(name), *column)));
        Self(known)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.get(&folded(name)).copied()
    }
}
