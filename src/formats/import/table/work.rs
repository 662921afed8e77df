//! Reads the units and times of one row, given the roles of the columns.

use itertools::Itertools;

use super::cells::{choice, mark, route, timed_route, visits};
use super::frame::{Row, Table};
use super::sheet::Cell;
use super::spellings::Names;
use super::time_units::{TimeUnit, mentioned_time_unit, time_unit, without_time_unit};
use super::times::{Times, is_number, split_unit};
use super::units::{self, Headings};
use super::vocabulary::Phrase;
use crate::formats::counted;
use crate::formats::import::Role;
use crate::formats::import::recipes::check_operations;
use crate::scenario::Error;
use crate::time::Ticks;

/// The ways to run one step: positions among the units, each with its time.
pub type Ways = Vec<(usize, Ticks)>;

/// What else people write where a unit cannot do a step.
const IMPOSSIBLE: [&str; 5] = ["x", "×", "inf", "∞", "*"];

pub struct Work<'t, 'a> {
    pub table: &'t Table<'a>,
    pub roles: &'t [Role],
    pub times: Times,
    pub units: Names,
    /// The columns of each unit and its time, in the order of the steps.
    pairs: Vec<(usize, usize)>,
    /// The column of the times, if marks choose the units.
    marked_time: Option<usize>,
    /// For each column, the unit that heads it, and the time unit that the header gives it.
    heads: Vec<(Option<usize>, Option<TimeUnit>)>,
    time_units: Vec<usize>,
    routes: Vec<usize>,
    headings: Headings,
    has_steps: bool,
    /// Among the options of a step, where no cell is empty.
    pub zero_is_impossible: bool,
}

impl<'t, 'a> Work<'t, 'a> {
    pub fn new(table: &'t Table<'a>, roles: &'t [Role], mut times: Times) -> Result<Self, Error> {
        let with =
            |wanted: &[Role]| Vec::from_iter(roles.iter().positions(|it| wanted.contains(it)));
        let (headed, has_steps) = (with(&[Role::TimeOnUnit]), roles.contains(&Role::Step));
        check_operations(headed.len() as u64)?;
        let corner = with(&[Role::Product]).first().and_then(|&it| table.columns[it].heading);
        let usual = corner.filter(|it| Phrase::new(&it.text).meaning.is_some());
        let usual = usual.and_then(|corner| mentioned_time_unit(&corner.text));
        let head = |(column, role): (&super::frame::Column, &Role)| {
            let own = column.heading.and_then(|it| match role {
                Role::TimeOnUnit => without_time_unit(&it.text).1,
                _ => mentioned_time_unit(&it.text),
            });
            let above = column.group.and_then(|it| without_time_unit(&it.text).1);
            (None, own.or(column.measure.and_then(|it| time_unit(&it.text))).or(above).or(usual))
        };
        let (mut heads, mut units) =
            (Vec::from_iter(table.columns.iter().zip(roles).map(head)), Names::default());
        for (position, &column) in with(&[Role::TimeOnUnit, Role::UnitMark]).iter().enumerate() {
            heads[column].0 = Some(units.position(&units::name(table, column, position)));
        }
        let cells = || table.rows.iter().cartesian_product(&headed).map(|(row, &it)| row.value(it));
        let zero_is_impossible = has_steps
            && cells().all(|cell| cell.is_some_and(is_number))
            && cells().flatten().any(|it| it.text == "0");
        let time_units = with(&[Role::TimeUnit]);
        for (row, &(column, cell)) in
            table.rows.iter().flat_map(|row| row.cells.iter().map(move |it| (row, it)))
        {
            if matches!(roles[column], Role::Time | Role::TimeOnUnit | Role::Release | Role::Due)
                && !cell.is_void()
            {
                times.expect(
                    split_unit(&cell.text)
                        .1
                        .or(unit_beside(row, column, &time_units)?)
                        .or(heads[column].1),
                );
            }
        }
        let mut timed = with(&[Role::Time]);
        let no_time = || Error::new("the table marks units, but has no column of times");
        let marked_time = roles.contains(&Role::UnitMark).then(|| timed.pop().ok_or_else(no_time));
        Ok(Self {
            marked_time: marked_time.transpose()?,
            pairs: pairs(table, with(&[Role::Unit, Role::UnitChoice]), timed)?,
            routes: with(&[Role::Route]),
            headings: Headings::new(table, &headed),
            table,
            roles,
            times,
            units,
            heads,
            time_units,
            has_steps,
            zero_is_impossible,
        })
    }

