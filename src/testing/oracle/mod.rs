//! A brute force for tiny plants, and the tests that hold the engines and the verifier to it.
//!
//! It has its own description of a plant and its own reading of the rules, and meets the rest of
//! the crate only through scenario text. `BATCHNET_SEEDS=n` multiplies the number of plants by n,
//! and `BATCHNET_FIRST_SEED` moves on to other plants.

mod brute;
mod drawn;
mod engines;
mod generate;
mod judge;
mod moves;
mod print;
mod shrink;
mod state;
mod tiny;
mod verifier;

use std::ops::Range;

use fastrand::Rng;

pub use generate::{BASIC, Feature, SHOP, any_mix, some};

use crate::time::{Decimal, Value};

/// A tiny plant with whole times.
pub struct Sample {
    pub seed: u64,
    pub text: String,
    /// By brute force. `None` if there is no schedule.
    pub optimum: Option<Value>,
}

/// Up to `count` seeded plants: those too large for the brute force are left out.
pub fn samples(
    count: u64,
    features: impl Fn(&mut Rng) -> Vec<Feature>,
) -> impl Iterator<Item = Sample> {
    seeds(count).filter_map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let features = features(&mut rng);
        let plant = generate::plant(rng.u64(..), &features);
        let optimum = brute::optimum(&plant).ok()?.map(|best| Decimal::whole(best.into()).into());
        Some(Sample { seed, text: print::text(&plant, print::Style::PLAIN), optimum })
    })
}

/// A seeded plant with `times` as many batches as a tiny one, which is beyond the brute force.
pub fn enlarged(rng: &mut Rng, features: &[Feature], times: u8) -> String {
    let mut plant = generate::plant(rng.u64(..), features);
    plant.products.iter_mut().for_each(|product| product.batches *= times);
    for material in &mut plant.materials {
        material.initial *= times;
        material.demand *= times;
        material.capacity = material.capacity.map(|capacity| capacity * times);
    }
    plant.tasks.iter_mut().flat_map(|task| &mut task.max_runs).for_each(|runs| *runs *= times);
    print::text(&plant, print::Style::PLAIN)
}

pub fn seeds(count: u64) -> Range<u64> {
    let setting = |name| Some(std::env::var(name).ok()?.parse::<u64>().expect("a whole number"));
    let first = setting("BATCHNET_FIRST_SEED").unwrap_or(0);
    first..first + count * setting("BATCHNET_SEEDS").unwrap_or(1)
}
