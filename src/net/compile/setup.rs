//! Changeovers: a token that remembers a unit's last load, and gets ready for the next one.
//!
//! It is apart from the unit's own token, so a changeover can overlap a cleaning or a down window.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::builder::{Builder, Window, give, pay, take};
use crate::net::{Event, PlaceId, Role, Setup};
use crate::scenario::{Error, Load, Objective, Plant, UnitId};

/// Loads that no changeover names share the place under `None`, which keeps the net small.
pub struct SetupPlaces {
    after: BTreeMap<Option<Load>, PlaceId>,
    ready_for: BTreeMap<Option<Load>, PlaceId>,
}

/// The loads that can come into each unit.
pub fn visitors(plant: &Plant) -> IndexVec<UnitId, BTreeSet<Load>> {
    let mut visitors: IndexVec<UnitId, _> = plant.units.iter().map(|_| BTreeSet::new()).collect();
    for (load, mode) in plant.loaded_modes() {
        for unit in mode.units() {
            visitors[unit].insert(load);
        }
    }
    visitors
}

impl SetupPlaces {
    /// `None` if none of the unit's changeovers can occur.
    pub fn new(
        plant: &Plant,
        unit: UnitId,
        visitors: &BTreeSet<Load>,
        net: &mut Builder,
    ) -> Result<Option<Self>, Error> {
        let possible = plant.units[unit].changeovers.keys().filter(|(from, to)| {
            visitors.contains(to) && from.is_none_or(|from| visitors.contains(&from))
        });
        let (froms, tos): (BTreeSet<_>, BTreeSet<_>) = possible.map(|&(a, b)| (a, Some(b))).unzip();
        if tos.is_empty() {
            return Ok(None);
        }
        let name = &plant.units[unit].name;
        let mut places = |named: BTreeSet<_>, words: &str, stage: fn(Option<Load>) -> Setup| {
            let classes =
                visitors.iter().map(|&load| Some(load).filter(|&l| named.contains(&Some(l))));
            let place = |class| {
                let name = format!("{name} {words} {}", class_name(plant, class));
                (class, net.place(name, Role::Setup(unit, stage(class)), 0, Window::ANY))
            };
            classes.collect::<BTreeSet<_>>().into_iter().map(place).collect()
        };
        let after = places(froms, "after", Setup::After);
        let setup = Self { after, ready_for: places(tos, "ready for", Setup::ReadyFor) };
        setup.connect(plant, unit, net)?;
        Ok(Some(setup))
    }

    pub fn after(&self, load: Load) -> PlaceId {
        *self.after.get(&Some(load)).unwrap_or_else(|| &self.after[&None])
    }

    pub fn ready_for(&self, load: Load) -> PlaceId {
        *self.ready_for.get(&Some(load)).unwrap_or_else(|| &self.ready_for[&None])
    }

    fn connect(&self, plant: &Plant, id: UnitId, net: &mut Builder) -> Result<(), Error> {
        let unit = &plant.units[id];
        let name = &unit.name;
        let unused =
            net.place(format!("{name} unused"), Role::Setup(id, Setup::Initial), 1, Window::ANY);
        // With each source place goes its `from` in the unit's changeovers, if it is in any.
        let later = self.after.iter().map(|(&class, &place)| (place, class.map(Some)));
        let mut changing = BTreeMap::new();
        for (source, from) in [(unused, Some(None))].into_iter().chain(later) {
            for (&to, &ready) in &self.ready_for {
                let target = class_name(plant, to);
                let event = match from {
                    Some(None) => Event::FirstSetup(id, to),
                    _ => Event::Setup(id, from.flatten(), to),
                };
                let listed =
                    from.zip(to).and_then(|pair| Some((pair.1, *unit.changeovers.get(&pair)?)));
                let Some((to, time)) = listed else {
                    net.transition(
                        format!("keep {name} for {target}"),
                        event,
                        take(source) + give(ready),
                    )?;
                    continue;
                };
                let place = match changing.get(&(to, time)) {
                    Some(&place) => place,
                    None => {
                        let role = Role::Setup(id, Setup::Changing(to));
                        let words = format!("{name} changing to {target}");
                        let place = net.place(words, role, 0, Window::at_least(time));
                        net.transition(
                            format!("{name} is set for {target}"),
                            Event::EndSetup(id, to, time),
                            take(place) + give(ready),
                        )?;
                        *changing.entry((to, time)).or_insert(place)
                    }
                };
                let cost = (plant.objective == Objective::ChangeoverTime).then(|| pay(time.into()));
                net.transition(
                    format!("change {name} to {target}"),
                    event,
                    take(source) + give(place) + cost,
                )?;
            }
        }
        Ok(())
    }
}

fn class_name(plant: &Plant, class: Option<Load>) -> &str {
    class.map_or("others", |load| plant.load_name(load))
}
