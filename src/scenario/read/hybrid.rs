//! Reads the horizon and its periods, and the continuous parts of a plant or a drawn net.

use super::Reader;
use super::field::Field;
use crate::scenario::*;
use crate::time::{Decimal, Ticks};

pub const PERIOD_KEYS: &[&str] = &["horizon", "period", "rate_penalty"];
pub const SPEED_KEYS: &[&str] = &["rate", "given_rate"];
const CONTINUOUS_KEYS: &[&str] = &["name", "takes", "gives"];
const ADD_HORIZON: &str = "say at the top how long the plant runs, as in horizon = 16";

/// The tables that hold times, and the keys of those times.
const TIMED_TABLES: &[&str] = &[
    "unit",
    "product",
    "changeover",
    "operation",
    "task",
    "wait",
    "recipe",
    "steps",
    "options",
    "place",
];
const TIME_KEYS: &[&str] = &[
    "time",
    "transfer",
    "down",
    "clean_time",
    "release",
    "min_wait",
    "max_wait",
    "min",
    "max",
    "delay",
];

pub fn periods(root: Field) -> Result<Option<Periods>, Error> {
    let Some(at) = root.get("horizon") else {
        return refuse_without_horizon(root, PERIOD_KEYS).map(|()| None);
    };
    let horizon = at.positive()?;
    let length = root.optional("period", Field::positive)?.unwrap_or(Ticks::ONE);
    check_on_grid(at, length)?;
    if horizon.in_steps_of(length) > limits::PERIODS {
        let excess = format!("is above the limit of {} periods", limits::PERIODS);
        return Err(at.fails(excess).hint("use a longer period"));
    }
    check_times(root, length)?;
    Ok(Some(Periods { horizon, length, rate_penalty: root.number_or_zero("rate_penalty")? }))
}

/// For keys that mean nothing in a scenario that has no horizon.
pub fn refuse_without_horizon(entry: Field, keys: &[&str]) -> Result<(), Error> {
    keys.iter().find_map(|key| entry.get(key)).map_or(Ok(()), |at| Err(needs_horizon(at)))
}

fn needs_horizon(at: Field) -> Error {
    at.fails("needs a horizon").hint(ADD_HORIZON)
}

fn check_times(table: Field, period: Ticks) -> Result<(), Error> {
    for entry in TIMED_TABLES.iter().filter_map(|key| table.get(key)?.as_list()).flatten() {
        let mut times = TIME_KEYS.iter().filter_map(|key| entry.get(key));
        times.try_for_each(|at| check_on_grid(at, period))?;
        check_times(entry, period)?;
    }
    Ok(())
}

fn check_on_grid(at: Field, period: Ticks) -> Result<(), Error> {
    if let Some(times) = at.as_list() {
        return times.into_iter().try_for_each(|at| check_on_grid(at, period));
    }
    let time = at.number()?;
    let below = period.times(time.in_steps_of(period));
    if below == time {
        return Ok(());
    }
    let error = at.fails(format!("is not a whole number of periods of {period}"));
    Err(error.hint(format!("use {below} or {}, or a shorter period", below + period)))
}

pub fn speed(entry: Field) -> Result<Speed, Error> {
    let at = entry.require("rate")?;
    let (min, max) = match at.as_list() {
        Some(_) => at.interval()?,
        None => (at.number()?, at.number()?),
    };
    let speed = Speed { min, max, given: entry.optional("given_rate", Field::number)? };
    if speed.given.is_some_and(|given| !(min..=max).contains(&given)) {
        return Err(entry.require("given_rate")?.fails(format!("is outside its rate of {speed}")));
    }
    Ok(speed)
}

/// `initial` is the key of the amount at the start.
pub fn level(entry: Field, initial: &str) -> Result<Level, Error> {
    let (amount, capacity) =
        (entry.number_or_zero(initial)?, entry.optional("capacity", Field::number)?);
    if let Some(capacity) = capacity.filter(|&capacity| amount > capacity) {
        return Err(entry.require(initial)?.fails(format!("is above its capacity of {capacity}")));
    }
    let (demand, price) = (entry.number_or_zero("demand")?, entry.number_or_zero("price")?);
    Ok(Level { initial: amount, capacity, demand, price })
}

impl<'a> Reader<'a> {
    pub(super) fn read_continuous(&mut self, root: Field<'a>) -> Result<(), Error> {
        let mut names = super::names::Names::new("continuous unit");
        for entry in root.tables("continuous", &[CONTINUOUS_KEYS, SPEED_KEYS])? {
            if self.plant.periods.is_none() {
                return Err(needs_horizon(entry));
            }
            let name = names.declare(entry, ())?;
            if self.units.get(&name).is_some() {
                return Err(entry.require("name")?.fails("is already the name of a batch unit"));
            }
            let (takes, gives) = (self.amounts(entry, "takes")?, self.amounts(entry, "gives")?);
            self.plant.continuous.push(ContinuousUnit { name, speed: speed(entry)?, takes, gives });
        }
        Ok(())
    }

    /// A horizon and the objectives within it go together.
    pub(super) fn check_horizon(&self, root: Field) -> Result<(), Error> {
        let plant = &self.plant;
        let objective_fails = |fault: &str| match root.get("objective") {
            Some(at) if self.overrides.objective.is_none() => at.fails(fault),
            _ => Error::new(format!("the objective \"{}\" {fault}", plant.objective.name())),
        };
        match (plant.periods, plant.objective.is_within_horizon()) {
            (None, true) => Err(objective_fails("needs a horizon").hint(ADD_HORIZON)),
            (Some(_), false) => Err(objective_fails("does not apply to a plant with a horizon")
                .hint("use \"value\" or \"idle-time\"")),
            (Some(_), true) if !plant.rates.is_empty() => Err(root
                .require("rate")?
                .fails("would set times between the periods")
                .hint("give the work a time, or a range of times")),
            (Some(periods), true) => self.check_durations(root, periods.length),
            (None, false) => Ok(()),
        }
    }

    /// An amount over a rate is a time that the text does not show.
    fn check_durations(&self, root: Field, period: Ticks) -> Result<(), Error> {
        let plant = &self.plant;
        let work = plant.loaded_modes().map(|(load, mode)| (plant.load_name(load), mode));
        for (name, mode) in work.chain(plant.cleanings.iter().map(|it| (&*it.name, &it.mode))) {
            let time = mode.duration.limits(plant).0;
            if Decimal::common_step([time, period]) != period {
                let fault = format!("of {period} does not divide the time of \"{name}\", {time}");
                return Err(root.get("period").unwrap_or(root.require("horizon")?).fails(fault));
            }
        }
        Ok(())
    }
}
