//! What is booked on each machine, pool and stock, and where there is room for more.

use super::profile::Profile;
use crate::intervals::{Change, Intervals, LoadId, MachineId, Mode, Op, Time};

#[derive(Clone, Copy)]
pub struct Booking {
    pub op: Op,
    pub load: Option<LoadId>,
    pub enter: Time,
    pub leave: Time,
}

/// What a stay asks of a machine.
#[derive(Clone, Copy)]
pub struct Request {
    pub machine: MachineId,
    pub load: Option<LoadId>,
    pub length: Time,
    /// It cannot leave earlier than this.
    pub until: Time,
    /// Its leaving depends on another move of that instant. It then leaves a tick before any stay
    /// that is booked already begins, so that no swap can arise.
    pub is_held: bool,
}

enum Entry {
    Booked(MachineId, usize),
    Left(MachineId, usize, Time),
    Level(usize, Time, Option<Time>, i64),
    Worn(MachineId, usize),
}

pub struct Timetable<'a> {
    model: &'a Intervals,
    /// By machine, in order.
    pub bookings: Vec<Vec<Booking>>,
    /// The pools, and then each stock's level and its room.
    pub profiles: Vec<Profile>,
    /// By machine: the visits since its last cleaning.
    pub worn: Vec<usize>,
    /// What has been done since `commit`, to take it back.
    journal: Vec<Entry>,
    /// How many bookings from its last a search for a gap begins at the earliest.
    pub look_back: usize,
    /// Time runs backwards, so windows and wear are ignored.
    pub is_mirrored: bool,
}

fn levels(model: &Intervals) -> impl Iterator<Item = i64> {
    let stocks =
        model.stocks.iter().flat_map(|it| [it.initial, it.capacity.unwrap_or(0) - it.initial]);
    model.pools.iter().map(|&size| size.into()).chain(stocks)
}

impl<'a> Timetable<'a> {
    pub fn new(model: &'a Intervals) -> Self {
        Self {
            model,
            bookings: vec![Vec::new(); model.machines.len()],
            profiles: levels(model).map(Profile::new).collect(),
            worn: vec![0; model.machines.len()],
            journal: Vec::new(),
            look_back: usize::MAX,
            is_mirrored: false,
        }
    }

    pub fn clear(&mut self) {
        self.bookings.iter_mut().for_each(Vec::clear);
        self.profiles.iter_mut().zip(levels(self.model)).for_each(|(it, level)| it.reset(level));
        self.worn.fill(0);
        self.commit();
    }

    /// The first time from `earliest` on at which a stay fits, and its position on the machine.
    /// A machine that wears takes it after all others, so that its counts stay right.
    #[inline]
    pub fn gap(&self, request: Request, earliest: Time) -> (Time, usize) {
        let (machine, bookings) =
            (&self.model.machines[request.machine], &self.bookings[request.machine]);
        let mut at = bookings.len();
        if machine.wear.is_none() || self.is_mirrored {
            let first = at.saturating_sub(self.look_back);
            while at > first && bookings[at - 1].leave > earliest {
                at -= 1;
            }
        }
        loop {
            let mut enter =
                at.checked_sub(1).map_or(earliest, |last| earliest.max(bookings[last].leave));
            let leave = |enter: Time| request.until.max(enter + request.length);
            if bookings.get(at).is_none_or(|next| leave(enter) <= next.enter) {
                enter = enter.max(self.changeover(request.machine, at, request.load).1);
                let down = if self.is_mirrored { &[] } else { &machine.down[..] };
                for &(from, to) in &down[down.partition_point(|window| window.1 <= enter)..] {
                    if leave(enter) <= from {
                        break;
                    }
                    enter = to;
                }
                if leave(enter) <= self.room_before(request, at) {
                    return (enter, at);
                }
            }
            at += 1;
        }
    }

    /// How long the changeover into `load` at this position takes, and when it is over.
    #[inline]
    pub fn changeover(&self, machine: MachineId, at: usize, load: Option<LoadId>) -> (Time, Time) {
        let changeovers = &self.model.machines[machine].changeovers;
        let Some(load) = load.filter(|_| !changeovers.is_empty()) else { return (0, 0) };
        let last = self.bookings[machine][..at].iter().rfind(|booking| booking.load.is_some());
        let time = changeovers.between(last.and_then(|last| last.load), load);
        (time, time + last.map_or(0, |last| last.leave))
    }

    /// The latest that a stay can leave before the booking at `at`.
    #[inline]
    fn room_before(&self, request: Request, at: usize) -> Time {
        let later = &self.bookings[request.machine][at..];
        let Some(next) = later.first() else { return Time::MAX };
        let changeovers = &self.model.machines[request.machine].changeovers;
        let mut room = next.enter - Time::from(request.is_held);
        if request.load.is_some()
            && !changeovers.is_empty()
            && let Some((load, next)) = later.iter().find_map(|it| Some((it.load?, it)))
        {
            room = room.min(next.enter - changeovers.between(request.load, load));
        }
        room
    }

