//! Reads what each valve connects.

use std::collections::BTreeSet;

use super::Reader;
use super::field::Field;
use super::names::Names;
use crate::scenario::*;

impl Reader<'_> {
    pub(super) fn piping(&self, root: Field) -> Result<Piping, Error> {
        let (mut piping, mut junctions) = (Piping::default(), Names::new("junction"));
        for entry in root.tables("junction", &[&["name"]])? {
            let name = junctions.declare(entry, piping.junctions.len())?;
            if self.units.get(&name).is_some() || self.tanks.get(&name).is_some() {
                return Err(entry.fails("has the name of a unit or a tank").hint("rename it"));
            }
            piping.junctions.push(name);
        }
        let mut piped = BTreeSet::new();
        for entry in root.tables("valve", &[&["name", "from", "to"]])? {
            let valve = self.valve(entry.require("name")?)?;
            let end = |key| entry.optional(key, |at| self.pipe_end(at, &junctions));
            let (from, to) = (end("from")?, end("to")?);
            if !piped.insert(valve) {
                return Err(entry.fails("is listed twice"));
            }
            if from.is_some() && from == to {
                return Err(entry.fails("has the same \"from\" and \"to\""));
            }
            piping.pipes.push(Pipe { valve, from, to });
        }
        Ok(piping)
    }

    fn pipe_end(&self, at: Field, junctions: &Names<usize>) -> Result<PipeEnd, Error> {
        let name = at.text()?;
        let end = (self.units.get(name).map(PipeEnd::Unit))
            .or(self.tanks.get(name).map(PipeEnd::Tank))
            .or(junctions.get(name).map(PipeEnd::Junction));
        end.ok_or_else(|| {
            let known: Vec<String> = (self.units.all().map(str::to_owned))
                .chain(self.tanks.all().map(str::to_owned))
                .chain(junctions.all().map(str::to_owned))
                .collect();
            at.fails(format!("names \"{name}\", which is no unit, tank or junction"))
                .suggest(name, known.iter().map(String::as_str))
        })
    }
}
