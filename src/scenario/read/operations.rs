//! Reads what the plant offers, the recipes, and the mapping between the two.

use super::Reader;
use super::field::Field;
use super::steps::WrittenStep;
use super::work::WORK_KEYS;
use crate::scenario::*;

const OPERATION_KEYS: &[&str] = &["name", "open", "closed", "fills", "empties", "cleans", "steps"];
const REFINEMENT_KEYS: &[&str] = &["name", "steps"];

/// What the name of an operation stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Offer {
    Work(OperationId),
    Cleaning,
    /// A position in `Reader::refinements`.
    Refined(usize),
}

/// A recipe or a refined operation: both are a named list of steps.
pub struct Refinement<'a> {
    pub at: Field<'a>,
    pub name: &'a str,
    pub steps: Vec<WrittenStep<'a>>,
}

impl<'a> Reader<'a> {
    pub(super) fn read_operations_and_recipes(&mut self, root: Field<'a>) -> Result<(), Error> {
        // Refinements may name each other in any order, so their steps are read last.
        let mut refinements = root.tables("recipe", &[REFINEMENT_KEYS])?;
        for (position, &entry) in refinements.iter().enumerate() {
            self.recipes.declare(entry, position)?;
        }
        for entry in root.tables("operation", &[OPERATION_KEYS, WORK_KEYS])? {
            if entry.get("steps").is_some() {
                let hint = "an operation with steps has only a name; move the key to its steps";
                entry.table(&[REFINEMENT_KEYS]).map_err(|error| error.hint(hint))?;
                self.offers.declare(entry, Offer::Refined(refinements.len()))?;
                refinements.push(entry);
            } else {
                self.read_operation(entry)?;
            }
        }
        for (step, operations) in root.optional("mapping", Field::entries)?.unwrap_or_default() {
            self.offered(operations)?;
            self.mapping.insert(step, operations);
        }
        for entry in refinements {
            let (name, steps) = (entry.require("name")?.text()?, self.steps(entry)?);
            self.refinements.push(Refinement { at: entry, name, steps });
        }
        Ok(())
    }

    /// The operations that a step or a task may choose from.
    pub(super) fn offered(&self, names: Field) -> Result<Vec<Offer>, Error> {
        let offer = |at: Field| match self.offers.resolve(at)? {
            Offer::Cleaning => Err(at.fails("is a cleaning, which runs by itself when it is due")),
            offer => Ok(offer),
        };
        let offers = names.one_or_more().into_iter().map(offer).collect::<Result<Vec<_>, _>>()?;
        if offers.is_empty() { Err(names.fails("is empty")) } else { Ok(offers) }
    }

    fn read_operation(&mut self, entry: Field<'a>) -> Result<(), Error> {
        let id = self.plant.operations.next_idx();
        if id.index() >= limits::CONFLICT_SETS {
            return Err(entry.fails(format!("is past the limit of {} operations", id.index())));
        }
        let cleans = entry.optional("cleans", |at| self.units.resolve(at))?;
        let name =
            self.offers.declare(entry, cleans.map_or(Offer::Work(id), |_| Offer::Cleaning))?;
        let mut work = self.work(entry)?;
        work.mode.operation = Some(id);
        work.mode.fills = self.units.resolve_all(entry, "fills")?;
        work.mode.empties = self.units.resolve_all(entry, "empties")?;

        let mode = &work.mode;
        let held = mode.unit.iter().chain(&mode.uses).chain(&mode.fills).chain(&mode.empties);
        let devices = held.chain(&cleans).copied().collect();
        let (open, closed) = (self.valves(entry, "open")?, self.valves(entry, "closed")?);
        if let Some(&valve) = open.iter().find(|valve| closed.contains(valve)) {
            let valve = &self.plant.valves[valve];
            return Err(entry.fails(format!("needs the valve \"{valve}\" both open and closed")));
        }
        if let Some(unit) = cleans {
            if let Some(at) = ["unit", "fills", "empties"].iter().find_map(|key| entry.get(key)) {
                return Err(at.fails("does not fit a cleaning, which handles no batch"));
            }
            let mut mode = work.clone().finish(&self.plant, false)?;
            mode.uses.retain(|&other| other != unit);
            self.plant.cleanings.push(Cleaning { name: name.clone(), unit, mode });
        }
        self.plant.operations.push(NamedOperation { name, open, closed, devices });
        self.works.push(work);
        Ok(())
    }

    fn valves(&mut self, entry: Field<'a>, key: &str) -> Result<Vec<ValveId>, Error> {
        let listed = entry.get(key).map(Field::one_or_more).unwrap_or_default();
        let known = |at: Field<'a>| {
            let name = at.text()?;
            Ok(*self.valves.entry(name).or_insert_with(|| self.plant.valves.push(name.to_owned())))
        };
        listed.into_iter().map(known).collect()
    }
}
