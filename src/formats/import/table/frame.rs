//! A table as it stands on its sheet: its columns, and its rows without titles, notes and totals.

use std::collections::BTreeSet;

use super::header::{Header, has_corner};
use super::sheet::{Cell, address, cell_at};
use super::times::{approximate, is_number};
use super::vocabulary::{Meaning, Phrase};
use crate::formats::{cited, listed};
use crate::scenario::Error;

#[derive(Clone, Default)]
pub struct Table<'a> {
    pub columns: Vec<Column<'a>>,
    pub rows: Vec<Row<'a>>,
    /// The line above it, or the name of its sheet.
    pub caption: &'a str,
    /// Its rows are the columns of the sheet.
    pub is_turned: bool,
    /// If it was put together from two tables: its columns of units, and those of times.
    pub blocks: Option<[Vec<usize>; 2]>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Column<'a> {
    /// On the sheet.
    pub number: usize,
    pub heading: Option<&'a Cell>,
    /// What the header has above and below the heading.
    pub group: Option<&'a Cell>,
    pub measure: Option<&'a Cell>,
}

#[derive(Clone, Default)]
pub struct Row<'a> {
    pub number: usize,
    /// Each with its position in `Table::columns`, in that order.
    pub cells: Vec<(usize, &'a Cell)>,
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: usize) -> Option<&'a Cell> {
        self.cells.binary_search_by_key(&column, |it| it.0).ok().map(|index| self.cells[index].1)
    }

    /// The cell, unless it is a dash or the like.
    pub fn value(&self, column: usize) -> Option<&'a Cell> {
        self.cell(column).filter(|cell| !cell.is_void())
    }
}

impl<'a> Table<'a> {
    pub fn find(rows: &'a [Vec<Cell>]) -> Result<Self, Error> {
        let mut table = Self::default();
        let header = Header::find(rows).unwrap_or_else(|| {
            table.warnings.push("the table has no header row, so its columns were numbered".into());
            let index = rows.iter().take_while(|row| row.len() < 2).count();
            Header { index, end: index, ..Header::default() }
        });
        table.pass_titles(&rows[..header.index], header.names)?;
        let is_header = |row: &[Cell]| row.iter().map(text).eq(header.names.iter().map(text));
        let body = rows[header.end..].iter().map(Vec::as_slice).filter(|row| !is_header(row));
        let body = table.without_appendix(body.collect());
        let body = table.without_notes(body);

        let shift = usize::from(lacks_its_corner(header.names, &body));
        if shift > 0 {
            let warning = "the header is a cell short, so it was read as having no corner";
            table.warnings.push(warning.into());
        }
        let used = body.iter().flatten().map(|cell| cell.column);
        let numbers: BTreeSet<_> =
            used.chain(header.names.iter().map(|it| it.column + shift)).collect();
        let column = |&number: &usize| Column {
            number,
            heading: header.name(number - shift),
            group: header.group(number),
            measure: cell_at(header.measures, number),
        };
        table.columns = numbers.iter().map(column).collect();
        body.iter().try_for_each(|row| table.add_row(row, !header.names.is_empty()))?;
        table.drop_sums();
        Ok(table)
    }

