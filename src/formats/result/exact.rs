//! JSON numbers that never pass through a float.

use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::formats::cited;
use crate::time::{Decimal, NumberError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exact<T>(pub T);

impl<T: Display> Serialize for Exact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de, T: FromStr<Err = NumberError>> Deserialize<'de> for Exact<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        let number = without_float_noise(text).as_deref().unwrap_or(text).parse();
        number.map(Self).map_err(|error| de::Error::custom(format!("{} {error}", cited(text))))
    }
}

/// A script that adds 0.1 and 0.2 writes 0.30000000000000004, and means 0.3.
pub fn without_float_noise(text: &str) -> Option<String> {
    let digits = text.trim_start_matches(['0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let float: f64 = text.parse().ok()?;
    let nearest = Decimal::rounded(float);
    let is_noise = (15..=17).contains(&digits) && (nearest.to_f64() - float).abs() <= 1e-14 * float;
    (is_noise && text.parse::<Decimal>().is_err()).then(|| nearest.to_string())
}
