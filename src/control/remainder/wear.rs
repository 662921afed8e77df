//! The uses since a unit's last cleaning, told to the solver as batches that take no time and
//! come before all others.

use super::Remainder;
use super::units::Occupant;
use crate::net::{Event, Role};
use crate::scenario::{Duration, Load, Mode, Product, Route, Step, UnitId};
use crate::time::Ticks;

impl Remainder<'_> {
    /// The first changeovers must be set. `never` is one that rules a load out.
    pub(super) fn describe_wear(&mut self, never: Ticks) {
        let (net, history) = (&self.start.model.net, self.start.history);
        for (id, place) in net.places.iter_enumerated() {
            match (place.role, history.held[id].front()) {
                (Role::Used(unit), _) => self.add_uses(unit, history.tokens(id) as u32, never),
                (Role::Cleaning(cleaning), stay) => {
                    let expected = Duration::Fixed(self.rounded(place.delay));
                    let own = &mut self.plant.cleanings[cleaning];
                    if matches!(own.mode.duration, Duration::Fixed(time) if time != place.delay) {
                        own.mode.duration = expected;
                    }
                    let (unit, Some(stay)) = (own.unit, stay) else { continue };
                    self.ends.push((Event::EndCleaning(cleaning), stay.usable));
                    self.close_until(unit, stay.usable);
                }
                _ => {}
            }
        }
    }

    fn add_uses(&mut self, unit: UnitId, uses: u32, never: Ticks) {
        // A use counts once its batch has left.
        let (free, batches) = match self.occupants[unit] {
            Some(Occupant::Until(end, _)) => (end, uses + 1),
            _ if uses == 0 => return,
            _ => (Ticks::ZERO, uses),
        };
        // A cleaning has no release, and would else be put in the past.
        let release = self.close_until(unit, free);
        let options = vec![Mode { unit: Some(unit), ..Mode::default() }];
        let routes = vec![Route { steps: vec![Step { options, ..Step::default() }] }];
        let (name, due, weight, uninterrupted) = Default::default();
        let visitors = self.visitors().remove(&unit).unwrap_or_default();
        let past = Product { name, batches, release, due, weight, uninterrupted, routes };
        let past = Load::Product(self.plant.products.push(past));
        let changeovers = &mut self.plant.units[unit].changeovers;
        for load in visitors.into_iter().map(Load::Product) {
            let first = changeovers.insert((None, load), never).filter(|&first| first > release);
            changeovers.extend(first.map(|first| ((Some(past), load), first - release)));
            changeovers.insert((Some(load), past), never);
        }
    }

    /// Has the unit down from the beginning until `end` or now, and returns when it is up.
    fn close_until(&mut self, unit: UnitId, end: Ticks) -> Ticks {
        let mut end = self.rounded(end.max(self.start.now));
        let down = &mut self.plant.units[unit].down;
        while down.first().is_some_and(|&(from, _)| from <= end) {
            end = end.max(down.remove(0).1);
        }
        down.splice(..0, (end > Ticks::ZERO).then_some((Ticks::ZERO, end)));
        end
    }
}