    /// Rows of equal length, with no header.
    pub fn bare(rows: &'a [Vec<Cell>]) -> Self {
        let column = |cell: &Cell| Column { number: cell.column, ..Column::default() };
        let row = |row: &'a Vec<Cell>| Row {
            number: row[0].row,
            cells: row.iter().enumerate().collect(),
        };
        let columns = rows.iter().take(1).flatten().map(column).collect();
        Self { columns, rows: rows.iter().map(row).collect(), ..Self::default() }
    }

    /// As a spreadsheet calls that cell.
    pub fn address(&self, row: &Row, column: usize) -> String {
        let (row, column) = (row.number, self.columns[column].number);
        if self.is_turned { address(column, row) } else { address(row, column) }
    }

    /// What a message calls a column.
    pub fn title(&self, column: usize) -> String {
        self.columns[column]
            .heading
            .map_or_else(|| format!("@{}", column + 1), |it| it.text.clone())
    }

    pub fn warn_of<T: AsRef<str>>(&mut self, what: &str, names: &[T]) {
        if !names.is_empty() {
            self.warnings.push(format!("{what}: {}", listed(names)));
        }
    }

    fn pass_titles(&mut self, titles: &'a [Vec<Cell>], names: &[Cell]) -> Result<(), Error> {
        self.caption = titles.last().map_or("", |row| &row[0].text);
        let has_times = |row: &&Vec<Cell>| row.len() > 2 && row[1..].iter().all(is_number);
        if let Some(second) = titles.iter().filter(has_times).nth(1).and(names.first()) {
            let message = format!("a second table begins in row {}", second.row);
            return Err(second.error(message).hint("put the table of times on a sheet of its own"));
        }
        let is_like_a_row =
            |row: &&Vec<Cell>| row.len() >= names.len().max(3) && row[1..].iter().all(is_number);
        if let Some(row) = titles.iter().find(is_like_a_row) {
            let message = format!("row {} has times, but stands above the header", row[0].row);
            return Err(row[0].error(message));
        }
        let as_wide = titles.iter().rfind(|row| row.len() >= names.len().max(2));
        if let Some((title, header)) = as_wide.zip(names.first()).filter(|_| !has_corner(names)) {
            let (title, header) = (title[0].row, header.row);
            let warning =
                format!("row {title} was taken for a title, and row {header} for the header");
            self.warnings.push(warning);
        }
        Ok(())
    }

    /// Lines such as "Horizon, 40" may stand apart below a wider table.
    fn without_appendix(&mut self, mut rows: Vec<&'a [Cell]>) -> Vec<&'a [Cell]> {
        let is_short = |row: &&[Cell]| row.len() <= 2 && !is_number(&row[0]);
        let end = rows.iter().position(is_short).filter(|&end| end > 1);
        if let Some(end) = end.filter(|&end| rows[end][0].row > rows[end - 1][0].row + 1)
            && rows[..end].iter().all(|row| row.len() > 3)
            && rows[end..].iter().all(is_short)
        {
            let labels = Vec::from_iter(rows.drain(end..).map(|row| &row[0].text));
            self.warn_of("rows left out, as they stand apart below the table", &labels);
        }
        rows
    }

    /// In a grid whose rows are products, with their names in the column `names`.
    pub fn drop_rows_about_units(&mut self, names: usize) {
        let is_about_units = |row: &mut Row| {
            row.cell(names).is_some_and(|name| Phrase::new(&name.text).describes_units())
        };
        let dropped = self.rows.extract_if(.., is_about_units);
        let labels = Vec::from_iter(dropped.filter_map(|row| Some(&row.cell(names)?.text)));
        if !labels.is_empty() {
            self.warn_of("rows left out, as they describe the units", &labels);
            self.drop_sums();
        }
    }

    /// A name on a line of its own is no note if the row below lacks one: it goes into that row.
    fn without_notes(&mut self, rows: Vec<&'a [Cell]>) -> Vec<Vec<&'a Cell>> {
        let (mut kept, mut notes, mut section) = (Vec::new(), Vec::new(), None);
        for (index, row) in rows.iter().enumerate() {
            let label = row.iter().find(|cell| !is_number(cell) && !cell.is_void());
            let is_total = |label: &Cell| {
                let phrase = Phrase::new(&label.text);
                phrase.is_plain && phrase.is(&[Meaning::Total]) && !phrase.says(Meaning::Equipment)
            };
            let heads_next = |next: &&[Cell]| next.len() > 1 && next[0].column > row[0].column;
            // A total has no other words than its label.
            let is_lone = || row.iter().filter(|it| !is_number(it) && !it.is_void()).count() == 1;
            match label {
                Some(label) if is_lone() && is_total(label) => notes.push(&label.text),
                Some(label) if row.len() == 1 && rows.get(index + 1).is_some_and(heads_next) => {
                    section = Some(label);
                }
                Some(label) if row.len() == 1 => notes.push(&label.text),
                _ => kept.push(section.take().into_iter().chain(*row).collect()),
            }
        }
        self.warn_of("rows left out, as they are totals or have no times", &notes);
        kept
    }

    fn add_row(&mut self, cells: &[&'a Cell], has_header: bool) -> Result<(), Error> {
        let mut row = Row { number: cells.last().map_or(0, |it| it.row), cells: Vec::new() };
        for &cell in cells {
            let column = self.columns.partition_point(|it| it.number < cell.column);
            if has_header && column > 0 && self.columns[column].heading.is_none() && is_number(cell)
            {
                if cells.len() == 1 {
                    return Err(cell.error(format!("row {} has no name in front", cell.row)));
                }
                let hint =
                    "name the column; with commas between cells, write decimals with a point";
                return Err(cell.fails("has no heading above it").hint(hint));
            }
            row.cells.push((column, cell));
        }
        self.rows.push(row);
        Ok(())
    }

    /// A last row that adds up the others is a total, whatever it is called.
    fn drop_sums(&mut self) {
        let Some((last, above @ [_, _, _, ..])) = self.rows.split_last() else { return };
        let numbers = Vec::from_iter(last.cells.iter().filter(|it| is_number(it.1)));
        let is_sum = |&&(column, cell): &&(usize, &Cell)| {
            let sum: f64 = above.iter().filter_map(|row| approximate(row.value(column)?)).sum();
            approximate(cell).is_some_and(|total| total > 0.0 && (total - sum).abs() < 1e-6)
        };
        let is_short = last.cells.len() < above[0].cells.len();
        if numbers.len() > usize::from(!is_short) && numbers.iter().all(is_sum) {
            let name = cited(&last.cells[0].1.text);
            self.warnings.push(format!("the row {name} was left out, as it adds up the others"));
            self.rows.pop();
        }
    }
}

fn text(cell: &Cell) -> &str {
    &cell.text
}

/// R, and tables lined up with blanks, start the header right away with the first column's name.
fn lacks_its_corner(header: &[Cell], body: &[Vec<&Cell>]) -> bool {
    let is_longer = |row: &Vec<&Cell>| {
        row.len() == header.len() + 1
            && row[0].column == header[0].column
            && (is_number(row[header.len()]) || !is_number(row[0]))
    };
    !header.is_empty() && !body.is_empty() && !has_corner(header) && body.iter().all(is_longer)
}
