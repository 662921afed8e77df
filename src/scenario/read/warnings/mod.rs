//! Finds the keys that do not change the problem, and says how to make each count.

mod objective;
mod storage;
#[cfg(test)]
mod tests;
mod unused;

use super::Overrides;
use super::field::Field;
use crate::scenario::{DrawnNet, Plant, Speed, Warning};

/// The top of a valid scenario, and the warnings about it so far.
struct Review<'a> {
    root: Field<'a>,
    warnings: Vec<Warning>,
}

pub fn of_plant(plant: &Plant, root: Field, overrides: Overrides) -> Vec<Warning> {
    let mut review = Review { root, warnings: Vec::new() };
    review.objective(plant, overrides);
    review.unused(plant, overrides);
    review.storage(plant, overrides);
    review.speeds("continuous", plant.continuous.iter().map(|unit| Some(unit.speed)));
    review.experiment(plant);
    review.warnings
}

pub fn of_net(net: &DrawnNet, root: Field) -> Vec<Warning> {
    let mut review = Review { root, warnings: Vec::new() };
    let mut is_fed = vec![false; net.places.len()];
    for transition in &net.transitions {
        transition.arcs()[1].iter().for_each(|&(place, _)| is_fed[place] = true);
    }
    let unfed = review.tables_where("place", |place| !is_fed[place]);
    let cause = "no transition puts anything there";
    let hint = "add an arc; the tokens that are there at the start are delayed by \"release\"";
    review.warn(set(&unfed, "delay"), cause, hint);
    review.warn(written(&unfed, "capacity"), cause, "add an arc into the place");
    let empty = review.tables_where("place", |place| net.places[place].tokens == 0);
    let hint = "give the place \"tokens\"; those that arrive later wait for its \"delay\"";
    review.warn(set(&empty, "release"), "no tokens are there at the start", hint);
    review.speeds("transition", net.transitions.iter().map(|transition| transition.speed));
    review.warnings
}

impl<'a> Review<'a> {
    /// One warning for all `fields`, at the first of them.
    fn warn(&mut self, fields: impl IntoIterator<Item = Field<'a>>, cause: &str, hint: &str) {
        let mut fields = fields.into_iter();
        let Some(first) = fields.next() else { return };
        let warning = match fields.count() {
            0 => first.fails(format!("has no effect, as {cause}")),
            more => first.fails(format!("and {more} more have no effect, as {cause}")),
        };
        self.warnings.push(warning.hint(hint));
    }

    fn tables(&self, key: &str) -> Vec<Field<'a>> {
        self.root.get(key).and_then(Field::as_list).unwrap_or_default()
    }

    /// Chosen by their positions, which are the ids of what they describe.
    fn tables_where(&self, key: &str, keep: impl Fn(usize) -> bool) -> Vec<Field<'a>> {
        let tables = self.tables(key).into_iter().enumerate();
        tables.filter(|&(position, _)| keep(position)).map(|(_, table)| table).collect()
    }

    /// The steps, options, operations and tasks that can run.
    fn work(&self) -> Vec<Field<'a>> {
        let offered = ["recipe", "operation"].into_iter().flat_map(|key| self.tables(key));
        let mut work = [self.tables("product"), self.tables("task")].concat();
        work.extend(offered.filter(|table| table.is_used()));
        for key in ["steps", "options"] {
            let inner = work.iter().filter_map(|table| table.get(key)?.as_list()).flatten();
            work.extend(inner.collect::<Vec<_>>());
        }
        work
    }

    fn speeds(&mut self, key: &str, speeds: impl Iterator<Item = Option<Speed>>) {
        let varies: Vec<bool> = speeds.map(|it| it.is_some_and(|it| !it.is_fixed())).collect();
        let hint = "give a continuous unit or transition a range, as in rate = [0, 6]";
        let fixed = self.tables_where(key, |position| !varies[position]);
        self.warn(written(&fixed, "given_rate"), "the rate is fixed", hint);
        if !varies.contains(&true) {
            self.warn(set(&[self.root], "rate_penalty"), "no rate can change", hint);
        }
    }

    fn experiment(&mut self, plant: &Plant) {
        let top = [self.root];
        if plant.periods.is_some() {
            let keys = ["event", "noise", "seed", "output", "input"];
            let cause = "a plant with a horizon cannot be controlled";
            for key in keys {
                self.warn(set(&top, key), cause, "remove the horizon");
            }
        } else if set(&top, "noise").is_empty() {
            self.warn(set(&top, "seed"), "there is no noise to draw", "add noise = 0.1");
        }
    }
}

fn written<'a>(tables: &[Field<'a>], key: &str) -> Vec<Field<'a>> {
    tables.iter().filter_map(|table| table.get(key)).collect()
}

/// Without those that only spell out a default of 0, false or nothing.
fn set<'a>(tables: &[Field<'a>], key: &str) -> Vec<Field<'a>> {
    let mut fields = written(tables, key);
    fields.retain(|field| !field.is_nothing());
    fields
}
