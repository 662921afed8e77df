//! A list with a row for each step: which columns hold its product, its unit and its time.

use itertools::Itertools;

use super::super::profile::{Groups, Profile};
use super::super::time_units::{is_other_measure, mentioned_time_unit};
use super::super::times::has_time_unit;
use super::super::vocabulary::Meaning::*;
use super::super::vocabulary::Phrase;
use super::Inference;
use crate::formats::import::Role;

/// Of a wider table, only the first columns are tried for the product and the unit.
const WIDEST: usize = 40;
/// Readings whose scores are closer than this are equally plausible.
const CLOSE: i32 = 2;

impl Inference<'_, '_> {
    pub(super) fn list(&mut self) -> bool {
        let given_units = self.with(&[Role::Unit, Role::UnitChoice]);
        if given_units.is_empty() && !self.with(&[Role::TimeOnUnit]).is_empty() {
            return false;
        }
        let units = self.candidates(&[Role::Unit, Role::UnitChoice]);
        let mut readings = Vec::new();
        for product in self.candidates(&[Role::Product]).into_iter().take(WIDEST) {
            let Some(score) = self.product_score(product) else { continue };
            let jobs = self.profiles[product].groups();
            for &unit in units.iter().take(WIDEST).filter(|&&unit| unit != product) {
                if given_units.contains(&unit) || self.is_list(product, unit, &jobs) {
                    readings.push((score + unit_score(&self.profiles[unit], &jobs), product, unit));
                }
            }
        }
        readings.sort_by_key(|&(score, ..)| -score);
        let Some(&(best, product, unit)) = readings.first() else { return false };

        let differs = |other: usize| self.profiles[other].ids != self.profiles[unit].ids;
        let is_rival =
            |it: &&(i32, usize, usize)| it.0 > best - CLOSE && it.1 == product && differs(it.2);
        match readings.iter().find(is_rival) {
            Some(&(.., rival)) => self.ask([(unit, Role::Unit), (rival, Role::Unit)]),
            None => self.unit_or_choice(unit),
        }
        let names = &self.profiles[product];
        let is_one_recipe = names.heading.is(&[Step]) && names.is_unique();
        if [product, unit].iter().all(|&column| self.profiles[column].heading.meaning.is_none()) {
            let warning = "the headings are not known, so the columns were taken to be what their cells suggest";
            self.warnings.push(warning.to_owned());
        }
        let jobs =
            if is_one_recipe { vec![Vec::from_iter(0..names.ids.len())] } else { names.groups() };
        self.assign(product, if is_one_recipe { Role::Step } else { Role::Product });
        self.time(&jobs);
        let work = self.with(&[Role::Unit, Role::UnitChoice, Role::Time]);
        let jobs = self.keys(jobs, &work, true);
        self.properties(&jobs);
        let (names, units) = (&self.profiles[product], &self.profiles[unit]);
        let is_numbered = self.with(&[Role::Step]).iter().any(|&it| self.profiles[it].is_numeric);
        if units.distinct > 2 && units.is_contiguous() && !names.is_contiguous() && !is_numbered {
            let warning =
                "the list is sorted by unit, and no column numbers the steps; check their order";
            self.warnings.push(warning.to_owned());
        }
        true
    }

