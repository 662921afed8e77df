//! A grid, in which each unit heads a column of times.

use std::cmp::Reverse;

use super::super::cells::route;
use super::super::profile::Groups;
use super::super::units::Headings;
use super::super::vocabulary::Meaning::*;
use super::Inference;
use crate::formats::import::Role;

impl Inference<'_, '_> {
    pub(super) fn grid(&mut self) {
        let numeric = Vec::from_iter(self.open().filter(|&it| self.profiles[it].is_numeric));
        self.names_and_keys(&numeric);
        let has_names = !self.with(&[Role::Product]).is_empty();
        let may_be_unit = |&column: &usize| {
            let (it, heading) = (&self.profiles[column], &self.profiles[column].heading);
            // "Oven °C" is no unit, where "Tank 500 l" is one.
            if heading.number.is_none() && self.has_other_measure(column) {
                return false;
            }
            // Under a unit, "3 to 5" is an error in the cells, and not something to leave out.
            if heading.names_a_unit() && it.mostly(|cell| cell.text.contains(char::is_numeric)) {
                return true;
            }
            // One row cannot tell a slip from a column of words.
            let has_numbers = it.is_numeric || it.distinct == 1 && it.cells.len() == 1;
            let is_index = has_names && column == 0 && it.counts_up();
            let is_headed_so = match heading.meaning {
                None | Some(Time | Equipment) => true,
                Some(Unit) => !it.is_numbering(),
                Some(Step | Product) => !heading.is_plain,
                Some(Order | Batch | Name) => heading.number.is_some(),
                // "Pressure filter" may be a unit, but "Setup filter" beside "Filter" is none.
                Some(Other) if heading.equipment.is_some() => {
                    let mut namesakes =
                        self.profiles.iter().filter(|it| it.heading.equipment == heading.equipment);
                    namesakes.nth(1).is_none()
                }
                _ => false,
            };
            has_numbers && is_headed_so && !is_index && !self.has_other_measure(column)
        };
        let candidates = Vec::from_iter(self.open().filter(may_be_unit));
        for column in self.without_strangers(candidates) {
            self.assign(column, Role::TimeOnUnit);
        }
        let units = Headings::new(self.table, &self.with(&[Role::TimeOnUnit]));
        let holds_routes = |&column: &usize| {
            let it = &self.profiles[column];
            let is_route =
                |text: &str| route(text, |name| units.find(name)).is_some_and(|it| it.len() > 1);
            it.is_text()
                && (it.heading.says(Route) && it.distinct > 1
                    || it.mostly(|cell| is_route(&cell.text)))
        };
        let routes = self.open().find(holds_routes);
        if let Some(column) = routes.filter(|_| self.with(&[Role::Route]).is_empty()) {
            self.assign(column, Role::Route);
        }
    }

    /// For the layouts in which a row holds several times. `work` are the columns that may.
    pub(super) fn names_and_keys(&mut self, work: &[usize]) {
        let jobs: Groups = match self.names() {
            Some(column) => {
                self.assign(column, Role::Product);
                self.profiles[column].groups()
            }
            None => (0..self.profiles.first().map_or(0, |it| it.ids.len()))
                .map(|row| vec![row])
                .collect(),
        };
        let is_work = |column: &usize| {
            self.roles[*column] != Some(Role::Product)
                && !self.profiles[*column].heading.is(&[Order, Batch, Due, Release, Other])
        };
        let work = Vec::from_iter(work.iter().copied().filter(is_work));
        let jobs = self.keys(jobs, &work, false);
        self.properties(&jobs);
    }

    fn names(&mut self) -> Option<usize> {
        let is_believable = |&column: &usize| {
            let it = &self.profiles[column];
            let has_steps = || self.profiles.iter().any(|other| other.counts_within(&it.groups()));
            let is_headed = it.heading.is_plain
                && it.heading.meaning.is_some()
                && (column == 0 || !it.heading.is(&[Unit, Step]));
            self.given[column].is_some()
                || it.is_text()
                || is_headed
                || column == 0
                    && it.heading.meaning.is_none()
                    && it.distinct > 1
                    && (it.least() >= 100.0 || has_steps())
        };
        let scored = self.candidates(&[Role::Product]).into_iter().filter(is_believable);
        let scored =
            scored.filter_map(|column| Some((self.product_score(column)?, Reverse(column))));
        if let Some((_, Reverse(column))) = scored.max() {
            return Some(column);
        }
        // Numbers in the first column may be names or times.
        let first =
            self.profiles.first().filter(|it| self.roles[0].is_none() && it.distinct > 0)?;
        let has_header = self.table.columns.iter().any(|column| column.heading.is_some());
        if has_header && (self.table.columns[0].heading.is_none() || first.heading.is_corner()) {
            return Some(0);
        }
        if first.heading.names_a_unit() {
            return None;
        }
        let dwarfs = self.profiles[1..].iter().all(|other| first.least() > 20.0 * other.most());
        let are_names =
            has_header && (first.counts_up() || first.is_whole() && first.is_unique() && dwarfs);
        let (taken, left) = if are_names { ("names", "times") } else { ("times", "names") };
        self.warnings
            .push(format!("the numbers in the first column were read as {taken}, not {left}"));
        are_names.then_some(0)
    }
}
