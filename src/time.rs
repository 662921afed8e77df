//! Exact numbers, and their decimal spelling.
//!
//! Times, amounts and prices are whole millionths, so 0.1 + 0.2 is 0.3.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const DECIMALS: u32 = 6;
const ONE: i64 = 10_i64.pow(DECIMALS);

/// A number with six decimal places. Sums saturate, far beyond any stated limit.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Decimal(i64);

/// A time or a duration, in the scenario's time unit.
pub type Ticks = Decimal;

/// An objective value. It has twelve decimal places, so a price times a time is exact.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Value(i128);

impl Decimal {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(ONE);

    pub const fn whole(number: i64) -> Self {
        Self(number.saturating_mul(ONE))
    }

    pub const fn from_millionths(millionths: i64) -> Self {
        Self(millionths)
    }

    pub const fn millionths(self) -> i64 {
        self.0
    }

    pub const fn is_zero(self) -> bool {
        self.0 == 0
    }

    /// The nearest millionth.
    pub fn rounded(number: f64) -> Self {
        Self((number * ONE as f64).round() as i64)
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / ONE as f64
    }

    /// The millionths just below and above `self / divisor`, for a positive divisor.
    pub fn divided_by(self, divisor: Self) -> (Self, Self) {
        let (dividend, divisor) = (i128::from(self.0) * i128::from(ONE), i128::from(divisor.0));
        let clamp = |quotient: i128| Self(i64::try_from(quotient).unwrap_or(i64::MAX));
        let floor = dividend.div_euclid(divisor);
        (clamp(floor), clamp(floor + i128::from(dividend % divisor != 0)))
    }

    /// The largest step of which all `numbers` are multiples; 1 if all are zero.
    pub fn common_step(numbers: impl IntoIterator<Item = Self>) -> Self {
        match numbers.into_iter().fold(0, |step, number| num_integer::gcd(step, number.0)) {
            0 => Self::ONE,
            step => Self(step),
        }
    }

    /// How many whole `step`s fit.
    pub const fn in_steps_of(self, step: Self) -> i64 {
        self.0 / step.0
    }

    pub const fn times(self, count: i64) -> Self {
        Self(self.0.saturating_mul(count))
    }
}

impl Value {
    pub const ZERO: Self = Self(0);
    /// The bound that holds before anything is known.
    pub const LOWEST: Self = Self(-i128::MAX);

    pub const fn from_trillionths(trillionths: i128) -> Self {
        Self(trillionths)
    }

    pub const fn trillionths(self) -> i128 {
        self.0
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / (ONE as f64 * ONE as f64)
    }

    /// The product, with its further decimal places cut off.
    pub fn times(self, factor: Decimal) -> Self {
        let (one, factor) = (i128::from(ONE), i128::from(factor.0));
        Self((self.0 / one).saturating_mul(factor).saturating_add(self.0 % one * factor / one))
    }

    pub fn nearest(self) -> Decimal {
        (self + Self(i128::from(ONE) / 2)).floor()
    }

    /// The millionth at or below this value.
    pub fn floor(self) -> Decimal {
        Decimal(self.0.div_euclid(ONE.into()).clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}

impl From<Decimal> for Value {
    fn from(number: Decimal) -> Self {
        number * Decimal::ONE
    }
}

impl Mul for Decimal {
    type Output = Value;

    fn mul(self, other: Self) -> Value {
        Value(i128::from(self.0) * i128::from(other.0))
    }
}

macro_rules! fixed_point {
    ($number:ident, $decimals:expr) => {
        impl Add for $number {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl Sub for $number {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0.saturating_sub(other.0))
            }
        }

        impl AddAssign for $number {
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Sum for $number {
            fn sum<I: Iterator<Item = Self>>(numbers: I) -> Self {
                numbers.fold(Self::ZERO, Add::add)
            }
        }

        impl fmt::Display for $number {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&spell(self.0.into(), $decimals))
            }
        }

        impl fmt::Debug for $number {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl FromStr for $number {
            type Err = NumberError;

            fn from_str(text: &str) -> Result<Self, NumberError> {
                let scaled = parse(text, $decimals)?;
                scaled.try_into().map(Self).map_err(|_| NumberError::TooLarge)
            }
        }
    };
}

fixed_point!(Decimal, DECIMALS);
fixed_point!(Value, 2 * DECIMALS);

/// Why a text is not an exact number. Reads on from the text: "1.2345678 has more…".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    #[error("is not a number")]
    Malformed,
    #[error("has more than six decimal places")]
    TooPrecise,
    #[error("is too large")]
    TooLarge,
}

fn spell(scaled: i128, decimals: u32) -> String {
    let (magnitude, one) = (scaled.unsigned_abs(), 10_u128.pow(decimals));
    let sign = if scaled < 0 { "-" } else { "" };
    let width = decimals as usize;
    let text = format!("{sign}{}.{:0width$}", magnitude / one, magnitude % one);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// Reads `-1_000.5e-2` and the like digit by digit, since a float would round.
fn parse(text: &str, decimals: u32) -> Result<i128, NumberError> {
    let text = text.replace('_', "");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let exponent: i32 = exponent.parse().map_err(|_| NumberError::Malformed)?;
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(0);
    }
    let shift =
        i64::from(decimals) + i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
    let shift = u32::try_from(shift).map_err(|_| NumberError::TooPrecise)?;
    let magnitude = (significant.parse::<i128>().ok())
        .and_then(|number| number.checked_mul(10_i128.checked_pow(shift)?))
        .ok_or(NumberError::TooLarge)?;
    Ok(if mantissa.starts_with('-') { -magnitude } else { magnitude })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn tenths_add_and_multiply_exactly() {
        assert_eq!(number("0.1") + number("0.2"), number("0.3"));
        assert_eq!((number("0.000001") * number("0.5")).to_string(), "0.0000005");
    }

    #[test]
    fn every_spelling_prints_in_its_shortest_form() {
        let spellings = [("34.80", "34.8"), ("1e3", "1000"), ("1_0", "10"), ("-25E-2", "-0.25")];
        for (text, shortest) in spellings.into_iter().chain([("0.0000000", "0"), (".5", "0.5")]) {
            assert_eq!(number(text).to_string(), shortest);
        }
    }

    #[test]
    fn what_cannot_be_held_exactly_is_refused() {
        assert_eq!("0.1234567".parse::<Decimal>(), Err(NumberError::TooPrecise));
        assert_eq!("1e300".parse::<Decimal>(), Err(NumberError::TooLarge));
        for text in ["", "inf", "nan", "1,5", "--1", "1e", "."] {
            assert_eq!(text.parse::<Decimal>(), Err(NumberError::Malformed));
        }
    }

    #[test]
    fn a_quotient_is_bracketed_by_millionths() {
        assert_eq!(number("1").divided_by(number("3")), (number("0.333333"), number("0.333334")));
        assert_eq!(number("6").divided_by(number("1.5")), (number("4"), number("4")));
    }
}
