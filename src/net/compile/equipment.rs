//! The places of units, tanks, resources and monitors, and what it takes to use them.

use index_vec::IndexVec;

use super::builder::{Builder, Effect, Window, give, give_many, take, take_many};
use super::conflicts;
use super::setup::{self, SetupPlaces};
use crate::net::{Event, PlaceId, Role};
use crate::scenario::*;
use crate::time::Ticks;

pub struct Equipment {
    pub units: IndexVec<UnitId, UnitPlaces>,
    pub tanks: IndexVec<TankId, PlaceId>,
    resources: IndexVec<ResourceId, PlaceId>,
    monitors: IndexVec<OperationId, Vec<PlaceId>>,
}

pub struct UnitPlaces {
    pub empty: PlaceId,
    pub wear: Option<Wear>,
    setup: Option<SetupPlaces>,
}

#[derive(Clone, Copy)]
pub struct Wear {
    pub allowed: u32,
    pub uses_left: PlaceId,
    pub used: PlaceId,
}

impl Equipment {
    pub fn new(plant: &Plant, net: &mut Builder) -> Result<Self, Error> {
        let visitors = setup::visitors(plant);
        let mut units = IndexVec::new();
        for (id, unit) in plant.units.iter_enumerated() {
            units.push(UnitPlaces {
                empty: empty_place(id, unit, net)?,
                wear: wear_places(id, unit, net),
                setup: SetupPlaces::new(plant, id, &visitors[id], net)?,
            });
        }
        let mut pool = |pool: &Pool, role| net.pool(pool.name.clone(), role, pool.count);
        let tanks = plant.tanks.iter_enumerated().map(|(id, t)| pool(t, Role::Tanks(id))).collect();
        let resources = plant.resources.iter_enumerated();
        let resources = resources.map(|(id, r)| pool(r, Role::Resource(id))).collect();

        let conflicts = conflicts::maximal_sets(plant)?;
        let mut monitors = IndexVec::from_vec(vec![Vec::new(); plant.operations.len()]);
        for (position, set) in conflicts.iter().enumerate() {
            let names: Vec<&str> =
                set.iter().map(|&id| plant.operations[id].name.as_str()).collect();
            let monitor = net.pool(format!("{{{}}}", names.join(", ")), Role::Monitor(position), 1);
            set.iter().for_each(|&operation| monitors[operation].push(monitor));
        }
        Ok(Self { units, tanks, resources, monitors })
    }

    /// A visit to a unit begins.
    pub fn enter(&self, unit: UnitId, load: Load) -> Effect {
        let places = &self.units[unit];
        take(places.empty)
            + places.wear.map(|wear| take(wear.uses_left))
            + places.setup.as_ref().map(|setup| take(setup.ready_for(load)))
    }

    pub fn leave(&self, unit: UnitId, load: Load) -> Effect {
        let places = &self.units[unit];
        give(places.empty)
            + places.wear.map(|wear| give(wear.used))
            + places.setup.as_ref().map(|setup| give(setup.after(load)))
    }

    /// Takes the resources and monitors that a mode holds from start to end.
    pub fn borrow(&self, mode: &Mode) -> Effect {
        self.borrowed(mode).map(|(place, count)| take_many(place, count)).sum()
    }

    pub fn hand_back(&self, mode: &Mode) -> Effect {
        self.borrowed(mode).map(|(place, count)| give_many(place, count)).sum()
    }

    fn borrowed(&self, mode: &Mode) -> impl Iterator<Item = (PlaceId, u32)> {
        let monitors = mode.operation.into_iter().flat_map(|operation| &self.monitors[operation]);
        (mode.resources.iter().map(|&(resource, count)| (self.resources[resource], count)))
            .chain(monitors.map(|&monitor| (monitor, 1)))
    }
}

/// Each window is a token that falls due at its start, and can only leave with the unit's token.
fn empty_place(id: UnitId, unit: &Unit, net: &mut Builder) -> Result<PlaceId, Error> {
    let name = &unit.name;
    if unit.down.is_empty() {
        return Ok(net.pool(name.clone(), Role::Unit(id), 1));
    }
    let empty = net.place(name.clone(), Role::Unit(id), 1, Window::ANY);
    for (window, &(from, to)) in (0..).zip(&unit.down) {
        let on_time = Window::exactly(Ticks::ZERO);
        let due = net.place(format!("{name} up until {from}"), Role::UntilDown(id), 1, on_time);
        net.edit(due).release = from;
        let down =
            net.place(format!("{name} down"), Role::Down(id), 0, Window::at_least(to - from));
        net.transition(
            format!("{name} goes down"),
            Event::GoDown(id, window),
            take(due) + take(empty) + give(down),
        )?;
        net.transition(
            format!("{name} comes up"),
            Event::ComeUp(id, window),
            take(down) + give(empty),
        )?;
    }
    Ok(empty)
}

fn wear_places(id: UnitId, unit: &Unit, net: &mut Builder) -> Option<Wear> {
    let (name, allowed) = (&unit.name, unit.clean_after?);
    Some(Wear {
        allowed,
        uses_left: net.place(format!("{name} uses left"), Role::UsesLeft(id), allowed, Window::ANY),
        used: net.place(format!("{name} used"), Role::Used(id), 0, Window::ANY),
    })
}
