//! Reads tanks, units, resources, materials and rates.

use std::str::FromStr;

use super::field::Field;
use super::{Reader, hybrid};
use crate::scenario::*;
use crate::time::Ticks;

const POOL_KEYS: &[&str] = &["name", "count"];
const UNIT_KEYS: &[&str] = &["name", "storage", "transfer", "down", "clean_after", "clean_time"];
const MATERIAL_KEYS: &[&str] = &["name", "initial", "capacity", "demand"];
const HORIZON_KEYS: &[&str] = &["price", "feed"];
const RATE_KEYS: &[&str] = &["name", "min", "max"];
const POLICIES: [&str; 3] = ["unlimited", "none", "zero-wait"];

/// A unit's storage as the user names it. It parses from "none", "2" and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoragePolicy {
    Unlimited,
    Tanks(u32),
    ZeroWait,
}

impl FromStr for StoragePolicy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().to_lowercase().as_str() {
            "unlimited" => Ok(Self::Unlimited),
            "none" => Ok(Self::Tanks(0)),
            "zero-wait" => Ok(Self::ZeroWait),
            count => (count.parse().ok().filter(|&count| count <= limits::TOKENS))
                .map(Self::Tanks)
                .ok_or_else(|| {
                    Error::new("a storage is unlimited, none, zero-wait or a number of tanks")
                        .suggest(text, POLICIES)
                }),
        }
    }
}

impl<'a> Reader<'a> {
    pub(super) fn read_equipment(&mut self, root: Field<'a>) -> Result<(), Error> {
        for entry in root.tables("tank", &[POOL_KEYS])? {
            let name = self.tanks.declare(entry, self.plant.tanks.next_idx())?;
            if name.parse::<StoragePolicy>().is_ok() {
                return Err(entry.require("name")?.fails("already has a meaning as a storage"));
            }
            self.plant.tanks.push(pool(name, entry)?);
        }
        for entry in root.tables("unit", &[UNIT_KEYS])? {
            self.read_unit(entry)?;
        }
        for entry in root.tables("resource", &[POOL_KEYS])? {
            let name = self.resources.declare(entry, self.plant.resources.next_idx())?;
            if self.units.get(&name).is_some() {
                return Err(entry.require("name")?.fails("is already the name of a unit"));
            }
            self.plant.resources.push(pool(name, entry)?);
        }
        for entry in root.tables("material", &[MATERIAL_KEYS, HORIZON_KEYS])? {
            if self.plant.periods.is_none() {
                hybrid::refuse_without_horizon(entry, HORIZON_KEYS)?;
            }
            let name = self.materials.declare(entry, self.plant.materials.next_idx())?;
            self.plant.materials.push(material(name, entry)?);
        }
        for entry in root.tables("rate", &[RATE_KEYS])? {
            let name = self.rates.declare(entry, self.plant.rates.next_idx())?;
            self.plant.rates.push(rate(name, entry)?);
        }
        Ok(())
    }

    fn read_unit(&mut self, entry: Field<'a>) -> Result<(), Error> {
        let id = self.plant.units.next_idx();
        let name = self.units.declare(entry, id)?;
        if let Some(time) = entry.optional("clean_time", Field::number)? {
            let mode = Mode { duration: Duration::Fixed(time), ..Mode::default() };
            self.plant.cleanings.push(Cleaning { name: format!("clean {name}"), unit: id, mode });
        }
        let unit = Unit {
            storage: self.storage(entry, &name)?,
            transfer: entry.number_or_zero("transfer")?,
            down: entry.optional("down", windows)?.unwrap_or_default(),
            clean_after: entry.optional("clean_after", |at| at.count(1, limits::USES))?,
            changeovers: Default::default(),
            name,
        };
        self.plant.units.push(unit);
        Ok(())
    }

    fn storage(&mut self, entry: Field, unit: &str) -> Result<Storage, Error> {
        let shared = entry.get("storage").and_then(|at| self.tanks.get(at.as_text()?));
        let written = match shared {
            Some(_) => None,
            None => entry.optional("storage", |at| self.policy(at))?,
        };
        Ok(match self.overrides.storage.or(written) {
            None => shared.map_or(Storage::Unlimited, Storage::Tanks),
            Some(StoragePolicy::Unlimited) => Storage::Unlimited,
            Some(StoragePolicy::ZeroWait) => Storage::ZeroWait,
            Some(StoragePolicy::Tanks(0)) => Storage::None,
            Some(StoragePolicy::Tanks(count)) => {
                let name = format!("tank after {unit}");
                Storage::Tanks(self.plant.tanks.push(Pool { name, count }))
            }
        })
    }

    fn policy(&self, at: Field) -> Result<StoragePolicy, Error> {
        let Some(text) = at.as_text() else {
            return at.count(0, limits::TOKENS).map(StoragePolicy::Tanks);
        };
        text.parse().map_err(|_| {
            at.error(format!("{} has the unknown storage \"{text}\"", at.owner()))
                .hint("use \"unlimited\", \"none\", \"zero-wait\", a number of tanks or a tank's name")
                .suggest(text, POLICIES.into_iter().chain(self.tanks.all()))
        })
    }
}

fn pool(name: String, entry: Field) -> Result<Pool, Error> {
    let count = entry.optional("count", |at| at.count(1, limits::TOKENS))?;
    Ok(Pool { name, count: count.unwrap_or(1) })
}

fn material(name: String, entry: Field) -> Result<Material, Error> {
    let Level { initial, capacity, demand, price } = hybrid::level(entry, "initial")?;
    Ok(Material { name, initial, capacity, demand, price, feed: entry.number_or_zero("feed")? })
}

fn rate(name: String, entry: Field) -> Result<Rate, Error> {
    let (min, max) = (entry.require("min")?.positive()?, entry.require("max")?.positive()?);
    if min > max {
        return Err(entry.require("max")?.fails(format!("is below its \"min\" of {min}")));
    }
    Ok(Rate { name, min, max })
}

/// Windows in time order, with those that overlap or touch made one.
fn windows(at: Field) -> Result<Vec<(Ticks, Ticks)>, Error> {
    let listed = at.list()?;
    let is_single = listed.first().is_some_and(|first| first.as_list().is_none());
    let read = |window: Field| match window.interval()? {
        (from, to) if from == to => Err(window.fails("has no length")),
        interval => Ok(interval),
    };
    let listed = if is_single { vec![at] } else { listed };
    let mut windows = listed.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
    windows.sort();
    windows.dedup_by(|later, earlier| {
        let touches = later.0 <= earlier.1;
        if touches {
            earlier.1 = earlier.1.max(later.1);
        }
        touches
    });
    Ok(windows)
}
