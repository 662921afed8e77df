//! What tells the rows of one product apart: its batches and orders, or its steps.

use itertools::Itertools;

use super::super::profile::{Groups, Profile};
use super::super::vocabulary::Meaning::*;
use super::super::vocabulary::Phrase;
use super::Inference;
use crate::formats::import::Role;

/// How a column divides the rows of each product.
struct Division {
    parts: Groups,
    /// The parts of each product hold the same work.
    repeats: bool,
    /// Each part is one row.
    is_fine: bool,
    /// No value serves two products.
    is_nested: bool,
    counts: bool,
}

enum Verdict {
    Is(Role),
    Either(Role, Role),
    Neither,
}

use Verdict::*;

impl Inference<'_, '_> {
    /// Returns the rows of each batch or order. `work` are the columns of units and times.
    pub(super) fn keys(&mut self, mut jobs: Groups, work: &[usize], is_list: bool) -> Groups {
        let divided = |jobs: &Groups, it: &Profile| {
            jobs.iter().flat_map(|rows| it.split(rows.clone())).collect()
        };
        for column in self.with(&[Role::Batch]) {
            jobs = divided(&jobs, &self.profiles[column]);
        }
        // Steps count within a batch, and known headings may settle the matter for the others.
        let turn = |&column: &usize| match &self.profiles[column] {
            it if it.heading.is(&[Batch, Order, Product]) => 0,
            it if it.heading.meaning.is_none() && it.is_contiguous() => 1,
            it if it.heading.is(&[Step, Route]) => 2,
            it => 3 + usize::from(it.is_numeric),
        };
        let columns = self.open().filter(|&it| self.profiles[it].distinct > 0).sorted_by_key(turn);
        for column in columns.take(40).collect_vec() {
            let has_steps = !self.with(&[Role::Step]).is_empty();
            let is_needed = is_list || !has_steps && jobs.iter().any(|rows| rows.len() > 1);
            let (it, division) = (&self.profiles[column], self.division(column, &jobs, work));
            let has_gaps = work.iter().any(|&it| it != column && self.profiles[it].lacks_times());
            let verdict = match it.heading.meaning {
                _ if division.parts.len() == jobs.len() => self.undivided(it, is_list),
                // "Material" may be what each step works on.
                Some(Product)
                    if is_list && it.is_text() && !division.repeats && !division.is_nested =>
                {
                    Either(Role::Batch, Role::Ignore)
                }
                Some(Batch | Product) => Is(Role::Batch),
                // "Rank" matters only if it differs from the order of the rows.
                Some(Other) if is_list && !has_steps && division.counts && division.is_fine => {
                    if it.follows_position_in(&jobs) {
                        Neither
                    } else {
                        Either(Role::Step, Role::Ignore)
                    }
                }
                Some(Order) => order(it, &division, is_list, has_gaps),
                Some(Step | Route) if it.heading.number.is_none() => Is(Role::Step),
                None | Some(Name | Batches) if division.repeats && is_label(it, &division) => {
                    Is(Role::Batch)
                }
                None | Some(Name) if has_steps || !is_needed => Neither,
                None | Some(Name) if is_list => self.unknown_in_list(it, &division, &jobs, work),
                None | Some(Name) => unknown_in_grid(it, &division, has_gaps),
                _ => Neither,
            };
            let rival =
                self.with(&[Role::Step]).into_iter().find(|&it| self.clash(it, column, &jobs));
            match verdict {
                Is(Role::Step) if rival.is_some() => {
                    if let Some(rival) = rival.filter(|&it| self.given[it].is_none()) {
                        self.ask([(rival, Role::Step), (column, Role::Step)]);
                    }
                }
                Is(role) => self.assign(column, role),
                Either(one, other) => self.ask([(column, one), (column, other)]),
                Neither => {}
            }
            if self.roles[column] == Some(Role::Batch) {
                jobs = division.parts;
            }
        }
        jobs
    }

    /// Whether the column that numbers the steps makes options of rows that the other tells apart.
    fn clash(&self, one: usize, other: usize, jobs: &Groups) -> bool {
        let mut both = [one.min(other), one.max(other)].map(|column| &self.profiles[column]);
        both.sort_by_key(|it| !it.is_numeric);
        let stays = |it: &Profile, rows: &[usize]| it.ids[rows[0]] == it.ids[rows[1]];
        let mut moves = jobs.iter().flat_map(|rows| rows.windows(2));
        both[0].is_numeric && moves.any(|rows| stays(both[0], rows) && !stays(both[1], rows))
    }

