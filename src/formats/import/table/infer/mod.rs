//! Gives each column its role, from its heading and its cells together.
//!
//! The layouts are tried from the most telling to the least: the compact ones, pairs of unit and
//! time, a list of steps, and a grid. Headings may be in any language, so each rule has one by the
//! cells beside it.

mod compact;
mod grid;
mod keys;
mod list;
mod pairs;
mod strangers;

use super::frame::Table;
use super::profile::{Groups, Profile};
use super::sheet::Kind;
use super::spellings::folded;
use super::time_units::is_other_measure;
use super::vocabulary::{Meaning, Phrase};
use crate::formats::import::{Answer, Corrections, Role};
use crate::formats::{cited, listed};
use crate::scenario::Error;

pub struct Inference<'t, 'a> {
    table: &'t Table<'a>,
    pub profiles: Vec<Profile<'a>>,
    /// None while it is open.
    roles: Vec<Option<Role>>,
    /// The roles that the user gave.
    given: Vec<Option<Role>>,
    pub warnings: Vec<String>,
    /// The readings that nothing decides between, if there are any. `roles` holds the first.
    pub answers: Vec<Answer>,
}

impl<'t, 'a> Inference<'t, 'a> {
    pub fn new(table: &'t Table<'a>, corrections: &[(String, Role)]) -> Result<Self, Error> {
        let (mut profiles, mut given) =
            (Profile::of_columns(table), vec![None; table.columns.len()]);
        for (name, role) in corrections {
            for column in columns_named(table, name)? {
                given[column] = Some(*role);
                profiles[column].heading = Phrase::meaning(meaning_of(*role));
            }
        }
        let (roles, warnings, answers) = (given.clone(), Vec::new(), Vec::new());
        let mut inference = Self { table, profiles, roles, given, warnings, answers };
        inference.time_units();
        let is_compact = table.blocks.is_none() && (inference.timed_routes() || inference.marks());
        if !is_compact && !inference.pairs() && !inference.list() {
            inference.grid();
        }
        let left_out = Vec::from_iter(inference.open().map(|column| table.title(column)));
        if !left_out.is_empty() {
            inference.warnings.push(format!("columns left out: {}", listed(&left_out)));
        }
        Ok(inference)
    }

    pub fn roles(&self) -> Vec<Role> {
        self.roles.iter().map(|role| role.unwrap_or(Role::Ignore)).collect()
    }

    fn open(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.roles.len()).filter(|&column| self.roles[column].is_none())
    }

    fn with(&self, roles: &[Role]) -> Vec<usize> {
        let has_one = |&column: &usize| self.roles[column].is_some_and(|it| roles.contains(&it));
        (0..self.roles.len()).filter(has_one).collect()
    }

    /// Those that the user gave one of these roles, or else all that are open.
    fn candidates(&self, roles: &[Role]) -> Vec<usize> {
        Some(self.with(roles))
            .filter(|given| !given.is_empty())
            .unwrap_or_else(|| self.open().collect())
    }

    fn assign(&mut self, column: usize, role: Role) {
        self.roles[column].get_or_insert(role);
    }

    /// Takes the first reading for now, so that there is one to show.
    fn ask(&mut self, readings: [(usize, Role); 2]) {
        self.assign(readings[0].0, readings[0].1);
        let answer = |(column, role): (usize, Role)| Answer {
            words: format!("{} holds {}", cited(&self.table.title(column)), role.in_words()),
            corrections: Corrections { rows: None, roles: vec![(self.name_of(column), role)] },
        };
        if self.answers.is_empty() {
            self.answers = readings.map(answer).into();
        }
    }

    /// What a correction calls a column: its heading, if that is safe to type.
    fn name_of(&self, column: usize) -> String {
        let title = self.table.title(column);
        let is_simple = title.len() < 40 && title.chars().all(|c| c.is_alphanumeric() || c == ' ');
        match columns_named(self.table, &title) {
            Ok(columns) if is_simple && columns == [column] => title,
            _ => format!("@{}", column + 1),
        }
    }

    fn time_units(&mut self) {
        let is_it = |&column: &usize| {
            let profile = &self.profiles[column];
            let is_headed_so =
                profile.heading.says(Meaning::Time) && profile.heading.says(Meaning::Unit);
            profile.holds_time_units() || is_headed_so && profile.is_text() && profile.distinct > 1
        };
        for column in Vec::from_iter(self.open().filter(is_it)) {
            self.assign(column, Role::TimeUnit);
        }
    }

    /// What holds for a whole product. `jobs` are the rows of each.
    fn properties(&mut self, jobs: &Groups) {
        let has_due = self.profiles.iter().any(|it| it.heading.is(&[Meaning::Due]));
        let mut taken = Vec::from_iter(self.given.iter().flatten().copied());
        for column in Vec::from_iter(self.open()) {
            let profile = &self.profiles[column];
            let is_numeric = profile.is_numeric && !profile.mostly(|cell| cell.kind == Kind::Date);
            let is_counted =
                profile.heading.says(Meaning::Count) && profile.heading.stem.contains("count");
            let role = match profile.heading.meaning {
                _ if profile.distinct == 0 => continue,
                Some(Meaning::Release) => Role::Release,
                Some(Meaning::Start) if is_numeric && profile.is_constant_in(jobs) => Role::Release,
                Some(Meaning::Due) if is_numeric => Role::Due,
                Some(Meaning::Batches) if is_numeric => Role::Batches,
                Some(Meaning::Batch) if is_numeric && is_counted => Role::Batches,
                Some(Meaning::Weight)
                    if is_numeric && has_due && !self.has_other_measure(column) =>
                {
                    Role::Weight
                }
                _ => continue,
            };
            if !taken.contains(&role) {
                taken.push(role);
                self.assign(column, role);
            }
        }
    }

    fn has_other_measure(&self, column: usize) -> bool {
        let column = self.table.columns[column];
        let last_word = column.heading.and_then(|it| Some(it.text.rsplit_once([' ', '(', '['])?.1));
        last_word.into_iter().chain(column.measure.map(|it| &*it.text)).any(is_other_measure)
    }
}

fn columns_named(table: &Table, name: &str) -> Result<Vec<usize>, Error> {
    let (all, wanted) = (0..table.columns.len(), folded(name.trim()));
    let position = wanted.strip_prefix('@').and_then(|it| it.parse::<usize>().ok()?.checked_sub(1));
    let named: Vec<usize> = match position {
        Some(position) => Vec::from_iter(all.contains(&position).then_some(position)),
        None => all.clone().filter(|&column| folded(&table.title(column)) == wanted).collect(),
    };
    if named.is_empty() {
        let titles = Vec::from_iter(all.map(|column| table.title(column)));
        let error = Error::new(format!("the table has no column {}", cited(name)));
        return Err(error.hint(format!("it has {}; @1 stands for the first", listed(&titles))));
    }
    Ok(named)
}

/// A role that the user gave counts like the plainest heading for it.
fn meaning_of(role: Role) -> Meaning {
    match role {
        Role::Product => Meaning::Product,
        Role::Batch => Meaning::Batch,
        Role::Step => Meaning::Step,
        Role::Unit | Role::UnitChoice => Meaning::Unit,
        Role::Time => Meaning::Time,
        Role::TimeOnUnit | Role::UnitMark => Meaning::Equipment,
        Role::Due => Meaning::Due,
        _ => Meaning::Other,
    }
}
