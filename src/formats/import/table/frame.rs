//! Finds a grid on its sheet: its header, its names, and the times between them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::headings::rows_by_corner;
use super::sheet::{Cell, Sheet, cell_at};
use super::times::is_number;
use crate::scenario::Error;

/// How many rows may stand above the header.
pub const TITLE_ROWS: usize = 100;

#[derive(Default)]
pub struct Frame<'a> {
    pub corner: Option<&'a Cell>,
    pub rows: Vec<Strip<'a>>,
    pub columns: Vec<Strip<'a>>,
    pub warnings: Vec<String>,
}

/// A row or a column.
pub struct Strip<'a> {
    /// Its number on the sheet.
    pub number: usize,
    pub heading: Option<&'a Cell>,
    /// Each with the position of the strip that crosses this one there.
    pub cells: Vec<(usize, &'a Cell)>,
}

/// Whether a row is mostly numbers, a name in front apart.
pub fn is_data(row: &[Cell]) -> bool {
    let numbers = row.iter().filter(|cell| is_number(cell)).count();
    let words = row[1..].iter().filter(|cell| !is_number(cell) && !cell.is_void()).count();
    numbers > 0 && numbers >= words
}

fn counts_up<'a>(cells: impl Iterator<Item = &'a Cell>) -> bool {
    let numbers: Option<Vec<u64>> = cells.map(|cell| cell.text.parse().ok()).collect();
    numbers.is_some_and(|it| {
        it.len() > 1 && it[0] <= 1 && it.iter().zip(it[0]..).all(|(&found, next)| found == next)
    })
}

/// A row whose corner says so, or else the widest row of names above the first full row of times.
fn header_index(rows: &[Vec<Cell>]) -> Option<usize> {
    let last_data = rows.iter().rposition(|row| row.len() > 1 && is_data(row));
    let candidates = 0..last_data.unwrap_or(rows.len()).min(TITLE_ROWS);
    let widest = rows.iter().filter(|row| is_data(row)).map(Vec::len).max();
    let first_full = rows.iter().position(|row| Some(row.len()) == widest && is_data(row));
    let below = |index: usize| rows.get(index + 1).map(Vec::as_slice);
    let rank = |&index: &usize| {
        let row = &rows[index];
        let reach = row.last().map(|cell| cell.column);
        (Reverse(reach), row.iter().any(is_number), !below(index).is_some_and(is_data))
    };
    let cornered = candidates.clone().filter(|&index| has_corner(&rows[index], below(index)));
    let above_times = candidates.take(first_full.unwrap_or(0) + 1);
    let named = above_times.filter(|&index| is_names(&rows[index], below(index)));
    cornered.min_by_key(rank).or_else(|| named.min_by_key(rank))
}

fn has_corner(row: &[Cell], below: Option<&[Cell]>) -> bool {
    row.len() > 1
        && rows_by_corner(&row[0].text).is_some()
        && below.is_none_or(|below| is_data(below) || below.len() < row.len())
}

/// Numbers pass for names beside an empty corner only.
fn is_names(row: &[Cell], below: Option<&[Cell]>) -> bool {
    let has_empty_corner = below.is_some_and(|below| below[0].column < row[0].column);
    has_empty_corner || row.len() > 1 && !is_data(row)
}

impl<'a> Frame<'a> {
    pub fn find(sheet: &'a Sheet) -> Result<Self, Error> {
        let mut frame = Self::default();
        let index = header_index(&sheet.rows);
        let header = index.map(|index| &sheet.rows[index][..]);
        let body = frame.body(&sheet.rows, index)?;
        let Some(leftmost) = body.iter().map(|row| row[0].column).min() else { return Ok(frame) };
        let shift = usize::from(header.is_some_and(|header| lacks_its_corner(header, &body)));
        if shift > 0 {
            frame
                .warnings
                .push("the header is a cell short, so it was read as having no corner".into());
        }
        let corners = header.filter(|_| shift == 0).unwrap_or_default();
        let first = moved_names(corners, &body).unwrap_or(leftmost);
        frame.corner = cell_at(corners, first);
        let names_at = frame.has_names(&body, first, header.is_some()).then_some(first);
        let used = body.iter().copied().flatten().map(|cell| cell.column);
        let headed = header.into_iter().flatten().map(|cell| cell.column + shift);
        let numbers: BTreeSet<usize> = used
            .chain(headed)
            .filter(|&it| Some(it) != names_at && (it >= leftmost || names_at.is_none()))
            .collect();
        let heading = |number: usize| cell_at(header?, number - shift);
        let strip = |number| Strip { number, heading: heading(number), cells: Vec::new() };
        frame.columns = numbers.into_iter().map(strip).collect();
        body.iter().try_for_each(|row| frame.add_row(row, names_at, header.is_some()))?;
        Ok(frame)
    }

