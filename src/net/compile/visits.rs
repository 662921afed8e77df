//! The ways to run each step of a route and to get out of it. The net and the intervals are both
//! compiled from these.

use std::collections::BTreeSet;

use super::builder::Window;
use crate::net::Vessel;
use crate::scenario::{Filled, Load, Mode, Plant, ProductId, Route, Storage, UnitId};
use crate::time::Ticks;

/// One option of a step, for a batch that has filled certain units.
#[derive(Clone)]
pub struct Visit<'a> {
    pub option: usize,
    pub mode: &'a Mode,
    /// The mode's unit, unless the batch has filled it and so holds it anyway.
    pub unit: Option<UnitId>,
    pub filled: Filled,
    pub filled_after: Filled,
    /// From its end until the batch sets out for the next step of its stretch.
    pub wait: Window,
    /// The batch can wait in its unit and go straight on from there.
    pub straight: bool,
    /// Where else it can wait.
    pub store: Option<Store>,
    /// Even a batch that can leave for free may do better by staying for its next step.
    pub staying_pays: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Store {
    /// Unlimited, and reached in no time.
    Free,
    /// A tank, or `None` for unlimited storage behind a transfer.
    Behind(Option<Vessel>),
}

/// By step.
pub fn visits<'a>(plant: &'a Plant, product: ProductId, route: &'a Route) -> Vec<Vec<Visit<'a>>> {
    let never_waits = plant.products[product].uninterrupted && route.is_straight();
    let mut visits = vec![Vec::new(); route.steps.len()];
    for stretch in route.stretches() {
        let mut possible = BTreeSet::from([Filled::new()]);
        for (&step, allowed) in stretch.iter().zip(route.fillings(&stretch).unwrap_or_default()) {
            for (option, mode) in route.steps[step].options.iter().enumerate() {
                for filled in &possible {
                    let after = mode.filled_after(filled).ok().filter(|it| allowed.contains(it));
                    let Some(filled_after) = after else { continue };
                    let mut visit = Visit {
                        option,
                        mode,
                        unit: mode.unit.filter(|unit| !filled.contains(unit)),
                        filled: filled.clone(),
                        filled_after,
                        wait: Window::ANY,
                        straight: false,
                        store: Some(Store::Free),
                        staying_pays: false,
                    };
                    visit.find_ways_on(plant, Load::Product(product), (route, step), never_waits);
                    visits[step].push(visit);
                }
            }
            possible = allowed;
        }
    }
    visits
}

impl Visit<'_> {
    fn find_ways_on(
        &mut self,
        plant: &Plant,
        load: Load,
        (route, step): (&Route, usize),
        never_waits: bool,
    ) {
        let Some(next) = route.straight_on(step) else { return };
        let unit = self.unit.map(|unit| &plant.units[unit]);
        let at_once = never_waits || unit.is_some_and(|unit| unit.storage == Storage::ZeroWait);
        let step = &route.steps[step];
        let most = if at_once { Some(Ticks::ZERO) } else { step.max_wait };
        self.wait = Window { least: step.min_wait, most };
        if most.is_some_and(|most| most < step.min_wait) {
            self.store = None;
            return;
        }
        let Some(unit) = unit else { return };
        self.staying_pays = route.steps[next].options.iter().any(|mode| mode.unit == self.unit)
            && (unit.clean_after.is_some() || !unit.changeover(Some(load), load).is_zero());
        (self.straight, self.store) = match unit.storage {
            Storage::Unlimited if self.mode.transfer.is_zero() => (self.staying_pays, self.store),
            Storage::Unlimited => (true, Some(Store::Behind(None))),
            Storage::Tanks(tank) => (true, Some(Store::Behind(Some(Vessel::Tank(tank))))),
            Storage::None | Storage::ZeroWait => (true, None),
        };
    }
}
