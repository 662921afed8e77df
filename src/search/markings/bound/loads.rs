//! The work that each token has yet to put on each pool, and when that work can be done.

use index_vec::IndexVec;

use super::tails::Tails;
use crate::net::PlaceId;
use crate::search::markings::model::{Cost, Model, Move, MoveId, NEVER, Pool, Time};

/// The size of the net times the number of pools that are followed through it stays below this.
const MOST_ENTRIES: usize = 1_500_000;

#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub pool: usize,
    /// Pool members times time.
    pub work: Time,
    /// The most members that it can keep busy at once.
    pub width: i64,
    /// The least time before any of it, and after all of it.
    pub head: Time,
    pub tail: Time,
    /// Work that ends after this makes the token late by as much.
    pub due: Time,
}

pub struct Loads {
    pub capacities: Vec<i64>,
    /// A guess at what a step of delay to everything costs in lateness.
    pub price_of_delay: Cost,
    /// For each place, what a token there has ahead.
    pub ahead: IndexVec<PlaceId, Vec<Load>>,
    /// For each place, how many members of which pools a token there holds.
    pub held: IndexVec<PlaceId, Vec<(usize, i64)>>,
}

impl Load {
    const NONE: Self = Self { pool: 0, work: 0, width: 0, head: NEVER, tail: NEVER, due: -NEVER };

    /// A load that spans the times of both.
    fn with(self, other: Self, work: Time) -> Self {
        let (head, tail) = (self.head.min(other.head), self.tail.min(other.tail));
        let width = self.width.max(other.width);
        Self { work: work.min(NEVER), width, head, tail, due: self.due.max(other.due), ..self }
    }

    fn and(self, other: Self) -> Self {
        if other.work == 0 { self } else { self.with(other, self.work.saturating_add(other.work)) }
    }

    fn or(self, other: Self) -> Self {
        self.with(other, self.work.min(other.work))
    }
}

impl Loads {
    pub fn new(model: &Model, tails: &Tails) -> Self {
        let mut loads = Self {
            capacities: Vec::new(),
            price_of_delay: price_of_delay(model, tails),
            ahead: model.places.iter().map(|_| Vec::new()).collect(),
            held: model.places.iter().map(|_| Vec::new()).collect(),
        };
        let mut pools: Vec<&Pool> = model.pools.iter().collect();
        pools.sort_by_cached_key(|pool| std::cmp::Reverse(rough_load(model, pool)));
        for pool in pools.into_iter().take((MOST_ENTRIES / model.size().max(1)).max(2)) {
            loads.add(model, tails, pool);
        }
        loads
    }

    fn add(&mut self, model: &Model, tails: &Tails, pool: &Pool) {
        let mut walk = Walk {
            model,
            tails,
            weights: model.places.iter().map(|_| 0).collect(),
            ahead: model.places.iter().map(|_| Load::NONE).collect(),
        };
        for &(place, weight) in &pool.weights {
            walk.weights[place] = weight;
        }
        let mut has_work = false;
        for &place in &tails.order {
            let ways = model.places[place].takers.iter().map(|&id| walk.share(place, id));
            let Some(load) = ways.reduce(Load::or).filter(|load| load.work > 0) else { continue };
            walk.ahead[place] = load;
            self.ahead[place].push(Load { pool: self.capacities.len(), ..load });
            has_work = true;
        }
        if has_work {
            for &(place, weight) in pool.weights.iter().filter(|it| model.places[it.0].is_timed) {
                self.held[place].push((self.capacities.len(), weight));
            }
            self.capacities.push(pool.capacity);
        }
    }
}

fn price_of_delay(model: &Model, tails: &Tails) -> Cost {
    let batches = model.places.iter().zip(&tails.places);
    let prices =
        batches.filter_map(|(facts, ahead)| Some(ahead.late?.price * Cost::from(facts.initial)));
    (prices.fold(0, Cost::saturating_add) / 4).max(1)
}

/// The load of each member if every move fired once.
fn rough_load(model: &Model, pool: &Pool) -> Time {
    let delays = pool.weights.iter().flat_map(|&(place, weight)| {
        let puts = model.places[place].givers.iter().flat_map(|&id| &model.moves[id].puts);
        puts.filter(move |put| put.place == place).map(move |put| put.delay.saturating_mul(weight))
    });
    delays.fold(0, Time::saturating_add) / pool.capacity
}

struct Walk<'m> {
    model: &'m Model<'m>,
    tails: &'m Tails,
    weights: IndexVec<PlaceId, i64>,
    ahead: IndexVec<PlaceId, Load>,
}

impl Walk<'_> {
    /// The load of a token of `place` if this move takes it.
    fn share(&self, place: PlaceId, id: MoveId) -> Load {
        let Some((_, count)) = self.tails.owners[id].filter(|&(owner, _)| owner == place) else {
            return Load::NONE;
        };
        let (each, ahead) = (&self.model.moves[id], self.tails.moves[id]);
        let mut load = Load::NONE;
        // Only one late firing is charged to the token, and only work before that one delays it.
        let mut is_late_known = each.lateness.is_some();
        for put in each.puts.iter().filter(|put| self.model.places[put.place].is_awaited) {
            let work = put.delay.saturating_mul(self.weights[put.place] * i64::from(put.count));
            let due = ahead.late.map_or(NEVER, |late| late.due + put.delay);
            load = load.and(Load { work, head: 0, tail: ahead.tail - put.delay, due, ..load });
            let next = self.ahead[put.place];
            let leads_to_late = !is_late_known && self.tails.late_after(put).is_some();
            is_late_known |= leads_to_late;
            load = load.and(Load {
                work: next.work.saturating_mul(put.count.into()),
                head: (next.head + put.delay).min(NEVER),
                due: if leads_to_late && put.count == 1 { next.due } else { NEVER },
                ..next
            });
        }
        Load { work: load.work / Time::from(count), width: self.width(each), ..load }
    }

    /// What a move holds at once adds to what follows it only if the two can overlap.
    fn width(&self, each: &Move) -> i64 {
        let (mut own, mut until, mut later, mut from) = (0_i64, 0, 0_i64, NEVER);
        for put in each.puts.iter().filter(|put| self.model.places[put.place].is_awaited) {
            let (weight, next) = (self.weights[put.place], self.ahead[put.place]);
            if weight > 0 {
                own = own.saturating_add(weight.saturating_mul(put.count.into()));
                until = until.max(put.delay);
            }
            later = later.saturating_add(next.width.saturating_mul(put.count.into()));
            from = from.min(next.head + put.delay);
        }
        if from >= until { own.max(later) } else { own.saturating_add(later) }
    }
}
