//! The state of each unit, told to the solver as the changeover before its first load.
//!
//! A down window could say that a unit is busy too, but would keep the methods for shops out.

use std::collections::{BTreeMap, BTreeSet};

use super::Remainder;
use crate::net::{Role, Setup};
use crate::scenario::{Load, ProductId, UnitId};
use crate::time::Ticks;

#[derive(Clone, Copy)]
pub enum Occupant {
    /// Work that is no part of the remainder.
    Until(Ticks, Load),
    /// A product of the remainder, in its first step.
    Batch(ProductId),
}

impl Remainder<'_> {
    /// A first changeover that rules its load out, since any other order is over sooner.
    pub(super) fn beyond_all_work(&self) -> Ticks {
        let work = self.plant.loaded_modes().map(|(load, mode)| {
            let Load::Product(product) = load else { return Ticks::ZERO };
            mode.duration.limits(&self.plant).1.times(self.plant.products[product].batches.into())
        });
        self.rounded(self.start.now + work.sum::<Ticks>() + Ticks::ONE)
    }

    pub(super) fn visitors(&self) -> BTreeMap<UnitId, BTreeSet<ProductId>> {
        let mut visitors = BTreeMap::<_, BTreeSet<_>>::new();
        for (load, mode) in self.plant.loaded_modes() {
            let Load::Product(product) = load else { continue };
            mode.units().for_each(|unit| _ = visitors.entry(unit).or_default().insert(product));
        }
        visitors
    }

    pub(super) fn describe_units(&mut self, never: Ticks) {
        let (start, mut visitors) = (self.start, self.visitors());
        let mut setups = BTreeMap::new();
        for lot in start.history.held.lots() {
            if let Role::Setup(unit, stage) = start.model.net.places[lot.place].role {
                setups.insert(unit, (stage, self.rounded(lot.usable.max(start.now))));
            }
        }
        for id in self.plant.units.indices() {
            let (unit, mut changeovers) = (&self.whole.units[id], BTreeMap::new());
            let visitors = visitors.remove(&id).unwrap_or_default();
            for &to in &visitors {
                let first = self.first_entry(id, setups.get(&id).copied(), to).unwrap_or(never);
                changeovers.insert((None, Load::Product(to)), first);
                for &from in visitors.iter().filter(|_| !unit.changeovers.is_empty()) {
                    let time = unit.changeover(Some(self.load(from)), self.load(to));
                    changeovers.insert((Some(Load::Product(from)), Load::Product(to)), time);
                }
            }
            changeovers.retain(|_, time| !time.is_zero());
            self.plant.units[id].changeovers = changeovers;
            self.plant.units[id].down.retain(|&(_, up)| up > start.now);
        }
    }

    fn load(&self, product: ProductId) -> Load {
        Load::Product(self.sources[product].product)
    }

    /// When `product` can be the first to enter the unit, if it can.
    fn first_entry(
        &self,
        id: UnitId,
        setup: Option<(Setup, Ticks)>,
        product: ProductId,
    ) -> Option<Ticks> {
        let (unit, load) = (&self.whole.units[id], self.load(product));
        match (self.occupants[id], setup) {
            (Some(Occupant::Batch(own)), _) => (own == product).then_some(Ticks::ZERO),
            (Some(Occupant::Until(end, last)), _) => Some(end + unit.changeover(Some(last), load)),
            (None, None) => Some(Ticks::ZERO),
            (None, Some((stage, since))) => match stage {
                Setup::Initial => Some(since + unit.changeover(None, load)),
                Setup::After(None) => Some(since),
                Setup::After(last) => Some(since + unit.changeover(last, load)),
                // The net has no way back from a changeover.
                Setup::Changing(to) | Setup::ReadyFor(Some(to)) => (to == load).then_some(since),
                Setup::ReadyFor(None) => {
                    unit.changeovers.keys().all(|&(_, to)| to != load).then_some(since)
                }
            },
        }
    }
}
