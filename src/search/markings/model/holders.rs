//! Finds P-invariants by following the tokens of each marked place through the net.
//!
//! This takes linear time where a complete method takes exponential time. Where a token could go
//! two ways it guesses, so each result is checked.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::{Model, Move, MoveId, Put};
use crate::net::{Phase, PlaceId, Role};

/// A weighted sum of tokens that no move raises, such as a unit and the steps that hold it.
#[derive(Clone, Debug)]
pub struct Pool {
    /// The place of its free members, unless it is a sum of pools.
    pub resource: Option<PlaceId>,
    pub weights: Vec<(PlaceId, i64)>,
    pub capacity: i64,
}

/// Keeps weighted sums of token counts far from overflow.
const HEAVIEST: i64 = 1 << 20;
const MOST_UNIONS: usize = 24;

struct Follower<'m> {
    model: &'m Model<'m>,
    weights: IndexVec<PlaceId, i64>,
    support: Vec<PlaceId>,
    /// How many more moves may be looked at, for all invariants together.
    patience: usize,
}

impl Model<'_> {
    /// Each lists first the marked place that it was followed from.
    pub(super) fn invariants(&self) -> Vec<Pool> {
        let weights = self.places.iter().map(|_| 0).collect();
        let patience = 200_000 + 16 * self.size();
        let mut follower = Follower { model: self, weights, support: Vec::new(), patience };
        // In a resumed run all members of a pool may be lent to work under way.
        let is_seed = |&place: &PlaceId| match self.net.places.get(place).map(|it| it.role) {
            Some(Role::Unit(_) | Role::Tanks(_) | Role::Resource(_) | Role::Monitor(_)) => true,
            role => self.places[place].initial > 0 && !role.is_some_and(is_under_way),
        };
        let seeds = self.places.indices().filter(is_seed);
        seeds.filter_map(|seed| follower.invariant_of(seed)).collect()
    }

    /// The invariants that stand for resources, and the unions of those that are alternatives.
    pub(super) fn pools_among(&self, mut pools: Vec<Pool>) -> Vec<Pool> {
        pools.retain(|pool| !self.places[pool.weights[0].0].is_transient);
        let by_seed: BTreeMap<PlaceId, usize> =
            pools.iter().enumerate().map(|(index, pool)| (pool.weights[0].0, index)).collect();
        let taken = |&id: &MoveId| -> BTreeSet<usize> {
            let takes = self.moves[id].takes.iter();
            takes.filter_map(|take| by_seed.get(&take.place).copied()).collect()
        };
        let mut unions = BTreeSet::new();
        for facts in self.places.iter().filter(|facts| facts.is_transient && facts.takers.len() > 1)
        {
            let options: Vec<_> = facts.takers.iter().map(taken).collect();
            let differs = |pool: &usize| !options.iter().all(|option| option.contains(pool));
            let union: BTreeSet<usize> = options.iter().flatten().copied().collect();
            let union: BTreeSet<usize> = union.into_iter().filter(differs).collect();
            if union.len() > 1 && unions.len() < MOST_UNIONS {
                unions.insert(union);
            }
        }
        if unions.len() > 1 {
            unions.insert(unions.iter().flatten().copied().collect());
        }
        let sums: Vec<Pool> = unions.iter().map(|union| sum(&pools, union)).collect();
        pools.extend(sums);
        pools
    }
}

fn sum(pools: &[Pool], members: &BTreeSet<usize>) -> Pool {
    let mut weights = BTreeMap::new();
    for &(place, weight) in members.iter().flat_map(|&member| &pools[member].weights) {
        *weights.entry(place).or_insert(0) += weight;
    }
    let capacity = members.iter().map(|&member| pools[member].capacity).sum();
    Pool { resource: None, weights: weights.into_iter().collect(), capacity }
}

