//! The changeovers of a unit: the ways of its setup token from one load to the next.

use std::collections::BTreeMap;

use super::flows::Flows;
use crate::net::{Net, PlaceId, Role, Setup, TransitionId};
use crate::time::Ticks;

/// Fires `begin` as the unit is left and, if it takes time, `end` that much later.
#[derive(Clone, Copy)]
pub struct Change {
    pub begin: TransitionId,
    pub end: Option<TransitionId>,
    pub time: Ticks,
}

#[derive(Default)]
pub struct Setups {
    /// By the place of a unit: where its setup token is at first.
    pub initial: BTreeMap<PlaceId, PlaceId>,
    /// By where the token is, and where the next load needs it.
    pub changes: BTreeMap<(PlaceId, PlaceId), Change>,
}

impl Setups {
    pub fn read(net: &Net, flows: &Flows) -> Option<Self> {
        let unit_of =
            |(id, role)| if let Role::Unit(unit) = role { Some((unit, id)) } else { None };
        let roles = || net.places.iter_enumerated().map(|(id, place)| (id, place.role));
        let units: BTreeMap<_, _> = roles().filter_map(unit_of).collect();
        let mut setups = Self::default();
        for (from, role) in roles() {
            let Role::Setup(unit, stage @ (Setup::Initial | Setup::After(_))) = role else {
                continue;
            };
            if stage == Setup::Initial {
                setups.initial.insert(*units.get(&unit)?, from);
            }
            for flow in &flows[from] {
                let end = match flows[flow.to][..] {
                    [] => None,
                    [end] => Some(end),
                    _ => return None,
                };
                let time = net.places[flow.to].delay;
                let change =
                    Change { begin: flow.transition, end: end.map(|end| end.transition), time };
                setups.changes.insert((from, end.map_or(flow.to, |end| end.to)), change);
            }
        }
        Some(setups)
    }

    /// The changes from `from` that take time, each with the place that it ends in.
    pub fn timed_from(&self, from: PlaceId) -> impl Iterator<Item = (PlaceId, Ticks)> {
        let onwards = self.changes.range((from, PlaceId::new(0))..);
        let ours = onwards.take_while(move |((source, _), _)| *source == from);
        ours.map(|(&(_, to), change)| (to, change.time)).filter(|(_, time)| !time.is_zero())
    }
}
