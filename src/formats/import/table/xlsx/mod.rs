//! The cells of an xlsx workbook.
//!
//! Only values matter here, which takes far less code in the page than a spreadsheet library.

mod archive;
mod layout;
mod parts;
#[cfg(test)]
mod tests;

use roxmltree::{Document, Node};
use rustc_hash::FxHashSet;

use super::sheet::{Cell, Kind, Sheet};
use crate::formats::import::xml::{self, Element};
use crate::scenario::{Error, limits};
use archive::{Archive, damaged};
use parts::{Relationship, path_of, relationships};

/// Sheets past this many are not offered.
const SHEETS: usize = 256;

pub struct Workbook<'a> {
    archive: Archive<'a>,
    /// The name and the path of each visible sheet.
    sheets: Vec<(String, String)>,
    strings: Vec<String>,
    /// For each cell style, whether it shows a number as a date or a time of day.
    shows_date: Vec<bool>,
    /// It was written by a program that computes no formulas, and may have saved 0 for each.
    is_uncalculated: bool,
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut archive = Archive::open(bytes)?;
        let path = path_of(&relationships(&mut archive, "")?, "officeDocument", "xl/workbook.xml");
        let workbook = archive.part(&path)?.filter(|part| part.contains("sheets"));
        let Some(workbook) = workbook else {
            let error = Error::new("the file is a zip archive, but not an xlsx workbook");
            return Err(error.hint("save a spreadsheet as xlsx or CSV; unpack anything else"));
        };
        let links = relationships(&mut archive, &path)?;
        let workbook = parse(&workbook)?;
        let sheets = sheets(&workbook, &links).ok_or_else(damaged)?;
        let calculation = workbook.root_element().child("calcPr");
        let is_uncalculated =
            matches!(calculation.and_then(|it| it.get("fullCalcOnLoad")), Some("1" | "true"));
        let strings =
            match archive.part(&path_of(&links, "sharedStrings", "xl/sharedStrings.xml"))? {
                Some(part) => parse(&part)?.root_element().all("si").map(rich_text).collect(),
                None => Vec::new(),
            };
        let shows_date = match archive.part(&path_of(&links, "styles", "xl/styles.xml"))? {
            Some(part) => date_styles(parse(&part)?.root_element()),
            None => Vec::new(),
        };
        Ok(Self { archive, sheets, strings, shows_date, is_uncalculated })
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn sheet(&mut self, index: usize) -> Result<Sheet, Error> {
        let part = self.archive.part(&self.sheets[index].1)?.ok_or_else(damaged)?;
        let document = parse(&part)?;
        let (mut all, mut hidden) = (Vec::new(), Vec::new());
        // Rows and cells without a number follow the ones before them.
        let (mut row, mut bytes) = (0, 0);
        for cells in document.root_element().all("sheetData").flat_map(|data| data.all("row")) {
            row = next(row, cells.get("r").map(|number| number.parse().ok()))?;
            hidden.extend(layout::is_hidden(cells).then_some(row));
            let mut column = 0;
            for cell in cells.all("c") {
                column = next(column, cell.get("r").map(column_number))?;
                let (text, kind) = self.value(cell).ok_or_else(damaged)?;
                bytes += text.len();
                if bytes > limits::TEXT_BYTES {
                    let megabytes = limits::TEXT_BYTES >> 20;
                    return Err(Error::new(format!("its text passes the limit of {megabytes} MB")));
                }
                all.extend((!text.is_empty()).then(|| Cell::new(row, column, text, kind)));
            }
        }
        let mut sheet = Sheet::default();
        layout::fill_merged(document.root_element(), &mut all)?;
        sheet.warnings = layout::drop_hidden(document.root_element(), &hidden, &mut all);
        all.into_iter().try_for_each(|cell| sheet.push(cell))?;
        sheet.rows.retain(|row| !row.iter().all(Cell::is_void));
        Ok(sheet)
    }

    fn value(&self, cell: Node) -> Option<(String, Kind)> {
        let value = cell.child("v").map(Element::content).unwrap_or_default();
        let style =
            cell.get("s").and_then(|style| self.shows_date.get(style.parse::<usize>().ok()?));
        let is_unsaved = match cell.get("t") {
            Some("str") => cell.child("v").is_none(),
            _ => value.is_empty() || self.is_uncalculated && value == "0",
        };
        Some(match cell.get("t").unwrap_or("n") {
            "inlineStr" => (cell.child("is").map(rich_text).unwrap_or_default(), Kind::Text),
            _ if is_unsaved && cell.child("f").is_some() => ("=".to_owned(), Kind::Formula),
            "str" => (unescape(&value), Kind::Text),
            _ if value.is_empty() => (value, Kind::Text),
            "s" => (self.strings.get(value.trim().parse::<usize>().ok()?)?.clone(), Kind::Text),
            "b" => ((if value == "0" { "FALSE" } else { "TRUE" }).to_owned(), Kind::Text),
            "d" => (value, Kind::Date),
            "n" if style == Some(&true) => (value, Kind::Date),
            "n" => (value, Kind::Number),
            _ => (value, Kind::Text),
        })
    }
}

