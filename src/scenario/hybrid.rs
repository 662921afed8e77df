//! What a scenario with a horizon adds: periods, and amounts that change continuously.

use serde::{Deserialize, Serialize};

use super::MaterialId;
use crate::time::{Decimal, Ticks};

/// Work starts, and rates change, only where one period meets the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Periods {
    /// A whole number of periods.
    pub horizon: Ticks,
    pub length: Ticks,
    /// The price of changing a rate by one amount per time unit.
    pub rate_penalty: Decimal,
}

/// The contents of a storage, which is a continuous place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Level {
    pub initial: Decimal,
    pub capacity: Option<Decimal>,
    /// The least amount at the horizon.
    pub demand: Decimal,
    /// The worth of each amount that it has gained by the horizon.
    pub price: Decimal,
}

/// The rates at which a continuous unit or transition can run, in amount per time unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Speed {
    pub min: Decimal,
    pub max: Decimal,
    /// For the first step of the two-step method.
    pub given: Option<Decimal>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ContinuousUnit {
    pub name: String,
    pub speed: Speed,
    /// For each amount that runs through it.
    pub takes: Vec<(MaterialId, Decimal)>,
    pub gives: Vec<(MaterialId, Decimal)>,
}

impl Periods {
    pub fn count(self) -> usize {
        self.horizon.in_steps_of(self.length) as usize
    }

    /// Its numbers by their keys.
    pub fn numbers(self) -> [(&'static str, Decimal); 3] {
        [("horizon", self.horizon), ("period", self.length), ("rate_penalty", self.rate_penalty)]
    }

    /// When that many periods are over.
    pub fn instant(self, periods: usize) -> Ticks {
        self.length.times(periods as i64)
    }
}

impl Speed {
    pub fn fixed(rate: Decimal) -> Self {
        Self { min: rate, max: rate, given: None }
    }

    pub fn is_fixed(self) -> bool {
        self.min == self.max
    }
}

/// "106", or "0–44".
impl std::fmt::Display for Speed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.is_fixed() {
            write!(f, "{}", self.min)
        } else {
            write!(f, "{}–{}", self.min, self.max)
        }
    }
}
