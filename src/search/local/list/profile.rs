//! How much of a pool or a stock is left, over time.

use crate::intervals::Time;

/// How many steps from its end a search for room begins at the earliest. It keeps the time for a
/// schedule in proportion to its size.
const LOOK_BACK: usize = 600;

#[derive(Clone)]
pub struct Profile {
    /// Each level holds from its time until the next.
    steps: Vec<(Time, i64)>,
}

impl Profile {
    pub fn new(level: i64) -> Self {
        Self { steps: vec![(0, level)] }
    }

    pub fn reset(&mut self, level: i64) {
        self.steps.clear();
        self.steps.push((0, level));
    }

    pub fn last_level(&self) -> i64 {
        self.steps[self.steps.len() - 1].1
    }

    fn position(&self, time: Time) -> usize {
        self.steps.partition_point(|step| step.0 <= time) - 1
    }

    /// Makes the step at `position`, which holds at `time`, begin then.
    fn split(&mut self, position: usize, time: Time) -> usize {
        let (from, level) = self.steps[position];
        if from < time {
            self.steps.insert(position + 1, (time, level));
        }
        position + usize::from(from < time)
    }

    /// Without `to`, for good.
    pub fn add(&mut self, from: Time, to: Option<Time>, amount: i64) {
        let mut at = self.split(self.position(from), from);
        while at < self.steps.len() && to.is_none_or(|to| self.steps[at].0 < to) {
            if let Some(to) = to.filter(|&to| self.steps.get(at + 1).is_none_or(|it| it.0 > to)) {
                self.split(at, to);
            }
            self.steps[at].1 = self.steps[at].1.saturating_add(amount);
            at += 1;
        }
    }

    /// The first time from `earliest` on at which `amount` is left for `duration`.
    pub fn room(&self, earliest: Time, duration: Time, amount: i64) -> Time {
        let first = self.position(earliest).max(self.steps.len().saturating_sub(LOOK_BACK));
        let mut start = earliest.max(self.steps[first].0);
        for pair in self.steps[first..].windows(2) {
            if pair[0].0 >= start + duration {
                break;
            } else if pair[0].1 < amount {
                start = pair[1].0;
            }
        }
        start
    }

    /// The first time from `earliest` on after which `amount` is always left, if there is one.
    pub fn lasting_room(&self, earliest: Time, amount: i64) -> Option<Time> {
        let first = self.position(earliest);
        match self.steps[first..].iter().rposition(|step| step.1 < amount) {
            Some(short) => self.steps.get(first + short + 1).map(|step| step.0),
            None => Some(earliest),
        }
    }
}
