//! A row with a unit and a time for each step, in two columns or in one.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::super::cells::{alternatives, says_or, visits};
use super::super::profile::{Profile, is_route};
use super::super::spellings::folded;
use super::super::vocabulary::{Meaning, Phrase};
use super::Inference;
use crate::formats::import::{Answer, Corrections, Role};

/// A table with more columns is a grid.
const WIDEST: usize = 2_000;

impl Inference<'_, '_> {
    pub(super) fn pairs(&mut self) -> bool {
        if let Some([units, times]) = &self.table.blocks {
            self.blocks(units, times);
        } else if self.roles.len() > WIDEST || !self.with(&[Role::TimeOnUnit]).is_empty() {
            return false;
        } else if let Some([units, times]) =
            self.paired_by_words().or_else(|| self.paired_by_cells())
        {
            units.iter().for_each(|&column| self.unit_or_choice(column));
            times.iter().for_each(|&column| self.assign(column, Role::Time));
        } else {
            let holds_both =
                |&column: &usize| self.profiles[column].mostly(|it| visits(it).is_some());
            let both = Vec::from_iter(self.open().filter(holds_both));
            let is_alone = !self
                .profiles
                .iter()
                .skip(1)
                .any(|it| it.is_numeric && !it.heading.is(&[Meaning::Step]));
            if both.len() <= usize::from(!is_alone) && self.with(&[Role::UnitAndTime]).is_empty() {
                return false;
            }
            both.into_iter().for_each(|column| self.assign(column, Role::UnitAndTime));
        }
        let work = self.with(&[Role::Unit, Role::UnitChoice, Role::Time, Role::UnitAndTime]);
        self.names_and_keys(&work);
        true
    }

    /// The times of a second table go by step, unless their headings name the units.
    fn blocks(&mut self, units: &[usize], times: &[usize]) {
        let name_units =
            |columns: &[usize]| columns.iter().all(|&it| self.profiles[it].heading.names_a_unit());
        let headings = FxHashSet::from_iter(times.iter().map(|&it| folded(&self.table.title(it))));
        let is_heading = |&column: &usize| {
            let profile = &self.profiles[column];
            profile.is_text() && profile.mostly(|cell| headings.contains(&folded(&cell.text)))
        };
        let by_step = (Role::Unit, Role::Time, "each time belongs to the step in the same column");
        let by_unit = (Role::Route, Role::TimeOnUnit, "each time belongs to the unit above it");
        let assigned = |(unit, time, _): (Role, Role, &str)| {
            let units = units.iter().map(move |&column| (column, unit));
            units.chain(times.iter().map(move |&column| (column, time)))
        };
        let is_open = units.iter().chain(times).all(|&column| self.given[column].is_none());
        if name_units(times) && name_units(units) && is_open {
            let answer = |reading: (Role, Role, &str)| {
                let roles = assigned(reading).map(|(it, role)| (format!("@{}", it + 1), role));
                let corrections = Corrections { rows: None, roles: roles.collect() };
                Answer { words: reading.2.to_owned(), corrections }
            };
            self.answers = vec![answer(by_unit), answer(by_step)];
        }
        let reading =
            if name_units(times) || units.iter().all(is_heading) { by_unit } else { by_step };
        assigned(reading).for_each(|(column, role)| self.assign(column, role));
    }

    /// "Machine 1, Time 1, Machine 2, Time 2", or the same words in a row of group names.
    fn paired_by_words(&self) -> Option<[Vec<usize>; 2]> {
        let meaning = |wanted: Meaning, roles: &[Role], by_group: bool| {
            let says_so = |&column: &usize| {
                let group = self.table.columns[column].group.filter(|_| by_group);
                let group = group.map(|cell| Phrase::new(&cell.text));
                let own = &self.profiles[column].heading;
                match self.roles[column] {
                    Some(role) => roles.contains(&role),
                    None => group.as_ref().unwrap_or(own).is(&[wanted]),
                }
            };
            Vec::from_iter((0..self.roles.len()).filter(says_so))
        };
        [false, true].into_iter().find_map(|by_group| {
            let units = meaning(Meaning::Unit, &[Role::Unit, Role::UnitChoice], by_group);
            let times = meaning(Meaning::Time, &[Role::Time], by_group);
            // "Machine, Machine name, Time, Time left" are no pairs.
            let is_series = |columns: &[usize]| {
                let open = columns.iter().filter(|&&it| self.given[it].is_none());
                by_group
                    || columns.len() > 2
                    || open.map(|&it| &self.profiles[it].heading.stem).all_equal()
            };
            let alternate = units
                .iter()
                .merge(&times)
                .tuples()
                .all(|(a, b)| units.contains(a) != units.contains(b));
            (units.len() > 1 && units.len() == times.len() && (alternate || is_series(&units)))
                .then_some([units, times])
        })
    }