/// A position within a part would mean nothing to the user.
fn parse(part: &str) -> Result<Document<'_>, Error> {
    xml::parse(part)
        .map_err(|error| Error::new(format!("the workbook is damaged: {}", error.message)))
}

fn sheets(workbook: &Document, links: &[Relationship]) -> Option<Vec<(String, String)>> {
    let listed = workbook.root_element().child("sheets")?.all("sheet");
    let visible = listed.filter(|sheet| sheet.get("state").is_none_or(|state| state == "visible"));
    let sheet = |sheet: Node| {
        let link = links.iter().find(|link| Some(link.id.as_str()) == sheet.get("id"))?;
        Some((sheet.get("name")?.to_owned(), link.path.clone()))
    };
    visible.take(SHEETS).map(sheet).collect::<Option<Vec<_>>>().filter(|sheets| !sheets.is_empty())
}

fn next(last: usize, stated: Option<Option<u32>>) -> Result<usize, Error> {
    let number = stated.map_or(last.checked_add(1), |number| number.map(|it| it as usize));
    number.filter(|&number| number > last).ok_or_else(damaged)
}

/// 28 for "AB12".
fn column_number(address: &str) -> Option<u32> {
    let mut letters = address.bytes().take_while(u8::is_ascii_uppercase);
    letters
        .try_fold(0_u32, |sum, letter| sum.checked_mul(26)?.checked_add(u32::from(letter - b'@')))
}

/// All runs of a text, without the phonetic hints of East Asian scripts.
fn rich_text(text: Node) -> String {
    let runs = text.all("t").chain(text.all("r").flat_map(|run| run.all("t")));
    unescape(&runs.map(Element::content).collect::<String>())
}

/// Workbooks spell a control character like `_x000D_`.
fn unescape(text: &str) -> String {
    let mut pieces = text.split("_x");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let code =
            piece.get(..5).and_then(|it| u32::from_str_radix(it.strip_suffix('_')?, 16).ok());
        match code.and_then(char::from_u32) {
            Some(letter) => text + letter.encode_utf8(&mut [0; 4]) + &piece[5..],
            None => text + "_x" + piece,
        }
    })
}

fn date_styles(styles: Node) -> Vec<bool> {
    let formats = styles.all("numFmts").flat_map(|formats| formats.all("numFmt"));
    let dates =
        formats.filter(|format| is_date_format(format.get("formatCode").unwrap_or_default()));
    let dates: FxHashSet<&str> = dates.filter_map(|format| format.get("numFmtId")).collect();
    let is_date = |style: Node| {
        let id = style.get("numFmtId").unwrap_or_default();
        dates.contains(id) || matches!(id.parse(), Ok(14..=22 | 27..=36 | 45..=47 | 50..=58))
    };
    styles.all("cellXfs").flat_map(|styles| styles.all("xf")).map(is_date).collect()
}

/// `h:mm` and `[h]` are; `0.0 "h"`, `0.0\h` and `[Red]0` are not.
fn is_date_format(code: &str) -> bool {
    let mut letters = code.chars().map(|letter| letter.to_ascii_lowercase());
    while let Some(letter) = letters.next() {
        let mut until =
            |end: char| letters.by_ref().take_while(|&it| it != end).collect::<String>();
        match letter {
            '"' => drop(until('"')),
            '[' if until(']').chars().all(|it| "hms".contains(it)) => return true,
            '\\' | '_' | '*' => drop(letters.next()),
            'h' | 'm' | 's' | 'd' | 'y' => return true,
            _ => {}
        }
    }
    false
}
