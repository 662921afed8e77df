//! What the start and the end of any work do, and the place that it runs in between them.

use super::builder::{Effect, Window, give, pay, take};
use super::{Compiler, hybrid};
use crate::net::{PlaceId, Role};
use crate::scenario::{Duration, Load, Mode, Objective, UnitId};

impl Compiler<'_> {
    /// All that a start needs but the mode's own unit, which a batch may enter earlier.
    /// `filled` are the units that the batch holds already. A cleaning has no load.
    pub(super) fn start(&self, mode: &Mode, load: Option<Load>, filled: &[UnitId]) -> Effect {
        let units = mode.uses.iter().filter(|unit| !filled.contains(unit)).chain(&mode.fills);
        let enter = |&unit| match load {
            Some(load) => self.equipment.enter(unit, load),
            None => take(self.equipment.units[unit].empty),
        };
        units.map(enter).sum::<Effect>()
            + self.equipment.borrow(mode)
            + self.stocks.draw(mode)
            + self.plant.objective.counts_costs().then(|| price(mode))
            + hybrid::idling_of_run(mode).filter(|_| self.counts_idling(load.is_some()))
    }

    /// All that an end gives but the mode's own unit, which a batch may leave later.
    pub(super) fn end(&self, mode: &Mode, load: Option<Load>, filled: &[UnitId]) -> Effect {
        let units = mode.uses.iter().filter(|unit| !filled.contains(unit)).chain(&mode.empties);
        let leave = |&unit| match load {
            Some(load) => self.equipment.leave(unit, load),
            None => give(self.equipment.units[unit].empty),
        };
        units.map(leave).sum::<Effect>()
            + self.equipment.hand_back(mode)
            + self.stocks.deliver(mode)
    }

    /// A token may outstay a fixed duration unless the end is `urgent`. Searches pay for every
    /// bounded stay, and an end that merely frees things gains nothing by being late.
    pub(super) fn running(
        &mut self,
        name: String,
        role: Role,
        mode: &Mode,
        urgent: bool,
    ) -> PlaceId {
        let (least, most) = mode.duration.limits(self.plant);
        let varies = !matches!(mode.duration, Duration::Fixed(_));
        let id = self.net.passage(
            name,
            role,
            Window { least, most: (urgent || varies).then_some(most) },
        );
        let counts_idling = self.counts_idling(role.is_work());
        let place = self.net.edit(id);
        if varies && counts_idling {
            place.cost_per_time = hybrid::idling(mode);
        }
        if let Duration::Paced { amount, rate } = mode.duration {
            place.pace = Some((amount, rate));
        }
        if varies && self.plant.objective.counts_costs() {
            place.cost_per_time = mode.cost_per_time;
        }
        id
    }

    /// A unit that is being cleaned is idle.
    fn counts_idling(&self, is_work: bool) -> bool {
        is_work && self.plant.objective == Objective::IdleTime
    }
}

/// What a run costs, but for the time of a duration that varies.
fn price(mode: &Mode) -> Effect {
    let mut effect = pay(mode.cost.into());
    match mode.duration {
        Duration::Fixed(time) => effect.cost += mode.cost_per_time * time,
        Duration::Paced { rate, .. } if !mode.cost_per_rate.is_zero() => {
            effect.rate_cost = Some((mode.cost_per_rate, rate));
        }
        _ => {}
    }
    effect
}
