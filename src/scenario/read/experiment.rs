//! Reads noise, events, and the channels of a valve board.

use std::collections::BTreeSet;

use super::Reader;
use super::field::Field;
use crate::scenario::*;
use crate::time::Decimal;

/// Each of these makes a kind of event, and may have a further key.
const EVENT_KINDS: [(&str, &[&str]); 5] = [
    ("operation", &["time"]),
    ("rush", &["batches"]),
    ("fail", &[]),
    ("misread", &[]),
    ("repair", &[]),
];
const EVENT_KEYS: &[&str] =
    &["at", "operation", "time", "rush", "batches", "fail", "misread", "repair"];
const WIRE_KEYS: &[&str] = &["channel", "inverted"];

impl Reader<'_> {
    pub(super) fn experiment(&self, root: Field) -> Result<Experiment, Error> {
        let needs_names = root.get("event").or(root.get("input")).is_some();
        let timed = if needs_names { self.plant.timed_work() } else { BTreeSet::new() };
        let (mut events, mut rushed) = (Vec::new(), Vec::new());
        for entry in root.tables("event", &[EVENT_KEYS])? {
            let event = self.event(entry, &timed)?;
            if let Event::Rush(product, batches) = event {
                rushed.push((product, batches));
                let excess = self.plant.excess_of(rushed.iter().copied());
                excess.map_or(Ok(()), |excess| Err(entry.fails(excess)))?;
            }
            events.push((entry.require("at")?.number()?, event));
        }
        events.sort_by_key(|&(time, _)| time);
        let outputs = root.tables("output", &[WIRE_KEYS, &["valve", "unit"]])?;
        let inputs = root.tables("input", &[WIRE_KEYS, &["operation"]])?;
        let mut channels = BTreeSet::new();
        for &entry in &outputs {
            if !channels.insert(channel(entry)?) {
                return Err(entry.fails("has the same channel as an earlier one"));
            }
        }
        let output = |&entry: &Field| wire(entry, self.output(entry)?);
        let input = |&entry: &Field| wire(entry, work(entry.require("operation")?, &timed)?);
        Ok(Experiment {
            noise: root.optional("noise", noise)?.unwrap_or_default(),
            seed: root.optional("seed", |at| at.count(0, limits::TOKENS))?.unwrap_or(0),
            events,
            outputs: outputs.iter().map(output).collect::<Result<_, _>>()?,
            inputs: inputs.iter().map(input).collect::<Result<_, _>>()?,
            piping: self.piping(root)?,
        })
    }

    fn event(&self, entry: Field, timed: &BTreeSet<String>) -> Result<Event, Error> {
        let hint = "an event has one of the keys operation, rush, fail, misread and repair";
        let mut kinds = EVENT_KINDS.iter().filter(|(key, _)| entry.get(key).is_some());
        let &(kind, further) =
            kinds.next().ok_or_else(|| entry.fails("does not say what happens").hint(hint))?;
        if let Some((other, _)) = kinds.next() {
            return Err(entry.fails(format!("has both \"{kind}\" and \"{other}\"")).hint(hint));
        }
        let at = entry.table(&[&["at", kind], further])?.require(kind)?;
        Ok(match kind {
            "operation" => Event::Retime(work(at, timed)?, entry.require("time")?.number()?),
            "rush" => {
                let Load::Product(product) = self.loads.resolve(at)? else {
                    return Err(at.fails("names a task, which has no batches"));
                };
                let batches = entry.optional("batches", |at| at.count(1, limits::OPERATIONS))?;
                Event::Rush(product, batches.unwrap_or(1))
            }
            "fail" => Event::Fail(self.device(at)?),
            "misread" => Event::Misread(self.units.resolve(at)?),
            _ => Event::Repair(self.device(at)?),
        })
    }

    fn device(&self, at: Field) -> Result<Device, Error> {
        let name = at.text()?;
        match (self.units.get(name), self.valves.get(name)) {
            (Some(_), Some(_)) => Err(at.fails("names both a unit and a valve").hint("rename one")),
            (Some(unit), None) => Ok(Device::Unit(unit)),
            (None, Some(&valve)) => Ok(Device::Valve(valve)),
            (None, None) => Err(at
                .fails(format!("names \"{name}\", which is neither a unit nor a valve"))
                .suggest(name, self.units.all().chain(self.valves.keys().copied()))),
        }
    }

    fn output(&self, entry: Field) -> Result<Device, Error> {
        match (entry.get("valve"), entry.get("unit")) {
            (None, Some(at)) => self.units.resolve(at).map(Device::Unit),
            (Some(at), None) => self.valve(at).map(Device::Valve),
            _ => Err(entry.fails("needs either a \"valve\" or a \"unit\"")),
        }
    }

    pub(super) fn valve(&self, at: Field) -> Result<ValveId, Error> {
        let name = at.text()?;
        self.valves.get(name).copied().ok_or_else(|| {
            at.fails(format!("names \"{name}\", which no operation opens or closes"))
                .suggest(name, self.valves.keys().copied())
        })
    }
}

fn noise(at: Field) -> Result<Decimal, Error> {
    Some(at.number()?).filter(|&share| share < Decimal::ONE).ok_or_else(|| {
        at.fails("must be below 1").hint("0.1 makes each duration up to 10% longer or shorter")
    })
}

fn work(at: Field, timed: &BTreeSet<String>) -> Result<String, Error> {
    let name = at.text()?;
    timed.get(name).cloned().ok_or_else(|| {
        at.fails(format!("names \"{name}\", and no work with a fixed time has that name"))
            .suggest(name, timed.iter().map(String::as_str))
    })
}

fn channel(entry: Field) -> Result<u16, Error> {
    Ok(entry.require("channel")?.count(0, limits::LAST_CHANNEL.into())? as u16)
}

fn wire<T>(entry: Field, to: T) -> Result<Wire<T>, Error> {
    let inverted = entry.optional("inverted", Field::flag)?.unwrap_or(false);
    Ok(Wire { to, channel: channel(entry)?, inverted })
}
