//! A pool whose intervals never need more than it has: time-table reasoning, with explanations
//! (Schutt, Feydy, Stuckey and Wallace 2011).
//!
//! An interval surely runs from its latest start to its earliest end. These compulsory parts add up
//! to a profile, and no other interval may reach into a stretch of it that leaves too little.

use super::literal::{Interval, Lit, Var};
use super::propagator::{Propagator, resort};
use super::trail::{EventId, Hint, Propagation, Trail};
use crate::intervals::Time;

/// A stretch of the profile within which no compulsory part begins or ends.
#[derive(Clone, Copy)]
struct Segment {
    from: Time,
    to: Time,
    free: i32,
}

/// What a hint is about, besides its interval.
const LATER: usize = 0;
const EARLIER: usize = 1;
const ABSENT: usize = 2;
const KINDS: usize = 4;

pub struct Cumulative {
    /// The greatest demand first, so that explanations are short.
    tasks: Vec<(Interval, i32)>,
    capacity: i32,
    /// Times with the change of the load then.
    steps: Vec<(Time, i32)>,
    /// Only the segments that leave too little for some task.
    profile: Vec<Segment>,
    /// Each start and end at its lower bound, with its task and whether it is the start.
    earliest: Vec<(Time, bool, u32)>,
}

impl Cumulative {
    pub fn new(mut tasks: Vec<(Interval, i32)>, capacity: i32) -> Self {
        tasks.sort_by_key(|&(interval, demand)| (-demand, -interval.duration));
        Self { tasks, capacity, steps: Vec::new(), profile: Vec::new(), earliest: Vec::new() }
    }

    fn build_profile(&mut self, trail: &mut Trail) -> Propagation {
        self.steps.clear();
        for &(Interval { start, end, present, .. }, demand) in &self.tasks {
            let (from, to) = (trail.latest(start), trail.earliest(end));
            if from < to && trail.holds(present) {
                self.steps.extend([(from, demand), (to, -demand)]);
            }
        }
        self.steps.sort_unstable_by_key(|&(time, _)| time);
        self.profile.clear();
        let (mut free, greatest) = (self.capacity, self.tasks[0].1);
        for pair in self.steps.windows(2) {
            let ((from, change), to) = (pair[0], pair[1].0);
            free -= change;
            if from < to && free < 0 {
                return trail.infer(Lit::FALSE, KINDS * self.tasks.len(), from.midpoint(to - 1));
            } else if from < to && free < greatest {
                self.profile.push(Segment { from, to, free });
            }
        }
        Ok(())
    }

    /// Appends that tasks besides `skipped` leave less than `demand` throughout `from..to`.
    fn explain_load(
        &self,
        (trail, moment): (&Trail, EventId),
        (from, to): (Time, Time),
        skipped: usize,
        reason: &mut Vec<Lit>,
    ) {
        let mut free = self.capacity - self.tasks.get(skipped).map_or(0, |task| task.1);
        for (index, &(task, demand)) in self.tasks.iter().enumerate() {
            let covers = [task.start.at_most(from), task.end.at_least(to), task.present];
            if covers.iter().all(|&lit| trail.holds(lit))
                && index != skipped
                && covers.iter().all(|&lit| trail.origin(lit) < moment)
            {
                reason.extend(covers);
                free -= demand;
                if free < 0 {
                    return;
                }
            }
        }
    }
}

impl Propagator for Cumulative {
    fn watches(&self) -> Vec<Var> {
        self.tasks.iter().flat_map(|(task, _)| task.bounds()).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        self.build_profile(trail)?;
        let (Some(first), Some(last)) = (self.profile.first(), self.profile.last()) else {
            return Ok(());
        };
        for (index, &(task, demand)) in self.tasks.iter().enumerate() {
            let (mut earliest, mut latest) = (trail.earliest(task.start), trail.latest(task.end));
            let (part_from, part_to) = (trail.latest(task.start), trail.earliest(task.end));
            let is_present = trail.holds(task.present);
            if (earliest >= last.to) | (latest <= first.from) | trail.fails(task.present)
                || (is_present && earliest == part_from && latest == part_to)
            {
                continue;
            }
            let is_own = |it: &Segment| is_present && part_from <= it.from && it.to <= part_to;
            let is_full = |it: &&Segment| it.free < demand && !is_own(it);
            let ahead = &self.profile[self.profile.partition_point(|it| it.to <= earliest)..];
            if !is_present {
                let mut within = ahead.iter().take_while(|it| it.from < part_to).filter(is_full);
                if let Some(full) = within.find(|it| it.to > part_from && part_from < part_to) {
                    trail.infer(!task.present, KINDS * index + ABSENT, full.from.max(part_from))?;
                }
                continue;
            }
            let mut reach = part_to;
            for segment in ahead {
                if segment.from >= reach {
                    break;
                } else if is_full(&segment) && segment.to > earliest {
                    let time = reach.min(segment.to) - 1;
                    trail.infer(task.start.at_least(segment.to), KINDS * index + LATER, time)?;
                    (earliest, reach) = (segment.to, reach.max(segment.to + task.duration));
                }
            }
            reach = part_from;
            for segment in
                self.profile[..self.profile.partition_point(|it| it.from < latest)].iter().rev()
            {
                if segment.to <= reach {
                    break;
                } else if is_full(&segment) && segment.from < latest {
                    let time = reach.max(segment.from);
                    trail.infer(task.end.at_most(segment.from), KINDS * index + EARLIER, time)?;
                    (latest, reach) = (segment.from, reach.min(segment.from - task.duration));
                }
            }
        }
        Ok(())
    }

