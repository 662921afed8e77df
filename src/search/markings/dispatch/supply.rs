//! Which optional work, such as a task or a cleaning, yields what.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::net::{PlaceId, Want};
use crate::search::markings::bound::Tails;
use crate::search::markings::model::{Model, Move, MoveId};

/// A yield that touches more places is cut short.
const LONGEST_YIELD: usize = 64;

type Yield = Vec<(PlaceId, i64)>;

pub struct Supply {
    /// For each place, the optional moves that add to it in the end.
    pub suppliers: IndexVec<PlaceId, Vec<MoveId>>,
    /// For each place that optional work passes through, what a token there is going to add.
    pub yields: IndexVec<PlaceId, Yield>,
    /// What the first goal wants of places that have suppliers.
    pub demands: Vec<(PlaceId, u32)>,
}

impl Supply {
    pub fn new(model: &Model, tails: &Tails) -> Self {
        let mut supply = Self {
            suppliers: model.places.iter().map(|_| Vec::new()).collect(),
            yields: model.places.iter().map(|_| Vec::new()).collect(),
            demands: Vec::new(),
        };
        supply.find_yields(model, tails);
        let wants = model.goals[0].iter().map(|&(place, want)| {
            let (Want::Exactly(tokens) | Want::AtLeast(tokens)) = want;
            (place, tokens)
        });
        supply.demands = wants.filter(|it| !supply.suppliers[it.0].is_empty()).collect();
        supply
    }

    fn find_yields(&mut self, model: &Model, tails: &Tails) {
        let optional = || model.moves.indices().filter(|&id| tails.owners[id].is_none());
        let mut is_passed = vec![false; model.places.len()];
        let mut moves: Vec<MoveId> = optional().collect();
        while let Some(id) = moves.pop() {
            for put in
                model.moves[id].puts.iter().filter(|put| model.places[put.place].is_transient)
            {
                if !std::mem::replace(&mut is_passed[put.place.index()], true) {
                    moves.extend(&model.places[put.place].takers);
                }
            }
        }
        for &place in tails.order.iter().filter(|place| is_passed[place.index()]) {
            let ways =
                model.places[place].takers.iter().map(|&id| self.of(model, &model.moves[id]));
            let mut best = BTreeMap::new();
            for (place, gain) in ways.flatten() {
                best.entry(place).and_modify(|it| *it = gain.max(*it)).or_insert(gain);
            }
            self.yields[place] = best.into_iter().take(LONGEST_YIELD).collect();
        }
        for id in optional() {
            for (place, _) in self.of(model, &model.moves[id]).into_iter().filter(|it| it.1 > 0) {
                self.suppliers[place].push(id);
            }
        }
    }

    fn of(&self, model: &Model, each: &Move) -> Yield {
        let later = each.puts.iter().flat_map(|put| self.yields[put.place].iter().copied());
        let mut total: BTreeMap<PlaceId, i64> = BTreeMap::new();
        for (place, gain) in each.effect().into_iter().chain(later) {
            total.entry(place).and_modify(|it| *it = gain.saturating_add(*it)).or_insert(gain);
        }
        let lasting = total.into_iter().filter(|it| it.1 != 0 && !model.places[it.0].is_transient);
        lasting.map(|(place, gain)| (place, gain.clamp(i32::MIN.into(), i32::MAX.into()))).collect()
    }
}
