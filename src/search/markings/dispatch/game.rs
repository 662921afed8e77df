//! A token game without a clock, which can be taken back.
//!
//! Each move happens as soon as its own tokens allow, even if that is before the move made last.
//! A move costs time only for what it touches, so this suits nets of any size.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::IndexVec;

use crate::net::{PlaceId, Want};
use crate::search::markings::model::{Cost, Model, Move, MoveId, NEVER, Time};

#[derive(Clone, Copy)]
struct Lot {
    count: u32,
    /// The event that put it, and how long after that it is usable.
    event: usize,
    delay: Time,
}

/// The latest time for an event, and the place whose deadline says so.
pub type Limit = (Time, Option<PlaceId>);
/// The event that settled the time of another, and the place of the token between them.
type Cause = (usize, Option<PlaceId>);

/// A move that was made. Event 0 is the start of the run.
#[derive(Clone, Copy)]
pub struct Event {
    pub id: MoveId,
    pub time: Time,
    limit: Limit,
    /// The event that put the token which it moves on.
    pub parent: usize,
    pub cause: Cause,
    /// The first of the events that must follow it, in `TokenGame::followers`.
    follower: Option<usize>,
    /// The length of the log before it.
    logged: usize,
}

impl Event {
    fn new(id: MoveId, time: Time, limit: Limit, logged: usize) -> Self {
        Self { id, time, limit, parent: 0, cause: (0, None), follower: None, logged }
    }
}

struct Follower {
    event: usize,
    gap: Time,
    next: Option<usize>,
}

enum Change {
    Took(PlaceId, Lot),
    Put(PlaceId, usize),
    Pulled(usize, Time, Cause),
    Followed(usize),
    Touched(PlaceId, usize),
}

/// A move cannot be made, for a wait limit or for the deadline of the token in the given place.
pub struct Overdue(pub Option<PlaceId>);

pub struct TokenGame {
    pub counts: IndexVec<PlaceId, u32>,
    pub events: Vec<Event>,
    lots: IndexVec<PlaceId, VecDeque<Lot>>,
    /// The last event that changed or tested each place with a ceiling.
    touched: IndexVec<PlaceId, usize>,
    followers: Vec<Follower>,
    log: Vec<Change>,
    pub work: u64,
}

impl TokenGame {
    pub fn new(model: &Model) -> Self {
        let initial = |count, delay| (count > 0).then_some(Lot { count, event: 0, delay });
        let start = Event::new(MoveId::new(0), 0, (0, None), 0);
        Self {
            counts: model.places.iter().map(|facts| facts.initial).collect(),
            events: vec![start],
            lots: (model.places.iter())
                .map(|facts| initial(facts.initial, facts.release).into_iter().collect())
                .collect(),
            touched: model.places.iter().map(|_| 0).collect(),
            followers: Vec::new(),
            log: Vec::new(),
            work: 0,
        }
    }

    fn ready(&self, lot: &Lot) -> Time {
        self.events[lot.event].time + lot.delay
    }

    /// When the last token in a place is usable.
    fn last_ready(&self, place: PlaceId) -> Time {
        self.lots[place].iter().map(|lot| self.ready(lot)).fold(0, Time::max)
    }

    /// The makespan and the cost of the run, if it has reached a goal.
    pub fn result(&mut self, model: &Model) -> Option<(Time, Cost)> {
        self.work += (self.events.len() + model.places.len() / 4) as u64;
        let is_met = |&(place, want): &(PlaceId, Want)| want.is_met_by(self.counts[place].into());
        let goal = model.goals.iter().find(|goal| goal.iter().all(is_met))?;
        let (mut makespan, mut cost): (Time, Cost) = (0, 0);
        for event in &self.events[1..] {
            let each = &model.moves[event.id];
            let lateness = model.lateness(each).map_or(0, |late| late.cost_at(event.time));
            cost = cost.saturating_add(each.cost).saturating_add(lateness);
            makespan = makespan.max(event.time);
        }
        let marked = model.places.indices().filter(|&place| self.counts[place] > 0);
        let awaited = marked.filter(|&place| model.waits_for(goal, place));
        makespan = awaited.map(|place| self.last_ready(place)).fold(makespan, Time::max);
        Some((makespan, cost.saturating_add(model.cost_of_makespan(makespan))))
    }

    /// Since when the token that an enabled move takes onwards has been usable.
    pub fn ready_since(&self, model: &Model, each: &Move) -> Time {
        let own = each.takes.iter().filter(|take| model.places[take.place].is_transient);
        own.map(|take| self.ready(&self.lots[take.place][0])).fold(0, Time::max)
    }

    pub fn is_enabled(&self, each: &Move) -> bool {
        each.takes.iter().all(|take| self.counts[take.place] >= take.count)
            && each.ceilings.iter().all(|arc| self.counts[arc.place] < arc.weight)
    }

    /// When an enabled move could happen.
    pub fn earliest(&self, each: &Move) -> Time {
        let mut time = each.earliest;
        for take in &each.takes {
            let mut wanted = take.count;
            for lot in &self.lots[take.place] {
                time = time.max(self.ready(lot) - take.early);
                wanted = wanted.saturating_sub(lot.count);
                if wanted == 0 {
                    break;
                }
            }
        }
        time
    }

