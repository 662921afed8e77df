//! Reads a drawn net.

use std::collections::BTreeMap;

use super::field::Field;
use super::names::Names;
use crate::scenario::*;

const NODE_KEYS: &[&str] = &["name", "label", "position"];
const PLACE_KEYS: &[&str] = &["tokens", "delay", "max_wait", "release", "capacity"];
const TRANSITION_KEYS: &[&str] = &["from", "to", "unless"];
const GOAL_KEYS: &[&str] = &["exactly", "at_least"];

pub fn read(root: Field) -> Result<DrawnNet, Error> {
    let mut net = DrawnNet::default();
    let (mut places, mut nodes) = (Names::new("place"), Names::new("place and transition"));
    for entry in root.tables("place", &[NODE_KEYS, PLACE_KEYS])? {
        nodes.declare(entry, ())?;
        net.places.push(place(places.declare(entry, net.places.len())?, entry)?);
    }
    for entry in root.tables("transition", &[NODE_KEYS, TRANSITION_KEYS])? {
        net.transitions.push(DrawnTransition {
            name: nodes.declare(entry, ())?,
            label: entry.optional("label", Field::text)?.map(str::to_owned),
            from: counts(&places, entry, "from", 1)?,
            to: counts(&places, entry, "to", 1)?,
            unless: counts(&places, entry, "unless", 1)?,
            position: entry.optional("position", point)?,
        });
    }
    for entry in root.tables("goal", &[GOAL_KEYS])? {
        let exactly = counts(&places, entry, "exactly", 0)?.into_iter();
        let mut goal: BTreeMap<_, _> =
            exactly.map(|(place, n)| (place, Want::Exactly(n))).collect();
        for (place, tokens) in counts(&places, entry, "at_least", 0)? {
            if goal.insert(place, Want::AtLeast(tokens)).is_some() {
                return Err(entry.fails(format!("names \"{}\" twice", net.places[place].name)));
            }
        }
        net.goals.push(goal.into_iter().collect());
    }
    Ok(net)
}

fn place(name: String, entry: Field) -> Result<DrawnPlace, Error> {
    let tokens = entry.optional("tokens", |at| at.count(0, limits::TOKENS))?.unwrap_or(0);
    let capacity = entry.optional("capacity", |at| at.count(1, limits::TOKENS))?;
    if let Some(capacity) = capacity.filter(|&capacity| tokens > capacity) {
        return Err(entry.require("tokens")?.fails(format!("is above its capacity of {capacity}")));
    }
    Ok(DrawnPlace {
        name,
        label: entry.optional("label", Field::text)?.map(str::to_owned),
        tokens,
        release: entry.number_or_zero("release")?,
        delay: entry.number_or_zero("delay")?,
        max_wait: entry.optional("max_wait", Field::number)?,
        capacity,
        position: entry.optional("position", point)?,
    })
}

/// Places with counts, in the order of their first mention. A repeated name adds up.
fn counts(
    places: &Names<usize>,
    entry: Field,
    key: &str,
    least: u32,
) -> Result<Vec<(usize, u32)>, Error> {
    let (mut counts, mut positions) = (Vec::new(), BTreeMap::new());
    for (name, count, at) in entry.optional(key, |at| at.counted_names(least))?.unwrap_or_default()
    {
        let place = places.resolve_name(name, at)?;
        let position = *positions.entry(place).or_insert(counts.len());
        if position == counts.len() {
            counts.push((place, 0));
        }
        counts[position].1 += count;
    }
    Ok(counts)
}

fn point(at: Field) -> Result<Point, Error> {
    match at.as_list().as_deref() {
        Some(&[x, y]) => Ok(Point { x: x.float()?, y: y.float()? }),
        _ => Err(at.fails("must be two numbers, as in [120, 40]")),
    }
}
