//! Checks a scenario with a horizon: the grid, the rates, and every storage at every instant.

use std::collections::{BTreeMap, BTreeSet};

use super::violation::{Rule, Violation, require};
use super::{Job, Operation, Verdict};
use crate::net::Run;
use crate::scenario::{DrawnNet, Level, MaterialId, Objective, Periods, Plant, Speed};
use crate::time::{Decimal, Ticks, Value};

/// Amounts by storage, with a minus sign on those that leave it.
type Shares = Vec<(usize, Decimal)>;

/// All that moves material, whether a plant or a drawn net describes it.
struct MaterialBalance<'a> {
    periods: Periods,
    storages: BTreeMap<usize, (&'a str, Level)>,
    streams: Vec<(&'a str, Speed, Shares)>,
    jumps: BTreeMap<Ticks, Shares>,
}

/// The objective's value, negated if it is to be made most.
pub fn plant(
    plant: &Plant,
    operations: &[Operation],
    rates: &[Decimal],
    costs: Value,
) -> Result<Value, Violation> {
    let periods = plant.periods.ok_or_else(|| Rule::Horizon.broken("there is none".to_owned()))?;
    let shares = |takes: &[(MaterialId, Decimal)], gives: &[(MaterialId, Decimal)]| {
        signed(takes, gives, |id| id.index())
    };
    let storages = plant.materials.iter().map(|it| (it.name.as_str(), it.level()));
    let units =
        plant.continuous.iter().map(|it| (&*it.name, it.speed, shares(&it.takes, &it.gives)));
    let fed = plant.materials.iter().enumerate().filter(|(_, it)| !it.feed.is_zero());
    let feeds = fed.map(|(id, it)| (&*it.name, Speed::fixed(it.feed), vec![(id, Decimal::ONE)]));
    let mut balance = MaterialBalance {
        periods,
        storages: storages.enumerate().collect(),
        streams: units.chain(feeds).collect(),
        jumps: BTreeMap::new(),
    };
    for run in operations {
        let (name, mode) = (run.name(plant), run.mode(plant));
        balance.jump(&name, run.start, shares(&mode.takes, &[]))?;
        balance.jump(&name, run.end, shares(&[], &mode.gives))?;
    }
    let worth = balance.settle(rates, costs)?;
    Ok(match plant.objective {
        Objective::IdleTime => idle_time(plant, periods.horizon, operations).into(),
        _ => Value::ZERO - worth,
    })
}

/// Checks the tokens of any drawn net, and the levels of a hybrid one.
pub fn drawn_run(net: &DrawnNet, run: &Run) -> Result<Verdict, Violation> {
    let verdict = super::drawn(net, &run.firings)?;
    let Some(periods) = net.periods else { return Ok(verdict) };
    let end = verdict.makespan;
    require!(end <= periods.horizon, Horizon, "the run lasts until {end}, past its horizon");
    let places = net.places.iter().enumerate();
    let streams = net.transitions.iter().filter_map(|it| {
        Some((it.name.as_str(), it.speed?, signed(&it.draws, &it.fills, |place| place)))
    });
    let mut balance = MaterialBalance {
        periods,
        storages: places.filter_map(|(id, it)| Some((id, (&*it.name, it.level?)))).collect(),
        streams: streams.collect(),
        jumps: BTreeMap::new(),
    };
    for firing in &run.firings {
        let it = &net.transitions[firing.transition.index()];
        require!(it.speed.is_none(), Firing, "{} is continuous, and does not fire", it.name);
        balance.jump(&it.name, firing.time, signed(&it.draws, &it.fills, |place| place))?;
    }
    Ok(Verdict { value: Value::ZERO - balance.settle(&run.rates.raw, Value::ZERO)?, ..verdict })
}

fn signed<Id: Copy>(
    out: &[(Id, Decimal)],
    into: &[(Id, Decimal)],
    index: fn(Id) -> usize,
) -> Shares {
    let out = out.iter().map(|&(id, amount)| (index(id), Decimal::ZERO - amount));
    out.chain(into.iter().map(|&(id, amount)| (index(id), amount))).collect()
}

fn idle_time(plant: &Plant, horizon: Ticks, operations: &[Operation]) -> Ticks {
    let mut idle = Ticks::ZERO;
    for unit in &plant.units {
        let down = unit.down.iter().map(|&(from, to)| (to.min(horizon) - from).max(Ticks::ZERO));
        idle += horizon - down.sum();
    }
    for run in operations.iter().filter(|run| !matches!(run.job, Job::Cleaning(_))) {
        let mode = run.mode(plant);
        let busy: BTreeSet<_> = mode.uses.iter().chain(&mode.unit).collect();
        idle = idle - (run.end - run.start).times(busy.len() as i64);
    }
    idle
}

impl MaterialBalance<'_> {
    fn jump(&mut self, who: &str, time: Ticks, shares: Shares) -> Result<(), Violation> {
        let Periods { horizon, length, .. } = self.periods;
        require!(time <= horizon, Horizon, "{who} is at {time}, after the horizon of {horizon}");
        let is_on_grid = time.millionths() % length.millionths() == 0;
        require!(is_on_grid, Horizon, "{who} is at {time}, in the middle of a period");
        self.jumps.entry(time).or_default().extend(shares);
        Ok(())
    }

    /// The worth of what the storages gain, less `costs` and the penalty on changes of rate.
    ///
    /// A level is linear within a period, so it is within limits if it is at both ends.
    fn settle(&self, rates: &[Decimal], costs: Value) -> Result<Value, Violation> {
        let (count, length) = (self.periods.count(), self.periods.length);
        let is_complete = rates.len() == self.streams.len() * count;
        require!(is_complete, Rate, "not every continuous unit has a rate for every period");
        let mut books: BTreeMap<usize, Book> = self
            .storages
            .iter()
            .map(|(&id, &(name, level))| (id, Book::new(name, level)))
            .collect();
        let mut penalty = Value::ZERO;
        for period in 0..=count {
            let now = length.times(period as i64);
            for &(storage, amount) in self.jumps.get(&now).into_iter().flatten() {
                books.entry(storage).and_modify(|book| book.gain += amount.into());
            }
            books.values().try_for_each(|book| book.check(now))?;
            if period == count {
                break;
            }
            for ((name, speed, shares), rates) in self.streams.iter().zip(rates.chunks(count)) {
                let (rate, before) = (rates[period], rates[period.saturating_sub(1)]);
                let is_possible = (speed.min..=speed.max).contains(&rate);
                require!(is_possible, Rate, "{name} runs at {rate} from {now}, outside {speed}");
                penalty += self.periods.rate_penalty * (rate - before).max(before - rate);
                for &(storage, share) in shares {
                    books.entry(storage).and_modify(|book| book.pour(share, rate, *speed, length));
                }
            }
            books.values().try_for_each(|book| book.check(now + length))?;
        }
        books.values().try_for_each(Book::check_demand)?;
        let worth: Value = books.values().map(|book| book.gain.times(book.level.price)).sum();
        Ok(Value::ZERO - (costs + penalty - worth).nearest().into())
    }
}

