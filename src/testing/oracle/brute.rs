//! Exhaustive searches over every move at every whole time.
//!
//! With whole data and the order of moves fixed, the rules are differences between times, so some
//! optimal schedule has whole times.

use std::collections::BTreeMap;
use std::hash::Hash;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::moves::Event;
use super::state::{State, World};
use super::tiny::Tiny;

const MOST_STATES: usize = 60_000;

/// The plant has too many states to try them all in a test.
pub struct TooLarge;

/// Events with their times.
pub type Story = Vec<(i64, Event)>;

/// The least value, or `None` if there is no schedule. Chosen rates are tried on a grid only.
pub fn optimum(plant: &Tiny) -> Result<Option<u32>, TooLarge> {
    let mut values = Vec::new();
    for plant in plant.on_rate_grid() {
        let world = World::new(&plant);
        let next = |state: &State| {
            let moves = world.moves(state).into_iter().map(|made| (made.state, made.cost));
            let mut next: Vec<_> = moves.chain(world.tick(state)).collect();
            // Batches of one product are alike.
            next.iter_mut().for_each(|(state, _)| state.batches.sort_unstable());
            next
        };
        values.extend(cheapest(world.beginnings(), next, |state| world.is_goal(state))?);
    }
    Ok(values.into_iter().min())
}

/// The least cost of a way through the plant that shows exactly these events, if there is one.
pub fn retell(plant: &Tiny, story: &Story) -> Result<Option<u32>, TooLarge> {
    let world = World::new(plant);
    let next = |(state, now, told): &(State, i64, Vec<bool>)| {
        let due = |told: &[bool], at: usize| !told[at] && story[at].0 == *now;
        let mut next = Vec::new();
        for made in world.moves(state) {
            let mut told = told.clone();
            let fits = made.events.iter().all(|&event| {
                let at = (0..story.len()).find(|&at| due(&told, at) && story[at].1 == event);
                at.inspect(|&at| told[at] = true).is_some()
            });
            next.extend(fits.then_some(((made.state, *now, told), made.cost)));
        }
        if !(0..story.len()).any(|at| due(told, at)) && story.iter().any(|(time, _)| time > now) {
            next.extend(
                world.tick(state).map(|(state, cost)| ((state, now + 1, told.clone()), cost)),
            );
        }
        next
    };
    let first = world.beginnings().into_iter().map(|state| (state, 0, vec![false; story.len()]));
    cheapest(first.collect(), next, |(state, _, told)| {
        world.is_goal(state) && !told.contains(&false)
    })
}

/// Some valid schedule, in the true order of its events. It seldom idles, so instants are busy.
pub fn wander(plant: &Tiny, rng: &mut Rng) -> Option<Story> {
    let world = World::new(plant);
    let mut open: Vec<_> = world.beginnings().into_iter().map(|state| (state, 0, vec![])).collect();
    let mut seen = FxHashSet::default();
    while let Some((state, now, story)) = open.pop().filter(|_| seen.len() < MOST_STATES / 20) {
        if world.is_goal(&state) {
            return Some(story);
        }
        let mut next = Vec::new();
        for made in world.moves(&state) {
            let events = made.events.iter().map(|&event| (now, event));
            next.push((made.state, now, story.iter().copied().chain(events).collect()));
        }
        rng.shuffle(&mut next);
        if let Some((later, _)) = world.tick(&state) {
            next.insert(if rng.u8(..8) == 0 { next.len() } else { 0 }, (later, now + 1, story));
        }
        open.extend(next.into_iter().filter(|(state, ..)| seen.insert(state.clone())));
    }
    None
}

pub fn cheapest<Node: Clone + Eq + Hash>(
    first: Vec<Node>,
    next: impl Fn(&Node) -> Vec<(Node, u32)>,
    is_goal: impl Fn(&Node) -> bool,
) -> Result<Option<u32>, TooLarge> {
    let (mut open, mut seen) = (BTreeMap::from([(0, first)]), FxHashSet::default());
    while let Some(mut level) = open.first_entry() {
        let cost = *level.key();
        let Some(node) = level.get_mut().pop() else {
            level.remove();
            continue;
        };
        if is_goal(&node) {
            return Ok(Some(cost));
        }
        if seen.len() > MOST_STATES {
            return Err(TooLarge);
        }
        if seen.insert(node.clone()) {
            for (node, more) in next(&node).into_iter().filter(|(node, _)| !seen.contains(node)) {
                open.entry(cost + more).or_default().push(node);
            }
        }
    }
    Ok(None)
}
