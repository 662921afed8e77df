//! Intervals of which no two overlap: overload checking and edge finding (Carlier and Pinson 1989),
//! with the explanations of Vilím 2005.
//!
//! Precedences between pairs already keep them apart. This only sees sooner that they will not fit.

use super::literal::{Interval, Lit, Point, Var};
use super::propagator::Propagator;
use super::trail::{Propagation, Trail};
use crate::intervals::Time;

pub struct Disjunctive {
    directions: [Direction; 2],
}

impl Disjunctive {
    pub fn new(intervals: &[Interval]) -> Self {
        let direction = |turn: fn(Interval) -> Interval| {
            let window = |&interval: &Interval| {
                let Interval { start, end, duration, present } = turn(interval);
                Window { start, end, duration, present, earliest: 0, latest: 0, load: 0 }
            };
            Direction { windows: intervals.iter().map(window).collect(), loads: Vec::new() }
        };
        Self { directions: [direction(|same| same), direction(Interval::mirrored)] }
    }
}

impl Propagator for Disjunctive {
    fn watches(&self) -> Vec<Var> {
        let windows = self.directions[0].windows.iter();
        windows.flat_map(|it| [it.start.var, -it.end.var, it.present.var]).collect()
    }

    fn is_redundant(&self) -> bool {
        true
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        self.directions.iter_mut().try_for_each(|direction| direction.propagate(trail))
    }

    fn work(&self) -> u64 {
        let Direction { windows, loads } = &self.directions[0];
        6 * (loads.len().pow(2) + windows.len()) as u64
    }
}

/// An interval in one direction of time, with its window when last read.
#[derive(Clone, Copy)]
struct Window {
    start: Point,
    end: Point,
    duration: Time,
    present: Lit,
    earliest: Time,
    latest: Time,
    /// The duration if it is surely present, else 0.
    load: Time,
}

impl Window {
    fn starts_from(&self, time: Time) -> Lit {
        self.start.at_least(time)
    }

    fn ends_by(&self, time: Time) -> Lit {
        self.end.at_most(time)
    }

    fn is_due_by(&self, deadline: Time) -> bool {
        self.load > 0 && self.latest <= deadline
    }
}

/// The tasks of a machine in one direction of time, kept sorted by earliest start.
struct Direction {
    windows: Vec<Window>,
    /// By position: the load from there on that is due by the deadline at hand. Absent tasks
    /// come last, and have none.
    loads: Vec<Time>,
}

impl Direction {
    fn read(&mut self, trail: &Trail) {
        for index in 0..self.windows.len() {
            let window = &mut self.windows[index];
            let is_absent = trail.fails(window.present);
            window.earliest = if is_absent { Time::MAX } else { trail.earliest(window.start) };
            window.latest = trail.latest(window.end);
            window.load = if trail.holds(window.present) { window.duration } else { 0 };
            let mut at = index;
            while at > 0 && self.windows[at - 1].earliest > self.windows[at].earliest {
                self.windows.swap(at - 1, at);
                at -= 1;
            }
        }
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        self.read(trail);
        self.loads.resize(self.windows.partition_point(|window| window.earliest < Time::MAX), 0);
        for index in 0..self.windows.len() {
            if self.windows[index].load > 0 {
                self.find_edges(trail, self.windows[index].latest)?;
            }
        }
        Ok(())
    }

