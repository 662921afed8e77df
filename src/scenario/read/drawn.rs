//! Reads a drawn net.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use itertools::Itertools;

use super::field::Field;
use super::hybrid;
use super::names::Names;
use crate::scenario::*;
use crate::time::Decimal;

const NODE_KEYS: &[&str] = &["name", "label", "position"];
const PLACE_KEYS: &[&str] = &["tokens", "delay", "max_wait", "release", "capacity"];
const LEVEL_KEYS: &[&str] = &["amount", "demand", "price"];
const TRANSITION_KEYS: &[&str] = &["from", "to", "unless"];
const GOAL_KEYS: &[&str] = &["exactly", "at_least"];

pub fn read(root: Field) -> Result<DrawnNet, Error> {
    let mut net = DrawnNet { periods: hybrid::periods(root)?, ..DrawnNet::default() };
    let (mut places, mut nodes) = (Names::new("place"), Names::new("place and transition"));
    let check_horizon = |entry, keys| match net.periods {
        None => hybrid::refuse_without_horizon(entry, keys),
        Some(_) => Ok(()),
    };
    for entry in root.tables("place", &[NODE_KEYS, PLACE_KEYS, LEVEL_KEYS])? {
        nodes.declare(entry, ())?;
        check_horizon(entry, LEVEL_KEYS)?;
        net.places.push(place(places.declare(entry, net.places.len())?, entry)?);
    }
    let places = Places { names: places, all: &net.places };
    for entry in root.tables("transition", &[NODE_KEYS, TRANSITION_KEYS, hybrid::SPEED_KEYS])? {
        check_horizon(entry, hybrid::SPEED_KEYS)?;
        net.transitions.push(transition(nodes.declare(entry, ())?, entry, &places)?);
    }
    for entry in root.tables("goal", &[GOAL_KEYS])? {
        let exactly = places.counts(entry, "exactly", 0)?.into_iter();
        let mut goal: BTreeMap<_, _> =
            exactly.map(|(place, n)| (place, Want::Exactly(n))).collect();
        for (place, tokens) in places.counts(entry, "at_least", 0)? {
            if goal.insert(place, Want::AtLeast(tokens)).is_some() {
                return Err(entry.fails(format!("names \"{}\" twice", net.places[place].name)));
            }
        }
        net.goals.push(goal.into_iter().collect());
    }
    Ok(net)
}

fn node(name: String, entry: Field) -> Result<DrawnPlace, Error> {
    let label = entry.optional("label", Field::text)?.map(str::to_owned);
    let position = entry.optional("position", point)?;
    Ok(DrawnPlace { name, label, position, ..DrawnPlace::default() })
}

fn place(name: String, entry: Field) -> Result<DrawnPlace, Error> {
    let first_of = |keys: &[&str]| keys.iter().find_map(|key| entry.get(key));
    if entry.get("amount").is_some() {
        if let Some(at) = first_of(&["tokens", "delay", "max_wait", "release"]) {
            return Err(at.fails("is for tokens, and a place with an \"amount\" is continuous"));
        }
        return Ok(DrawnPlace {
            level: Some(hybrid::level(entry, "amount")?),
            ..node(name, entry)?
        });
    }
    if let Some(at) = first_of(LEVEL_KEYS) {
        return Err(at.fails("is for continuous places").hint("give the place an \"amount\""));
    }
    let tokens = entry.optional("tokens", |at| at.count(0, limits::TOKENS))?.unwrap_or(0);
    let capacity = entry.optional("capacity", |at| at.count(1, limits::TOKENS))?;
    if let Some(capacity) = capacity.filter(|&capacity| tokens > capacity) {
        return Err(entry.require("tokens")?.fails(format!("is above its capacity of {capacity}")));
    }
    Ok(DrawnPlace {
        tokens,
        release: entry.number_or_zero("release")?,
        delay: entry.number_or_zero("delay")?,
        max_wait: entry.optional("max_wait", Field::number)?,
        capacity,
        ..node(name, entry)?
    })
}

fn transition(name: String, entry: Field, places: &Places) -> Result<DrawnTransition, Error> {
    let DrawnPlace { name, label, position, .. } = node(name, entry)?;
    let is_continuous = hybrid::SPEED_KEYS.iter().any(|key| entry.get(key).is_some());
    let speed = is_continuous.then(|| hybrid::speed(entry)).transpose()?;
    let (from, draws) = places.arcs(entry, "from", 1)?;
    let (to, fills) = places.arcs(entry, "to", 1)?;
    let unless = places.counts(entry, "unless", 1)?;
    if let Some(&(place, _)) = from.iter().chain(&to).chain(&unless).find(|_| is_continuous) {
        let place = &places.all[place].name;
        return Err(
            entry.fails(format!("is continuous, so it cannot touch the tokens of \"{place}\""))
        );
    }
    Ok(DrawnTransition { name, label, from, to, unless, draws, fills, speed, position })
}

struct Places<'a> {
    names: Names<'a, usize>,
    all: &'a [DrawnPlace],
}

/// Counts of tokens, and amounts in continuous places.
type Arcs = (Vec<(usize, u32)>, Vec<(usize, Decimal)>);

impl Places<'_> {
    /// In the order of their first mention. A repeated name adds up.
    fn arcs(&self, entry: Field, key: &str, least: u32) -> Result<Arcs, Error> {
        let (mut counts, mut amounts, mut positions) = (Vec::new(), Vec::new(), BTreeMap::new());
        let Some(listed) = entry.get(key) else { return Ok((counts, amounts)) };
        let weighted = match listed.is_table() {
            true => listed.entries()?,
            false => listed
                .one_or_more()
                .into_iter()
                .map(|at| at.text().map(|name| (name, at)))
                .try_collect()?,
        };
        for (name, at) in weighted {
            let (place, weight) =
                (self.names.resolve_name(name, at)?, listed.is_table().then_some(at));
            if self.all[place].level.is_some() {
                let amount = weight.map_or(Ok(Decimal::ONE), Field::positive)?;
                add(&mut amounts, &mut positions, place, amount);
            } else {
                let count = weight.map_or(Ok(1), |at| at.count(least, limits::TOKENS))?;
                add(&mut counts, &mut positions, place, count);
            }
        }
        Ok((counts, amounts))
    }

    fn counts(&self, entry: Field, key: &str, least: u32) -> Result<Vec<(usize, u32)>, Error> {
        let (counts, amounts) = self.arcs(entry, key, least)?;
        let Some(&(place, _)) = amounts.first() else { return Ok(counts) };
        let fault = format!("counts tokens, and \"{}\" is continuous", self.all[place].name);
        Err(entry.require(key)?.fails(fault))
    }
}

fn add<T: Default + AddAssign>(
    arcs: &mut Vec<(usize, T)>,
    positions: &mut BTreeMap<usize, usize>,
    place: usize,
    weight: T,
) {
    let position = *positions.entry(place).or_insert(arcs.len());
    if position == arcs.len() {
        arcs.push((place, T::default()));
    }
    arcs[position].1 += weight;
}

fn point(at: Field) -> Result<Point, Error> {
    match at.as_list().as_deref() {
        Some(&[x, y]) => Ok(Point { x: x.float()?, y: y.float()? }),
        _ => Err(at.fails("must be two numbers, as in [120, 40]")),
    }
}