    fn division(&self, column: usize, jobs: &Groups, work: &[usize]) -> Division {
        let it = &self.profiles[column];
        let work = Vec::from_iter(work.iter().filter(|&&other| other != column));
        let content = |rows: &Vec<usize>| {
            let cells = rows.iter().cartesian_product(&work);
            Vec::from_iter(
                cells.map(|(&row, &&it)| self.profiles[it].cells[row].map(|it| &it.text)),
            )
        };
        let divided = Vec::from_iter(jobs.iter().map(|rows| it.split(rows.clone())));
        let repeats = divided.iter().all(|parts| parts.iter().map(content).all_equal());
        let parts = divided.concat();
        let is_fine = parts.iter().all(|rows| rows.len() == 1);
        Division {
            parts,
            repeats,
            is_fine,
            is_nested: !it.is_shared_by(jobs),
            counts: it.counts_within(jobs),
        }
    }

    /// A column that is the same in all rows of a product.
    fn undivided(&self, it: &Profile, is_list: bool) -> Verdict {
        let could_count = it.is_whole() && it.most() > 1.0 && it.most() < 100.0 && !it.counts_up();
        match it.heading.meaning {
            Some(Batch) if it.is_numeric && !is_list && it.heading.says(Equipment) => Neither,
            _ if it.heading.stem.contains("count") || it.heading.number.is_some() => Neither,
            Some(Batch) if could_count && !it.is_numbering() => Either(Role::Batches, Role::Batch),
            Some(Batch | Order) => Is(Role::Batch),
            Some(Step) if is_list => Is(Role::Step),
            _ => Neither,
        }
    }

    fn unknown_in_list(
        &self,
        it: &Profile,
        division: &Division,
        jobs: &Groups,
        work: &[usize],
    ) -> Verdict {
        let Division { parts, is_fine, is_nested, counts, .. } = division;
        if *counts || it.names_are(Phrase::names_a_step) {
            return Is(Role::Step);
        }
        if *is_fine {
            let names_steps = it.is_text() && it.follows_position_in(jobs);
            return if names_steps { Is(Role::Step) } else { Neither };
        }
        let is_run = |rows: &Vec<usize>| rows[rows.len() - 1] - rows[0] + 1 == rows.len();
        let are_long = parts.iter().all(|rows| rows.len() > 1);
        if !parts.iter().all(is_run) || it.is_numeric && !(are_long && *is_nested) {
            return Neither;
        }
        let units = work.iter().map(|&it| &self.profiles[it]).find(|it| it.is_text());
        let stem = |row: &usize| Some(Phrase::new(&units?.cells[*row]?.text).stem);
        let have_twins = units
            .is_some_and(|units| !units.names.iter().map(|it| &it.stem).all_equal())
            && parts.iter().all(|rows| rows.iter().map(stem).all_equal());
        let is_merged = it.cells.iter().any(|cell| cell.is_none_or(|cell| cell.is_merged));
        let begin_alike = jobs.iter().map(|rows| it.ids[rows[0]]).all_equal();
        match () {
            () if have_twins || is_merged && begin_alike => Is(Role::Step),
            () if are_long
                && *is_nested
                && (it.is_numeric || it.names_are(Phrase::names_a_product)) =>
            {
                Is(Role::Batch)
            }
            () if are_long => Either(Role::Batch, Role::Step),
            () if begin_alike => Either(Role::Step, Role::Ignore),
            () => Neither,
        }
    }
}

/// Numbers that happen to differ between two equal rows may as well be times.
fn is_label(it: &Profile, division: &Division) -> bool {
    it.is_text() || division.counts || it.is_whole() && it.least() >= 100.0 || !division.is_fine
}

/// "Order" heads the orders of customers as often as the order of steps.
fn order(it: &Profile, division: &Division, is_list: bool, has_gaps: bool) -> Verdict {
    match division {
        Division { repeats: true, .. } => Is(Role::Batch),
        Division { counts: true, .. } if is_list || has_gaps => Is(Role::Step),
        Division { is_fine: true, is_nested, .. } if is_list => match *is_nested && !it.counts_up()
        {
            true => Either(Role::Batch, Role::Step),
            false => Is(Role::Step),
        },
        _ => Is(Role::Batch),
    }
}

/// Where some units cannot do a row, the rows are steps with a choice.
fn unknown_in_grid(it: &Profile, division: &Division, has_gaps: bool) -> Verdict {
    match division {
        Division { is_fine: false, .. } => Neither,
        _ if it.names_are(Phrase::names_a_step) => Is(Role::Step),
        _ if it.is_numeric && !division.counts => Neither,
        Division { is_nested: false, .. } if has_gaps => Is(Role::Step),
        Division { is_nested: true, counts: false, .. } if !has_gaps => Is(Role::Batch),
        _ => Either(Role::Step, Role::Batch),
    }
}