    /// Finds the tasks that cannot fit among those due by `deadline`, and so come after them all.
    fn find_edges(&mut self, trail: &mut Trail, deadline: Time) -> Propagation {
        let (mut load, mut finish, mut longest_other) = (0, Time::MIN, 0);
        for (window, from_here) in
            self.windows[..self.loads.len()].iter().zip(&mut self.loads).rev()
        {
            let due = window.is_due_by(deadline);
            load += if due { window.load } else { 0 };
            finish = finish.max(if due { window.earliest + load } else { Time::MIN });
            longest_other = longest_other.max(if due | (window.earliest >= deadline) {
                0
            } else {
                window.duration
            });
            *from_here = load;
        }
        if finish > deadline {
            let first = self.last_to_finish(0, deadline);
            let from = self.windows[first].earliest;
            let slack = finish - deadline - 1;
            let reasons = self.confined(first, deadline, from - slack / 2, finish - 1 - slack / 2);
            return Err(trail.refute(reasons));
        }
        if finish + longest_other <= deadline {
            return Ok(());
        }
        let (mut first, mut reach) = (0, Time::MIN);
        for (index, window) in self.windows[..self.loads.len()].iter().enumerate() {
            if window.earliest >= finish {
                break;
            }
            let from_here = window.earliest + self.loads[index];
            if window.is_due_by(deadline) {
                if from_here >= reach {
                    (first, reach) = (index, from_here);
                }
            } else if reach.max(from_here) + window.duration > deadline
                && self.loads[if from_here >= reach { index } else { first }] > 0
            {
                self.put_last(
                    trail,
                    window,
                    if from_here >= reach { index } else { first },
                    deadline,
                )?;
            }
        }
        Ok(())
    }

    /// The position from `first` on whose due tasks cannot finish before any others.
    fn last_to_finish(&self, first: usize, deadline: Time) -> usize {
        let due =
            (first..self.windows.len()).filter(|&index| self.windows[index].is_due_by(deadline));
        due.max_by_key(|&index| self.windows[index].earliest + self.loads[index]).unwrap_or(first)
    }

    /// That the due tasks from position `first` on lie between `from` and `until`.
    fn confined(
        &self,
        first: usize,
        deadline: Time,
        from: Time,
        until: Time,
    ) -> impl Iterator<Item = Lit> {
        let due = self.windows[first..].iter().filter(move |window| window.is_due_by(deadline));
        due.flat_map(move |window| {
            [window.starts_from(from), window.ends_by(until), window.present]
        })
    }

    /// `task`, if present, comes after all due tasks from position `first` on.
    fn put_last(
        &self,
        trail: &mut Trail,
        task: &Window,
        first: usize,
        deadline: Time,
    ) -> Propagation {
        let core = self.last_to_finish(first, deadline);
        let core_from = self.windows[core].earliest;
        let start = core_from + self.loads[core];
        let from = self.windows[first].earliest;
        let until = from + self.loads[first] + task.duration - 1;
        if task.load == 0 {
            if task.latest <= until && !trail.fails(task.present) {
                let own = [task.starts_from(from), task.ends_by(until)];
                let cause = trail.note(self.confined(first, deadline, from, until).chain(own));
                return trail.set(!task.present, cause);
            }
            if start + task.duration <= task.latest || trail.fails(task.present) {
                return Ok(());
            }
        } else if trail.holds(task.starts_from(start)) {
            return Ok(());
        }
        let due =
            (first..self.windows.len()).filter(|&index| self.windows[index].is_due_by(deadline));
        let others = due.flat_map(|index| {
            let window = &self.windows[index];
            [
                window.starts_from(if index < core { from } else { core_from }),
                window.ends_by(until),
                window.present,
            ]
        });
        let (premise, conclusion) = if task.load == 0 {
            (task.ends_by(start + task.duration - 1), !task.present)
        } else {
            (task.present, task.starts_from(start))
        };
        let cause = trail.note(others.chain([task.starts_from(from), premise]));
        trail.set(conclusion, cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::constraint::testing::{Values, check};

    #[test]
    fn it_infers_only_what_one_at_a_time_implies() {
        check(|case| {
            let intervals: Vec<_> = (0..4).map(|_| case.interval()).collect();
            let machine = Disjunctive::new(&intervals);
            let load = move |values: &Values, time| {
                intervals.iter().filter(|it| values.covers(it, time)).count()
            };
            (machine, move |values: &Values| (0..14).all(|time| load(values, time) <= 1))
        });
    }
}