    /// How much speaks for a column naming the products. None if it cannot.
    pub(super) fn product_score(&self, column: usize) -> Option<i32> {
        let it = &self.profiles[column];
        let recurs = 3 * it.distinct <= 2 * it.ids.len();
        let heading = match it.heading.meaning {
            _ if self.given[column].is_some() => return Some(0),
            _ if it.distinct == 0 || it.is_numeric && it.heading.number.is_some() => return None,
            Some(Batch) if it.is_text() && !it.is_contiguous() => -2,
            Some(Product) => 10 + 2 * i32::from(it.heading.is_plain),
            Some(Order | Batch) if it.is_text() || !it.heading.says(Equipment) => 6,
            Some(Name) => 4,
            Some(Unit | Step) if it.is_text() || it.heading.is_plain => -12,
            _ if it.is_text() => -4 * i32::from(it.heading.meaning.is_some()),
            None if it.is_whole() && recurs && (it.is_contiguous() || it.least() >= 100.0) => 0,
            _ => return None,
        };
        let signs = [
            (it.is_text(), 4),
            (it.is_contiguous(), 5),
            (it.names_are(Phrase::names_a_product), 6),
            (it.names_are(Phrase::names_a_unit) || it.names_are(Phrase::names_a_step), -6),
            (it.distinct == 1 && it.ids.len() > 1 && !it.heading.is(&[Product]), -9),
            (it.cells.first() == Some(&None), -8),
        ];
        Some(heading + score(&signs))
    }

    fn is_list(&self, product: usize, unit: usize, jobs: &Groups) -> bool {
        let (names, units) = (&self.profiles[product], &self.profiles[unit]);
        // "Unit" also heads the kg and pcs beside a quantity.
        if units.mostly(|cell| cell.text.len() > 1 && is_other_measure(&cell.text)) {
            return false;
        }
        // Those are the times of a grid that has a row for each unit.
        if names.is_numeric && names.heading.meaning.is_none() && units.is_unique() {
            return false;
        }
        let others = || (0..self.profiles.len()).filter(|it| ![product, unit].contains(it));
        let headed_times = Vec::from_iter(others().filter(|&it| self.is_headed_time(it)));
        let has_time_heading = headed_times.len() == 1
            || headed_times.iter().any(|&it| self.profiles[it].heading.is_plain);
        let has_unit_heading = units.heading.is(&[Unit]) && units.heading.number.is_none();
        if has_unit_heading && has_time_heading {
            return true;
        }
        let times = self.possible_times(others(), jobs);
        let named_units = times.iter().filter(|&&it| self.profiles[it].heading.names_a_unit());
        // A column with a name of its own in every row makes the rows products.
        let names_the_rows = |column: usize| {
            let it = &self.profiles[column];
            it.is_text()
                && it.is_unique()
                && (it.heading.is(&[Product]) || units.is_numeric && column == 0)
        };
        if times.is_empty() || named_units.count() > 1 || others().any(names_the_rows) {
            return false;
        }
        let has_one_time = times.len() == 1 || has_time_heading;
        let is_shared = !names.is_unique() && units.is_shared_by(jobs);
        let looks_so =
            has_unit_heading || units.names_are(Phrase::names_a_unit) && !units.heading.is(&[Step]);
        let with_gaps = times.iter().filter(|&&column| self.profiles[column].lacks_times()).count();
        match units.heading.meaning {
            None if names.ids.len() == 1 => false,
            Some(Unit) if units.is_text() && !names.is_unique() => true,
            Some(Unit | Step) | None if units.is_text() && has_one_time => true,
            Some(Unit | Other | Equipment) | None if units.is_text() => {
                is_shared && with_gaps <= usize::from(looks_so)
            }
            Some(Unit) => has_unit_heading && is_shared,
            Some(Step) => units.is_numeric && is_shared && has_one_time,
            None => {
                let recurs = 2 * units.distinct <= units.ids.len() && !units.has_gaps();
                is_shared
                    && has_one_time
                    && recurs
                    && units.is_whole()
                    && moves_on(units, jobs)
                    && (units.is_numbering()
                        || has_time_heading
                        || 3 * units.distinct <= units.ids.len())
            }
            _ => false,
        }
    }

    pub(super) fn is_headed_time(&self, column: usize) -> bool {
        let heading = &self.profiles[column].heading;
        heading.is(&[Time])
            && !heading.says(Equipment)
            && heading.number.is_none()
            && self.roles[column].is_none_or(|it| it == Role::Time)
    }

