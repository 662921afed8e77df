//! What lies ahead of a token that has to leave its place, whichever way it goes.
//!
//! Each move is charged to one of its inputs, so sums over tokens count no move twice. What lies
//! beyond a cycle counts as nothing.

use index_vec::IndexVec;

use crate::net::{Phase, PlaceId, Role};
use crate::search::markings::model::{Cost, Late, Model, Move, MoveId, NEVER, Put, Time};

#[derive(Clone, Copy, Debug, Default)]
pub struct Ahead {
    /// The least time to the end of the run. `NEVER` if the token cannot leave.
    pub tail: Time,
    pub cost: Cost,
    pub moves: u64,
    /// What a late firing further on makes of the time at which the token is usable.
    pub late: Option<Late>,
}

pub struct Tails {
    /// The transient places, each after those that its tokens go on to.
    pub order: Vec<PlaceId>,
    pub places: IndexVec<PlaceId, Ahead>,
    /// From the time of each move.
    pub moves: IndexVec<MoveId, Ahead>,
    /// The input that each move is charged to, with its count.
    pub owners: IndexVec<MoveId, Option<(PlaceId, u32)>>,
}

impl Tails {
    pub fn new(model: &Model) -> Self {
        let mut tails = Self {
            order: downstream_first(model),
            places: model.places.iter().map(|_| Ahead::default()).collect(),
            moves: model.moves.iter().map(|_| Ahead::default()).collect(),
            owners: model.moves.iter().map(|each| owner(model, each)).collect(),
        };
        let mut is_known = vec![false; model.moves.len()];
        for index in 0..tails.order.len() {
            let place = tails.order[index];
            let takers = &model.places[place].takers;
            for &id in
                takers.iter().filter(|id| !std::mem::replace(&mut is_known[id.index()], true))
            {
                tails.moves[id] = tails.ahead_of_move(model, &model.moves[id]);
            }
            let ways = takers.iter().map(|&id| tails.share(place, id));
            let stuck = Ahead { tail: NEVER, ..Ahead::default() };
            tails.places[place] = ways.reduce(least).unwrap_or(stuck);
        }
        for id in model.moves.indices().filter(|id| !is_known[id.index()]) {
            tails.moves[id] = tails.ahead_of_move(model, &model.moves[id]);
        }
        tails
    }

    fn ahead_of_move(&self, model: &Model, each: &Move) -> Ahead {
        let mut ahead = Ahead { tail: 0, cost: each.cost, moves: 1, late: model.lateness(each) };
        for put in each.puts.iter().filter(|put| model.places[put.place].is_awaited) {
            let next = self.places[put.place];
            ahead.tail = ahead.tail.max(put.delay + next.tail).min(NEVER);
            ahead.cost = ahead.cost.saturating_add(next.cost.saturating_mul(put.count.into()));
            ahead.moves = ahead.moves.saturating_add(next.moves.saturating_mul(put.count.into()));
            ahead.late = ahead.late.or(self.late_after(put));
        }
        ahead
    }

    pub fn late_after(&self, put: &Put) -> Option<Late> {
        let late = self.places[put.place].late?;
        Some(Late { due: (late.due - put.delay).max(-NEVER), ..late })
    }

    /// What a token of `place` has ahead if this move takes it.
    fn share(&self, place: PlaceId, id: MoveId) -> Ahead {
        let ahead = self.moves[id];
        match self.owners[id] {
            Some((owner, 1)) if owner == place => ahead,
            Some((owner, count)) if owner == place => Ahead {
                cost: ahead.cost / Cost::from(count),
                moves: ahead.moves / u64::from(count),
                late: None,
                ..ahead
            },
            _ => Ahead { tail: ahead.tail, ..Ahead::default() },
        }
    }
}

fn least(a: Ahead, b: Ahead) -> Ahead {
    let late = |(a, b): (Late, Late)| Late { due: a.due.max(b.due), price: a.price.min(b.price) };
    Ahead {
        tail: a.tail.min(b.tail),
        cost: a.cost.min(b.cost),
        moves: a.moves.min(b.moves),
        late: a.late.zip(b.late).map(late),
    }
}

/// Any transient input will do, but the one that is the batch itself gives the best bounds.
fn owner(model: &Model, each: &Move) -> Option<(PlaceId, u32)> {
    let is_aside = |place: PlaceId| {
        let role = model.net.places[place].role;
        matches!(role, Role::Step { phase: Phase::Timer, .. } | Role::Baton(_) | Role::Turn(_))
    };
    let transient = each.takes.iter().filter(|take| model.places[take.place].is_transient);
    let rank = |place: PlaceId| (is_aside(place), model.places[place].takers.len(), place);
    transient.min_by_key(|take| rank(take.place)).map(|take| (take.place, take.count))
}

fn downstream_first(model: &Model) -> Vec<PlaceId> {
    #[derive(Clone, Copy)]
    enum Visit {
        Enter(PlaceId),
        Follow(MoveId),
        Leave(PlaceId),
    }
    let mut has_entered = vec![false; model.places.len()];
    let mut has_followed = vec![false; model.moves.len()];
    let mut order = Vec::new();
    let mut stack: Vec<Visit> = model.places.indices().map(Visit::Enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Enter(place) => {
                let facts = &model.places[place];
                if facts.is_transient && !std::mem::replace(&mut has_entered[place.index()], true) {
                    stack.push(Visit::Leave(place));
                    stack.extend(facts.takers.iter().copied().map(Visit::Follow));
                }
            }
            Visit::Follow(id) => {
                if !std::mem::replace(&mut has_followed[id.index()], true) {
                    stack.extend(model.moves[id].puts.iter().map(|put| Visit::Enter(put.place)));
                }
            }
            Visit::Leave(place) => order.push(place),
        }
    }
    order
}
