//! What the arcs and the goals say about each place.

use index_vec::IndexVec;

use super::{Model, Pool};
use crate::net::{Goal, PlaceId, Role, Want};

impl Model<'_> {
    pub(super) fn derive_facts(&mut self) {
        let invariants = self.invariants();
        for facts in &mut self.places {
            facts.is_stock = !facts.is_transient;
        }
        for pool in &invariants {
            let is_refilled = !self.places[pool.weights[0].0].givers.is_empty();
            for &(place, _) in pool.weights.iter().filter(|_| is_refilled) {
                self.places[place].is_stock = false;
            }
        }
        for (facts, place) in self.places.iter_mut().zip(&self.net.places) {
            facts.is_stock |= matches!(place.role, Role::Stock { .. } | Role::Room(_));
        }
        self.pools = self.pools_among(invariants);
        self.assign_max_idle();
    }

    /// Lists at each place the moves that touch it.
    pub(super) fn link(&mut self) {
        for facts in &mut self.places {
            facts.is_timed = facts.release > 0 || facts.wait.is_some();
            facts.takers.clear();
            facts.givers.clear();
            facts.triggers.clear();
        }
        for (id, each) in self.moves.iter_enumerated() {
            for take in &each.takes {
                let facts = &mut self.places[take.place];
                facts.takers.push(id);
                facts.early = facts.early.max(take.early);
            }
            for put in &each.puts {
                self.places[put.place].givers.push(id);
                self.places[put.place].is_timed |= put.delay > 0;
            }
            for arc in &each.ceilings {
                self.places[arc.place].is_tested = true;
            }
        }
        let limited = || self.places.iter().filter(|facts| facts.wait.is_some());
        self.can_pull = limited().any(|facts| !facts.givers.is_empty());
        self.limits_waits = self.can_pull || limited().any(|facts| facts.initial > 0);
        self.sources.clear();
        for (id, each) in self.moves.iter_enumerated() {
            let inputs = each.takes.iter().map(|take| take.place);
            match inputs.min_by_key(|&place| self.places[place].takers.len()) {
                Some(rarest) => self.places[rarest].triggers.push(id),
                None => self.sources.push(id),
            }
        }
    }

    pub(super) fn read_goals(&mut self) {
        let mut wants: IndexVec<PlaceId, _> = self.places.iter().map(|_| (0, 0)).collect();
        for &(place, want) in self.goals.iter().flatten() {
            wants[place].0 += 1;
            wants[place].1 += usize::from(want == Want::Exactly(0));
        }
        for ((facts, place), (named, emptied)) in
            self.places.iter_mut().zip(&self.net.places).zip(wants)
        {
            facts.is_named = named > 0;
            facts.is_transient = emptied == self.goals.len();
            facts.is_awaited =
                named == self.goals.len() || (place.delay.is_zero() && facts.release == 0);
        }
        // The goal of a plant names all that it must.
        if self.net.lanes.is_empty() {
            self.find_hidden_transients(&self.invariants());
        }
    }

    /// If the goals claim all tokens of an invariant, its other places must end up empty.
    fn find_hidden_transients(&mut self, invariants: &[Pool]) {
        for pool in invariants {
            let claims_all = |goal: &Goal| {
                let claims = pool.weights.iter().map(|&(place, weight)| {
                    weight.saturating_mul(least_wanted(goal, place).into())
                });
                claims.fold(0, i64::saturating_add) >= pool.capacity
            };
            if !self.goals.iter().all(claims_all) {
                continue;
            }
            for &(place, _) in &pool.weights {
                if self.goals.iter().all(|goal| least_wanted(goal, place) == 0) {
                    self.places[place].is_transient = true;
                    self.places[place].is_awaited = true;
                }
            }
        }
    }
}

fn least_wanted(goal: &Goal, place: PlaceId) -> u32 {
    match goal.binary_search_by_key(&place, |&(place, _)| place).map(|at| goal[at].1) {
        Ok(Want::Exactly(tokens) | Want::AtLeast(tokens)) => tokens,
        Err(_) => 0,
    }
}
