//! Chooses among the sheets of a workbook, and pairs one of times with one of routes.

use std::cell::{OnceCell, RefCell};

use super::blocks::Block;
use super::frame::Table;
use super::sheet::Sheet;
use super::xlsx::Workbook;
use super::{read_table, table_on};
use crate::formats::cited;
use crate::formats::import::{Imported, Options, Refusal, choose};
use crate::scenario::Error;

/// How far apart two sheets that belong together may be.
const REACH: usize = 3;

/// Each sheet is unpacked when it is first needed.
struct Sheets<'a> {
    workbook: RefCell<Workbook<'a>>,
    names: Vec<String>,
    unpacked: Vec<OnceCell<Result<Sheet, Error>>>,
}

/// Without a choice, the first sheet that holds a table of times.
pub fn read_workbook(stem: &str, bytes: &[u8], options: &Options) -> Result<Imported, Refusal> {
    let workbook = Workbook::open(bytes)?;
    let names = workbook.sheet_names();
    let unpacked = names.iter().map(|_| OnceCell::new()).collect();
    let sheets = Sheets { workbook: workbook.into(), names, unpacked };
    let read = |index: usize| match sheets.read(stem, index, options) {
        Ok(imported) => Ok(imported.among(sheets.names.clone(), index)),
        Err(mut refusal) => {
            refusal
                .error
                .message
                .insert_str(0, &format!("sheet {}: ", cited(&sheets.names[index])));
            if let Some(table) = refusal.table.as_mut().filter(|_| sheets.names.len() > 1) {
                (table.choices, table.chosen) = (sheets.names.clone(), index);
            }
            Err(refusal)
        }
    };
    let first = read(choose(options, sheets.names.len())?);
    let passed = match &first {
        Err(refusal) if options.choice.is_none() && !asks(refusal) => refusal,
        _ => return first,
    };
    match (1..sheets.names.len()).map(read).find(|it| it.as_ref().err().is_none_or(asks)) {
        Some(Ok(mut later)) => {
            later.warnings.push(format!("passed over {}", passed.error.message));
            Ok(later)
        }
        later => later.unwrap_or(first),
    }
}

fn asks(refusal: &Refusal) -> bool {
    refusal.table.as_ref().is_some_and(|table| !table.answers.is_empty())
}

impl Sheets<'_> {
    fn sheet(&self, index: usize) -> Result<&Sheet, Error> {
        let unpacked = self.unpacked[index].get_or_init(|| self.workbook.borrow_mut().sheet(index));
        unpacked.as_ref().map_err(Error::clone)
    }

    fn block(&self, index: usize) -> Option<Block<'_>> {
        let table = Table::find(&self.sheet(index).ok()?.rows).ok()?;
        Block::new(Table { caption: &self.names[index], ..table })
    }

    fn read(&self, stem: &str, index: usize, options: &Options) -> Result<Imported, Refusal> {
        let sheet = self.sheet(index)?;
        let near = (1..=REACH).flat_map(|by| [index + by, index.wrapping_sub(by)]);
        let mut near = near.filter(|&other| other < self.names.len()).peekable();
        let own = near.peek().and_then(|_| self.block(index));
        let joined = own
            .and_then(|own| near.find_map(|other| Some((other, own.join(&self.block(other)?)?))));
        let Some((other, table)) = joined else {
            return read_table(stem, sheet, table_on(sheet)?, options);
        };
        let mut table = table?;
        let [one, other] = [index, other].map(|sheet| cited(&self.names[sheet]));
        table.warnings.push(format!("the sheets {one} and {other} were read together"));
        read_table(stem, sheet, table, options)
    }
}
