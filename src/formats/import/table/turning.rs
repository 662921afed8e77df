//! Tells whether the rows of a grid are its products or its units, and turns it if need be.

use super::frame::{Column, Row, Table};
use super::profile::Profile;
use super::vocabulary::Meaning::{Equipment, Note, Other, Step, Time, Total, Unit};
use super::vocabulary::Phrase;
use crate::formats::import::Rows;

/// What the cell above the names says.
pub fn by_corner(names: &Profile) -> Rows {
    let says_units = names.heading.is_corner() && names.heading.is(&[Unit, Step]);
    if says_units { Rows::Units } else { Rows::Products }
}

/// The names along both edges decide where they agree, and else the corner or either edge does.
pub fn rows_of(profiles: &[Profile], names: usize) -> Rows {
    let edges = Edges::new(profiles, names);
    // Textbooks write "Job" in front of the jobs' numbers, and the machines below it.
    match edges.lead(vote) {
        // Such tasks are whole jobs.
        _ if profiles[names].heading.is(&[Step]) && are_machines(&edges.across) => Rows::Products,
        lead if lead > 1.0 || !edges.has_corner && lead > 0.5 => Rows::Units,
        lead if lead < -1.0 => Rows::Products,
        lead if lead > 0.5 && edges.has_labels() && are_machines(&edges.down) => Rows::Units,
        _ => by_corner(&profiles[names]),
    }
}

/// Whether the names speak against `rows_of`, though not enough to overrule it.
pub fn is_in_doubt(profiles: &[Profile], names: usize) -> bool {
    let edges = Edges::new(profiles, names);
    let loose_vote = |name: &Phrase| {
        let is_tag = name.stem.len() == 1 && name.number.is_some_and(|it| it >= 100);
        if vote(name) == 0.0 && (is_tag || name.sounds_like_a_unit()) { 1.0 } else { vote(name) }
    };
    match rows_of(profiles, names) {
        Rows::Units => edges.lead(vote) <= -1.0,
        Rows::Products => {
            (!edges.has_corner || edges.has_labels() || are_machines(&edges.down))
                && edges.lead(loose_vote) > 0.7
        }
    }
}

/// No name says which way it stands, and it has more units than products, as few plants have.
pub fn may_be_turned(profiles: &[Profile], names: usize) -> bool {
    let Edges { down, across, has_corner } = Edges::new(profiles, names);
    let is_telling = |name: &&Phrase| vote(name) != 0.0 || name.sounds_like_a_unit();
    !has_corner
        && across.len() > profiles[names].ids.len()
        && !across.iter().any(is_telling)
        && !down.iter().any(|name| name.names_a_product())
}

/// Steps down the side, each with a choice of the units along the top, leave no edge for products.
pub fn lacks_products(profiles: &[Profile], names: usize) -> bool {
    profiles[names].heading.is(&[Step])
        && are_machines(&Edges::new(profiles, names).across)
        && profiles.iter().all(Profile::lacks_times)
}

/// The names down the side of a grid, and those across its top.
struct Edges<'p> {
    down: Vec<&'p Phrase>,
    across: Vec<&'p Phrase>,
    has_corner: bool,
}

impl<'p> Edges<'p> {
    fn new(profiles: &'p [Profile], names: usize) -> Self {
        let across = profiles.iter().enumerate().filter(|&(it, _)| it != names);
        Self {
            down: profiles[names].names.iter().collect(),
            across: across.map(|it| &it.1.heading).collect(),
            has_corner: profiles[names].heading.is_corner(),
        }
    }

    /// From 2 if the side has units and the top products, to -2 for the reverse.
    fn lead(&self, vote: impl Fn(&Phrase) -> f64) -> f64 {
        let mean = |names: &[&Phrase]| {
            let voters = names.iter().filter(|name| !name.is_plain || name.names_a_unit());
            voters.clone().map(|name| vote(name)).sum::<f64>() / voters.count().max(1) as f64
        };
        mean(&self.down) - mean(&self.across)
    }

    fn has_labels(&self) -> bool {
        self.across.iter().all(|name| name.is_label())
    }
}

/// "Machine 2" or "M2". A product may well be called "Blend 2".
fn are_machines(names: &[&Phrase]) -> bool {
    names.iter().all(|name| name.names_a_unit() && !name.is(&[Equipment]))
}

fn vote(name: &Phrase) -> f64 {
    match name {
        _ if name.names_a_unit() || name.names_a_step() => 1.0,
        _ if name.is(&[Time]) => 1.0,
        _ if name.names_a_product() => -1.0,
        _ => 0.0,
    }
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
