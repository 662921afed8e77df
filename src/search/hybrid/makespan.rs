//! The price of the makespan within a horizon.
//!
//! The plant closes by one more firing, which no transition stands for. Each period before it
//! costs, and no work ends after it.

use index_vec::IndexVec;

use super::model::Model;
use super::order::Ends;
use super::program::{Column, Kind, Sum};
use crate::net::{Arc, PlaceId, Role};
use crate::scenario::limits;

impl Model<'_> {
    pub(super) fn add_makespan(&mut self, ends: &IndexVec<PlaceId, Ends>) {
        let net = self.net;
        let (kind, owner, step) = (Kind::Firings, net.transitions.len(), (0.0, 1.0));
        let (mut previous, mut is_open) = (None, Vec::new());
        for instant in 0..self.end() {
            let closed = self.program.add_column(Column { kind, owner, instant, previous, step });
            previous = Some(closed);
            is_open.push(Sum::from(1.0) - Sum::of(closed));
            self.program.require(Sum::of(closed), (f64::NEG_INFINITY, 1.0), instant);
        }
        let is_unit = |arc: &Arc| matches!(net.places[arc.place].role, Role::Unit(_));
        for (id, place) in net.places.iter_enumerated().filter(|(_, it)| it.role.is_work()) {
            for &(end, _) in &ends[id].takers {
                let is_single =
                    !place.delay.is_zero() && net.transitions[end].outputs.iter().any(is_unit);
                let most = if is_single { 1.0 } else { limits::OPERATIONS.into() };
                for (was_open, instant) in is_open.iter().zip(1..) {
                    let excess = self.added(end, instant) - was_open.clone() * most;
                    self.program.require(excess, (f64::NEG_INFINITY, 0.0), instant);
                }
            }
        }
        let price = (net.makespan_weight * self.periods.length).to_f64();
        self.pay(is_open.into_iter().sum::<Sum>() * price);
    }
}
