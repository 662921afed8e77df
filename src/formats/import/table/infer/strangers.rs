//! Finds the columns of numbers in a grid that are no units, although no word says so.
//!
//! No one sign proves that. Three leave a column out, two make it a question, and one a warning.

use itertools::Itertools;

use super::super::profile::Profile;
use super::super::time_units::{time_unit, without_time_unit};
use super::super::vocabulary::Meaning::{Other, Time};
use super::Inference;
use crate::formats::import::Role;
use crate::formats::{cited, listed};

/// In a unit's tag, such as R-101.
const TAG_LETTERS: usize = 3;
/// A heading is compared with no more others than these.
const WIDEST: usize = 100;

/// What the columns of a grid have in common.
struct Company {
    /// The usual mean and the usual largest value of a column.
    mean: f64,
    most: f64,
    /// From the first to the last column that is surely a unit, if there are several.
    span: Option<(usize, usize)>,
    /// Those all have a number, or all a time unit.
    is_uniform: bool,
    with_zeros: usize,
}

impl Company {
    /// Some product is released at 0, where a step seldom takes no time.
    fn has_the_only_zero(&self, column: &Profile) -> bool {
        self.with_zeros == 1 && column.least() == 0.0
    }
}

impl Inference<'_, '_> {
    pub(super) fn without_strangers(&mut self, mut columns: Vec<usize>) -> Vec<usize> {
        if columns.len() < 2 || self.table.columns[columns[0]].heading.is_none() {
            return columns;
        }
        if let Some((&last, others @ [_, _, ..])) = columns.split_last()
            && self.adds_up(last, others)
        {
            columns.pop();
        }
        let (company, mut doubtful) = (self.company(&columns), Vec::new());
        let mut is_kept = vec![false; self.profiles.len()];
        columns.iter().chain(&self.with(&[Role::TimeOnUnit])).for_each(|&it| is_kept[it] = true);
        // Further columns stand together, so each that goes makes its neighbours more suspect.
        for (is_final, &column) in [false, true].into_iter().cartesian_product(columns.iter().rev())
        {
            if !is_kept[column] {
                continue;
            }
            let signs = self.signs(column, &company, &is_kept);
            let may_release = company.has_the_only_zero(&self.profiles[column])
                && self.with(&[Role::Release]).is_empty();
            let other = if may_release { Role::Release } else { Role::Ignore };
            match signs {
                1 if is_final => doubtful.push(self.table.title(column)),
                2 if is_final => self.ask([(column, Role::TimeOnUnit), (column, other)]),
                3.. if may_release => {
                    let title = cited(&self.table.title(column));
                    self.warnings.push(format!("{title} was taken for the release times"));
                    self.assign(column, Role::Release);
                }
                _ => {}
            }
            is_kept[column] = signs < 3;
        }
        if !doubtful.is_empty() {
            let titles = listed(&doubtful);
            self.warnings.push(format!("read as units, though unlike the others: {titles}"));
        }
        columns.retain(|&column| is_kept[column]);
        columns
    }

    fn signs(&self, column: usize, company: &Company, is_kept: &[bool]) -> usize {
        let it = &self.profiles[column];
        let is_aside = |other: usize| {
            self.profiles.get(other).is_some_and(|it| it.is_numeric)
                && !is_kept[other]
                && !matches!(self.roles[other], Some(Role::Product | Role::Step | Role::Batch))
        };
        let is_cut_off =
            column > 2 && is_aside(column - 1) && is_kept[column - 2] && is_kept[column - 3];
        let stands_apart = company.span.is_some() && !it.heading.sounds_like_a_unit();
        let is_property = it.heading.sounds_like_a_property();
        let is_suspect =
            stands_apart || is_property || is_aside(column + 1) && !it.heading.sounds_like_a_unit();

        let has_rows = it.values().count() > 2 - usize::from(stands_apart);
        let is_large = has_rows && it.least() >= 3.0 * company.mean && it.least() > company.most;
        let is_round = it.distinct == 1
            || it.least() >= 10.0 * company.mean && it.values().all(|value| value % 5.0 == 0.0);
        let is_huge = is_large && it.mean() >= 20.0 * company.mean;
        let is_inside = company.span.is_some_and(|(from, to)| (from..=to).contains(&column));
        if it.heading.is(&[Other]) || self.extends_another_heading(column) {
            return 2 + usize::from(is_huge);
        } else if is_inside || self.is_surely_a_unit(column) {
            // "Q1" looks like a unit's tag.
            let is_named = it.heading.names_a_unit() || self.has_time_unit(column);
            return 2 * usize::from(is_huge && is_round && !is_named);
        }
        let is_small = it.values().count() > 2
            && it.is_whole()
            && it.distinct > 1
            && it.least() >= 1.0
            && it.most() <= 5.0
            && it.most() < company.most;
        let is_rank = is_small && (it.most() <= 3.0 || it.is_unique() && it.is_numbering());
        let starts_at_zero = has_rows && company.has_the_only_zero(it);
        let is_odd = is_large || is_suspect && (is_small || starts_at_zero);
        let signs = [
            stands_apart,
            is_large,
            is_large && is_round,
            is_huge,
            is_large && company.span.is_none() && !it.heading.sounds_like_a_unit(),
            is_property,
            is_suspect && (is_rank || starts_at_zero),
            stands_apart && company.is_uniform,
            is_odd && is_aside(column + 1),
            is_cut_off,
            is_cut_off && (stands_apart || is_odd),
        ];
        signs.into_iter().filter(|&sign| sign).count()
    }

