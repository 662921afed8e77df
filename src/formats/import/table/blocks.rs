//! Puts a table of times and a table of routes together, as job shops are often published.

use rustc_hash::FxHashSet;

use super::frame::Table;
use super::header::has_numbers;
use super::profile::{Profile, is_route};
use super::sheet::Cell;
use super::spellings::folded;
use super::turning::rows_of;
use super::vocabulary::Meaning::{self, Batches, Due, Note, Other, Release, Total, Weight};
use super::vocabulary::Phrase;
use crate::formats::import::Rows;
use crate::scenario::Error;

/// How many places are tried at which one table may end and another begin.
const BREAKS: usize = 8;

/// A table with a row for each product and a column for each step.
pub struct Block<'a> {
    table: Table<'a>,
    /// The column of the products.
    names: Option<usize>,
    steps: Vec<usize>,
    /// How much speaks for its cells being units: 0, 1 or 2.
    route_signs: u8,
}

/// Two such tables, one below the other.
pub fn on_one_sheet(rows: &[Vec<Cell>]) -> Option<Result<Table<'_>, Error>> {
    let wide: Vec<usize> = (0..rows.len()).filter(|&index| rows[index].len() > 1).collect();
    let is_break = |&index: &usize| {
        let (above, row) = (&rows[index - 1], &rows[index]);
        let is_halfway = (2 * wide.partition_point(|&it| it < index)).abs_diff(wide.len()) <= 3;
        let is_header = || row.last().map(|it| &it.text) == rows[wide[0]].last().map(|it| &it.text);
        is_halfway
            && (row[0].row > above[0].row + 1
                || row.len() == 1
                || !has_numbers(row) && (has_numbers(above) || is_header()))
    };
    let breaks = (1..rows.len()).filter(|_| wide.len() > 3).filter(is_break).take(BREAKS);
    breaks.into_iter().find_map(|index| {
        let [upper, lower] =
            [&rows[..index], &rows[index..]].map(|it| Block::new(Table::find(it).ok()?));
        upper?.join(&lower?)
    })
}

impl<'a> Block<'a> {
    pub fn new(mut table: Table<'a>) -> Option<Self> {
        let mut profiles = Profile::of_columns(&table);
        let first = profiles.first()?;
        let is_headed = table.columns.iter().any(|column| column.heading.is_some());
        let is_corner = table.columns[0].heading.is_none() || first.heading.is_corner();
        let are_first = !first.is_numeric || is_headed && (is_corner || first.counts_up());
        let words = profiles.iter().position(|it| it.is_text() && it.is_unique());
        let mut names = words
            .filter(|_| first.is_numeric && !(is_headed && is_corner))
            .or(are_first.then_some(0));
        let corner = first.heading.clone();
        if names.is_some_and(|it| rows_of(&profiles, it) == Rows::Units)
            && !corner.is(&[Meaning::Unit])
        {
            table = table.turned(&profiles, names);
            names = Some(0);
            profiles = Profile::of_columns(&table);
        }
        let is_step = |&column: &usize| {
            !profiles[column].heading.is(&[Total, Release, Due, Other, Batches, Weight, Note])
        };
        let mut steps: Vec<usize> =
            (0..profiles.len()).filter(|&it| Some(it) != names).filter(is_step).collect();
        // Beside "Op 1" and "Op 2", a heading without a number is no step.
        let is_numbered = |&column: &usize| profiles[column].heading.number.is_some();
        let counts_steps = |column: &&usize| {
            let heading = &profiles[**column].heading;
            is_numbered(column) && (heading.names_a_step() || heading.is_label())
        };
        if steps.iter().filter(counts_steps).count() > 1 {
            steps.retain(is_numbered);
        }
        let cells: Vec<&Profile> = steps.iter().map(|&column| &profiles[column]).collect();
        let is_called_so = [Phrase::new(table.caption), corner].iter().any(|title| {
            title.is(&[Meaning::Unit, Meaning::Route, Meaning::Order]) || title.says(Meaning::Route)
        });
        let has_small_numbers =
            cells.iter().all(|it| it.is_whole() && it.most() <= 2.0 * cells.len() as f64);
        let route_signs = match (is_route(&cells), is_called_so) {
            (true, true) => 2,
            (looks_so, _) => u8::from(looks_so || is_called_so && has_small_numbers),
        };
        let is_grid = steps.len() > 1 && table.rows.len() > 1;
        (is_grid && names.is_none_or(|it| profiles[it].is_unique())).then_some(Self {
            table,
            names,
            steps,
            route_signs,
        })
    }

    /// None unless both have the same products and steps, and one of them holds the routes.
    pub fn join(&self, other: &Self) -> Option<Result<Table<'a>, Error>> {
        let (times, routes) =
            if self.route_signs < other.route_signs { (self, other) } else { (other, self) };
        let shape = |it: &Self| (it.steps.len(), it.table.rows.len());
        if times.route_signs == routes.route_signs || shape(times) != shape(routes) {
            return None;
        }
        let by_name = |block: &Self| {
            let name = |row: usize| {
                block.table.rows[row].cell(block.names?).map(|cell| folded(&cell.text))
            };
            let mut rows = Vec::from_iter((0..block.table.rows.len()).map(|row| (name(row), row)));
            if times.names.is_some() && routes.names.is_some() {
                rows.sort();
            } else {
                rows.iter_mut().for_each(|row| row.0 = None);
            }
            rows
        };
        let partners = Vec::from_iter(by_name(times).into_iter().zip(by_name(routes)));
        if partners.iter().any(|(one, other)| one.0 != other.0) {
            return None;
        }
        let (mut table, width) = (times.table.clone(), times.table.columns.len());
        table.columns.extend(routes.steps.iter().map(|&column| routes.table.columns[column]));
        table.warnings.extend(routes.table.warnings.iter().cloned());
        table.warnings.dedup();
        table.blocks = Some([(width..table.columns.len()).collect(), times.steps.clone()]);
        let titles = FxHashSet::from_iter((0..width).map(|it| folded(&times.table.title(it))));
        let is_further = |&column: &usize| {
            Some(column) != routes.names
                && routes.steps.binary_search(&column).is_err()
                && !titles.contains(&folded(&routes.table.title(column)))
        };
        let further = Vec::from_iter((0..routes.table.columns.len()).filter(is_further));
        table.columns.extend(further.iter().map(|&column| routes.table.columns[column]));
        for ((_, row), (_, partner)) in partners {
            let units = routes.steps.iter().map(|&it| routes.table.rows[partner].value(it));
            let units = Vec::from_iter((width..).zip(units).filter_map(|(at, it)| Some((at, it?))));
            let timed = times.steps.iter().filter_map(|&it| table.rows[row].value(it));
            if let Some(cell) = timed.clone().next().filter(|_| timed.count() < units.len()) {
                return Some(Err(
                    cell.fails("begins a row with fewer times than its route has units")
                ));
            }
            let more = (width + routes.steps.len()..).zip(&further);
            let more =
                more.filter_map(|(at, &it)| Some((at, routes.table.rows[partner].cell(it)?)));
            table.rows[row].cells.extend(units.into_iter().chain(more));
        }
        Some(Ok(table))
    }
}