    /// The columns of numbers, without those that count rows or hold for a whole product.
    fn possible_times(&self, columns: impl Iterator<Item = usize>, jobs: &Groups) -> Vec<usize> {
        let numeric =
            columns.filter(|&it| self.roles[it].is_none() && self.profiles[it].is_numeric);
        let has_steps = jobs.iter().any(|rows| rows.len() > 1);
        let doubt = |&column: &usize| match &self.profiles[column] {
            it if it.heading.meaning.is_some() && !it.heading.is(&[Time, Equipment, Unit]) => {
                (it.heading.says(Time) && it.heading.is(&[Total])).then_some(1)
            }
            _ if self.has_other_measure(column) => None,
            it if it.counts_up() || it.counts_within(jobs) => Some(3),
            it if has_steps && it.is_constant_in(jobs) => Some(2),
            _ => Some(0),
        };
        numeric.filter(|column| doubt(column).is_some()).min_set_by_key(doubt)
    }

    /// In a finished schedule, they come after the starts in every row.
    fn holds_ends(&self, column: usize) -> bool {
        let ends = &self.profiles[column].numbers;
        let mut starts = self.profiles.iter().filter(|it| it.heading.is(&[Start]) && it.is_numeric);
        starts.any(|it| it.distinct > 2 && it.numbers.iter().zip(ends).all(|it| it.0 < it.1))
    }

    fn time(&mut self, jobs: &Groups) {
        if !self.with(&[Role::Time]).is_empty() {
            return;
        }
        let headed = Vec::from_iter(self.open().filter(|&column| self.is_headed_time(column)));
        let is_headed = headed.iter().any(|&it| self.profiles[it].is_numeric);
        let possible =
            if is_headed { headed.clone() } else { self.possible_times(self.open(), jobs) };
        let mut possible = if possible.is_empty() { headed } else { possible };
        possible.retain(|&column| is_headed || !self.holds_ends(column));
        let signs = |&column: &usize| {
            let (it, above) = (&self.profiles[column], self.table.columns[column]);
            let mut labels = above.heading.into_iter().chain(above.measure);
            let has_unit = labels.any(|cell| mentioned_time_unit(&cell.text).is_some())
                || it.mostly(has_time_unit)
                || self.roles.get(column + 1) == Some(&Some(Role::TimeUnit));
            (it.is_numeric, is_headed && it.heading.is_plain, has_unit)
        };
        match possible.into_iter().max_set_by_key(signs)[..] {
            [] => {}
            [only] => self.assign(only, Role::Time),
            [first, second, ..] => self.ask([(first, Role::Time), (second, Role::Time)]),
        }
    }
}

fn unit_score(it: &Profile, jobs: &Groups) -> i32 {
    let heading = match it.heading.meaning {
        Some(Unit) => 10 + 2 * i32::from(it.heading.is_plain),
        None | Some(Equipment) => 0,
        _ => -4,
    };
    let signs = [
        (it.is_text(), 4),
        (it.is_numbering(), 2),
        (it.names_are(Phrase::names_a_unit), 1),
        (it.names_are(Phrase::names_a_thing), 2),
        (it.names_are(Phrase::names_a_product) || it.names_are(Phrase::names_a_step), -6),
        (it.is_shared_by(jobs), 4),
        (moves_on(it, jobs), 4),
        // The names and numbers of steps do that.
        (it.follows_position_in(jobs), -4),
        (it.distinct == 1 && it.ids.len() > 1, -8),
        (it.has_gaps(), -4),
    ];
    heading + score(&signs)
}

/// From one row of a product to the next, it nearly always changes.
fn moves_on(it: &Profile, jobs: &Groups) -> bool {
    let moves = jobs.iter().flat_map(|rows| rows.windows(2));
    let stays = moves.clone().filter(|rows| it.ids[rows[0]] == it.ids[rows[1]]).count();
    4 * stays < moves.count()
}

fn score(signs: &[(bool, i32)]) -> i32 {
    signs.iter().filter(|(holds, _)| *holds).map(|(_, points)| points).sum()
}