    fn company(&self, columns: &[usize]) -> Company {
        let is_known = |&column: &usize| {
            self.is_surely_a_unit(column) || self.profiles[column].heading.sounds_like_a_unit()
        };
        let stems =
            columns.iter().map(|&it| &self.profiles[it].heading).filter(|it| it.number.is_some());
        let stems = stems.map(|heading| &heading.stem).counts();
        let is_in_series = |&column: &usize| {
            let heading = &self.profiles[column].heading;
            heading.number.is_some() && stems[&heading.stem] > 1
        };
        let known =
            Vec::from_iter(columns.iter().copied().filter(|it| is_known(it) || is_in_series(it)));
        let usual = |measure: fn(&Profile) -> f64| {
            let sample = if known.len() > 1 { &known } else { columns };
            let values = sample.iter().map(|&column| measure(&self.profiles[column]));
            values.sorted_by(f64::total_cmp).nth((sample.len() - 1) / 2).unwrap_or_default()
        };
        let sure = Vec::from_iter(
            known.iter().filter(|it| self.is_surely_a_unit(**it) || is_in_series(it)),
        );
        Company {
            mean: usual(|it| it.mean()),
            most: usual(|it| it.most()),
            span: (sure.len() > 1).then(|| (*sure[0], *sure[sure.len() - 1])),
            is_uniform: known.len() > 2
                && (known.iter().all(|&it| self.profiles[it].heading.number.is_some())
                    || known.iter().all(|&it| self.has_time_unit(it))),
            with_zeros: columns.iter().filter(|&&it| self.profiles[it].least() == 0.0).count(),
        }
    }

    /// "Mixer torque" beside "Mixer".
    fn extends_another_heading(&self, column: usize) -> bool {
        let heading = &self.profiles[column].heading;
        let extends = |other: &Profile| {
            other.heading.names_a_unit()
                && other.heading.is_plain
                && heading.stem.starts_with(&other.heading.stem)
        };
        !heading.is_plain
            && heading.number.is_none()
            && !self.has_time_unit(column)
            && self.profiles.iter().take(WIDEST).any(extends)
    }

    fn is_surely_a_unit(&self, column: usize) -> bool {
        let heading = &self.profiles[column].heading;
        heading.names_a_unit()
            || heading.names_a_step()
            || self.has_time_unit(column)
            || heading.number.is_some()
                && (heading.is(&[Time]) || heading.stem.len() <= TAG_LETTERS)
    }

    fn has_time_unit(&self, column: usize) -> bool {
        let column = self.table.columns[column];
        column.heading.is_some_and(|it| without_time_unit(&it.text).1.is_some())
            || column.measure.is_some_and(|it| time_unit(&it.text).is_some())
    }

    fn adds_up(&self, column: usize, others: &[usize]) -> bool {
        let it = &self.profiles[column];
        let is_sum = |(row, total): (usize, &Option<f64>)| {
            let sum: f64 = others.iter().filter_map(|&it| self.profiles[it].numbers[row]).sum();
            total.is_some_and(|total| (total - sum).abs() < 1e-6)
        };
        it.distinct > 1
            && it.numbers.len() > 2
            && !it.heading.names_a_unit()
            && it.numbers.iter().enumerate().all(is_sum)
    }
}
