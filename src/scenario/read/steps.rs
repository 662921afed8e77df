//! Reads a list of steps as it is written, before refinements are expanded.

use std::collections::BTreeMap;

use super::Reader;
use super::field::Field;
use super::operations::Offer;
use super::work::{WORK_KEYS, Work};
use crate::scenario::{Error, limits};
use crate::time::Ticks;

const STEP_KEYS: &[&str] =
    &["options", "operation", "recipe", "name", "after", "min_wait", "max_wait"];

pub struct WrittenStep<'a> {
    pub name: Option<&'a str>,
    pub after: Vec<usize>,
    pub min_wait: Ticks,
    pub max_wait: Option<Ticks>,
    pub ways: Ways<'a>,
}

/// The ways to do a step or a task, of which exactly one is taken.
pub struct Ways<'a> {
    /// What is written on the step itself.
    pub common: Work<'a>,
    /// With `common` already in them.
    pub options: Vec<Work<'a>>,
    /// Positions in `Reader::refinements`.
    pub refinements: Vec<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn steps(&self, owner: Field<'a>) -> Result<Vec<WrittenStep<'a>>, Error> {
        let entries = owner.require("steps")?.filled_list()?;
        if entries.len() > limits::OPERATIONS as usize {
            return Err(
                owner.fails(format!("is past the limit of {} operations", limits::OPERATIONS))
            );
        }
        let mut steps = Vec::new();
        for &entry in &entries {
            steps.push(self.step(entry.table(&[WORK_KEYS, STEP_KEYS])?)?);
        }
        let mut named = BTreeMap::<&str, Vec<usize>>::new();
        for (position, step) in steps.iter().enumerate() {
            step.name.into_iter().for_each(|name| named.entry(name).or_default().push(position));
        }
        for (position, entry) in entries.iter().enumerate() {
            steps[position].after = match entry.get("after") {
                Some(names) => predecessors(names, &named)?,
                None => position.checked_sub(1).into_iter().collect(),
            };
        }
        match on_a_cycle(&steps) {
            Some(step) => Err(entries[step].fails("comes after itself, by way of \"after\"")),
            None => Ok(steps),
        }
    }

    fn step(&self, entry: Field<'a>) -> Result<WrittenStep<'a>, Error> {
        let min_wait = entry.number_or_zero("min_wait")?;
        let max_wait = entry.optional("max_wait", Field::number)?;
        if max_wait.is_some_and(|max_wait| max_wait < min_wait) {
            return Err(entry.require("max_wait")?.fails("is below its \"min_wait\""));
        }
        let ways = self.ways(entry)?;
        let name = entry.optional("name", Field::text)?;
        let name = name.or(entry.get("recipe").and_then(Field::as_text));
        Ok(WrittenStep { name, after: Vec::new(), min_wait, max_wait, ways })
    }

    pub(super) fn ways(&self, entry: Field<'a>) -> Result<Ways<'a>, Error> {
        let mut given = ["options", "operation", "recipe"].into_iter().filter_map(|k| entry.get(k));
        if let (Some(first), Some(second)) = (given.next(), given.next()) {
            return Err(second.fails(format!("cannot stand beside {}", first.describe())));
        }
        let common = self.work(entry)?;
        let mapped = || self.mapping.get(entry.get("name")?.as_text()?).copied();
        let (mut options, mut refinements) = (Vec::new(), Vec::new());
        if let Some(listed) = entry.optional("options", Field::filled_list)? {
            self.count_options(listed.len(), entry)?;
            for option in listed {
                options.push(self.work(option.table(&[WORK_KEYS])?)?);
            }
        } else if let Some(recipe) = entry.get("recipe") {
            self.count_options(1, entry)?;
            refinements.push(self.recipes.resolve(recipe)?);
        } else if let Some(names) = entry.get("operation").or_else(mapped) {
            names.mark_used();
            let offers = self.offered(names)?;
            self.count_options(offers.len(), entry)?;
            for offer in offers {
                match offer {
                    Offer::Work(id) => {
                        let mut work = self.works[id].clone();
                        work.at = entry;
                        options.push(work);
                    }
                    Offer::Refined(refinement) => refinements.push(refinement),
                    Offer::Cleaning => {}
                }
            }
        } else {
            self.count_options(1, entry)?;
            return Ok(Ways { options: vec![common.clone()], common, refinements });
        }
        if refinements.is_empty() {
            check_none_is_overruled(entry, &options)?;
        }
        options.iter_mut().for_each(|option| *option = option.within(&common));
        Ok(Ways { common, options, refinements })
    }

    fn count_options(&self, more: usize, at: Field) -> Result<(), Error> {
        self.options.set(self.options.get() + more);
        if self.options.get() > limits::OPTIONS {
            return Err(at.fails(format!("is past the limit of {} options", limits::OPTIONS)));
        }
        Ok(())
    }
}

/// A unit or time that every option replaces would be dropped in silence.
fn check_none_is_overruled(entry: Field, options: &[Work]) -> Result<(), Error> {
    let unit = entry.get("unit").filter(|_| options.iter().all(|work| work.mode.unit.is_some()));
    let time = entry.get("time").or(entry.get("rate"));
    match unit.or(time.filter(|_| options.iter().all(Work::has_timing))) {
        Some(at) => Err(at.fails("has no effect, as each option or operation has its own")),
        None => Ok(()),
    }
}

fn predecessors(names: Field, named: &BTreeMap<&str, Vec<usize>>) -> Result<Vec<usize>, Error> {
    let position =
        |at: Field| {
            let name = at.text()?;
            let error = |cause| at.error(format!("{} comes after \"{name}\", {cause}", at.owner()));
            match named.get(name).map(Vec::as_slice) {
                Some(&[position]) => Ok(position),
                Some(_) => Err(error("but several steps have that name")),
                None => Err(error("but no step beside it has that name")
                    .suggest(name, named.keys().copied())),
            }
        };
    let mut after = names.one_or_more().into_iter().map(position).collect::<Result<Vec<_>, _>>()?;
    after.sort_unstable();
    after.dedup();
    Ok(after)
}

/// A step that waits for itself, if there is one.
fn on_a_cycle(steps: &[WrittenStep]) -> Option<usize> {
    let (mut on_path, mut seen) = (vec![false; steps.len()], vec![false; steps.len()]);
    for first in 0..steps.len() {
        let mut path = vec![(first, steps[first].after.iter())];
        while let Some((step, earlier)) = path.last_mut() {
            (on_path[*step], seen[*step]) = (true, true);
            match earlier.next() {
                Some(&next) if on_path[next] => return Some(next),
                Some(&next) if seen[next] => {}
                Some(&next) => path.push((next, steps[next].after.iter())),
                None => {
                    on_path[*step] = false;
                    path.pop();
                }
            }
        }
    }
    None
}
