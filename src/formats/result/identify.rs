//! Finds which of a plant's jobs the entries of a result stand for.
//!
//! A result need not say which option or route was taken, so names, units and times decide.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Entry;
use crate::formats::cited;
use crate::scenario::{Duration, Plant, ProductId};
use crate::schedule::{Job, Operation};

/// The ways to understand one batch, or one run of a task or cleaning. Never empty.
pub type Readings = Vec<Reading>;

/// For each entry, its position in the file and the operations that it may be: one at least.
pub type Reading = Vec<(usize, Vec<Operation>)>;

pub fn identify(plant: &Plant, entries: &[Entry]) -> Result<Vec<Readings>, String> {
    let products = plant.products.iter_enumerated().map(|(id, it)| (it.name.as_str(), id));
    let products: FxHashMap<&str, ProductId> = products.collect();
    let others = other_jobs(plant);
    let mut batches: BTreeMap<(ProductId, u32), Vec<(usize, &Entry)>> = BTreeMap::new();
    let mut readings = Vec::new();
    for (position, entry) in entries.iter().enumerate() {
        let Some(name) = &entry.product else {
            readings.push(vec![vec![(position, outside_recipes(plant, &others, entry)?)]]);
            continue;
        };
        let product = products.get(name.as_str());
        let &product = product.ok_or_else(|| format!("there is no product {}", cited(name)))?;
        let batch = entry.batch.filter(|it| (1..=plant.products[product].batches).contains(it));
        let batch =
            batch.ok_or_else(|| format!("{} is of no batch to be made", describe(entry)))?;
        batches.entry((product, batch - 1)).or_default().push((position, entry));
    }
    for ((product, batch), entries) in batches {
        readings.push(routes(plant, product, batch, &entries)?);
    }
    Ok(readings)
}

fn other_jobs(plant: &Plant) -> FxHashMap<&str, Vec<Job>> {
    let tasks = plant.tasks.iter_enumerated().map(|(id, it)| (&it.name, Job::Task(id)));
    let cleanings = plant.cleanings.iter_enumerated().map(|(id, it)| (&it.name, Job::Cleaning(id)));
    let mut jobs: FxHashMap<&str, Vec<Job>> = FxHashMap::default();
    tasks.chain(cleanings).for_each(|(name, job)| jobs.entry(name).or_default().push(job));
    jobs
}

fn outside_recipes(
    plant: &Plant,
    jobs: &FxHashMap<&str, Vec<Job>>,
    entry: &Entry,
) -> Result<Vec<Operation>, String> {
    let named = entry.name.as_deref().and_then(|name| jobs.get(name));
    let named = named.ok_or_else(|| format!("{} is no task or cleaning", describe(entry)))?;
    any_of(named.iter().map(|&job| options(plant, job, entry))).map(|options| options.concat())
}

fn routes(
    plant: &Plant,
    product: ProductId,
    batch: u32,
    entries: &[(usize, &Entry)],
) -> Result<Readings, String> {
    let routes = &plant.products[product].routes;
    let reading = |route: usize| {
        let step = |&(position, entry): &(usize, &Entry)| {
            let step = entry.step.filter(|step| (1..=routes[route].steps.len()).contains(step));
            let step = step.filter(|_| entry.route.is_none_or(|stated| stated == route + 1));
            let step = step.ok_or_else(|| format!("{} is not in the recipe", describe(entry)))? - 1;
            Ok((position, options(plant, Job::Step { product, batch, route, step }, entry)?))
        };
        entries.iter().map(step).collect::<Result<Reading, String>>()
    };
    let readings = any_of((0..routes.len()).map(reading))?;
    Ok(prefer(readings, |reading| match reading[0].1[0].job {
        Job::Step { route, .. } => routes[route].steps.len() == entries.len(),
        _ => false,
    }))
}

fn options(plant: &Plant, job: Job, entry: &Entry) -> Result<Vec<Operation>, String> {
    let (start, end, leave) = (entry.start.0, entry.end.0, entry.leave());
    let all =
        (0..job.options(plant).len()).map(|option| Operation { job, option, start, end, leave });
    let unit = |operation: &Operation| operation.unit(plant).map(|unit| &plant.units[unit].name);
    let mut fitting: Vec<Operation> = all.filter(|it| unit(it) == entry.unit.as_ref()).collect();
    if fitting.is_empty() {
        let place = entry.unit.as_deref().map(|unit| format!("on {}", cited(unit)));
        let place = place.unwrap_or_else(|| "without a unit".to_owned());
        return Err(format!("{} cannot run {place}", describe(entry)));
    }
    // A name binds only where it is that of one of the plant's operations.
    if let (Some(name), Job::Step { .. }) = (&entry.name, job) {
        fitting.retain(|it| it.mode(plant).operation.is_none() || it.name(plant) == *name);
        if fitting.is_empty() {
            return Err(format!("{} cannot be done by {}", describe(entry), cited(name)));
        }
    }
    let fitting = prefer(fitting, |operation| match operation.mode(plant).duration {
        Duration::Fixed(time) => end - start == time,
        Duration::Range(shortest, longest) => (shortest..=longest).contains(&(end - start)),
        Duration::Paced { .. } => true,
    });
    Ok(prefer(fitting, |operation| entry.option == Some(operation.option + 1)))
}

/// Those that pass the test, or else all, so that the verifier gets to say what is wrong.
fn prefer<T>(mut items: Vec<T>, test: impl Fn(&T) -> bool) -> Vec<T> {
    if items.iter().any(&test) {
        items.retain(test);
    }
    items
}

/// The attempts that succeed, or else the first one's error.
fn any_of<T>(attempts: impl Iterator<Item = Result<T, String>>) -> Result<Vec<T>, String> {
    let (good, bad): (Vec<_>, Vec<_>) = attempts.partition(Result::is_ok);
    if good.is_empty() { bad } else { good }.into_iter().collect()
}

fn describe(entry: &Entry) -> String {
    let count = |count: Option<usize>| count.map_or("?".to_owned(), |count| count.to_string());
    match &entry.product {
        Some(product) => {
            let (step, batch) = (count(entry.step), count(entry.batch.map(|it| it as usize)));
            format!("step {step} of batch {batch} of {}", cited(product))
        }
        None => format!("{} at {}", cited(entry.name.as_deref().unwrap_or("?")), entry.start.0),
    }
}
