//! The keys that describe work, which steps, options, operations and tasks all share.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use super::Reader;
use super::field::Field;
use crate::scenario::*;
use crate::time::{Decimal, Ticks};

pub const WORK_KEYS: &[&str] = &[
    "unit",
    "time",
    "amount",
    "rate",
    "uses",
    "takes",
    "gives",
    "transfer",
    "cost",
    "cost_per_time",
    "cost_per_rate",
];

/// A mode that may still lack what an enclosing step will supply.
#[derive(Clone)]
pub struct Work<'a> {
    pub at: Field<'a>,
    timing: Option<Timing>,
    amount: Option<Decimal>,
    transfer: Option<Ticks>,
    /// Where its unit, timing, amount and transfer are written, and its operation if it is one.
    sources: [Option<Field<'a>>; 5],
    /// All but its duration and transfer.
    pub mode: Mode,
}

#[derive(Clone, Copy)]
enum Timing {
    Time(Duration),
    FixedRate(Decimal),
    ChosenRate(RateId),
}

impl<'a> Reader<'a> {
    pub(super) fn work(&self, at: Field<'a>) -> Result<Work<'a>, Error> {
        let mut mode = Mode {
            unit: at.optional("unit", |unit| self.units.resolve(unit))?,
            takes: self.amounts(at, "takes")?,
            gives: self.amounts(at, "gives")?,
            cost: at.number_or_zero("cost")?,
            cost_per_time: at.number_or_zero("cost_per_time")?,
            cost_per_rate: at.number_or_zero("cost_per_rate")?,
            ..Mode::default()
        };
        for (name, count, at) in at.optional("uses", |at| at.counted_names(1))?.unwrap_or_default()
        {
            match (self.units.get(name), self.resources.get(name)) {
                (Some(unit), _) if count == 1 => mode.uses.push(unit),
                (Some(_), _) => return Err(at.fails("must be 1, as it is a unit")),
                (_, Some(resource)) => mode.resources.push((resource, count)),
                _ => {
                    let known = self.units.all().chain(self.resources.all());
                    return Err(self.resources.unknown(name, at).suggest(name, known));
                }
            }
        }
        let timing = at.get("time").or(at.get("rate"));
        Ok(Work {
            at,
            sources: [at.get("unit"), timing, at.get("amount"), at.get("transfer"), Some(at)],
            timing: self.timing(at)?,
            amount: at.optional("amount", Field::number)?,
            transfer: at.optional("transfer", Field::number)?,
            mode,
        })
    }

    pub(super) fn amounts(
        &self,
        at: Field,
        key: &str,
    ) -> Result<Vec<(MaterialId, Decimal)>, Error> {
        let entries = at.optional(key, Field::entries)?.unwrap_or_default();
        let read =
            |(name, at): (_, Field)| Ok((self.materials.resolve_name(name, at)?, at.positive()?));
        entries.into_iter().map(read).collect()
    }

    fn timing(&self, at: Field) -> Result<Option<Timing>, Error> {
        let Some(time) = at.get("time") else {
            return at.optional("rate", |rate| match rate.as_text() {
                Some(_) => self.rates.resolve(rate).map(Timing::ChosenRate),
                None => rate.positive().map(Timing::FixedRate),
            });
        };
        if let Some(other) = at.get("rate").or(at.get("amount")) {
            let hint = "give either a time, or an amount and a rate";
            return Err(other.fails("cannot stand beside a \"time\"").hint(hint));
        }
        let duration = match time.as_list().map(|_| time.interval()).transpose()? {
            Some((shortest, longest)) if shortest < longest => Duration::Range(shortest, longest),
            Some((only, _)) => Duration::Fixed(only),
            None => Duration::Fixed(time.number()?),
        };
        Ok(Some(Timing::Time(duration)))
    }
}

impl<'a> Work<'a> {
    pub fn has_timing(&self) -> bool {
        self.timing.is_some()
    }

