//! The bars of a drawn net, whose places do not say what they stand for.
//!
//! A place counts as a resource if every token that the run takes from it is carried along by
//! other tokens and brought back. It gets a row; so does each timed place that holds none.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::rows::Group;
use super::{Bar, BarKind};
use crate::net::{Net, PlaceId, Replay, Run};
use crate::time::Ticks;

/// Tokens of resources, by place.
type Carried = BTreeMap<PlaceId, u32>;

/// Dropping one candidate can unmask another. After this many rounds there are no resources.
const ROUNDS: usize = 8;

pub fn groups(net: &Net, run: &Run, replay: &Replay, critical: &[bool]) -> Vec<Group> {
    let mut groups = BTreeMap::new();
    let carried = resources_carried(net, run, replay);
    for ((stay, carried), &critical) in replay.stays.iter().zip(carried).zip(critical) {
        let name = &net.places[stay.place].name;
        let bar = Bar { label: name.clone(), detail: name.clone(), ..Bar::blank(stay.place) };
        let usable = stay.usable.min(stay.left);
        let running = Bar { from: stay.arrived, to: usable, critical, ..bar.clone() };
        let blocked = Bar { kind: BarKind::Blocked, from: usable, to: stay.left, ..bar };
        let mut add = |is_resource: bool, place: PlaceId, bar: &Bar| {
            if bar.from < bar.to && stay.put_by.is_some() {
                let new = || Group::new(&net.places[place].name, Some(place), false);
                groups
                    .entry((!is_resource, place))
                    .or_insert_with(new)
                    .bars
                    .push((bar.clone(), None));
            }
        };
        if carried.is_empty() {
            add(false, stay.place, &running);
        }
        for &resource in carried.keys() {
            add(true, resource, &running);
            add(true, resource, &blocked);
        }
    }
    groups.into_values().collect()
}

/// What each stay carries.
fn resources_carried(net: &Net, run: &Run, replay: &Replay) -> Vec<Carried> {
    let mut is_resource: IndexVec<PlaceId, bool> =
        net.places.iter().map(|place| place.initial > 0 && place.delay == Ticks::ZERO).collect();
    for _ in 0..ROUNDS {
        let (carried, strays) = trace(net, run, replay, &is_resource);
        if strays.is_empty() {
            return carried;
        }
        strays.into_iter().for_each(|place| is_resource[place] = false);
    }
    vec![Carried::new(); replay.stays.len()]
}

/// Also returns the candidates that are not conserved.
fn trace(
    net: &Net,
    run: &Run,
    replay: &Replay,
    is_resource: &IndexVec<PlaceId, bool>,
) -> (Vec<Carried>, Vec<PlaceId>) {
    let mut carried = vec![Carried::new(); replay.stays.len()];
    let (mut taken, mut carrier) =
        (vec![Vec::new(); run.firings.len()], vec![None; run.firings.len()]);
    for (position, stay) in replay.stays.iter().enumerate() {
        stay.taken_by.into_iter().for_each(|firing| taken[firing].push(position));
        if let Some(firing) = stay.put_by.filter(|_| !is_resource[stay.place])
            && carrier[firing].is_none_or(|(delay, _)| delay < stay.usable - stay.arrived)
        {
            carrier[firing] = Some((stay.usable - stay.arrived, position));
        }
    }
    let mut strays = Vec::new();
    for ((firing, taken), carrier) in run.firings.iter().zip(taken).zip(carrier) {
        let transition = &net.transitions[firing.transition];
        let borrowed = transition.inputs.iter().filter(|arc| is_resource[arc.place]);
        let brought = taken.iter().flat_map(|&stay| carried[stay].clone());
        let mut held = Carried::new();
        for (place, tokens) in borrowed.map(|arc| (arc.place, arc.weight)).chain(brought) {
            let total = held.entry(place).or_default();
            *total = total.saturating_add(tokens);
        }
        for arc in transition.outputs.iter().filter(|arc| is_resource[arc.place]) {
            match held.remove(&arc.place).and_then(|tokens| tokens.checked_sub(arc.weight)) {
                None => strays.push(arc.place),
                Some(left) => held.extend((left > 0).then_some((arc.place, left))),
            }
        }
        match carrier.filter(|&(_, stay)| replay.stays[stay].taken_by.is_some()) {
            Some((_, stay)) => carried[stay] = held,
            None => strays.extend(held.into_keys()),
        }
    }
    (carried, strays)
}