    /// The rows below the header, without notes and without repeats of the header.
    fn body(
        &mut self,
        rows: &'a [Vec<Cell>],
        header: Option<usize>,
    ) -> Result<Vec<&'a [Cell]>, Error> {
        let Some(index) = header else {
            self.warnings.push("the table has no header row, so its columns were numbered".into());
            return Ok(rows.iter().skip_while(|row| row.len() < 2).map(Vec::as_slice).collect());
        };
        let header = &rows[index];
        let is_like_a_row = |row: &&Vec<Cell>| row.len() >= header.len().max(3) && is_data(row);
        if let Some(row) = rows[..index].iter().find(is_like_a_row) {
            let message = format!("row {} has times, but stands above the header", row[0].row);
            return Err(row[0].error(message));
        }
        let is_as_wide = |row: &&Vec<Cell>| row.len() >= header.len();
        if let Some(row) =
            rows[..index].iter().rfind(is_as_wide).filter(|_| !has_corner(header, None))
        {
            let (title, header) = (row[0].row, header[0].row);
            self.warnings.push(format!(
                "row {title} was taken for a title, and row {header} for the header"
            ));
        }
        let is_header =
            |row: &[Cell]| row.iter().map(|it| &it.text).eq(header.iter().map(|it| &it.text));
        Ok(rows[index + 1..].iter().map(Vec::as_slice).filter(|row| !is_header(row)).collect())
    }

    /// Whether the first column holds names. Numbers there may be names or times.
    fn has_names(&mut self, body: &[&[Cell]], first: usize, has_header: bool) -> bool {
        let cells =
            || body.iter().filter(|row| row.len() > 1).filter_map(|row| cell_at(row, first));
        let is_announced = self.corner.is_none_or(|it| rows_by_corner(&it.text).is_some());
        let words = cells().filter(|cell| !is_number(cell) && !cell.is_void()).count();
        if has_header && is_announced || 2 * words >= cells().count() {
            return true;
        }
        let has_names = has_header && counts_up(cells());
        let (taken, left) = if has_names { ("names", "times") } else { ("times", "names") };
        self.warnings
            .push(format!("the numbers in the first column were read as {taken}, not {left}"));
        self.corner = self.corner.filter(|_| has_names);
        has_names
    }

    fn add_row(
        &mut self,
        row: &'a [Cell],
        names_at: Option<usize>,
        has_header: bool,
    ) -> Result<(), Error> {
        let heading = names_at.and_then(|column| cell_at(row, column));
        if names_at.is_some() && heading.is_none() {
            return Err(row[0].error(format!("row {} has no name in front", row[0].row)));
        }
        let mut strip = Strip { number: row[0].row, heading, cells: Vec::new() };
        for cell in row {
            let Ok(index) = self.columns.binary_search_by_key(&cell.column, |it| it.number) else {
                continue;
            };
            if has_header && self.columns[index].heading.is_none() {
                let hint =
                    "name the column; with commas between cells, write decimals with a point";
                return Err(cell.fails("has no heading above it").hint(hint));
            }
            self.columns[index].cells.push((self.rows.len(), cell));
            strip.cells.push((index, cell));
        }
        self.rows.push(strip);
        Ok(())
    }
}

/// The column of names, if it is not the first: its heading says so, and it holds words.
fn moved_names(header: &[Cell], body: &[&[Cell]]) -> Option<usize> {
    let first = body.first()?;
    let holds_a_word =
        |column| cell_at(first, column).is_some_and(|it| !is_number(it) && !it.is_void());
    let names =
        header.iter().find(|it| rows_by_corner(&it.text).is_some() && holds_a_word(it.column));
    names.map(|heading| heading.column).filter(|_| is_number(&first[0]))
}

/// R, and tables lined up with blanks, start the header right away with the first column's name.
fn lacks_its_corner(header: &[Cell], body: &[&[Cell]]) -> bool {
    let is_longer =
        |row: &&[Cell]| row.len() == header.len() + 1 && row[0].column == header[0].column;
    rows_by_corner(&header[0].text).is_none() && body.iter().all(is_longer)
}
