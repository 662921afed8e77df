//! A table of times from a spreadsheet.
//!
//! | Step | Where |
//! | --- | --- |
//! | A file becomes a sheet of cells. | `delimited`, `xlsx` |
//! | The table is found on it, joined with a second one, or turned. | `frame`, `blocks`, `turning` |
//! | Each column gets a role, which the user may correct. | `infer` |
//! | The rows are read by those roles alone. | `work`, `products` |

mod blocks;
mod cells;
mod delimited;
mod frame;
mod header;
mod infer;
mod preview;
mod products;
mod profile;
mod sheet;
mod spellings;
#[cfg(test)]
mod tests;
mod time_units;
mod times;
mod turning;
mod units;
mod vocabulary;
mod work;
mod workbook;
mod xlsx;

pub use workbook::read_workbook;

use super::recipes::Recipes;
use super::{Answer, Corrections, Format, Imported, Options, Refusal, Role, Rows, Unsettled};
use crate::formats::counted;
use crate::formats::toml::Heading;
use crate::scenario::Error;
use frame::Table;
use infer::Inference;
use profile::Profile;
use sheet::Sheet;
use times::Times;
use work::Work;

pub fn read_text(stem: &str, text: &str, options: &Options) -> Result<Imported, Refusal> {
    let sheet = delimited::read(text)?;
    read_table(stem, &sheet, table_on(&sheet)?, options)
}

/// Times without any names, below a line with their two counts. `rows` is what those suggest.
pub fn read_bare(
    stem: &str,
    text: &str,
    rows: Option<Rows>,
    options: &Options,
) -> Result<Imported, Refusal> {
    let sheet = delimited::bare(text)?;
    let table = Table::bare(&sheet.rows);
    let swapped = options.swap.then(|| rows.unwrap_or(Rows::Products).other());
    let rows = options.corrections.rows.or(swapped).or(rows);
    let (height, width) = (table.rows.len(), table.columns.len());
    let answer = |rows: Rows, (jobs, machines)| Answer {
        words: format!(
            "the file's rows are {} ({} on {})",
            rows.name(),
            counted(jobs, "job"),
            counted(machines, "machine")
        ),
        corrections: Corrections { rows: Some(rows), roles: Vec::new() },
    };
    let answers = [answer(Rows::Units, (width, height)), answer(Rows::Products, (height, width))];
    let answers = Vec::from_iter(answers.into_iter().filter(|_| rows.is_none()));
    let rows = rows.unwrap_or(Rows::Units);
    let table =
        if rows == Rows::Units { table.turned(&Profile::of_columns(&table), None) } else { table };
    let all = (1..=table.columns.len()).map(|position| (format!("@{position}"), Role::TimeOnUnit));
    let roles = Vec::from_iter(all.chain(options.corrections.roles.iter().cloned()));
    let mut inference = Inference::new(&table, &roles)?;
    inference.answers = answers;
    read_rows(stem, &sheet, &table, inference, Some(rows))
}

fn table_on(sheet: &Sheet) -> Result<Table<'_>, Error> {
    if !sheet.rows.iter().any(|row| row.len() > 1) {
        let hint = "it reads scenarios, PNML, benchmark files, and tables of times with a row for each product or step";
        return Err(Error::new("batchnet does not recognise the content").hint(hint));
    }
    blocks::on_one_sheet(&sheet.rows).unwrap_or_else(|| Table::find(&sheet.rows))
}

