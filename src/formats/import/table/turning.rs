//! Tells whether the rows of a grid are its products or its units, and turns it if need be.

use super::frame::{Column, Row, Table};
use super::profile::Profile;
use super::vocabulary::Meaning::{Note, Other, Step, Total, Unit};
use super::vocabulary::Phrase;
use crate::formats::import::Rows;

/// What the cell above the names says.
pub fn by_corner(names: &Profile) -> Rows {
    let says_units = names.heading.is_corner() && names.heading.is(&[Unit, Step]);
    if says_units { Rows::Units } else { Rows::Products }
}

/// The names along both edges decide where they agree, and else the corner or either edge does.
pub fn rows_of(profiles: &[Profile], names: usize) -> Rows {
    let across = profiles.iter().enumerate().filter(|&(it, _)| it != names).map(|it| &it.1.heading);
    let (down, across) = (unit_likeness(profiles[names].names.iter()), unit_likeness(across));
    let has_corner = profiles[names].heading.is_corner();
    match down - across {
        lead if lead > 1.0 || !has_corner && lead > 0.5 => Rows::Units,
        lead if lead < -1.0 => Rows::Products,
        _ => by_corner(&profiles[names]),
    }
}

/// From 1 if all are named like units, to -1 if all are named like products.
fn unit_likeness<'a>(names: impl Iterator<Item = &'a Phrase>) -> f64 {
    let votes = names.filter(|name| !name.is_plain || name.names_a_unit()).map(|name| match name {
        _ if name.names_a_unit() || name.names_a_step() => 1.0,
        _ if name.names_a_product() => -1.0,
        _ => 0.0,
    });
    let votes: Vec<f64> = votes.collect();
    votes.iter().sum::<f64>() / votes.len().max(1) as f64
}

impl Table<'_> {
    /// With a column for each of its rows. The cells under `names` become the headings.
    pub fn turned(&self, profiles: &[Profile], names: Option<usize>) -> Self {
        let measures = profiles.iter().position(Profile::holds_time_units);
        let has_numbers =
            (0..profiles.len()).any(|it| Some(it) != names && profiles[it].is_numeric);
        let is_product = |column: usize| {
            let Profile { heading, is_numeric, .. } = &profiles[column];
            *is_numeric == has_numbers
                && !(heading.is_plain && heading.is(&[Step, Total, Other, Note]))
        };
        let corner = names.map(|names| self.columns[names]).unwrap_or_default();
        let has_headings = self.columns.iter().any(|column| column.heading.is_some());
        let has_measures = self.columns.iter().any(|column| column.measure.is_some());

        let mut turned =
            Self { is_turned: true, columns: Vec::new(), rows: Vec::new(), ..self.clone() };
        turned.columns.extend(
            has_headings.then_some(Column { heading: corner.heading, ..Column::default() }),
        );
        turned.columns.extend(has_measures.then(Column::default));
        let start = |column: &Column<'_>| Row { number: column.number, cells: Vec::new() };
        turned.rows = self.columns.iter().map(start).collect();
        for (row, column) in turned.rows.iter_mut().zip(&self.columns) {
            row.cells.extend(column.heading.map(|cell| (0, cell)));
            row.cells.extend(column.measure.map(|cell| (1, cell)));
        }
        for row in &self.rows {
            let position = turned.columns.len();
            row.cells
                .iter()
                .for_each(|&(column, cell)| turned.rows[column].cells.push((position, cell)));
            let [heading, measure] = [names, measures].map(|column| row.cell(column?));
            turned.columns.push(Column { number: row.number, heading, group: None, measure });
        }

        let (mut column, mut left_out) = (0.., Vec::new());
        turned.rows.retain(|_| {
            let column = column.next().unwrap_or_default();
            let is_used = [names, measures].contains(&Some(column));
            left_out.extend((!is_used && !is_product(column)).then(|| self.title(column)));
            !is_used && is_product(column)
        });
        turned.warn_of("left out, as they are not products with times", &left_out);
        turned
    }
}