/// The account of one storage.
struct Book<'a> {
    name: &'a str,
    level: Level,
    gain: Value,
    /// How far it can be off because the chosen rates are rounded to a millionth.
    ambiguous: Value,
}

impl<'a> Book<'a> {
    fn new(name: &'a str, level: Level) -> Self {
        Self { name, level, gain: Value::ZERO, ambiguous: Value::ZERO }
    }

    fn amount(&self) -> Value {
        self.gain + self.level.initial.into()
    }

    fn pour(&mut self, share: Decimal, rate: Decimal, speed: Speed, time: Ticks) {
        self.gain += (share * rate).times(time);
        if !speed.is_fixed() {
            let size = share.max(Decimal::ZERO - share);
            self.ambiguous += (size * Decimal::from_millionths(1)).times(time);
        }
    }

    fn check(&self, now: Ticks) -> Result<(), Violation> {
        let (name, amount) = (self.name, self.amount());
        require!(
            amount + self.ambiguous >= Value::ZERO,
            Stock,
            "{name} falls to {amount} at {now}"
        );
        let most = self.level.capacity.map_or(amount, Value::from);
        let fits = amount - self.ambiguous <= most;
        require!(fits, Capacity, "{name} rises to {amount} at {now}, above {most}");
        Ok(())
    }

    fn check_demand(&self) -> Result<(), Violation> {
        let (name, amount, demand) = (self.name, self.amount(), self.level.demand);
        let is_met = amount + self.ambiguous >= demand.into();
        require!(is_met, Demand, "{name} ends at {amount}, short of {demand}");
        Ok(())
    }
}
