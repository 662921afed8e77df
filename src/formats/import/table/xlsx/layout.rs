//! What a sheet shows differently from how it is stored: merged cells, and hidden ones.

use std::ops::RangeInclusive;

use itertools::Itertools;
use roxmltree::Node;

use super::super::sheet::{Cell, Kind, address};
use super::column_number;
use crate::formats::import::xml::Element;
use crate::formats::listed;
use crate::scenario::{Error, limits};

/// The cells that merged ones may stand for, and the bytes of their text.
const MERGED_CELLS: usize = 5 * limits::OPERATIONS as usize;
const LAST_COLUMN: usize = 16_384;

/// A merged cell holds for all its rows. Only a number also holds for all its columns, since a
/// text across columns is a title.
pub fn fill_merged(sheet: Node, cells: &mut Vec<Cell>) -> Result<(), Error> {
    let (mut copies, mut bytes) = (Vec::new(), 0);
    let last_row = cells.last().map_or(0, |cell| cell.row);
    let ranges = sheet.all("mergeCells").flat_map(|list| list.all("mergeCell"));
    for (rows, columns) in ranges.filter_map(|merged| range(merged.get("ref")?)) {
        let corner = (*rows.start(), *columns.start());
        let Ok(index) = cells.binary_search_by_key(&corner, position) else { continue };
        let cell = &cells[index];
        let columns = if cell.kind == Kind::Number { columns } else { corner.1..=corner.1 };
        for (row, column) in
            (corner.0..=last_row.min(*rows.end())).cartesian_product(columns).skip(1)
        {
            bytes += cell.text.len();
            if copies.len() >= MERGED_CELLS || bytes > limits::TEXT_BYTES {
                return Err(Error::new(format!(
                    "its merged cells pass the limit of {MERGED_CELLS}"
                )));
            }
            copies.push(Cell { row, column, is_merged: true, ..cell.clone() });
        }
    }
    // What a merged cell covers may still be stored, but does not show.
    cells.splice(0..0, copies);
    cells.sort_by_key(position);
    cells.dedup_by_key(|cell| position(cell));
    Ok(())
}

/// Returns warnings. `rows` are the hidden ones, in order.
pub fn drop_hidden(sheet: Node, rows: &[usize], cells: &mut Vec<Cell>) -> Vec<String> {
    let mut is_hidden_column = vec![false; LAST_COLUMN + 1];
    let mut done = 0;
    for span in sheet.all("cols").flat_map(|list| list.all("col")).filter(|it| is_hidden(*it)) {
        let [from, to] =
            ["min", "max"].map(|key| span.get(key).and_then(|it| it.parse().ok()).unwrap_or(0));
        (from.max(done)..=to.min(LAST_COLUMN)).for_each(|column| is_hidden_column[column] = true);
        done = to.max(done);
    }
    let (mut lost_rows, mut lost_columns) = (Vec::new(), Vec::new());
    cells.retain(|cell| {
        let in_row = rows.binary_search(&cell.row).is_ok();
        let in_column = is_hidden_column.get(cell.column) == Some(&true);
        lost_rows.extend(in_row.then_some(cell.row));
        lost_columns.extend(in_column.then_some(cell.column));
        !in_row && !in_column
    });
    let rows = lost_rows.into_iter().dedup().map(|row| row.to_string()).collect_vec();
    let letters = |column| address(0, column).replace('0', "");
    let columns = lost_columns.into_iter().sorted().dedup().map(letters).collect_vec();
    let lost = [("rows", rows), ("columns", columns)].into_iter().filter(|it| !it.1.is_empty());
    lost.map(|(what, names)| format!("hidden {what} were left out: {}", listed(&names))).collect()
}

pub fn is_hidden(element: Node) -> bool {
    matches!(element.get("hidden"), Some("1" | "true"))
}

fn position(cell: &Cell) -> (usize, usize) {
    (cell.row, cell.column)
}

/// The rows and columns of "A2:B5".
fn range(text: &str) -> Option<(RangeInclusive<usize>, RangeInclusive<usize>)> {
    let corner = |text: &str| {
        let row = text.trim_start_matches(char::is_alphabetic).parse::<usize>().ok()?;
        Some((row, column_number(text)? as usize))
    };
    let (from, to) = text.split_once(':')?;
    let (from, to) = (corner(from)?, corner(to)?);
    Some((from.0..=to.0, from.1..=to.1))
}
