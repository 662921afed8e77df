//! Reads what is asked of the plant: products, tasks, what lies between them, and the objective.

use std::collections::BTreeSet;

use super::expand::{Context, Expansion};
use super::field::Field;
use super::work::WORK_KEYS;
use super::{Reader, check};
use crate::scenario::*;
use crate::time::Decimal;

const PRODUCT_KEYS: &[&str] =
    &["name", "steps", "batches", "release", "due", "weight", "uninterrupted"];
const TASK_KEYS: &[&str] = &["name", "options", "operation", "max_runs"];
const WAIT_KEYS: &[&str] = &["from", "to", "min", "max"];
const CHANGEOVER_KEYS: &[&str] = &["unit", "from", "to", "time"];

impl<'a> Reader<'a> {
    pub(super) fn read_orders(&mut self, root: Field<'a>) -> Result<(), Error> {
        self.read_products(&root.tables("product", &[PRODUCT_KEYS])?)?;
        for entry in root.tables("task", &[TASK_KEYS, WORK_KEYS])? {
            let name = self.loads.declare(entry, Load::Task(self.plant.tasks.next_idx()))?;
            self.plant.tasks.push(self.task(name, entry)?);
        }
        let Plant { products, tasks, continuous, periods, .. } = &self.plant;
        let usual = periods.map_or(Objective::Makespan, |_| Objective::Value);
        if products.is_empty() && tasks.is_empty() && continuous.is_empty() {
            return Err(root.fails("has nothing to make").hint("add a [[product]] with its steps"));
        }
        for entry in root.tables("wait", &[WAIT_KEYS])? {
            self.plant.waits.push(self.wait(entry)?);
        }
        self.read_changeovers(&root.tables("changeover", &[CHANGEOVER_KEYS])?)?;
        let written = root.optional("objective", objective)?;
        self.plant.objective = self.overrides.objective.or(written).unwrap_or(usual);
        self.plant.cost_per_time = root.number_or_zero("cost_per_time")?;
        Ok(())
    }

    fn read_products(&mut self, entries: &[Field<'a>]) -> Result<(), Error> {
        let mut names = Vec::new();
        for (position, &entry) in entries.iter().enumerate() {
            names.push(self.loads.declare(entry, Load::Product(position.into()))?);
        }
        let mut expansion = Expansion::new(self);
        let mut products = Vec::new();
        let mut operations = 0;
        for (name, &entry) in names.into_iter().zip(entries) {
            let fragments = expansion.routes(&self.steps(entry)?, Context::default())?;
            let batches = entry.optional("batches", |at| at.count(1, limits::OPERATIONS))?;
            let batches = self.overrides.batches.or(batches).unwrap_or(1);
            let steps = fragments.iter().map(|fragment| fragment.route.steps.len() as u64).max();
            operations += u64::from(batches) * steps.unwrap_or(0);
            if operations > limits::OPERATIONS.into() {
                let excess =
                    format!("takes the plant past the limit of {} operations", limits::OPERATIONS);
                return Err(entry.fails(excess));
            }
            fragments.iter().try_for_each(|fragment| check::route(&self.plant, fragment))?;
            products.push(Product {
                name,
                batches,
                release: entry.number_or_zero("release")?,
                due: entry.optional("due", Field::number)?,
                weight: entry.optional("weight", Field::number)?.unwrap_or(Decimal::ONE),
                uninterrupted: entry.optional("uninterrupted", Field::flag)?.unwrap_or(false),
                routes: fragments.into_iter().map(|fragment| fragment.route).collect(),
            });
        }
        self.plant.products = products.into();
        Ok(())
    }

    fn task(&self, name: String, entry: Field<'a>) -> Result<Task, Error> {
        let ways = self.ways(entry)?;
        let options = ways.options.into_iter().map(|work| work.finish(&self.plant, false));
        let options = options.collect::<Result<Vec<_>, _>>()?;
        let holds_on = |mode: &Mode| !mode.fills.is_empty() || !mode.empties.is_empty();
        if !ways.refinements.is_empty() || options.iter().any(holds_on) {
            let error = entry.fails("runs an operation that has steps, fills or empties");
            return Err(error.hint("such an operation needs a batch: make it a step of a product"));
        }
        if let Some(at) = entry.get("transfer") {
            return Err(at.fails("has no effect, as a task leaves its unit at its end"));
        }
        let max_runs = entry.optional("max_runs", |at| at.count(0, limits::OPERATIONS))?;
        Ok(Task { name, options, max_runs })
    }

    fn wait(&self, entry: Field) -> Result<Wait, Error> {
        let tasks = |key| {
            let at = entry.require(key)?;
            let task = |load| match load {
                Load::Task(task) => Ok(task),
                Load::Product(_) => {
                    Err(at.fails("names a product, whose steps have their own waits"))
                }
            };
            let loads = self.loads.resolve_all(entry, key)?;
            if loads.is_empty() {
                Err(at.fails("is empty"))
            } else {
                loads.into_iter().map(task).collect()
            }
        };
        let (min, max) = (entry.number_or_zero("min")?, entry.optional("max", Field::number)?);
        if max.is_some_and(|max| max < min) {
            return Err(entry.require("max")?.fails("is below its \"min\""));
        }
        Ok(Wait { from: tasks("from")?, to: tasks("to")?, min, max })
    }

    fn read_changeovers(&mut self, entries: &[Field]) -> Result<(), Error> {
        let mut listed = BTreeSet::new();
        for &entry in entries {
            let unit = self.units.resolve(entry.require("unit")?)?;
            let from = entry.optional("from", |at| self.loads.resolve(at))?;
            let to = self.loads.resolve(entry.require("to")?)?;
            let time = entry.require("time")?.number()?;
            if !listed.insert((unit, from, to)) {
                return Err(entry.fails("has the same unit, \"from\" and \"to\" as an earlier one"));
            }
            if !time.is_zero() {
                self.plant.units[unit].changeovers.insert((from, to), time);
            }
        }
        Ok(())
    }
}

fn objective(at: Field) -> Result<Objective, Error> {
    let (text, names) = (at.text()?, Objective::every().map(Objective::name).collect::<Vec<_>>());
    let named = |objective: &Objective| objective.name().eq_ignore_ascii_case(text.trim());
    Objective::every().find(named).ok_or_else(|| {
        at.error(format!("the objective \"{text}\" is none of {}", names.join(", ")))
            .suggest(text, names)
    })
}
