//! Numbers as spreadsheets and people spell them: "3,5", "1 200.5", "90 min".
//!
//! "1,234" alone can be read two ways. The other cells of its table usually decide.

use super::frame::Table;
use super::sheet::{Cell, Kind, narrow};
use super::time_units::{TimeUnit, time_unit};
use crate::formats::import::numbers::within_limits;
use crate::formats::listed;
use crate::scenario::{Error, limits};
use crate::time::{Decimal, NumberError, Ticks};

pub struct Times {
    /// The decimal mark, if the cells agree on one.
    mark: Option<char>,
    has_semicolons: bool,
    /// The shortest and the longest time unit of the table. All times become the shortest.
    units: Option<(TimeUnit, TimeUnit)>,
    rounded: Vec<String>,
    guessed: Vec<String>,
}

/// Whether the cell is meant as a number, be it a valid one or not.
pub fn is_number(cell: &Cell) -> bool {
    let digits = split_unit(&cell.text).0;
    let is_clock =
        digits.contains(':') && digits.bytes().all(|it| it.is_ascii_digit() || it == b':');
    matches!(cell.kind, Kind::Number | Kind::Date | Kind::Formula)
        || is_clock && !cell.is_void()
        || ['.', ','].into_iter().any(|mark| plain(digits, mark).is_some())
}

/// Near enough to compare one column with another.
pub fn approximate(cell: &Cell) -> Option<f64> {
    let digits = split_unit(&cell.text).0;
    plain(digits, '.').or_else(|| plain(digits, ','))?.parse().ok()
}

pub fn has_time_unit(cell: &Cell) -> bool {
    is_number(cell) && split_unit(&cell.text).1.is_some()
}

pub fn split_unit(text: &str) -> (&str, Option<TimeUnit>) {
    // An apostrophe in front is how a spreadsheet marks a number as text.
    let text = text.trim_start_matches('\'');
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '.');
    match &text[digits.len()..] {
        "" => (text, None),
        suffix => time_unit(suffix).map_or((text, None), |unit| (digits.trim_end(), Some(unit))),
    }
}

/// The number with a point and without grouping, if it is well formed with this decimal mark.
fn plain(text: &str, mark: char) -> Option<String> {
    if !text.contains(char::is_numeric) {
        return None;
    }
    let text: String = text.chars().map(narrow).collect();
    let (whole, fraction) = text.split_once(mark).map_or((&*text, None), |(a, b)| (a, Some(b)));
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\'', '’']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let is_grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = groups.concat() + &fraction.map(|digits| format!(".{digits}")).unwrap_or_default();
    let is_number = plain.parse::<Decimal>() != Err(NumberError::Malformed) && !plain.contains('_');
    (is_number && (groups.len() == 1 || is_grouped)).then_some(plain)
}

impl Times {
    pub fn new(table: &Table, has_semicolons: bool) -> Self {
        // A row's first cell may be a name such as "1.1".
        let cells = || {
            let cells = table.rows.iter().flat_map(|row| &row.cells).filter(|it| it.0 > 0);
            cells.map(|it| it.1).filter(|cell| cell.kind != Kind::Number)
        };
        let is_proven = |mark: char, other: char| {
            let mut texts = cells().map(|cell| split_unit(&cell.text).0);
            texts.any(|it| {
                it.contains(mark) && plain(it, mark).is_some() && plain(it, other).is_none()
            })
        };
        let mark = match (is_proven('.', ','), is_proven(',', '.')) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
        Self { mark, has_semicolons, units: None, rounded: Vec::new(), guessed: Vec::new() }
    }

    /// `unit` is what the cell's column or row says, and holds unless the cell has its own.
    pub fn time(&mut self, cell: &Cell, unit: Option<TimeUnit>) -> Result<Ticks, Error> {
        let (digits, own) = split_unit(&cell.text);
        let time = self.number(cell, digits)?;
        let factor = match (own.or(unit), self.units) {
            (Some(unit), None) => {
                self.expect(Some(unit));
                1
            }
            (Some(unit), Some((shortest, _))) if unit >= shortest => {
                unit.seconds / shortest.seconds
            }
            (_, Some((shortest, longest))) if shortest != longest || own.is_some() => {
                let fault = format!(
                    "must be given in {} or {}, like the other times",
                    shortest.name, longest.name
                );
                return Err(cell.fails(&fault).hint("write the unit after the number"));
            }
            _ => 1,
        };
        within_limits(time.times(factor)).map_err(|cause| cell.fails(&cause))
    }

