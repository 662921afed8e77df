//! The ways that batches can take from vessel to vessel, and when a run takes them.

use std::collections::{BTreeMap, BTreeSet};

use crate::net::{Net, Phase, Replay, Role, Vessel};
use crate::scenario::{Mode, Plant, Storage};

/// A move that takes no time shows for this share of the stay that it begins.
const AFTERGLOW: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transfer {
    pub route: (Vessel, Vessel),
    pub start: f64,
    pub end: f64,
}

pub fn routes(plant: &Plant) -> BTreeSet<(Vessel, Vessel)> {
    let mut routes = BTreeSet::new();
    for route in plant.products.iter().flat_map(|product| &product.routes) {
        for step in &route.steps {
            let next = step.before.iter().flat_map(|&next| &route.steps[next].options);
            let onward: BTreeSet<Vessel> = next.filter_map(|it| way(it).first().copied()).collect();
            for mode in &step.options {
                let tank = match mode.unit.map(|unit| plant.units[unit].storage) {
                    Some(Storage::Tanks(tank)) if !onward.is_empty() => Some(Vessel::Tank(tank)),
                    _ => None,
                };
                let way = way(mode);
                routes.extend(way.windows(2).map(|pair| (pair[0], pair[1])));
                routes.extend(way.last().copied().zip(tank));
                for from in way.last().copied().into_iter().chain(tank) {
                    routes.extend(onward.iter().map(|&to| (from, to)));
                }
            }
        }
    }
    routes.retain(|(from, to)| from != to);
    routes
}

/// The vessels that a batch passes in one step.
fn way(mode: &Mode) -> Vec<Vessel> {
    let through = mode.uses.iter().filter(|_| mode.unit.is_none()).chain(&mode.unit);
    mode.empties.iter().chain(through).chain(&mode.fills).copied().map(Vessel::Unit).collect()
}

pub fn transfers(plant: &Plant, net: &Net, replay: &Replay) -> Vec<Transfer> {
    // The vessel that the batch of each firing was last in.
    let (mut transfers, mut last_in) = (Vec::new(), BTreeMap::new());
    for stay in &replay.stays {
        let Role::Step { lane, step, option, phase } = net.places[stay.place].role else {
            continue;
        };
        let (start, lane) = (stay.arrived.to_f64(), net.lanes[lane]);
        let (way, end) = match (phase, option) {
            (Phase::Timer, _) => continue,
            (Phase::Running, Some(option)) => {
                let steps = &plant.products[lane.product].routes[lane.route].steps;
                (way(&steps[step].options[option]), stay.usable)
            }
            (Phase::Moving { from, to }, _) => (from.into_iter().chain(to).collect(), stay.usable),
            (Phase::InTank(tank), _) => (vec![Vessel::Tank(tank)], stay.left),
            _ => (Vec::new(), stay.left),
        };
        let (before, end) = (stay.put_by.and_then(|it| last_in.get(&it).copied()), end.to_f64());
        if let Some(route) = before.zip(way.first().copied()).filter(|(from, to)| from != to) {
            let share = if matches!(phase, Phase::Moving { .. }) { 1.0 } else { AFTERGLOW };
            transfers.push(Transfer { route, start, end: start + share * (end - start) });
        }
        transfers.extend(way.windows(2).map(|pair| Transfer {
            route: (pair[0], pair[1]),
            start,
            end,
        }));
        last_in.extend(stay.taken_by.zip(way.last().copied().or(before)));
    }
    transfers
}
