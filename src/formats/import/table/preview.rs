//! Says how a table was read, and what in it may be an oversight.

use itertools::Itertools;

use super::frame::{Row, Table};
use super::units;
use crate::formats::import::{Preview, Role, Rows};
use crate::formats::{cited, listed};

const ROWS: usize = 50;
const COLUMNS: usize = 60;

pub fn preview(table: &Table, roles: &[Role], rows_are: Option<Rows>) -> Preview {
    let count = |role: Role| roles.iter().filter(|it| **it == role).count();
    let in_a_row = count(Role::Time) + count(Role::TimeOnUnit) + count(Role::UnitAndTime);
    let summary = match () {
        () if table.blocks.is_some() => "One table holds the times, and another the routes",
        () if count(Role::UnitMark) > 0 => "Each row is a step, on any one unit that is marked",
        () if count(Role::Route) > 0 && in_a_row == 0 => "Each row is a product with its route",
        () if count(Role::Step) > 0 && in_a_row > 1 => {
            "Each row is a step, on any one unit that has a time"
        }
        () if count(Role::Step) > 0 => {
            "Each row is a step, and rows of the same step are a choice of units"
        }
        () if table.is_turned => "Each column is a product and each row a unit",
        () if count(Role::TimeOnUnit) > 0 => "Each row is a product and each column a unit",
        () if in_a_row > 1 => "Each row is a product, with a unit and a time for each step",
        () => "Each row is a step",
    };
    let row = |row: &Row| {
        let text = |column| row.cell(column).map(|cell| cell.text.chars().take(200).collect());
        (0..roles.len().min(COLUMNS)).map(|column| text(column).unwrap_or_default()).collect()
    };
    Preview {
        summary: summary.to_owned(),
        rows_are,
        columns: roles.iter().enumerate().map(|(it, &role)| (table.title(it), role)).collect(),
        rows: table.rows.iter().take(ROWS).map(row).collect(),
    }
}

/// A number twice means options, but "Milling" twice may as well be two steps.
pub fn namesake_steps(table: &Table, roles: &[Role]) -> Option<String> {
    let is_key = |role: &Role| matches!(role, Role::Product | Role::Batch | Role::Step);
    let keys = Vec::from_iter(roles.iter().positions(is_key));
    let step = roles.iter().positions(|role| *role == Role::Step).exactly_one().ok()?;
    let is_same_step = |rows: &&[Row]| {
        let text = |row: usize, column| rows[row].value(column).map(|cell| &cell.text);
        keys.iter().all(|&column| text(1, column).is_none() || text(0, column) == text(1, column))
    };
    let mut repeated =
        table.rows.windows(2).filter(is_same_step).filter_map(|it| it[1].value(step));
    let name = repeated.find(|cell| !cell.is_merged && !cell.text.contains(char::is_numeric))?;
    let name = cited(&name.text);
    Some(format!("rows of one name, such as {name}, are one step; if not, number the steps"))
}

/// About a grid in which each row is a product.
pub fn warnings(table: &Table, roles: &[Role]) -> Vec<String> {
    let timed = Vec::from_iter(roles.iter().positions(|role| *role == Role::TimeOnUnit));
    let mut warnings = Vec::new();
    if roles.contains(&Role::Step) || roles.contains(&Role::Route) {
        return warnings;
    }
    let names = timed.iter().enumerate().map(|(position, &it)| units::name(table, it, position));
    let repeated = Vec::from_iter(names.duplicates());
    if !repeated.is_empty() {
        let names = listed(&repeated);
        warnings.push(format!("read as a further visit to the unit of the same name: {names}"));
    }
    // An empty cell or "n/a" may be an oversight, where a dash cannot be.
    let mut cells = table.rows.iter().cartesian_product(&timed);
    let gap = cells.find(|&(row, &column)| {
        row.cell(column).is_none_or(|it| it.is_void() && it.text.contains(char::is_alphabetic))
    });
    warnings.extend(gap.map(|(row, &column)| {
        let cell = cited(&table.address(row, column));
        format!("a cell without a time, such as {cell}, means that the product skips that unit")
    }));
    warnings
}
