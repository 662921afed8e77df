//! The jobs placed so far, and the free windows that they leave on each machine and tank.

use crate::search::shop::ids::{JobId, MachineId, Op};
use crate::search::shop::model::{FOREVER, Shop, Time};
use crate::search::shop::plan::{Plan, Slot};

#[derive(Clone, Copy)]
pub struct Booking {
    pub op: Op,
    pub entry: Time,
    pub exit: Time,
}

/// The gap before booking number `index`, less the changeovers that a newcomer would need.
#[derive(Clone, Copy)]
pub struct Window {
    pub index: usize,
    pub opens: Time,
    /// The latest end of a run that frees the machine by itself.
    pub closes: Time,
    /// The latest move out. It is before the next entry and never with it, so a newcomer's moves
    /// can all come last in their instants, and cannot be part of a swap.
    pub last_move: Time,
}

#[derive(Clone)]
pub struct Timetable {
    pub bookings: Vec<Vec<Booking>>,
    pub slots: Vec<Slot>,
    pub makespan: Time,
}

impl Timetable {
    pub fn new(shop: &Shop) -> Self {
        Self {
            bookings: vec![Vec::new(); shop.machines.len()],
            slots: vec![Slot::default(); shop.ops.len()],
            makespan: 0,
        }
    }

    /// Becomes the part of `other` that has only the jobs to `keep`.
    pub fn copy_part(&mut self, shop: &Shop, other: &Self, keep: impl Fn(JobId) -> bool) {
        self.slots.clone_from(&other.slots);
        for (ours, theirs) in self.bookings.iter_mut().zip(&other.bookings) {
            ours.clear();
            ours.extend(theirs.iter().filter(|booking| keep(shop.ops[booking.op].job)));
        }
        let lasts = self.bookings.iter().filter_map(|bookings| bookings.last());
        self.makespan = lasts.map(|booking| booking.exit).max().unwrap_or(0);
    }

    /// The windows for `op` that last until `time` or later, at most `depth` before the last.
    pub fn windows(
        &self,
        shop: &Shop,
        machine: MachineId,
        op: Op,
        time: Time,
        depth: usize,
    ) -> impl Iterator<Item = Window> {
        let bookings = &self.bookings[machine];
        let deepest = bookings.len().saturating_sub(depth);
        let first = deepest + bookings[deepest..].partition_point(|booking| booking.entry < time);
        (first..bookings.len() + 1).map(move |index| {
            let before = index.checked_sub(1).map(|at| bookings[at]);
            let opens = before.map_or(0, |before| before.exit)
                + shop.changeover(machine, before.map(|before| before.op), op);
            let (closes, last_move) = bookings.get(index).map_or((FOREVER, FOREVER), |next| {
                let changeover = shop.changeover(machine, Some(op), next.op);
                (next.entry - changeover, next.entry - changeover.max(1))
            });
            Window { index, opens, closes, last_move }
        })
    }

    pub fn plan(&self) -> Plan {
        let sequence =
            |bookings: &Vec<Booking>| bookings.iter().map(|booking| booking.op).collect();
        Plan {
            slots: self.slots.clone(),
            sequences: self.bookings.iter().map(sequence).collect(),
            makespan: self.makespan,
        }
    }
}
