//! Intervals that stay out of fixed windows, at a cost that hardly grows with their number
//! (the forbidden extents of Laborie and Rogerie 2008).

use std::sync::Arc;

use super::literal::{Interval, Var};
use super::propagator::Propagator;
use super::trail::{Conflict, Propagation, Trail};
use crate::intervals::Time;

pub struct Calendar {
    pub intervals: Vec<Interval>,
    /// In time order, and apart from each other.
    pub closed: Arc<[(Time, Time)]>,
}

/// Moves `interval` past the window if it cannot end before it, and says whether it did.
fn pass(trail: &mut Trail, interval: Interval, (from, to): (Time, Time)) -> Result<bool, Conflict> {
    let Interval { start, end, duration, present } = interval;
    let reaches = [end.at_least(from + 1), start.at_least(from + 1 - duration)];
    let Some(reaches) = reaches.into_iter().find(|&lit| trail.holds(lit)) else { return Ok(false) };
    let after = start.at_least(to);
    if trail.holds(present) {
        let cause = trail.note([reaches, present]);
        return trail.set(after, cause).map(|()| true);
    } else if trail.fails(after) {
        let cause = trail.note([reaches, !after]);
        trail.set(!present, cause)?;
    }
    Ok(false)
}

impl Propagator for Calendar {
    fn watches(&self) -> Vec<Var> {
        self.intervals.iter().flat_map(|interval| interval.bounds()).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        for &interval in &self.intervals {
            if trail.fails(interval.present) {
                continue;
            }
            let next = self.closed.partition_point(|it| it.1 <= trail.earliest(interval.start));
            for &window in &self.closed[next..] {
                if !pass(trail, interval, window)? {
                    break;
                }
            }
            let last = self.closed.partition_point(|it| it.0 < trail.latest(interval.end));
            for &(from, to) in self.closed[..last].iter().rev() {
                if !pass(trail, interval.mirrored(), (-to, -from))? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.intervals.len() as u64 * u64::from(10 + 2 * self.closed.len().ilog2())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::constraint::testing::{Values, check};

    #[test]
    fn it_infers_only_what_the_windows_imply() {
        check(|case| {
            let intervals = vec![case.interval(), case.interval()];
            let first = case.below(4);
            let closed = [(first, first + 1), (first + 2 + case.below(3), 7)];
            let calendar = Calendar {
                intervals: intervals.clone(),
                closed: closed.into_iter().filter(|it| it.0 < it.1).collect(),
            };
            let is_free =
                move |values: &Values, time| !intervals.iter().any(|it| values.covers(it, time));
            (calendar, move |values: &Values| {
                closed.iter().flat_map(|it| it.0..it.1).all(|time| is_free(values, time))
            })
        });
    }
}