fn read_table(
    stem: &str,
    sheet: &Sheet,
    mut table: Table,
    options: &Options,
) -> Result<Imported, Refusal> {
    let upright = Inference::new(&table, &[])?;
    let roles = upright.roles();
    let is_grid = roles.contains(&Role::TimeOnUnit)
        && !roles.contains(&Role::Step)
        && !roles.contains(&Role::Route);
    let names = roles.iter().position(|role| *role == Role::Product);
    let is = |test: fn(&[Profile], usize) -> bool| {
        is_grid && names.is_some_and(|names| test(&upright.profiles, names))
    };
    let found = names.map_or(Rows::Products, |names| turning::rows_of(&upright.profiles, names));
    let by_corner =
        names.map_or(Rows::Products, |names| turning::by_corner(&upright.profiles[names]));
    let given = options.corrections.rows.or(options.swap.then_some(by_corner.other()));
    let is_open = given.is_none() && options.corrections.roles.is_empty();
    let (lacks_products, is_in_doubt) = (is(turning::lacks_products), is(turning::is_in_doubt));
    if lacks_products && is_open {
        let error =
            Error::new("the rows are steps and the columns units, but no column has products");
        return Err(error.hint("add a column that names each step's product").into());
    }
    let may_be_turned = is(turning::may_be_turned);
    let rows = is_grid.then_some(given.unwrap_or(found));
    match (rows, names) {
        (Some(Rows::Units), _) => table = table.turned(&upright.profiles, names),
        (Some(Rows::Products), Some(names)) => table.drop_rows_about_units(names),
        _ => {}
    }
    let mut inference = Inference::new(&table, &options.corrections.roles)?;
    if may_be_turned && is_open {
        let warning = "nothing says what the rows are, so they were taken for products";
        inference.warnings.push(warning.to_owned());
    }
    if is_in_doubt && is_open {
        let answer = |rows: Rows| Answer {
            words: format!("the file's rows are {}", rows.name()),
            corrections: Corrections { rows: Some(rows), roles: Vec::new() },
        };
        inference.answers = [found, found.other()].map(answer).into();
    }
    read_rows(stem, sheet, &table, inference, rows)
}

fn read_rows(
    stem: &str,
    sheet: &Sheet,
    table: &Table,
    inference: Inference,
    rows: Option<Rows>,
) -> Result<Imported, Refusal> {
    let roles = inference.roles();
    let mut preview = preview::preview(table, &roles, rows);
    let mut warnings = [&sheet.warnings[..], &table.warnings, &inference.warnings].concat();
    let read = match &inference.answers[..] {
        [one, other] => Err(Error::new(format!(
            "the table can be read in two ways: either {}, or {}",
            one.words, other.words
        ))),
        _ => recipes(stem, sheet, table, &roles, &mut warnings),
    };
    match read.and_then(|recipes| Ok((recipes.text()?, recipes))) {
        Ok((text, Recipes { products, units, .. })) => {
            let (products, units) =
                (counted(products.len(), "product"), counted(units.len(), "unit"));
            preview.summary += &format!(": {products} on {units}.");
            Ok(Imported { warnings, preview: Some(preview), ..Imported::new(Format::Table, text) })
        }
        Err(error) => {
            preview.summary += ".";
            let unsettled =
                Unsettled { preview, answers: inference.answers, ..Unsettled::default() };
            Err(Refusal { table: Some(Box::new(unsettled)), ..error.into() })
        }
    }
}

fn recipes(
    stem: &str,
    sheet: &Sheet,
    table: &Table,
    roles: &[Role],
    warnings: &mut Vec<String>,
) -> Result<Recipes, Error> {
    let mut work = Work::new(table, roles, Times::new(table, sheet.has_semicolons))?;
    let products = products::read(&mut work, warnings)?;
    if products.is_empty() {
        return Err(Error::new("the table has a header, but no times below it"));
    }
    if work.zero_is_impossible {
        warnings.push("a time of 0 was taken to mean that the unit cannot do the step".to_owned());
    }
    warnings.extend(preview::warnings(table, roles));
    warnings.extend(preview::namesake_steps(table, roles));
    warnings.extend(units::warning(&work.units));
    warnings.extend(work.units.warnings().chain(work.times.warnings()));
    let heading = Heading { time_unit: work.times.unit().to_owned(), ..Heading::named(stem) };
    Ok(Recipes { heading, units: work.units.spellings, products })
}