    /// Whether a row holds one step at most, as in a list.
    pub fn has_one_step_a_row(&self) -> bool {
        let single = [Role::Time, Role::UnitAndTime]
            .map(|role| self.roles.iter().filter(|it| **it == role).count());
        self.has_steps || single[0] + single[1] == 1 && !self.roles.contains(&Role::TimeOnUnit)
    }

    pub fn time(&mut self, row: &Row, column: usize, cell: &Cell) -> Result<Ticks, Error> {
        let unit = unit_beside(row, column, &self.time_units)?.or(self.heads[column].1);
        self.times.time(cell, unit)
    }

    /// In the order of the columns, or of the row's route.
    pub fn steps(&mut self, row: &Row) -> Result<Vec<Ways>, Error> {
        let mut steps = Vec::new();
        for (unit, time) in self.pairs.clone() {
            steps.extend(self.pair(row, unit, time)?);
        }
        if let Some(time) = self.marked_time {
            steps.extend(self.marked(row, time)?);
            return Ok(steps);
        }
        if !self.routes.is_empty() && !self.roles.contains(&Role::TimeOnUnit) {
            steps.extend(self.timed_routes(row)?);
            return Ok(steps);
        }
        for (column, cell) in self.in_order(row)? {
            let is_impossible = IMPOSSIBLE.iter().any(|it| cell.text.eq_ignore_ascii_case(it))
                || self.zero_is_impossible && cell.text == "0";
            match (self.roles[column], self.heads[column].0) {
                _ if cell.is_void() || self.has_steps && is_impossible => {}
                (_, Some(unit)) => steps.push(vec![(unit, self.time(row, column, cell)?)]),
                (Role::UnitAndTime, _) => {
                    let fault =
                        || cell.fails("is not a unit with a time").hint("write it like M2 (7)");
                    steps.push(self.ways(row, column, &visits(cell).ok_or_else(fault)?)?);
                }
                _ => {}
            }
        }
        Ok(steps)
    }

    fn ways(&mut self, row: &Row, column: usize, visits: &[(Cell, Cell)]) -> Result<Ways, Error> {
        let way = |(unit, time): &(Cell, Cell)| {
            Ok((self.units.position(&unit.text), self.time(row, column, time)?))
        };
        visits.iter().map(way).collect()
    }

    fn timed_routes(&mut self, row: &Row) -> Result<Vec<Ways>, Error> {
        let mut steps = Vec::new();
        for column in self.routes.clone() {
            let Some(cell) = row.value(column) else { continue };
            let fault =
                || cell.fails("is not a route with times").hint("write it like A (7), B (3)");
            let route = timed_route(cell).or_else(|| Some(vec![visits(cell)?]));
            for step in route.ok_or_else(fault)? {
                steps.push(self.ways(row, column, &step)?);
            }
        }
        Ok(steps)
    }

    fn marked(&mut self, row: &Row, time: usize) -> Result<Option<Ways>, Error> {
        let mut units = Vec::new();
        for &(column, cell) in row.cells.iter().filter(|it| self.roles[it.0] == Role::UnitMark) {
            let fault = || cell.fails("is not a mark").hint("write x, or leave the cell empty");
            if mark(cell).ok_or_else(fault)? {
                units.extend(self.heads[column].0.map(|unit| (unit, cell)));
            }
        }
        match (row.value(time), units.first()) {
            (None, None) => Ok(None),
            (None, Some((_, cell))) => Err(cell.fails("marks a step that has no time")),
            (Some(cell), None) => Err(cell.fails("is the time of a step that marks no unit")),
            (Some(cell), Some(_)) => {
                let time = self.time(row, time, cell)?;
                Ok(Some(units.into_iter().map(|(unit, _)| (unit, time)).collect()))
            }
        }
    }

