//! Layouts that spare cells: a whole route in one, or one time for all units that are marked.

use super::super::cells::{mark, timed_route, visits};
use super::super::profile::Profile;
use super::super::vocabulary::Meaning::{Equipment, Step, Unit};
use super::Inference;
use crate::formats::import::Role;

impl Inference<'_, '_> {
    /// "A (4), B (9)" is a route if it is all that a product has. Among several, it is a choice.
    pub(super) fn timed_routes(&mut self) -> bool {
        let is_route = |it: &Profile| it.mostly(|cell| timed_route(cell).is_some());
        let holds_both = |&column: &usize| {
            let it = &self.profiles[column];
            self.roles[column].is_none_or(|role| role == Role::Route)
                && (is_route(it) || it.mostly(|cell| visits(cell).is_some()))
        };
        let [column] = Vec::from_iter((0..self.roles.len()).filter(holds_both))[..] else {
            return false;
        };
        let mut others = self.profiles.iter().enumerate().filter(|it| it.0 != column);
        let names = others.clone().find(|it| it.1.is_text()).or_else(|| others.next());
        if !is_route(&self.profiles[column]) || names.is_some_and(|it| !it.1.is_unique()) {
            return false;
        }
        self.assign(column, Role::Route);
        self.names_and_keys(&[column]);
        true
    }

    /// A row for each step, with its time, and a cross under each unit that can run it.
    pub(super) fn marks(&mut self) -> bool {
        let holds_marks = |&column: &usize| {
            let it = &self.profiles[column];
            it.distinct > 0
                && (it.heading.meaning.is_none() || it.heading.is(&[Equipment, Unit]))
                && it.cells.iter().flatten().all(|cell| mark(cell).is_some())
        };
        let marks = Vec::from_iter(self.open().filter(holds_marks));
        let has_units =
            (0..self.roles.len()).filter(|it| marks.binary_search(it).is_err()).any(|it| {
                let it = &self.profiles[it];
                it.heading.is(&[Unit, Equipment])
                    || !it.heading.is(&[Step]) && it.names_are(|name| name.names_a_unit())
            });
        let is_time = |&column: &usize| self.is_headed_time(column);
        let times = Vec::from_iter((0..self.roles.len()).filter(is_time));
        let is_given = !self.with(&[Role::UnitMark]).is_empty();
        // "Done" and "Checked" head crosses too.
        let is_unit = |&column: &usize| {
            let heading = &self.profiles[column].heading;
            heading.names_a_unit() || heading.sounds_like_a_unit() || heading.is_label()
        };
        let are_units = marks.len() > 1 && marks.iter().any(is_unit);
        if !is_given && (!are_units || has_units || times.len() != 1) {
            return false;
        }
        marks.into_iter().for_each(|column| self.assign(column, Role::UnitMark));
        times.into_iter().take(1).for_each(|column| self.assign(column, Role::Time));
        self.names_and_keys(&self.with(&[Role::UnitMark, Role::Time]));
        true
    }
}