    /// Makes an enabled move, no later than `limit`. It has to be taken back even if it fails.
    pub fn make(&mut self, model: &Model, id: MoveId, limit: Limit) -> Result<(), Overdue> {
        let (each, event) = (&model.moves[id], self.events.len());
        let time = self.earliest(each);
        self.events.push(Event::new(id, time, limit, self.log.len()));
        self.work += (4 + each.takes.len() + each.puts.len()) as u64;
        self.order_at_ceilings(model, each);
        for take in &each.takes {
            let mut wanted = take.count;
            while wanted > 0 {
                let lot = self.take(take.place, wanted);
                wanted -= lot.count;
                let is_own = model.places[take.place].is_transient;
                let is_cause = self.ready(&lot) - take.early == time;
                let made = &mut self.events[event];
                if is_own && made.parent == 0 {
                    made.parent = lot.event;
                }
                if is_cause && made.cause.1.is_none() {
                    made.cause = (lot.event, Some(take.place));
                }
                if model.limits_waits {
                    self.follow(lot.event, event, lot.delay - take.early);
                }
                if let Some(wait) = model.places[take.place].wait {
                    self.follow(event, lot.event, -lot.delay - wait);
                }
            }
        }
        for put in &each.puts {
            self.put(put.place, Lot { count: put.count, event, delay: put.delay });
        }
        if self.events[event].time > limit.0.min(NEVER / 2) {
            return Err(Overdue(limit.1));
        }
        if model.limits_waits { self.pull(event) } else { Ok(()) }
    }

    fn order_at_ceilings(&mut self, model: &Model, each: &Move) {
        let event = self.events.len() - 1;
        let changed =
            each.takes.iter().map(|it| it.place).chain(each.puts.iter().map(|it| it.place));
        for place in changed.chain(each.ceilings.iter().map(|arc| arc.place)) {
            if model.places[place].is_tested {
                let last = std::mem::replace(&mut self.touched[place], event);
                self.log.push(Change::Touched(place, last));
                self.events[event].time = self.events[event].time.max(self.events[last].time);
                self.follow(last, event, 0);
            }
        }
    }

    /// Up to `wanted` of the oldest tokens of a marked place.
    fn take(&mut self, place: PlaceId, wanted: u32) -> Lot {
        let oldest = &mut self.lots[place][0];
        let lot = Lot { count: wanted.min(oldest.count), ..*oldest };
        oldest.count -= lot.count;
        self.log.push(Change::Took(place, Lot { count: oldest.count + lot.count, ..lot }));
        if oldest.count == 0 {
            self.lots[place].pop_front();
        } else {
            self.log.push(Change::Put(place, 0));
        }
        self.counts[place] -= lot.count;
        lot
    }

    fn put(&mut self, place: PlaceId, lot: Lot) {
        let at = self.lots[place].partition_point(|other| self.ready(other) <= self.ready(&lot));
        self.lots[place].insert(at, lot);
        self.counts[place] += lot.count;
        self.log.push(Change::Put(place, at));
    }

    fn follow(&mut self, earlier: usize, event: usize, gap: Time) {
        let next = self.events[earlier].follower.replace(self.followers.len());
        self.followers.push(Follower { event, gap, next });
        self.log.push(Change::Followed(earlier));
    }

    /// Moves the births of the tokens that `last` found overdue, and all that follows from them.
    fn pull(&mut self, last: usize) -> Result<(), Overdue> {
        let mut moved = BinaryHeap::new();
        let mut current = Some(last);
        while let Some(earlier) = current {
            let mut next = self.events[earlier].follower;
            while let Some(&Follower { event, gap, next: further }) =
                next.map(|it| &self.followers[it])
            {
                let (time, old) = (self.events[earlier].time + gap, self.events[event]);
                self.work += 1;
                if time > old.time {
                    if event == last || time > old.limit.0 || time > NEVER / 2 {
                        return Err(Overdue(old.limit.1.filter(|_| event != last)));
                    }
                    self.log.push(Change::Pulled(event, old.time, old.cause));
                    (self.events[event].time, self.events[event].cause) = (time, (earlier, None));
                    moved.push(Reverse(event));
                }
                next = further;
            }
            current = moved.pop().map(|Reverse(event)| event);
        }
        Ok(())
    }

    /// Takes back the given event and all after it.
    pub fn back_to(&mut self, event: usize) {
        while self.events.len() > event {
            self.unmake();
        }
    }

    /// Takes back the last move.
    pub fn unmake(&mut self) {
        let logged = self.events[self.events.len() - 1].logged;
        for change in self.log.drain(logged..).rev() {
            self.work += 1;
            match change {
                Change::Took(place, lot) => {
                    self.lots[place].push_front(lot);
                    self.counts[place] += lot.count;
                }
                Change::Put(place, at) => {
                    self.counts[place] -= self.lots[place].remove(at).map_or(0, |lot| lot.count);
                }
                Change::Pulled(event, time, cause) => {
                    (self.events[event].time, self.events[event].cause) = (time, cause);
                }
                Change::Followed(event) => {
                    self.events[event].follower = self.followers.pop().and_then(|it| it.next);
                }
                Change::Touched(place, event) => self.touched[place] = event,
            }
        }
        self.events.pop();
    }
}