    /// Two sets of as many columns, of which one reads like routes and the other holds numbers.
    fn paired_by_cells(&self) -> Option<[Vec<usize>; 2]> {
        let series = self.open().into_group_map_by(|&column| &self.profiles[column].heading.stem);
        let series = series.into_iter().filter(|(stem, it)| !stem.is_empty() && it.len() > 1);
        let series = Vec::from_iter(series.map(|(_, columns)| columns).sorted().take(4));
        let mut splits = Vec::from_iter(series.into_iter().tuple_combinations::<(_, _)>());

        // Headings that are all different say nothing, so this needs more rows to go by.
        let is_free = |&column: &usize| {
            let heading = &self.profiles[column].heading;
            heading.meaning.is_none() || heading.is(&[Meaning::Unit, Meaning::Time, Meaning::Step])
        };
        let free = Vec::from_iter(self.open().filter(is_free));
        let free = &free[free.len() % 2..];
        if self.table.rows.len() * free.len() >= 24
            && self
                .profiles
                .iter()
                .all(|it| it.heading.is_corner() && it.is_unique() || !it.heading.is_corner())
        {
            let every_other =
                |from: usize| Vec::from_iter(free.iter().copied().skip(from).step_by(2));
            let (left, right) = free.split_at(free.len() / 2);
            let has_a_row_each = self
                .open()
                .find(|it| !free.contains(it))
                .is_none_or(|it| self.profiles[it].is_unique());
            let is_list = free
                .iter()
                .any(|&it| self.profiles[it].is_contiguous() && !self.profiles[it].is_unique());
            if has_a_row_each && !is_list {
                splits.extend([(every_other(0), every_other(1)), (left.to_vec(), right.to_vec())]);
            }
        }
        let both_ways = splits.into_iter().flat_map(|(a, b)| [[a.clone(), b.clone()], [b, a]]);
        both_ways.into_iter().find(|[units, times]| {
            let units = Vec::from_iter(units.iter().map(|&column| &self.profiles[column]));
            let is_named = |it: &&Profile| {
                it.is_numeric
                    && (it.heading.says(Meaning::Equipment) || it.heading.is(&[Meaning::Time]))
            };
            units.len() > 1
                && units.len() == times.len()
                && times.iter().all(|&column| self.profiles[column].is_numeric)
                && !units.iter().any(is_named)
                && is_route(&units)
        })
    }

    /// "A/B" may be two units or one name. It is two if the parts are known or belong to a series.
    pub(super) fn unit_or_choice(&mut self, column: usize) {
        let texts = || self.table.rows.iter().flat_map(|row| &row.cells).map(|it| &it.1.text);
        let cells = self.table.rows.iter().filter_map(|row| row.value(column));
        let cells = cells.map(|cell| &cell.text).unique().map(|text| (text, alternatives(text)));
        let several = Vec::from_iter(cells.filter(|(_, parts)| parts.len() > 1));
        if several.is_empty() || self.given[column].is_some() {
            return self.assign(column, Role::Unit);
        }
        let alone = FxHashSet::from_iter(texts().map(|text| folded(text)));
        let is_choice = |(text, parts): &(&String, Vec<&str>)| {
            let stem = |part: &str| {
                folded(part.split([' ', '-', '_']).next().unwrap_or(part))
                    .replace(char::is_numeric, "")
            };
            let stems = parts.iter().map(|part| stem(part)).counts();
            says_or(text)
                || parts.iter().all(|part| alone.contains(&folded(part)) || stems[&stem(part)] > 1)
        };
        let is_name = |(text, parts): &(&String, Vec<&str>)| {
            let is_known =
                |part: &&str| alone.contains(&folded(part)) || Phrase::new(part).names_a_unit();
            text.contains("</") || !text.contains(['/', '|', ';']) && !parts.iter().all(is_known)
        };
        match (
            several.iter().any(is_choice),
            several.iter().all(|it| is_choice(it) || !is_name(it)),
        ) {
            (true, true) => self.assign(column, Role::UnitChoice),
            (false, _) if several.iter().all(is_name) => self.assign(column, Role::Unit),
            _ => self.ask([(column, Role::UnitChoice), (column, Role::Unit)]),
        }
    }
}