    pub fn position(&self, machine: MachineId, op: Op) -> usize {
        self.bookings[machine].iter().rposition(|booking| booking.op == op).unwrap_or(0)
    }

    /// The latest that `op` can leave `machine`.
    pub fn room(&self, machine: MachineId, op: Op) -> Time {
        let (at, down) = (self.position(machine, op), &self.model.machines[machine].down);
        let Booking { load, enter, .. } = self.bookings[machine][at];
        let window = down.get(down.partition_point(|window| window.1 <= enter));
        let request = Request { machine, load, length: 0, until: 0, is_held: true };
        self.room_before(request, at + 1).min(window.map_or(Time::MAX, |window| window.0))
    }

    /// The first start from `earliest` on for which the pools have room.
    #[inline]
    pub fn pool_room(&self, mode: &Mode, earliest: Time) -> Time {
        mode.pools.iter().fold(earliest, |start, &(pool, count)| {
            self.profiles[pool.index()].room(start, mode.shortest.max(1), count.into())
        })
    }

    /// The first start from `earliest` on after which no stock is ever short or overfull, or else
    /// the profile that would be.
    pub fn stock_room(&self, mode: &Mode, earliest: Time) -> Result<Time, usize> {
        let mut start = earliest;
        for change in &mode.changes {
            let offset = offset(mode, change);
            for (profile, amount) in self.moved(change).filter(|&(_, amount)| amount < 0) {
                // What it has itself put there by then is its own to take.
                let earlier =
                    mode.changes.iter().filter(|it| it.stock == change.stock && !it.at_end);
                let own: i64 = earlier
                    .filter(|_| change.at_end)
                    .flat_map(|it| self.moved(it))
                    .filter(|it| it.0 == profile)
                    .map(|it| it.1)
                    .sum();
                let time = self.profiles[profile].lasting_room(start + offset, -amount - own);
                start = time.ok_or(profile)? - offset;
            }
        }
        Ok(start)
    }

    fn moved(&self, change: &Change) -> impl Iterator<Item = (usize, i64)> + use<> {
        let level = self.model.pools.len() + 2 * change.stock.index();
        let room = self.model.stocks[change.stock].capacity.map(|_| (level + 1, -change.amount));
        room.into_iter().chain([(level, change.amount)])
    }

    pub fn meets_demands(&self) -> bool {
        let levels = self.profiles[self.model.pools.len()..].iter().step_by(2);
        levels.zip(&self.model.stocks).all(|(level, stock)| level.last_level() >= stock.demand)
    }

    #[inline]
    pub fn book(&mut self, machine: MachineId, at: usize, booking: Booking) {
        self.bookings[machine].insert(at, booking);
        self.journal.push(Entry::Booked(machine, at));
    }

    pub fn set_leave(&mut self, machine: MachineId, op: Op, leave: Time) {
        let at = self.position(machine, op);
        let old = std::mem::replace(&mut self.bookings[machine][at].leave, leave);
        self.journal.push(Entry::Left(machine, at, old));
    }

    pub fn set_worn(&mut self, machine: MachineId, visits: usize) {
        self.journal.push(Entry::Worn(machine, std::mem::replace(&mut self.worn[machine], visits)));
    }

    #[inline]
    pub fn book_levels(&mut self, mode: &Mode, start: Time) {
        for &(pool, count) in &mode.pools {
            self.add(pool.index(), start, Some(start + mode.shortest.max(1)), -i64::from(count));
        }
        for change in mode
            .changes
            .iter()
            .filter(|_| !self.is_mirrored)
            .collect::<smallvec::SmallVec<[_; 4]>>()
        {
            for (profile, amount) in self.moved(change) {
                self.add(profile, start + offset(mode, change), None, amount);
            }
        }
    }

    fn add(&mut self, profile: usize, from: Time, to: Option<Time>, amount: i64) {
        self.profiles[profile].add(from, to, amount);
        self.journal.push(Entry::Level(profile, from, to, amount));
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn take_back(&mut self, mark: usize) {
        for entry in self.journal.drain(mark..).rev() {
            match entry {
                Entry::Booked(machine, at) => drop(self.bookings[machine].remove(at)),
                Entry::Left(machine, at, leave) => self.bookings[machine][at].leave = leave,
                Entry::Level(profile, from, to, amount) => {
                    self.profiles[profile].add(from, to, -amount)
                }
                Entry::Worn(machine, visits) => self.worn[machine] = visits,
            }
        }
    }
}

fn offset(mode: &Mode, change: &Change) -> Time {
    change.delay + if change.at_end { mode.shortest } else { 0 }
}
