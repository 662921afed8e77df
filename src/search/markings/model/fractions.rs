//! Recovers the exact answer of a linear program from its floats.

use num_integer::lcm;

const LARGEST_DENOMINATOR: i64 = 1 << 30;
const LARGEST_NUMERATOR: f64 = (1_u64 << 52) as f64;

/// A common denominator and the numerators of the fractions that the floats stand for.
pub fn as_fractions(values: &[f64]) -> Option<(i64, Vec<i64>)> {
    let mut common = 1;
    for value in values {
        common = lcm(common, denominator(*value)?);
        (common <= LARGEST_DENOMINATOR).then_some(())?;
    }
    let numerators = values.iter().map(|value| (value * common as f64).round());
    let numerators = numerators.map(|it| (it.abs() < LARGEST_NUMERATOR).then_some(it as i64));
    Some((common, numerators.collect::<Option<_>>()?))
}

/// By continued fractions.
fn denominator(value: f64) -> Option<i64> {
    let tolerance = 1e-9 + 1e-12 * value.abs();
    let (mut previous, mut current, mut rest) = (0.0, 1.0, value);
    while current <= LARGEST_DENOMINATOR as f64 {
        if (value * current - (value * current).round()).abs() <= tolerance * current {
            return Some(current as i64);
        }
        rest = 1.0 / (rest - rest.floor());
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}
