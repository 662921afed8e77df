//! The settings of the dispatcher, which local search varies.

use fastrand::Rng;
use index_vec::IndexVec;

use crate::net::PlaceId;
use crate::search::markings::bound::{Ahead, Tails};
use crate::search::markings::model::{Model, Move, MoveId, NEVER};

/// Each move looks at all batches in the plant, so their number has a limit.
pub const FULLEST: usize = 256;
const FURTHEST_SIGHT: usize = 32;

#[derive(Clone)]
pub struct Policy {
    /// The place of each batch that has not begun, in the order in which they should.
    pub order: Vec<PlaceId>,
    /// How many of the first in that order may begin.
    pub sight: usize,
    /// How many batches may be in the plant at once.
    pub wip: usize,
    /// The move with the least sum of its time and its handicap is made.
    pub handicaps: IndexVec<MoveId, f64>,
}

/// Who goes first.
#[derive(Clone, Copy)]
pub enum Rule {
    MostWorkLeft,
    LeastWorkLeft,
    EarliestDue,
}

/// The mean length of a piece of work.
pub fn typical_time(model: &Model) -> f64 {
    let length = |each: &Move| each.puts.iter().map(|put| put.delay).max().filter(|&it| it > 0);
    let (sum, count) = (model.moves.iter().filter_map(length))
        .fold((0.0, 0.0_f64), |(sum, count), length| (sum + length as f64, count + 1.0));
    (sum / count.max(1.0)).max(1.0)
}

impl Rule {
    /// Lower for those that go first.
    fn rank(self, ahead: Ahead) -> f64 {
        let tail = ahead.tail.min(NEVER / 4) as f64;
        match (self, ahead.late) {
            (Self::MostWorkLeft, _) => -tail,
            (Self::LeastWorkLeft, None) => tail,
            (Self::LeastWorkLeft, Some(late)) => tail / late.price as f64,
            (Self::EarliestDue, late) => late.map_or(1e15, |late| late.due as f64),
        }
    }
}

impl Policy {
    pub fn new(model: &Model, tails: &Tails, rule: Rule, wip: usize) -> Self {
        let waiting = model.places.iter_enumerated().filter(|(_, facts)| facts.is_transient);
        let mut places: Vec<_> = waiting.filter(|(_, facts)| facts.initial > 0).collect();
        let rank = |place: PlaceId| rule.rank(tails.places[place]);
        places.sort_by(|a, b| a.1.release.cmp(&b.1.release).then(rank(a.0).total_cmp(&rank(b.0))));
        let order = places.iter().flat_map(|it| std::iter::repeat_n(it.0, it.1.initial as usize));

        let time = typical_time(model);
        let ranks = || tails.moves.iter().map(|&ahead| rule.rank(ahead)).filter(|&it| it < 1e15);
        let spread = ranks().fold(f64::MIN, f64::max) - ranks().fold(f64::MAX, f64::min);
        let mean_cost =
            model.moves.iter().map(|it| it.cost as f64).sum::<f64>() / model.moves.len() as f64;
        let time_per_cost = match model.time_price {
            0 => 1000.0 * time / mean_cost.max(1.0),
            price => 1.0 / price as f64,
        };
        let handicap = |(id, &ahead): (MoveId, &Ahead)| {
            let best = tails.owners[id].map_or(Ahead::default(), |it| tails.places[it.0]);
            let regret = (ahead.tail - best.tail) as f64
                + (ahead.cost - best.cost) as f64 * time_per_cost
                + (ahead.moves - best.moves) as f64 * time * 1e-3;
            regret + rule.rank(ahead) / spread.max(1e-9) * time * 0.3
        };
        let handicaps = tails.moves.iter_enumerated().map(handicap).collect();
        let sight = if wip == 1 { 8 } else { FURTHEST_SIGHT };
        Self { order: order.collect(), sight, wip, handicaps }
    }

    /// Changes a few settings. `made` are the moves of the run that the policy gave.
    pub fn mutate(&mut self, model: &Model, made: &[MoveId], time: f64, random: &mut Rng) {
        let below = |random: &mut Rng, length: usize| random.u32(..length as u32) as usize;
        loop {
            match random.u8(..100) {
                0 => self.sight = 1 << random.u8(..=FURTHEST_SIGHT.ilog2() as u8),
                1 => self.wip = 1 + below(random, (2 * self.wip).min(FULLEST)),
                2..30 if self.order.len() > 1 => {
                    let batch = self.order.remove(below(random, self.order.len()));
                    self.order.insert(below(random, self.order.len() + 1), batch);
                }
                kind if !made.is_empty() => {
                    let id = made[below(random, made.len())];
                    let shift = (2.0 * random.f64() - 1.0) * time * f64::from(1 << random.u8(..3));
                    self.shift(model, id, kind < 60, shift);
                }
                _ => {}
            }
            if random.u8(..3) > 0 {
                return;
            }
        }
    }

    /// Shifts one move, or with it its alternatives and all that its batch does afterwards.
    fn shift(&mut self, model: &Model, id: MoveId, with_rest: bool, by: f64) {
        let is_transient = |place: &PlaceId| model.places[*place].is_transient;
        let mut place = model.moves[id].takes.iter().map(|it| it.place).find(is_transient);
        if !with_rest || place.is_none() {
            self.handicaps[id] += by;
            return;
        }
        for _ in 0..32 {
            let Some(takers) = place.map(|place| &model.places[place].takers) else { return };
            takers.iter().for_each(|&taker| self.handicaps[taker] += by);
            let puts = takers.first().into_iter().flat_map(|&taker| &model.moves[taker].puts);
            place = puts.map(|put| put.place).find(is_transient);
        }
    }
}
