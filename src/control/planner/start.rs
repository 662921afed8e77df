//! The plant's state as the beginning of a search, and the limits that a search may be spared.

use crate::control::history::History;
use crate::control::model::Model;
use crate::net::{Arc, Firing, Lot, Net, PlaceId, Position, Role, Want};
use crate::time::{Ticks, Value};

/// Where a search starts.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub model: &'a Model,
    pub history: &'a History,
    pub now: Ticks,
}

impl Start<'_> {
    /// The value of the whole run, if these firings follow.
    pub fn value_of<'a>(&self, firings: impl IntoIterator<Item = &'a Firing>) -> Value {
        self.model.predict(self.history, firings).replay(&self.model.net).value
    }

    /// A token that is overdue already counts as due now.
    pub(super) fn position(&self, net: &Net) -> Position {
        let lots = self.history.held.iter().flatten().map(|stay| {
            let oldest = net.places[stay.place].max_wait.map_or(stay.usable, |it| self.now - it);
            Lot { place: stay.place, usable: stay.usable.max(oldest), tokens: stay.tokens }
        });
        Position { now: self.now, lots: lots.collect(), ..Position::default() }
    }

    pub(super) fn lift_waits(&self, net: &mut Net) {
        for (id, place) in net.places.iter_mut_enumerated() {
            let is_chosen = self.model.works.at(id).is_some_and(|work| work.planned.is_none());
            let is_firm = matches!(place.role, Role::Arriving(_) | Role::UntilDown(_));
            let is_late = |wait| self.history.held[id].iter().any(|it| it.usable + wait < self.now);
            if !is_firm && (!is_chosen || place.max_wait.is_some_and(is_late)) {
                place.max_wait = None;
            }
        }
    }

    /// Each unit that is in use goes down once it is empty, and takes nothing in before that.
    pub(super) fn loosen_windows(&self, net: &mut Net) {
        for empty in net.places.indices().filter(|&place| self.history.tokens(place) == 0) {
            let Role::Unit(unit) = net.places[empty].role else { continue };
            let is_next = |&place: &PlaceId| {
                net.places[place].role == Role::UntilDown(unit) && self.history.tokens(place) > 0
            };
            let windows: Vec<PlaceId> = net.places.indices().filter(is_next).collect();
            for &window in &windows {
                net.places[window].max_wait = None;
            }
            for transition in &mut net.transitions {
                let takes = |place: &PlaceId| transition.inputs.iter().any(|it| it.place == *place);
                if takes(&empty) && !windows.iter().any(takes) {
                    transition
                        .inhibitors
                        .extend(windows.iter().map(|&place| Arc { place, weight: 1 }));
                }
            }
        }
    }
}

/// Makes the goal that of an order which ends with the batches under way.
pub(super) fn withhold_new_batches(net: &mut Net, position: &mut Position) {
    let ready = |product| {
        let lots =
            position.lots.iter().filter(|it| net.places[it.place].role == Role::Ready(product));
        lots.map(|lot| lot.tokens).sum::<u32>()
    };
    for (place, want) in net.goals.iter_mut().flatten() {
        match (net.places[*place].role, *want) {
            (Role::Done(product), Want::Exactly(all)) => {
                *want = Want::Exactly(all - ready(product))
            }
            (Role::Stock { .. }, _) => *want = Want::AtLeast(0),
            _ => {}
        }
    }
    position.lots.retain(|lot| !matches!(net.places[lot.place].role, Role::Ready(_)));
}
