//! Makes a plant that shows a fault as small as it can be.

use super::tiny::{Load, Step, Storage, Tiny, Work};

pub fn shrink(mut plant: Tiny, still_fails: impl Fn(&Tiny) -> bool) -> Tiny {
    while let Some(smaller) = smaller(&plant).into_iter().chain(looser(&plant)).find(&still_fails) {
        plant = smaller;
    }
    plant
}

/// Collects the variants of a plant that differ from it.
struct Variants<'a>(&'a Tiny, Vec<Tiny>);

impl Variants<'_> {
    fn add<T>(&mut self, change: impl FnOnce(&mut Tiny) -> T) {
        let mut variant = self.0.clone();
        change(&mut variant);
        if variant != *self.0 {
            self.1.push(variant);
        }
    }
}

/// The plant with one piece of work less, or shorter.
fn smaller(plant: &Tiny) -> Vec<Tiny> {
    let mut variants = Variants(plant, Vec::new());
    for (p, product) in plant.products.iter().enumerate() {
        variants.add(|plant| remove_product(plant, p));
        variants.add(|plant| plant.products[p].batches = (product.batches - 1).max(1));
        for (s, step) in product.steps.iter().enumerate() {
            if product.steps.len() > 1 {
                variants.add(|plant| remove_step(&mut plant.products[p].steps, s));
            }
            for o in (0..step.options.len()).filter(|_| step.options.len() > 1) {
                variants.add(|plant| plant.products[p].steps[s].options.remove(o));
            }
            variants.add(|plant| plant.products[p].steps[s].refinements.truncate(1));
        }
    }
    for t in 0..plant.tasks.len() {
        variants.add(|plant| plant.tasks[t].options.truncate(1));
    }
    for u in 0..plant.units.len() {
        variants.add(|plant| plant.units[u].cleaning = None);
    }
    for (w, work) in plant.works.iter().enumerate() {
        variants.add(|plant| plant.works[w].time -= u8::from(work.time > 1));
    }
    variants.1
}

/// The plant with the same work, and one of its limits lifted.
pub fn looser(plant: &Tiny) -> Vec<Tiny> {
    let mut variants = Variants(plant, Vec::new());
    for (u, unit) in plant.units.iter().enumerate() {
        variants.add(|plant| plant.units[u].storage = Storage::Unlimited);
        variants.add(|plant| plant.units[u].transfer = 0);
        variants.add(|plant| plant.units[u].down.pop());
        variants.add(|plant| plant.units[u].changeovers.clear());
        for c in 0..unit.changeovers.len() {
            variants.add(|plant| plant.units[u].changeovers.remove(c));
        }
        variants.add(|plant| plant.units[u].cleaning.as_mut().map(|(most, _)| *most = 3));
    }
    for (p, product) in plant.products.iter().enumerate() {
        variants.add(|plant| plant.products[p].release = 0);
        variants.add(|plant| plant.products[p].uninterrupted = false);
        for s in 0..product.steps.len() {
            variants.add(|plant| plant.products[p].steps[s].min_wait = 0);
            variants.add(|plant| plant.products[p].steps[s].max_wait = None);
        }
    }
    for (m, material) in plant.materials.iter().enumerate() {
        variants.add(|plant| plant.materials[m].capacity = None);
        variants.add(|plant| plant.materials[m].demand = material.demand.saturating_sub(1));
    }
    for t in 0..plant.tasks.len() {
        variants.add(|plant| plant.tasks[t].max_runs = None);
    }
    variants.add(|plant| plant.waits.pop());
    let changes: [fn(&mut Work); 7] = [
        |work| work.uses.clear(),
        |work| work.pools.clear(),
        |work| work.open.clear(),
        |work| work.closed.clear(),
        |work| work.transfer = None,
        |work| work.slack = 0,
        |work| (work.cost, work.cost_per_time) = (0, 0),
    ];
    for w in 0..plant.works.len() {
        changes.iter().for_each(|change| variants.add(|plant| change(&mut plant.works[w])));
    }
    variants.1
}

fn remove_product(plant: &mut Tiny, product: usize) {
    let (gone, last) =
        (Load::Product(product as u8), Load::Product(plant.products.len() as u8 - 1));
    plant.products.swap_remove(product);
    for unit in &mut plant.units {
        unit.changeovers.retain(|&(from, to, _)| from != Some(gone) && to != gone);
        for (from, to, _) in &mut unit.changeovers {
            from.iter_mut().chain([to]).filter(|load| **load == last).for_each(|load| *load = gone);
        }
    }
}

fn remove_step(steps: &mut Vec<Step>, step: usize) {
    let gone = steps.remove(step);
    for other in steps {
        if other.after == [step] {
            other.after.clone_from(&gone.after);
        }
        other.after.retain(|&last| last != step);
        other.after.iter_mut().filter(|last| **last > step).for_each(|last| *last -= 1);
    }
}
