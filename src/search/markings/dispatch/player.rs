//! Plays one run by a policy.
//!
//! Batches move as they can, and optional work is done when something lacks its yield. At a dead
//! end the last batch to begin is held back until the plant is emptier.

use std::rc::Rc;

use index_vec::IndexVec;

use super::deadlines::Deadlines;
use super::game::{Overdue, TokenGame};
use super::policy::Policy;
use super::supply::Supply;
use crate::net::PlaceId;
use crate::search::markings::model::{Cost, Model, Move, MoveId, NEVER};

/// How many optional moves in a row may be needed to supply one place.
const LONGEST_CHAIN: u32 = 200;

pub enum Turn {
    Playing,
    Won(Cost),
    Lost,
}

/// A move, after how it ranks: first by urgency, then by time and handicap.
type Pick = Option<((i64, f64), MoveId)>;

pub struct Player<'a> {
    model: Rc<Model<'a>>,
    supply: Supply,
    deadlines: Deadlines,
    pub game: TokenGame,
    /// The batches that have not begun, the first last.
    queue: Vec<PlaceId>,
    /// The event at which each other batch began, with its place and its depth in the queue.
    begun: Vec<(usize, PlaceId, usize)>,
    /// The marked places that tokens have to leave, apart from those in the queue.
    active: Vec<PlaceId>,
    queued: IndexVec<PlaceId, u32>,
    /// What optional work under way is going to add to each place.
    promised: IndexVec<PlaceId, i64>,
    wip: usize,
    /// No batch begins until the work in process is down to this.
    hold: Option<usize>,
    asked: IndexVec<PlaceId, u64>,
    turn: u64,
}

impl<'a> Player<'a> {
    pub fn new(model: Rc<Model<'a>>, supply: Supply) -> Self {
        Self {
            supply,
            deadlines: Deadlines::new(&model),
            game: TokenGame::new(&model),
            queue: Vec::new(),
            begun: Vec::new(),
            active: Vec::new(),
            queued: model
                .places
                .iter()
                .map(|facts| facts.initial * u32::from(facts.is_transient))
                .collect(),
            promised: model.places.iter().map(|_| 0).collect(),
            wip: 0,
            hold: None,
            asked: model.places.iter().map(|_| 0).collect(),
            turn: 0,
            model,
        }
    }

    pub fn restart(&mut self, policy: &Policy) {
        self.back_to(1);
        self.hold = None;
        self.queue.clear();
        self.queue.extend(policy.order.iter().rev());
    }

    pub fn play(&mut self, policy: &Policy) -> Turn {
        self.hold = self.hold.filter(|&hold| self.wip > hold);
        let has_room = self.hold.is_none() && self.wip < policy.wip;
        let mut pick = self.pick(policy, has_room.then_some(policy.sight));
        if pick.is_none() && self.hold.is_none() && (self.wip == 0 || self.lacks_stock()) {
            pick = self.pick(policy, Some(self.queue.len()));
        }
        let made = match pick {
            Some((_, id)) => self.make(id),
            None if self.wip == 0 && self.queue.is_empty() => return self.finish(),
            None => Err(Overdue(None)),
        };
        match made {
            Ok(()) => Turn::Playing,
            Err(Overdue(deadline)) => self.recover(deadline),
        }
    }

    /// Whether a batch may be waiting for what a later one delivers.
    fn lacks_stock(&self) -> bool {
        let model = &self.model;
        let takers = self.active.iter().flat_map(|&place| &model.places[place].takers);
        takers.flat_map(|&id| &model.moves[id].takes).any(|take| {
            self.game.counts[take.place] < take.count && model.places[take.place].is_stock
        })
    }

    /// The best move. Batches within `sight` may begin, and so may work for the goal's demands.
    fn pick(&mut self, policy: &Policy, sight: Option<usize>) -> Pick {
        let (model, mut best) = (self.model.clone(), None);
        self.turn += 1;
        for index in (0..self.active.len()).rev() {
            let facts = &model.places[self.active[index]];
            // What cannot wait comes first, the latest first, before others get in its way.
            let urgency = if facts.wait == Some(0) { -1 - index as i64 } else { 0 };
            facts.takers.iter().for_each(|&id| self.consider(policy, id, urgency, 0, &mut best));
        }
        let Some(sight) = sight else { return best };
        let mut previous = None;
        for index in (self.queue.len().saturating_sub(sight)..self.queue.len()).rev() {
            let place = self.queue[index];
            if previous.replace(place) != Some(place) {
                let takers = model.places[place].takers.iter();
                takers.for_each(|&id| self.consider(policy, id, 0, 0, &mut best));
            }
        }
        for index in 0..self.supply.demands.len() {
            let (place, count) = self.supply.demands[index];
            self.ask_for(policy, place, count, (0, 0), &mut best);
        }
        best
    }

    fn consider(&mut self, policy: &Policy, id: MoveId, urgency: i64, depth: u32, best: &mut Pick) {
        let each = &self.model.moves[id];
        self.game.work += 2;
        if self.game.is_enabled(each) {
            let rank = (urgency, self.game.earliest(each) as f64 + policy.handicaps[id]);
            if best.is_none_or(|(least, _)| rank < least) {
                *best = Some((rank, id));
            }
            return;
        }
        let is_beyond_help = each.takes.iter().any(|take| {
            self.game.counts[take.place] < take.count
                && self.supply.suppliers[take.place].is_empty()
        });
        for index in (0..each.takes.len()).filter(|_| !is_beyond_help) {
            let take = self.model.moves[id].takes[index];
            self.ask_for(policy, take.place, take.count, (urgency, depth), best);
        }
    }

