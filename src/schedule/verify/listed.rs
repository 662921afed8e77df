//! Checks that the list holds the scenario's work, each piece once and with its right duration.

use std::cell::RefCell;

use index_vec::{IndexSlice, IndexVec};

use super::violation::{Violation, require, require_in_time};
use crate::scenario::{Duration, Mode, Plant, Product, ProductId, RateId, Route};
use crate::schedule::{Job, Operation};
use crate::time::{Decimal, Ticks, Value};

const MISSING: usize = usize::MAX;

/// Operations whose ids are all known to be valid. A "run" is a position in `runs`.
pub struct OperationList<'a> {
    pub plant: &'a Plant,
    pub runs: &'a [Operation],
    /// For each product, its runs by batch and step.
    tables: IndexVec<ProductId, Table>,
    /// Set if the runs were measured in a running plant. It collects the limits that they overran.
    overruns: Option<&'a RefCell<Vec<Violation>>>,
}

struct Table {
    /// The steps of the longest route.
    width: usize,
    runs: Vec<usize>,
    routes: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub product: &'a Product,
    pub route: &'a Route,
    /// By step.
    pub runs: &'a [usize],
}

impl<'a> OperationList<'a> {
    pub fn new(
        plant: &'a Plant,
        runs: &'a [Operation],
        rates: &IndexSlice<RateId, [Decimal]>,
        overruns: Option<&'a RefCell<Vec<Violation>>>,
    ) -> Result<Self, Violation> {
        check_rates(plant, rates)?;
        let mut listed =
            Self { plant, runs, tables: plant.products.iter().map(Table::new).collect(), overruns };
        for (run, operation) in runs.iter().enumerate() {
            let known = exists(plant, operation.job)
                && operation.option < operation.job.options(plant).len();
            require!(known, Complete, "operation {} of the list is not in the scenario", run + 1);
            listed.file(run)?;
            listed.check_times(run, rates)?;
        }
        listed.check_complete()?;
        Ok(listed)
    }

    pub fn batches(&self) -> impl Iterator<Item = Batch<'_>> {
        self.plant.products.iter().zip(&self.tables).flat_map(|(product, table)| {
            table.routes.iter().enumerate().map(move |(batch, &route)| {
                let route = &product.routes[route];
                let runs = &table.runs[batch * table.width..][..route.steps.len()];
                Batch { product, route, runs }
            })
        })
    }

    pub fn overrun(&self, violation: Violation) -> Result<(), Violation> {
        let Some(overruns) = self.overruns else { return Err(violation) };
        overruns.borrow_mut().push(violation);
        Ok(())
    }

    pub fn mode(&self, run: usize) -> &'a Mode {
        self.runs[run].mode(self.plant)
    }

    /// "red (batch 2, step 1)", "task dry" or "cleaning rinse".
    pub fn name(&self, run: usize) -> String {
        match self.runs[run].job {
            Job::Step { product, batch, step, .. } => {
                let product = &self.plant.products[product].name;
                format!("{product} (batch {}, step {})", batch + 1, step + 1)
            }
            Job::Task(task) => format!("task {}", self.plant.tasks[task].name),
            Job::Cleaning(cleaning) => {
                let unit = self.plant.cleanings[cleaning].unit;
                format!("the cleaning of {}", self.plant.units[unit].name)
            }
        }
    }

    fn file(&mut self, run: usize) -> Result<(), Violation> {
        let Job::Step { product, batch, route, step } = self.runs[run].job else { return Ok(()) };
        let (table, batch) = (&mut self.tables[product], batch as usize);
        let earlier = std::mem::replace(&mut table.runs[batch * table.width + step], run);
        let chosen = std::mem::replace(&mut table.routes[batch], route);
        require!(earlier == MISSING, Complete, "{} is listed twice", self.name(run));
        require!(
            chosen == MISSING || chosen == route,
            Complete,
            "{} belongs to another refinement than the rest of its batch",
            self.name(run)
        );
        Ok(())
    }

    fn check_times(
        &self,
        run: usize,
        rates: &IndexSlice<RateId, [Decimal]>,
    ) -> Result<(), Violation> {
        let Operation { start, end, leave, .. } = self.runs[run];
        require!(start >= Ticks::ZERO, Release, "{} starts at {start}, before 0", self.name(run));
        require!(end >= start, Duration, "{} ends at {end}, before it starts", self.name(run));
        let (time, duration) = (end - start, self.mode(run).duration);
        let fits = match duration {
            Duration::Fixed(fixed) => time == fixed || self.overruns.is_some(),
            Duration::Range(shortest, longest) => (shortest..=longest).contains(&time),
            Duration::Paced { amount, rate } => is_paced(time, amount, rates[rate]),
        };
        let wanted = || match duration {
            Duration::Fixed(fixed) => fixed.to_string(),
            Duration::Range(shortest, longest) => format!("{shortest} to {longest}"),
            Duration::Paced { amount, rate } => format!("{amount} over the rate {}", rates[rate]),
        };
        let misfit = || format!("{} takes {time} and not {}", self.name(run), wanted());
        require!(fits || time > duration.limits(self.plant).0, Duration, "{}", misfit());
        require_in_time!(self, fits, Duration, "{}", misfit());
        require!(leave >= end, Duration, "{} leaves at {leave}, before it ends", self.name(run));
        Ok(())
    }

    fn check_complete(&self) -> Result<(), Violation> {
        for (product, table) in self.plant.products.iter().zip(&self.tables) {
            for (batch, &route) in table.routes.iter().enumerate() {
                let (name, number) = (&product.name, batch + 1);
                require!(route != MISSING, Complete, "{name} (batch {number}) is missing");
                for step in 0..product.routes[route].steps.len() {
                    let is_listed = table.runs[batch * table.width + step] != MISSING;
                    require!(
                        is_listed,
                        Complete,
                        "{name} (batch {number}, step {}) is missing",
                        step + 1
                    );
                }
            }
        }
        Ok(())
    }
}

impl Table {
    fn new(product: &Product) -> Self {
        let width = product.routes.iter().map(|route| route.steps.len()).max().unwrap_or(0);
        let batches = product.batches as usize;
        Self { width, runs: vec![MISSING; batches * width], routes: vec![MISSING; batches] }
    }
}

fn exists(plant: &Plant, job: Job) -> bool {
    match job {
        Job::Step { product, batch, route, step } => {
            plant.products.get(product).is_some_and(|product| {
                batch < product.batches
                    && product.routes.get(route).is_some_and(|route| step < route.steps.len())
            })
        }
        Job::Task(task) => plant.tasks.get(task).is_some(),
        Job::Cleaning(cleaning) => plant.cleanings.get(cleaning).is_some(),
    }
}

fn check_rates(plant: &Plant, rates: &IndexSlice<RateId, [Decimal]>) -> Result<(), Violation> {
    let (given, wanted) = (rates.len(), plant.rates.len());
    require!(given == wanted, Rate, "the schedule sets {given} rates, and the plant has {wanted}");
    for (limits, rate) in plant.rates.iter().zip(rates) {
        let (name, min, max) = (&limits.name, limits.min, limits.max);
        require!((min..=max).contains(rate), Rate, "{name} is {rate}, outside {min} to {max}");
    }
    Ok(())
}

/// Both the time and the rate may have been rounded, by a millionth each.
fn is_paced(time: Ticks, amount: Decimal, rate: Decimal) -> bool {
    let slack = Decimal::from_millionths(1);
    let less = |number: Decimal| (number - slack).max(Decimal::ZERO);
    (less(time) * less(rate)..=(time + slack) * (rate + slack)).contains(&Value::from(amount))
}
