//! A stock that never falls below zero: time-table reasoning on its optimistic level, with all
//! deliveries as early and all withdrawals as late as they can be (Simonis and Cornelissens 1995).
//!
//! A capacity is the same constraint on the room that is left.

use super::literal::{Lit, Point, Var};
use super::propagator::{Propagator, resort};
use super::trail::{EventId, Hint, Propagation, Trail};
use crate::intervals::Time;

/// If `present` holds, the level rises by `amount` at that point.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub at: Point,
    pub amount: i64,
    pub present: Lit,
}

pub struct Reservoir {
    initial: i128,
    /// The largest first, so that explanations are short.
    changes: Vec<Change>,
    /// The changes by their optimistic times, and by their earliest.
    orders: [Vec<(Time, u32)>; 2],
    /// Each time at which the level changes, with the level from then on.
    profile: Vec<(Time, i128)>,
}

impl Reservoir {
    pub fn new(initial: i64, mut changes: Vec<Change>) -> Self {
        changes.sort_by_key(|change| -change.amount.abs());
        Self { initial: initial.into(), changes, orders: Default::default(), profile: Vec::new() }
    }

    fn build_profile(&mut self, trail: &Trail, is_optimistic: bool) {
        let order = &mut self.orders[usize::from(is_optimistic)];
        let is_new = order.is_empty();
        order.extend((order.len()..self.changes.len()).map(|index| (0, index as u32)));
        for (time, index) in order.iter_mut() {
            let Change { at, amount, .. } = self.changes[*index as usize];
            *time = if is_optimistic && amount < 0 { trail.latest(at) } else { trail.earliest(at) };
        }
        if is_new {
            order.sort_unstable();
        }
        resort(order, |&(time, _)| time);
        let mut level = self.initial;
        self.profile.clear();
        self.profile.push((Time::MIN, level));
        for &(time, index) in order.iter() {
            let Change { amount, present, .. } = self.changes[index as usize];
            if if amount < 0 { trail.holds(present) } else { !trail.fails(present) } {
                level += i128::from(amount);
                self.profile.pop_if(|last| last.0 == time);
                self.profile.push((time, level));
            }
        }
    }

    /// The position of the level that holds at `time`.
    fn position(&self, time: Time) -> usize {
        self.profile.partition_point(|&(from, _)| from <= time) - 1
    }
}

impl Propagator for Reservoir {
    fn watches(&self) -> Vec<Var> {
        let bounds = |it: &Change| [it.at.var, -it.at.var, it.present.var, -it.present.var];
        self.changes.iter().flat_map(bounds).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        self.build_profile(trail, true);
        if let Some(&(time, _)) = self.profile.iter().find(|&&(_, level)| level < 0) {
            return trail.infer(Lit::FALSE, self.changes.len(), time);
        }
        let lowest = self.profile.iter().map(|&(_, level)| level).min().unwrap_or(0);
        let known = trail.now();
        for (index, &Change { at, amount, present }) in self.changes.iter().enumerate() {
            let is_low = |&position: &usize| self.profile[position].1 < amount.abs().into();
            // The profile counts it by the bounds that it had then.
            let is_stale = |var: Var| trail.latest[var] >= known;
            if lowest >= amount.abs().into() {
                break;
            } else if trail.fails(present)
                || [at.var, -at.var, present.var].into_iter().any(is_stale)
            {
                continue;
            }
            let (earliest, latest) = (trail.earliest(at), trail.latest(at));
            let (is_present, all) = (trail.holds(present), self.profile.len());
            if amount > 0 {
                let until = if is_present { self.position(latest - 1) + 1 } else { all };
                if let Some(low) = (self.position(earliest)..until).find(is_low) {
                    let time = self.profile[low].0.max(earliest);
                    trail.infer(
                        if is_present { at.at_most(time) } else { present },
                        index,
                        time,
                    )?;
                }
            } else if !is_present {
                if let Some(low) = (self.position(latest)..all).find(is_low) {
                    trail.infer(!present, index, self.profile[low].0.max(latest))?;
                }
            } else if earliest < latest
                && let Some(low) =
                    (self.position(earliest)..=self.position(latest - 1)).rfind(is_low)
            {
                let until = self.profile.get(low + 1).map_or(latest, |next| next.0.min(latest));
                trail.infer(at.at_least(until), index, until - 1)?;
            }
        }
        Ok(())
    }

    fn explain(&self, trail: &Trail, lit: Lit, hint: Hint, moment: EventId, reason: &mut Vec<Lit>) {
        let (time, held) = (hint.time, |lit: Lit| trail.held_before(lit, moment));
        let gives = self.changes.iter().map(|change| i128::from(change.amount.max(0)));
        // The most that there can be at `time`, for all that the reason says.
        let mut level = self.initial + gives.sum::<i128>();
        if let Some(&Change { at, amount, present }) = self.changes.get(hint.item as usize) {
            level -= i128::from(amount.abs());
            if amount < 0 {
                reason.push(if lit == !present { at.at_most(time) } else { present });
            }
        }
        for (_, change) in (0..).zip(&self.changes).filter(|&(index, _)| index != hint.item) {
            let (&Change { at, amount, present }, known) = (change, reason.len());
            if level < 0 {
                return;
            } else if amount > 0 {
                reason.extend([!present, at.at_least(time + 1)].into_iter().find(|&lit| held(lit)));
            } else if held(present) && held(at.at_most(time)) {
                reason.extend([present, at.at_most(time)]);
            }
            level -= if reason.len() > known { amount.abs().into() } else { 0 };
        }
    }

    fn violation(&mut self, trail: &Trail, targets: &[Time]) -> Option<(Time, Lit)> {
        self.build_profile(trail, false);
        let &(time, _) = self.profile.iter().find(|&&(_, level)| level < 0)?;
        let open = self.changes.iter().filter(|&&Change { at, amount, present }| {
            amount < 0
                && trail.holds(present)
                && (trail.earliest(at)..trail.latest(at)).contains(&time)
        });
        let urgency =
            |it: &&Change| (targets[it.at.var.variable()] + it.at.offset, trail.latest(it.at));
        Some((time, open.min_by_key(urgency)?.at.at_most(time)))
    }

    fn work(&self) -> u64 {
        25 * self.changes.len() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::constraint::testing::{Values, check};

    #[test]
    fn it_infers_only_what_a_level_above_zero_implies() {
        check(|case| {
            let change = |sign: i32| Change {
                at: case.time(),
                amount: (sign * (1 + case.below(3))).into(),
                present: case.presence(),
            };
            let (changes, initial) = ([1, 1, -1, -1].map(change), i64::from(case.below(3)));
            let level = move |values: &Values, time| -> i64 {
                let done = changes
                    .iter()
                    .filter(|it| values.holds(it.present) && values.at(it.at) <= time);
                initial + done.map(|it| it.amount).sum::<i64>()
            };
            (Reservoir::new(initial, changes.into()), move |values: &Values| {
                (0..9).all(|time| level(values, time) >= 0)
            })
        });
    }
}
