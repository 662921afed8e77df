//! The continuous parts of a net, which only batchnet's own export has.

use roxmltree::Node;

use super::labels::own_time;
use crate::scenario::{Error, Level, Periods, Speed};
use crate::time::{Decimal, Ticks};

fn or_zero(element: Node, key: &str) -> Result<Decimal, Error> {
    Ok(own_time(element, key)?.unwrap_or_default())
}

pub fn periods(net: Node) -> Result<Option<Periods>, Error> {
    let Some(horizon) = own_time(net, "horizon")? else { return Ok(None) };
    let length = own_time(net, "period")?.unwrap_or(Ticks::ONE);
    Ok(Some(Periods { horizon, length, rate_penalty: or_zero(net, "rate_penalty")? }))
}

pub fn level(place: Node) -> Result<Option<Level>, Error> {
    let Some(initial) = own_time(place, "amount")? else { return Ok(None) };
    let (demand, price) = (or_zero(place, "demand")?, or_zero(place, "price")?);
    Ok(Some(Level { initial, capacity: own_time(place, "capacity")?, demand, price }))
}

pub fn speed(transition: Node) -> Result<Option<Speed>, Error> {
    let Some(max) = own_time(transition, "max_rate")? else { return Ok(None) };
    let (min, given) = (or_zero(transition, "min_rate")?, own_time(transition, "given_rate")?);
    Ok(Some(Speed { min, max, given }))
}
