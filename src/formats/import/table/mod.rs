//! A table of times from a spreadsheet: a grid of products and units, or a list of steps.

mod delimited;
mod frame;
mod grid;
mod headings;
mod list;
mod sheet;
mod spellings;
#[cfg(test)]
mod tests;
mod times;
mod xlsx;

use super::recipes::{Recipe, Recipes};
use super::{Format, Imported, Options, Preview, choose};
use crate::formats::toml::Heading;
use crate::formats::{cited, counted};
use crate::scenario::Error;
use headings::Role;
use sheet::{Cell, Sheet};
use times::Times;

const PREVIEW_ROWS: usize = 50;
const PREVIEW_COLUMNS: usize = 30;

/// A table as far as it has been read.
struct Reader {
    recipes: Recipes,
    times: Times,
    warnings: Vec<String>,
}

pub fn read_text(stem: &str, text: &str, options: Options) -> Result<Imported, Error> {
    read_sheet(stem, &delimited::read(text)?, options)
}

/// Without a choice, the first sheet that holds a table of times.
pub fn read_workbook(stem: &str, bytes: &[u8], options: Options) -> Result<Imported, Error> {
    let mut workbook = xlsx::Workbook::open(bytes)?;
    let names = workbook.sheet_names();
    let mut read = |index: usize| {
        let imported = workbook.sheet(index).and_then(|sheet| read_sheet(stem, &sheet, options));
        imported.map(|it| it.among(names.clone(), index)).map_err(|error| {
            let message = format!("sheet {}: {}", cited(&names[index]), error.message);
            Error { message, ..error }
        })
    };
    let first = read(choose(options, names.len())?);
    match first {
        Err(ref error) if options.choice.is_none() => {
            let Some(mut later) = (1..names.len()).find_map(|index| read(index).ok()) else {
                return first;
            };
            later.warnings.push(format!("passed over {}", error.message));
            Ok(later)
        }
        _ => first,
    }
}

fn read_sheet(stem: &str, sheet: &Sheet, options: Options) -> Result<Imported, Error> {
    if !sheet.rows.iter().any(|row| row.len() > 1) {
        let hint = "it reads scenarios, PNML, benchmark files, and tables of times with a row for each product and a column for each unit";
        return Err(Error::new("batchnet does not recognise the content").hint(hint));
    }
    let mut reader =
        Reader { recipes: Recipes::default(), times: Times::new(sheet), warnings: Vec::new() };
    let mut preview = match list::find(sheet) {
        Some(list) => reader.read_list(&list)?,
        None => reader.read_grid(sheet, options.swap)?,
    };
    let Reader { mut recipes, times, mut warnings } = reader;
    if recipes.products.is_empty() {
        return Err(Error::new("the table has a header, but no times below it"));
    }
    let (products, units) = (recipes.products.len(), recipes.units.len());
    preview.summary +=
        &format!(": {} on {}.", counted(products, "product"), counted(units, "unit"));
    recipes.heading = Heading { time_unit: times.unit().to_owned(), ..Heading::named(stem) };
    warnings.extend(times.warnings());
    let imported = Imported::new(Format::Table, recipes.text()?);
    Ok(Imported { warnings, preview: Some(preview), ..imported })
}

impl Reader {
    /// Takes a product's batches, release or due time from `cell`. A list may repeat it.
    fn set(&mut self, product: &mut Recipe, role: Role, cell: &Cell) -> Result<(), Error> {
        let has_changed = match role {
            Role::Batches => {
                let batches = self.times.count(cell)?;
                product.batches.replace(batches).is_some_and(|old| old != batches)
            }
            _ => {
                let slot = if role == Role::Due { &mut product.due } else { &mut product.release };
                let time = self.times.time(cell)?;
                slot.replace(time).is_some_and(|old| old != time)
            }
        };
        if has_changed {
            return Err(
                cell.fails(&format!("differs from an earlier row of {}", cited(&product.name)))
            );
        }
        Ok(())
    }

    fn warn_of(&mut self, what: &str, names: &[String]) {
        if !names.is_empty() {
            self.warnings.push(format!("{what}: {}", crate::formats::listed(names)));
        }
    }
}
