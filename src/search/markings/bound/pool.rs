//! Bounds from the work that one pool has left.

use std::iter::repeat_n;

use super::loads::Load;
use crate::search::markings::model::{Cost, NEVER, Time};

/// Many equal tokens are priced as one job, which is weaker but takes no longer than a few.
const MOST_COPIES: u32 = 64;
/// The members of a larger pool are not looked at one by one.
const MOST_MEMBERS: usize = 12;

/// The loads of a state on one pool. Their heads count from time 0.
#[derive(Clone, Default)]
pub struct Queue {
    pub capacity: i64,
    /// Members that are held, with the time until which they are.
    pub busy: Vec<(Time, i64)>,
    pub loads: Vec<Load>,
    /// The work and the due date of each token that can be late.
    jobs: Vec<Time>,
    dues: Vec<Time>,
    least_price: Cost,
    /// What those tokens pay if the pool never keeps them waiting.
    unhindered: Cost,
}

impl Queue {
    pub fn clear(&mut self) {
        self.busy.clear();
        self.loads.clear();
        self.jobs.clear();
        self.dues.clear();
        (self.least_price, self.unhindered) = (Cost::MAX, 0);
    }

    pub fn add_jobs(&mut self, load: &Load, count: u32, price: Cost, unhindered: Cost) {
        let copies = count.min(MOST_COPIES) as usize;
        self.jobs.extend(repeat_n(load.work, copies));
        self.dues.extend(repeat_n(load.due, copies));
        self.least_price = self.least_price.min(price);
        self.unhindered = self.unhindered.saturating_add(unhindered.saturating_mul(copies as Cost));
    }

    /// When `work` that cannot begin before `head` is done at the earliest. `busy` must be sorted.
    fn end(&self, head: Time, work: Time) -> Time {
        if self.capacity == 1 {
            return (self.busy.first().map_or(head, |it| it.0.max(head)) + work).min(NEVER);
        }
        let mut free = self.capacity - self.busy.iter().map(|it| it.1).sum::<i64>();
        let (mut time, mut work) = (head, work);
        for &(until, members) in &self.busy {
            let done = (until - time).max(0).saturating_mul(free);
            if done >= work {
                break;
            }
            (time, work, free) = (time.max(until), work - done, free + members);
        }
        (time + (work + free - 1) / free.max(1)).min(NEVER)
    }

    /// Gu's bound: all work back to back.
    pub fn end_of_work(&mut self, now: Time) -> Time {
        self.busy.sort_unstable();
        self.end(now, self.loads.iter().fold(0, |work, load| (work + load.work).min(NEVER)))
    }

    /// The most that a set of loads needs from its first head to its last tail, over the sets with
    /// the longest tails and those with the latest heads. Also that figure for all loads.
    pub fn makespan(&mut self) -> (Time, Time) {
        self.busy.sort_unstable();
        self.loads.sort_unstable_by_key(|load| -load.tail);
        let (by_tails, all) = self.scan();
        let all = all.max(self.with_idle_ends());
        let free = self.busy.first().map_or(0, |it| it.0);
        self.loads.retain(|load| load.head > free);
        self.loads.sort_unstable_by_key(|load| -load.head);
        (by_tails.max(all).max(self.scan().0), all)
    }

    /// Carlier's bound for several members: the k-th cannot begin before the k-th head, and must
    /// be done the k-th tail before the end. The loads must be sorted by falling tails.
    fn with_idle_ends(&self) -> Time {
        if !(2..=MOST_MEMBERS as i64).contains(&self.capacity) || self.loads.is_empty() {
            return 0;
        }
        let members = self.capacity as usize;
        let copies = |load: &Load| load.width.min(self.capacity) as usize;
        let mut idle = [NEVER; MOST_MEMBERS];
        let (idle, mut work) = (&mut idle[..members], 0);
        for load in &self.loads {
            work = (work + load.work).min(NEVER);
            for _ in 0..copies(load) {
                let at = idle.partition_point(|&head| head <= load.head);
                if at == members {
                    break;
                }
                idle.copy_within(at..members - 1, at + 1);
                idle[at] = load.head;
            }
        }
        let busy = self.busy.iter().rev().flat_map(|&(until, held)| repeat_n(until, held as usize));
        idle.iter_mut().rev().zip(busy).for_each(|(head, until)| *head = until.max(*head));
        let tails = self.loads.iter().rev().flat_map(|load| repeat_n(load.tail, copies(load)));
        let (mut total, mut end) = (work, NEVER);
        for (used, (&head, tail)) in (1..).zip(idle.iter().zip(tails)) {
            total = total.saturating_add(head + tail);
            end = end.min(total.saturating_add(used - 1) / used);
        }
        end
    }

    fn scan(&self) -> (Time, Time) {
        let (mut head, mut work, mut tail) = (NEVER, 0, NEVER);
        let (mut most, mut last) = (0, 0);
        for load in &self.loads {
            (head, work, tail) =
                (head.min(load.head), (work + load.work).min(NEVER), tail.min(load.tail));
            last = self.end(head, work) + tail;
            most = last.max(most);
        }
        (most, last)
    }

    /// What waiting for this pool adds to lateness: no order ends its k-th job sooner than the
    /// shortest first, and no pairing of ends with due dates beats the sorted one.
    pub fn added_lateness(&mut self) -> Cost {
        if self.jobs.len() < 2 {
            return 0;
        }
        self.busy.sort_unstable();
        self.jobs.sort_unstable();
        self.dues.sort_unstable();
        let head = self.loads.iter().map(|load| load.head).fold(NEVER, Time::min);
        let (mut work, mut lateness) = (0, 0);
        for (job, due) in self.jobs.iter().zip(&self.dues) {
            work = (work + job).min(NEVER);
            lateness += Cost::from((self.end(head, work) - due).max(0));
        }
        lateness.saturating_mul(self.least_price).saturating_sub(self.unhindered).max(0)
    }
}
