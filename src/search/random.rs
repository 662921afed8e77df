//! Seeded random choices that come out the same on 32 and 64 bits.

use crate::intervals::{FOREVER, Time};

/// How much worse a solution annealing accepts (Metropolis et al. 1953): about exponential, with
/// mean `temperature`. The logarithm is piecewise linear, as `ln` rounds differently between platforms.
pub fn metropolis(random: &mut fastrand::Rng, temperature: f64) -> f64 {
    (f64::from(random.u32(..).leading_zeros()) + random.f64()) * temperature / 1.5
}

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// An independent stream.
    pub fn fork(&mut self) -> Self {
        Self::new(self.bits())
    }

    pub fn bits(&mut self) -> u64 {
        self.0.u64(..)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.u32(..limit as u32) as usize
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A position, each as likely as its weight.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut left = self.0.f64() * weights.iter().sum::<f64>();
        let passes = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(passes).unwrap_or(0)
    }

    pub fn exponential(&mut self, temperature: f64) -> f64 {
        metropolis(&mut self.0, temperature)
    }

    pub fn tolerance(&mut self, temperature: f64) -> Time {
        FOREVER.min(self.exponential(temperature) as Time)
    }
}