impl Follower<'_> {
    fn invariant_of(&mut self, seed: PlaceId) -> Option<Pool> {
        self.weights[seed] = 1;
        self.support.push(seed);
        let holds = self.spread(seed).and_then(|()| self.check()).is_some();
        let weights: Vec<(PlaceId, i64)> = (self.support.drain(..))
            .map(|place| (place, std::mem::take(&mut self.weights[place])))
            .collect();
        let marked =
            weights.iter().map(|&(place, by)| by * i64::from(self.model.places[place].initial));
        let capacity = marked.fold(0, i64::saturating_add);
        (holds && capacity > 0).then_some(Pool { resource: Some(seed), weights, capacity })
    }

    fn spread(&mut self, seed: PlaceId) -> Option<()> {
        let model = self.model;
        let mut raised = vec![seed];
        while let Some(place) = raised.pop() {
            for &taker in &model.places[place].takers {
                let surplus = self.surplus(&model.moves[taker])?;
                let Some(heir) = self.heir(seed, &model.moves[taker], surplus) else { continue };
                if self.weights[heir.place] == 0 {
                    self.support.push(heir.place);
                }
                self.weights[heir.place] += surplus / i64::from(heir.count);
                raised.push(heir.place);
            }
        }
        Some(())
    }

    fn check(&mut self) -> Option<()> {
        let model = self.model;
        for index in 0..self.support.len() {
            for &giver in &model.places[self.support[index]].givers {
                let surplus = self.surplus(&model.moves[giver])?;
                if surplus < 0 {
                    self.charge(&model.moves[giver], -surplus)?;
                }
            }
        }
        Some(())
    }

    /// Puts what a move gives from nowhere down to work that was under way at the start.
    fn charge(&mut self, of: &Move, deficit: i64) -> Option<()> {
        let model = self.model;
        let mut inputs = of.takes.iter().map(|take| take.place);
        let holder = inputs.find(|&place| {
            is_under_way(model.net.places[place].role)
                && model.places[place].givers.is_empty()
                && self.weights[place] == 0
                && deficit < HEAVIEST
        })?;
        self.weights[holder] = deficit;
        self.support.push(holder);
        Some(())
    }

    /// The weight that a move takes and does not put back.
    fn surplus(&mut self, of: &Move) -> Option<i64> {
        self.patience = self.patience.checked_sub(1)?;
        let weight =
            |place: PlaceId, count: u32| i128::from(self.weights[place]) * i128::from(count);
        let taken: i128 = of.takes.iter().map(|take| weight(take.place, take.count)).sum();
        let put: i128 = of.puts.iter().map(|put| weight(put.place, put.count)).sum();
        i64::try_from(taken - put).ok()
    }

    /// The output that most likely carries the seed's tokens on.
    fn heir(&self, seed: PlaceId, of: &Move, surplus: i64) -> Option<Put> {
        if surplus <= 0 {
            return None;
        }
        let model = self.model;
        let fits = |put: &&Put| {
            let share = surplus / i64::from(put.count.max(1));
            (model.places[put.place].initial == 0 || is_under_way(model.net.places[put.place].role))
                && put.count > 0
                && (1..HEAVIEST - self.weights[put.place]).contains(&share)
        };
        let ranked = of.puts.iter().filter(fits).filter_map(|put| {
            let kinship = kinship(model.net.places[seed].role, model.net.places[put.place].role)?;
            Some(((kinship, self.weights[put.place] > 0, put.delay), *put))
        });
        ranked.max_by_key(|&(rank, _)| rank).map(|(_, put)| put)
    }
}

/// Whether a token here is something begun, and so in the initial marking only of a resumed run.
fn is_under_way(role: Role) -> bool {
    match role {
        Role::Step { phase, .. } => phase != Phase::Timer,
        Role::Task { .. } | Role::Cleaning(_) | Role::Down(_) | Role::Used(_) => true,
        _ => false,
    }
}

/// How well a place suits the tokens of the seed, if at all.
fn kinship(seed: Role, heir: Role) -> Option<u8> {
    match (seed, heir) {
        (Role::Setup(own, _), Role::Setup(unit, _)) | (Role::UsesLeft(own), Role::Used(unit)) => {
            (own == unit).then_some(2)
        }
        (_, Role::Setup(..) | Role::Used(_) | Role::Step { phase: Phase::Timer, .. }) => None,
        (_, Role::Step { .. } | Role::Task { .. } | Role::Cleaning(_) | Role::Done(_)) => Some(1),
        _ => Some(0),
    }
}