    pub fn amount(&mut self, cell: &Cell) -> Result<Decimal, Error> {
        within_limits(self.number(cell, &cell.text)?).map_err(|cause| cell.fails(&cause))
    }

    pub fn count(&mut self, cell: &Cell) -> Result<u32, Error> {
        let number = self.number(cell, &cell.text)?;
        let whole = u32::try_from(number.in_steps_of(Decimal::ONE)).ok();
        let whole = whole.filter(|&it| Decimal::whole(it.into()) == number);
        (whole.filter(|count| (1..=limits::OPERATIONS).contains(count))).ok_or_else(|| {
            cell.fails(&format!("must be a whole number from 1 to {}", limits::OPERATIONS))
        })
    }

    fn number(&mut self, cell: &Cell, digits: &str) -> Result<Decimal, Error> {
        let text = match cell.kind {
            Kind::Number => digits.to_owned(),
            Kind::Date => {
                let message = format!("cell {} holds a date or a time of day", cell.address());
                return Err(cell.error(message).hint("use a plain number, such as 1.5 for 1:30"));
            }
            Kind::Formula => {
                let message = format!("the formula in cell {} has no value yet", cell.address());
                return Err(cell.error(message).hint("open the file in a spreadsheet and save it"));
            }
            Kind::Typed(_) | Kind::Text => self.disambiguate(cell, digits)?,
        };
        match (text.parse(), text.parse::<f64>()) {
            (Err(NumberError::TooPrecise), Ok(float)) => {
                let nearest = Decimal::rounded(float);
                // A spreadsheet stores 1.1 as 1.1000000000000001, which is no news to anyone.
                if (nearest.to_f64() - float).abs() > 1e-14 * float.abs() {
                    self.rounded.push(cell.address());
                }
                Ok(nearest)
            }
            (number, _) => number.map_err(|error| cell.fails(&error.to_string())),
        }
    }

    fn disambiguate(&mut self, cell: &Cell, digits: &str) -> Result<String, Error> {
        let (by_point, by_comma) = match (plain(digits, '.'), plain(digits, ',')) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => (by_point, by_comma),
            (Some(only), _) | (_, Some(only)) => return Ok(only),
            _ if digits.contains(':') => {
                return Err(cell.fails("is not a number").hint("write 1.5 for 1:30"));
            }
            _ => return Err(cell.fails("is not a number")),
        };
        let written = if digits.contains(',') { ',' } else { '.' };
        let usual = if self.has_semicolons { ',' } else { '.' };
        let Some(mark) = self.mark.or((written == usual).then_some(usual)) else {
            let (whole, decimal) = (digits.replace(written, ""), format!("{digits}0"));
            let hint = format!("write {whole} or {decimal}");
            return Err(cell.fails(&format!("may be {by_point} or {by_comma}")).hint(hint));
        };
        let text = if mark == ',' { by_comma } else { by_point };
        if mark != written || self.mark.is_none() && mark == ',' {
            self.guessed.push(format!("{}: {digits} as {text}", cell.address()));
        }
        Ok(text)
    }

    /// Takes in the unit of a time that is yet to be read.
    pub fn expect(&mut self, unit: Option<TimeUnit>) {
        let Some(unit) = unit else { return };
        let (shortest, longest) = self.units.unwrap_or((unit, unit));
        self.units = Some((shortest.min(unit), longest.max(unit)));
    }

    pub fn unit(&self) -> &str {
        self.units.map_or("", |(shortest, _)| shortest.name)
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let mixed = self.units.filter(|(shortest, longest)| shortest != longest);
        let mixed = mixed.map(|_| format!("all times were converted to {}", self.unit()));
        let kinds = [
            ("rounded to six decimal places", &self.rounded),
            (
                "a mark may be decimal or separate thousands, and was read as the file suggests",
                &self.guessed,
            ),
        ];
        let kinds = kinds.into_iter().filter(|(_, cells)| !cells.is_empty());
        kinds.map(|(what, cells)| format!("{what}: {}", listed(cells))).chain(mixed)
    }
}