    /// Considers the suppliers of a place, unless enough is there or on its way.
    fn ask_for(
        &mut self,
        policy: &Policy,
        place: PlaceId,
        count: u32,
        (urgency, depth): (i64, u32),
        best: &mut Pick,
    ) {
        let expected = i64::from(self.game.counts[place]) + self.promised[place].max(0);
        if expected >= count.into() || depth > LONGEST_CHAIN || self.asked[place] == self.turn {
            return;
        }
        self.asked[place] = self.turn;
        for index in 0..self.supply.suppliers[place].len() {
            self.consider(policy, self.supply.suppliers[place][index], urgency, depth + 1, best);
        }
    }

    fn make(&mut self, id: MoveId) -> Result<(), Overdue> {
        let model = self.model.clone();
        let each = &model.moves[id];
        let fits =
            |put: &crate::search::markings::model::Put| self.game.counts[put.place] < 1 << 31;
        if !each.puts.iter().all(fits) || self.game.earliest(each) > NEVER / 2 {
            return Err(Overdue(None));
        }
        for take in &each.takes {
            let begun = self.game.counts[take.place] - self.queued[take.place];
            let fresh =
                if self.queued[take.place] > 0 { take.count.saturating_sub(begun) } else { 0 };
            for _ in 0..fresh {
                let at = self.queue.iter().rposition(|&place| place == take.place).unwrap_or(0);
                self.begun.push((self.game.events.len(), self.queue.remove(at), at));
                self.queued[take.place] -= 1;
                self.count(take.place, 1);
            }
        }
        let made = self.game.make(&model, id, self.deadlines.limit(&model, &self.game, each));
        self.track(each, 1);
        made
    }

    /// Follows a move that was just made, or with a negative sign taken back.
    fn track(&mut self, each: &Move, sign: i64) {
        let takes = each.takes.iter().map(|take| (take.place, -i64::from(take.count)));
        for (place, change) in
            takes.chain(each.puts.iter().map(|put| (put.place, put.count.into())))
        {
            if self.model.places[place].is_transient {
                self.count(place, sign * change);
            }
        }
    }

    fn count(&mut self, place: PlaceId, change: i64) {
        self.wip = self.wip.wrapping_add_signed(change as isize);
        for &(output, gain) in &self.supply.yields[place] {
            self.promised[output] = self.promised[output].wrapping_add(gain.wrapping_mul(change));
        }
        if let Some(at) = self.active.iter().rposition(|&other| other == place) {
            self.active.remove(at);
        }
        if self.game.counts[place] > self.queued[place] {
            self.active.push(place);
        }
    }

    /// Takes back the given event and all after it.
    fn back_to(&mut self, event: usize) {
        let model = self.model.clone();
        while self.game.events.len() > event {
            let last = self.game.events.len() - 1;
            let id = self.game.events[last].id;
            self.game.unmake();
            self.track(&model.moves[id], -1);
            while let Some((_, place, at)) = self.begun.pop_if(|begun| begun.0 == last) {
                self.queue.insert(at, place);
                self.queued[place] += 1;
                self.count(place, -1);
            }
        }
    }

    fn recover(&mut self, deadline: Option<PlaceId>) -> Turn {
        if let Some(place) = deadline {
            return self.meet_deadline(place);
        }
        let Some(&(event, ..)) = self.begun.last() else { return Turn::Lost };
        self.back_to(event);
        self.hold = Some(self.wip / 2);
        if self.wip == 0 { Turn::Lost } else { Turn::Playing }
    }

    /// Goes back to when the token in `place` could leave in time, and lets it.
    fn meet_deadline(&mut self, place: PlaceId) -> Turn {
        let model = self.model.clone();
        let id = model.places[place].takers[0];
        let (each, facts) = (&model.moves[id], &model.places[place]);
        let deadline = facts.release + facts.wait.unwrap_or(0);
        while self.game.events.len() > 1 {
            self.back_to(self.game.events.len() - 1);
            if self.game.is_enabled(each) && self.game.earliest(each) <= deadline {
                return if self.make(id).is_ok() { Turn::Playing } else { Turn::Lost };
            }
        }
        Turn::Lost
    }

    fn finish(&mut self) -> Turn {
        let Some((makespan, cost)) = self.game.result(&self.model) else { return Turn::Lost };
        let missed = self.deadlines.missed(&self.game, makespan);
        missed.map_or(Turn::Won(cost), |deadline| self.catch_up(deadline.taker))
    }

    /// Makes a move whose deadline the run has passed, after what supplies it if need be.
    fn catch_up(&mut self, id: MoveId) -> Turn {
        let is_enabled = |id: &MoveId| self.game.is_enabled(&self.model.moves[*id]);
        let takes = self.model.moves[id].takes.iter();
        let suppliers = takes.flat_map(|take| &self.supply.suppliers[take.place]).copied();
        match std::iter::once(id).chain(suppliers).find(is_enabled).map(|id| self.make(id)) {
            Some(Ok(())) => Turn::Playing,
            _ => Turn::Lost,
        }
    }
}
