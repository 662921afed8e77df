//! The units that head the columns of a grid.

use rustc_hash::FxHashMap;

use super::frame::Table;
use super::spellings::folded;
use super::time_units::without_time_unit;
use super::vocabulary::Phrase;

/// Finds the column of a unit that a route names, in full or by its number alone.
pub struct Headings(FxHashMap<String, usize>);

/// `position` counts among the units, for a column without a heading.
pub fn name(table: &Table, column: usize, position: usize) -> String {
    match table.columns[column].heading {
        Some(heading) => without_time_unit(&heading.text).0.to_owned(),
        None => format!("u{}", position + 1),
    }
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
