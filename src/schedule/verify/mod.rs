//! Checks a schedule against the scenario, sharing no logic with the net or the engines.

use index_vec::IndexSlice;

use super::Operation;
use crate::net::Firing;
use crate::scenario::{DrawnNet, Plant, RateId};
use crate::time::{Decimal, Ticks, Value};

/// What a valid schedule achieves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub makespan: Ticks,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

pub fn plant(
    _plant: &Plant,
    _operations: &[Operation],
    _rates: &IndexSlice<RateId, [Decimal]>,
) -> Result<Verdict, Violation> {
    Err(Violation("the verifier is not built yet".into()))
}

pub fn drawn(_net: &DrawnNet, _firings: &[Firing]) -> Result<Verdict, Violation> {
    Err(Violation("the verifier is not built yet".into()))
}
