//! Finds tokens that wait for each other for ever, while the rest of the net still runs.

use std::rc::Rc;

use index_vec::IndexVec;

use crate::net::PlaceId;
use crate::search::markings::model::{Model, MoveId};
use crate::search::markings::space::State;

#[derive(Clone)]
pub struct Deadlocks {
    /// For each place in which a token may have to wait, the resources that it holds meanwhile.
    holds: Rc<IndexVec<PlaceId, Vec<(PlaceId, i64)>>>,
    capacities: Rc<IndexVec<PlaceId, i64>>,
    /// For each resource, how much of it the suspects hold.
    held: IndexVec<PlaceId, i64>,
    suspects: Vec<(PlaceId, u32)>,
}

impl Deadlocks {
    pub fn new(model: &Model) -> Self {
        let mut holds: IndexVec<PlaceId, _> = model.places.iter().map(|_| Vec::new()).collect();
        let mut capacities: IndexVec<PlaceId, _> = model.places.iter().map(|_| 0).collect();
        for pool in &model.pools {
            let Some(resource) = pool.resource else { continue };
            capacities[resource] = pool.capacity;
            for &(place, weight) in &pool.weights {
                let facts = &model.places[place];
                let has_needs = |&id: &MoveId| model.moves[id].takes.len() > 1;
                if facts.is_transient && facts.takers.iter().all(has_needs) {
                    holds[place].push((resource, weight));
                }
            }
        }
        let held = model.places.iter().map(|_| 0).collect();
        Self { holds: Rc::new(holds), capacities: Rc::new(capacities), held, suspects: Vec::new() }
    }

    /// Clears each suspect that could move with all that the other suspects do not hold.
    pub fn is_stuck(&mut self, model: &Model, state: &State, work: &mut u64) -> bool {
        self.suspects.clear();
        self.suspects.extend(state.marking.iter().filter(|it| !self.holds[it.0].is_empty()));
        for index in 0..self.suspects.len() {
            self.count(self.suspects[index], 1);
        }
        let (mut index, mut unmoved) = (0, 0);
        while unmoved < self.suspects.len() {
            index %= self.suspects.len();
            *work += 2;
            if self.can_move(model, self.suspects[index].0) {
                let cleared = self.suspects.swap_remove(index);
                self.count(cleared, -1);
                unmoved = 0;
            } else {
                (index, unmoved) = (index + 1, unmoved + 1);
            }
        }
        while let Some(stuck) = self.suspects.pop() {
            self.count(stuck, -1);
        }
        unmoved > 0
    }

    fn count(&mut self, (place, tokens): (PlaceId, u32), sign: i64) {
        for &(resource, weight) in &self.holds[place] {
            self.held[resource] += sign * weight * i64::from(tokens);
        }
    }

    fn can_move(&self, model: &Model, place: PlaceId) -> bool {
        model.places[place].takers.iter().any(|&id| {
            model.moves[id].takes.iter().all(|take| {
                let held = self.held[take.place];
                held == 0 || held + i64::from(take.count) <= self.capacities[take.place]
            })
        })
    }
}