    fn in_order<'r>(&self, row: &Row<'r>) -> Result<Vec<(usize, &'r Cell)>, Error> {
        let mut stops = Vec::new();
        for cell in self.routes.iter().filter_map(|&column| row.value(column)) {
            let fault = || cell.fails("is not a route through the units that head the columns");
            for column in route(&cell.text, |name| self.headings.find(name)).ok_or_else(fault)? {
                let lacks = || {
                    cell.fails(&format!(
                        "has a stop without a time in cell {}",
                        self.table.address(row, column)
                    ))
                };
                stops.push((column, row.value(column).ok_or_else(lacks)?));
            }
        }
        let on_route: rustc_hash::FxHashSet<usize> = stops.iter().map(|stop| stop.0).collect();
        let is_timed = |it: &&(usize, &Cell)| {
            self.heads[it.0].0.is_some() && !it.1.is_void() && it.1.text != "0"
        };
        match row.cells.iter().filter(is_timed).find(|it| !on_route.contains(&it.0)) {
            _ if stops.is_empty() => Ok(row.cells.clone()),
            Some((_, cell)) => Err(cell.fails("is the time on a unit that the route leaves out")),
            None => Ok(stops),
        }
    }

    fn pair(&mut self, row: &Row, unit: usize, time: usize) -> Result<Option<Ways>, Error> {
        let lacks = |cell: &Cell, noun: &str, column: usize| {
            cell.error(format!(
                "the step has no {noun} in cell {}",
                self.table.address(row, column)
            ))
        };
        let (units, cell) = match (row.value(unit), row.value(time)) {
            (Some(units), Some(time)) => (units, time),
            (None, None) => return Ok(None),
            (None, Some(time)) if time.text == "0" && self.pairs.len() > 1 => return Ok(None),
            (Some(units), None) => return Err(lacks(units, "time", time)),
            (None, Some(time)) => return Err(lacks(time, "unit", unit)),
        };
        let is_choice = self.roles[unit] == Role::UnitChoice;
        let names = if is_choice { choice(&units.text) } else { vec![units.text.clone()] };
        // "7/8" gives each of two units a time of its own.
        let own = Vec::from_iter(cell.text.split(['/', '|', ';']).map(|part| cell.part(part)));
        let mut ways = Ways::new();
        for (position, name) in names.iter().enumerate() {
            let cell =
                if own.len() == names.len() && own.len() > 1 { &own[position] } else { cell };
            ways.push((self.units.position(name), self.time(row, time, cell)?));
        }
        Ok(Some(ways))
    }
}

/// The nearest column of time units to the right of a time, or else the last one.
fn unit_beside(row: &Row, column: usize, time_units: &[usize]) -> Result<Option<TimeUnit>, Error> {
    let beside = time_units.iter().find(|&&it| it > column).or(time_units.last());
    let read = |cell: &Cell| {
        time_unit(&cell.text)
            .ok_or_else(|| cell.fails("is not a unit of time").hint("use s, min, h or d"))
    };
    beside.and_then(|&it| row.value(it)).map(read).transpose()
}

/// Headings such as "Machine 2" set the order, if each has a number.
fn pairs(
    table: &Table,
    mut units: Vec<usize>,
    mut times: Vec<usize>,
) -> Result<Vec<(usize, usize)>, Error> {
    if units.len() != times.len() {
        let (units, times) = (counted(units.len(), "column"), counted(times.len(), "column"));
        let error = Error::new(format!("the table has {units} of units, but {times} of times"));
        return Err(error.hint("each unit needs a time beside it"));
    }
    let number = |&column: &usize| Phrase::new(&table.columns[column].heading?.text).number;
    if units.iter().chain(&times).all(|column| number(column).is_some()) {
        units.sort_by_cached_key(number);
        times.sort_by_cached_key(number);
    }
    Ok(units.into_iter().zip(times).collect())
}
