//! Finds the header of a table among its titles, group names and units of measure.

use std::cmp::Reverse;

use itertools::Itertools;

use super::sheet::{Cell, cell_at};
use super::time_units::{is_other_measure, time_unit};
use super::times::is_number;
use super::vocabulary::{Meaning, Phrase};

/// How many rows may stand above the header, and how many tell what a usual row is like.
const FIRST_ROWS: usize = 200;

#[derive(Default)]
pub struct Header<'a> {
    /// Where it is among the rows, and where the rows below it begin.
    pub index: usize,
    pub end: usize,
    pub names: &'a [Cell],
    /// The rows right above and below, if they belong to it.
    pub groups: &'a [Cell],
    pub measures: &'a [Cell],
}

pub fn has_numbers(row: &[Cell]) -> bool {
    row.len() > 1 && row.iter().any(is_number)
}

pub fn has_corner(row: &[Cell]) -> bool {
    row.len() > 1 && Phrase::new(&row[0].text).is_corner()
}

impl<'a> Header<'a> {
    /// The row above the first usual one that has a name for most of its columns.
    pub fn find(rows: &'a [Vec<Cell>]) -> Option<Self> {
        let rows = &rows[..rows.len().min(FIRST_ROWS)];
        let Some(usual) = first_usual_row(rows) else {
            let (index, _) = rows.iter().enumerate().min_by_key(|it| Reverse(reach(it.1)))?;
            return Some(Self { index, end: index + 1, names: &rows[index], ..Self::default() });
        };
        let columns = &rows[usual][1..];
        let cover = |row: &[Cell]| columns.iter().filter(|it| is_above(row, it)).count();
        let is_candidate = |&index: &usize| {
            let is_below_names = index > 0 && cover(&rows[index - 1]) >= cover(&rows[index]);
            may_be_names(rows, index)
                && 2 * cover(&rows[index]) >= columns.len()
                && !(is_below_names && is_measures(&rows[index]))
        };
        let rank = |&index: &usize| {
            let row = &rows[index];
            let repeats = row.len() - row.iter().map(|cell| &cell.text).unique().count();
            let is_cornered = has_corner(row) || row[0].column > rows[usual][0].column;
            (cover(row), has_corner(row) || !has_numbers(row), Reverse(repeats), is_cornered, index)
        };
        let mut index = (0..usual).filter(is_candidate).max_by_key(rank)?;

        let words_below = |index: usize| {
            let row = rows[..usual].get(index + 1).filter(|row| !row.iter().any(is_number))?;
            Some((row, row[0].column > rows[usual][0].column))
        };
        if let Some((below, true)) = words_below(index)
            && !is_measures(below)
            && below
                .iter()
                .any(|cell| cell.column > rows[index][0].column && !is_above(&rows[index], cell))
        {
            index += 1;
        }
        let measures = words_below(index)
            .filter(|&(row, is_indented)| is_indented || row.len() > 1 && is_measures(row));
        let groups = index.checked_sub(1).map(|above| &rows[above]);
        let groups = groups.filter(|it| it[0].row + 1 == rows[index][0].row && it.len() > 1);
        Some(Self {
            index,
            end: index + 1 + usize::from(measures.is_some()),
            names: &rows[index],
            groups: groups.filter(|row| !has_numbers(row)).map_or(&[], |row| row),
            measures: measures.map_or(&[], |(row, _)| row),
        })
    }

    /// In a header of two rows, a column without parts is named in the upper one.
    pub fn name(&self, column: usize) -> Option<&'a Cell> {
        let is_title = |cell: &&Cell| Phrase::new(&cell.text).is(&[Meaning::Time]) && column == 1;
        cell_at(self.names, column)
            .or_else(|| cell_at(self.groups, column).filter(|it| !is_title(it)))
    }

    pub fn group(&self, column: usize) -> Option<&'a Cell> {
        self.groups[..self.groups.partition_point(|cell| cell.column <= column)].last()
    }
}

fn reach(row: &[Cell]) -> usize {
    row.last().map_or(0, |cell| cell.column)
}

fn is_above(row: &[Cell], cell: &Cell) -> bool {
    cell_at(row, cell.column).is_some_and(|name| !name.is_void())
}

/// It has numbers, and as many cells as most such rows have.
fn first_usual_row(rows: &[Vec<Cell>]) -> Option<usize> {
    let data = (0..rows.len()).filter(|&it| has_numbers(&rows[it]) && !may_be_names(rows, it));
    let data: Vec<usize> = data.collect();
    let lengths = data.iter().map(|&index| rows[index].len()).counts();
    let (usual, _) = lengths.into_iter().max_by_key(|&(length, count)| (count, length))?;
    data.into_iter().find(|&index| rows[index].len() == usual)
}

fn may_be_names(rows: &[Vec<Cell>], index: usize) -> bool {
    let (row, below) = (&rows[index], rows.get(index + 1).map_or(&[][..], Vec::as_slice));
    let has_empty_corner = below.first().is_some_and(|first| first.column < row[0].column);
    if !row.iter().any(is_number) {
        return row.len() > 1 || has_empty_corner;
    }
    // Numbers pass for names only at the top, and where something else speaks for them.
    let is_top = || !rows[..index].iter().any(|it| it.len() >= row.len().max(3) && has_numbers(it));
    let over_numbers = below.iter().skip(1).filter(|cell| is_number(cell));
    let over_numbers: Vec<_> = over_numbers.filter_map(|it| cell_at(row, it.column)).collect();
    let words = over_numbers.iter().filter(|cell| !is_number(cell) && !cell.is_void()).count();
    let is_followed = below.len() > 1 || rows.len() > index + 2;
    is_followed
        && (has_empty_corner
            || has_corner(row) && below.first().is_some_and(|it| it.text != row[0].text)
            || 2 * words > over_numbers.len()
            || numbers_the_columns(row, below))
        && is_top()
}

/// "Tuote, 1, 2, 3" above "A1, …", where the first cell is not one of the names below it.
/// Times hardly ever count up to four.
fn numbers_the_columns(row: &[Cell], below: &[Cell]) -> bool {
    let is_numbered = |cell: &Cell| Phrase::new(&cell.text).number.is_some();
    row.len() > 3
        && row[1..].iter().zip(1..).all(|(cell, number)| cell.text.parse() == Ok(number))
        && !is_numbered(&row[0])
        && (row.len() > 4 || below.first().is_some_and(is_numbered))
}

/// Such as "h, h, kg", or "(any), (thing)".
fn is_measures(row: &[Cell]) -> bool {
    let is_measure = |cell: &&Cell| {
        time_unit(&cell.text).is_some()
            || is_other_measure(&cell.text)
            || cell.text.starts_with(['(', '['])
    };
    let names_products = Phrase::new(&row[0].text).is(&[Meaning::Product, Meaning::Order]);
    !names_products && 2 * row.iter().filter(is_measure).count() >= row.len()
}
