//! The cells of a table. Only those with something in them are kept.

use crate::formats::cited;
use crate::scenario::{Error, limits};

/// Enough for a list of as many steps as a plant may have, with further columns.
const CELLS: usize = 20 * limits::OPERATIONS as usize;

/// They stand for the cell above.
const DITTO_MARKS: [&str; 9] = ["\"", "''", "”", "„", "〃", "-\"-", "ditto", "dto.", "同上"];

#[derive(Debug, Default)]
pub struct Sheet {
    /// None is empty. Rows and cells are in order.
    pub rows: Vec<Vec<Cell>>,
    /// Semicolons separate the cells, as they do where a comma is the decimal mark.
    pub has_semicolons: bool,
    pub warnings: Vec<String>,
    cells: usize,
}

/// Rows and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
    pub text: String,
    pub kind: Kind,
    /// It shows the text of a merged cell that begins further up or left.
    pub is_merged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Part of a text file, starting at this character of its line.
    Typed(usize),
    /// The others are a workbook's.
    Text,
    Number,
    /// A number of days that shows as a date or a time of day.
    Date,
    /// One whose value was never computed.
    Formula,
}

impl Sheet {
    /// Cells must come in order.
    pub fn push(&mut self, mut cell: Cell) -> Result<(), Error> {
        let is_blank =
            |c: char| c.is_whitespace() || "\u{200b}\u{feff}\u{200e}\u{200f}".contains(c);
        cell.text =
            cell.text.split(is_blank).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
        if cell.text.is_empty() {
            return Ok(());
        }
        if DITTO_MARKS.contains(&cell.text.as_str())
            && let Some(above) = self.rows.iter().rfind(|row| row[0].row < cell.row)
            && let Some(above) = cell_at(above, cell.column).filter(|it| it.text.len() < 200)
        {
            cell.text.clone_from(&above.text);
        }
        self.cells += 1;
        if self.cells > CELLS {
            return Err(Error::new(format!("the table has more than the limit of {CELLS} cells")));
        }
        match self.rows.last_mut() {
            Some(row) if row[0].row == cell.row => row.push(cell),
            _ => self.rows.push(vec![cell]),
        }
        Ok(())
    }
}

pub fn cell_at(row: &[Cell], column: usize) -> Option<&Cell> {
    row.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &row[index])
}

/// As a spreadsheet calls it: "C4".
pub fn address(row: usize, column: usize) -> String {
    let rests = std::iter::successors(Some(column), |rest| Some(rest.checked_sub(1)? / 26));
    let letters = rests.take_while(|&rest| rest > 0).map(|rest| b'A' + ((rest - 1) % 26) as u8);
    letters.fold(row.to_string(), |tail, letter| format!("{}{tail}", char::from(letter)))
}

impl Cell {
    pub fn new(row: usize, column: usize, text: String, kind: Kind) -> Self {
        Self { row, column, text, kind, is_merged: false }
    }

    pub fn address(&self) -> String {
        address(self.row, self.column)
    }

    /// A dash or the like, which stands for "does not apply".
    pub fn is_void(&self) -> bool {
        self.text.chars().all(|c| "-–—−:/".contains(c))
            || ["n/a", "na"].iter().any(|void| self.text.eq_ignore_ascii_case(void))
    }

    /// `cause` reads on from the cell's content.
    pub fn fails(&self, cause: &str) -> Error {
        self.error(format!("{} in cell {} {cause}", cited(&self.text), self.address()))
    }

    pub fn error(&self, message: String) -> Error {
        let position = if let Kind::Typed(at) = self.kind { Some((self.row, at)) } else { None };
        Error { position, ..Error::new(message) }
    }
}

/// The ASCII character for a full-width one, as East Asian keyboards type them, or for a minus.
pub fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - 0xFEE0) as u8),
        '−' => '-',
        _ => character,
    }
}