    /// This work as part of `outer`: needs and costs add up, and for the rest its own value wins.
    pub fn within(&self, outer: &Self) -> Self {
        let (own, more) = (&self.mode, &outer.mode);
        let mode = Mode {
            unit: own.unit.or(more.unit),
            uses: [&own.uses[..], &more.uses].concat(),
            resources: [&own.resources[..], &more.resources].concat(),
            takes: [&own.takes[..], &more.takes].concat(),
            gives: [&own.gives[..], &more.gives].concat(),
            cost: own.cost + more.cost,
            cost_per_time: own.cost_per_time + more.cost_per_time,
            cost_per_rate: own.cost_per_rate + more.cost_per_rate,
            ..own.clone()
        };
        Self {
            at: self.at,
            sources: std::array::from_fn(|it| self.sources[it].or(outer.sources[it])),
            timing: self.timing.or(outer.timing),
            amount: self.amount.or(outer.amount),
            transfer: self.transfer.or(outer.transfer),
            mode,
        }
    }

    /// The mode, once nothing more encloses this work. `goes_on` if another step follows it.
    pub fn finish(self, plant: &Plant, goes_on: bool) -> Result<Mode, Error> {
        let [unit, timing, amount, transfer, table] = self.sources;
        let amount = amount.filter(|_| !matches!(self.timing, Some(Timing::Time(_))));
        let transfer = transfer.filter(|_| goes_on && unit.is_some());
        [unit, timing, amount, transfer, table].into_iter().flatten().for_each(Field::mark_used);
        let duration = self.duration(plant)?;
        let Self { at, transfer, timing, mut mode, .. } = self;
        mode.duration = duration;
        mode.transfer =
            mode.unit.map_or(Ticks::ZERO, |u| transfer.unwrap_or(plant.units[u].transfer));
        if mode.unit.is_none() && at.get("transfer").is_some() {
            return Err(at.fails("has a transfer time, but no unit to move the batch out of"));
        }
        match (timing, duration) {
            (_, Duration::Paced { .. }) => {}
            _ if mode.cost_per_rate.is_zero() => {}
            (Some(Timing::FixedRate(rate)), _) => {
                mode.cost += (std::mem::take(&mut mode.cost_per_rate) * rate).floor();
            }
            _ => return Err(at.fails("has a \"cost_per_rate\", but no rate")),
        }
        mode.uses.sort();
        mode.uses.dedup();
        mode.takes = totals(mode.takes);
        mode.gives = totals(mode.gives);
        let counts = mode.resources.iter().map(|&(resource, count)| (resource, u64::from(count)));
        let capped = |(resource, count)| (resource, u32::try_from(count).unwrap_or(u32::MAX));
        mode.resources = totals(counts).into_iter().map(capped).collect();
        check_units(&mode, plant, at)?;
        Ok(mode)
    }

    fn duration(&self, plant: &Plant) -> Result<Duration, Error> {
        let lacks = |what| self.at.fails(format!("has no {what}"));
        let (amount, slowest) = match (self.timing, self.amount) {
            (Some(Timing::Time(duration)), _) => return Ok(duration),
            (None, None) => return Err(lacks("\"time\"")),
            (None, Some(_)) => return Err(lacks("\"rate\" for its amount")),
            (Some(_), None) => return Err(lacks("\"amount\" for its rate")),
            (Some(Timing::FixedRate(rate)), Some(amount)) => (amount, rate),
            (Some(Timing::ChosenRate(rate)), Some(amount)) => (amount, plant.rates[rate].min),
        };
        let longest = amount.divided_by(slowest).1;
        if longest > limits::NUMBER {
            return Err(self
                .at
                .fails(format!("can take longer than the limit of {}", limits::NUMBER)));
        }
        Ok(match self.timing {
            Some(Timing::ChosenRate(rate)) => Duration::Paced { amount, rate },
            _ => Duration::Fixed(longest),
        })
    }
}

fn check_units(mode: &Mode, plant: &Plant, at: Field) -> Result<(), Error> {
    let mut claimed: Vec<_> = mode.unit.iter().chain(&mode.uses).chain(&mode.fills).collect();
    claimed.sort();
    let twice = claimed.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
    match twice.or(mode.fills.iter().find(|unit| mode.empties.contains(unit))) {
        Some(&unit) => {
            Err(at.fails(format!("names the unit \"{}\" twice", plant.units[unit].name)))
        }
        None => Ok(()),
    }
}

fn totals<K: Ord, N: Default + AddAssign>(parts: impl IntoIterator<Item = (K, N)>) -> Vec<(K, N)> {
    let mut totals = BTreeMap::<K, N>::new();
    for (key, part) in parts {
        *totals.entry(key).or_default() += part;
    }
    totals.into_iter().collect()
}