    fn explain(&self, trail: &Trail, lit: Lit, hint: Hint, moment: EventId, reason: &mut Vec<Lit>) {
        let (index, kind, time) =
            (hint.item as usize / KINDS, hint.item as usize % KINDS, hint.time);
        let mut span = (time, time + 1);
        // That it reaches `time`, by the bound of its end or else by that of its start.
        let reaches = |task: Interval, time: Time| {
            let by_end = task.end.at_least(time + 1);
            let by_start = task.start.at_least(time + 1 - task.duration);
            if trail.held_before(by_end, moment) { by_end } else { by_start }
        };
        match (self.tasks.get(index), kind) {
            (None, _) => {}
            (Some(&(task, _)), LATER) => {
                span.1 = span.1.max(lit.least + task.start.offset);
                reason.extend([reaches(task, time), task.present]);
            }
            (Some(&(task, _)), EARLIER) => {
                span.0 = span.0.min(task.end.offset - lit.least);
                reason.extend([reaches(task.mirrored(), -time - 1), task.present]);
            }
            (Some((task, _)), _) => {
                reason.extend([task.start.at_most(time), task.end.at_least(time + 1)]);
            }
        }
        self.explain_load((trail, moment), span, index, reason);
    }

    fn violation(&mut self, trail: &Trail, targets: &[Time]) -> Option<(Time, Lit)> {
        let is_new = self.earliest.is_empty();
        if is_new {
            let tasks = 0..self.tasks.len() as u32;
            self.earliest.extend(tasks.flat_map(|task| [(0, true, task), (0, false, task)]));
        }
        for (time, is_start, task) in &mut self.earliest {
            let task = &self.tasks[*task as usize].0;
            *time = trail.earliest(if *is_start { task.start } else { task.end });
        }
        if is_new {
            self.earliest.sort_unstable();
        }
        resort(&mut self.earliest, |&(time, is_start, _)| (time, is_start));
        let mut free = self.capacity;
        let &(time, ..) = self.earliest.iter().find(|&&(_, is_start, task)| {
            let (task, demand) = &self.tasks[task as usize];
            free += i32::from(trail.holds(task.present)) * if is_start { -demand } else { *demand };
            free < 0
        })?;
        let running = self.tasks.iter().map(|task| task.0).filter(|task| {
            (trail.earliest(task.start)..trail.earliest(task.end)).contains(&time)
                && trail.latest(task.start) > time
                && trail.holds(task.present)
        });
        let urgency =
            |task: &Interval| (targets[task.start.var.variable()], trail.latest(task.start));
        Some((time, running.min_by_key(urgency)?.start.at_most(time)))
    }

    fn work(&self) -> u64 {
        (14 * self.tasks.len() + 12 * self.steps.len()) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::constraint::testing::{Values, check};

    #[test]
    fn it_infers_only_what_the_size_of_the_pool_implies() {
        check(|case| {
            let tasks: Vec<_> = (0..4).map(|_| (case.interval(), 1 + case.below(2))).collect();
            let size = 2 + case.below(2);
            let pool = Cumulative::new(tasks.clone(), size);
            let load = move |values: &Values, time| -> i32 {
                tasks.iter().filter(|it| values.covers(&it.0, time)).map(|it| it.1).sum()
            };
            (pool, move |values: &Values| (0..14).all(|time| load(values, time) <= size))
        });
    }
}
