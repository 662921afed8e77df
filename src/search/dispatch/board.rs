//! A token game without a clock, which can be taken back.
//!
//! Each move happens as soon as its own tokens allow, even if that is before the move made last.
//! A move costs time only for what it touches, so this suits nets of any size.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::IndexVec;

use crate::net::PlaceId;
use crate::search::model::{Model, Move, MoveId, NEVER, Time};

#[derive(Clone, Copy)]
struct Lot {
    count: u32,
    /// The event that put it, and how long after that it is usable.
    event: usize,
    delay: Time,
}

/// A move that was made. Event 0 is the start of the run.
#[derive(Clone, Copy)]
pub struct Event {
    pub id: MoveId,
    pub time: Time,
    /// The latest time that it may be pulled to, and the place whose deadline says so.
    limit: (Time, Option<PlaceId>),
    /// The first of the events that must follow it, in `Board::followers`.
    follower: Option<usize>,
    /// The length of the log before it.
    logged: usize,
}

struct Follower {
    event: usize,
    gap: Time,
    next: Option<usize>,
}

enum Change {
    Took(PlaceId, Lot),
    Put(PlaceId, usize),
    Pulled(usize, Time),
    Followed(usize),
    Touched(PlaceId, usize),
}

/// A move cannot be made, for a wait limit or for the deadline of the token in the given place.
pub struct Overdue(pub Option<PlaceId>);

pub struct Board {
    pub counts: IndexVec<PlaceId, u32>,
    pub events: Vec<Event>,
    lots: IndexVec<PlaceId, VecDeque<Lot>>,
    /// The last event that changed or tested each place with a ceiling.
    touched: IndexVec<PlaceId, usize>,
    followers: Vec<Follower>,
    log: Vec<Change>,
    pub work: u64,
}

impl Board {
    pub fn new(model: &Model) -> Self {
        let initial = |count, delay| (count > 0).then_some(Lot { count, event: 0, delay });
        let start =
            Event { id: MoveId::new(0), time: 0, limit: (0, None), follower: None, logged: 0 };
        Self {
            counts: model.places.iter().map(|spot| spot.initial).collect(),
            events: vec![start],
            lots: (model.places.iter())
                .map(|spot| initial(spot.initial, spot.release).into_iter().collect())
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
    pub fn last_ready(&self, place: PlaceId) -> Time {
        self.lots[place].iter().map(|lot| self.ready(lot)).fold(0, Time::max)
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
    pub fn make(
        &mut self,
        model: &Model,
        id: MoveId,
        limit: (Time, Option<PlaceId>),
    ) -> Result<(), Overdue> {
        let (each, event) = (&model.moves[id], self.events.len());
        let time = self.earliest(each);
        self.events.push(Event { id, time, limit, follower: None, logged: self.log.len() });
        self.work += (4 + each.takes.len() + each.puts.len()) as u64;
        self.order_at_ceilings(model, each);
        for take in &each.takes {
            let mut wanted = take.count;
            while wanted > 0 {
                let lot = self.take(take.place, wanted);
                wanted -= lot.count;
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
        if self.events[event].time > limit.0 {
            return Err(Overdue(limit.1));
        }
        self.pull(event)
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
                    self.log.push(Change::Pulled(event, old.time));
                    self.events[event].time = time;
                    moved.push(Reverse(event));
                }
                next = further;
            }
            current = moved.pop().map(|Reverse(event)| event);
        }
        Ok(())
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
                Change::Pulled(event, time) => self.events[event].time = time,
                Change::Followed(event) => {
                    self.events[event].follower = self.followers.pop().and_then(|it| it.next);
                }
                Change::Touched(place, event) => self.touched[place] = event,
            }
        }
        self.events.pop();
    }
}
