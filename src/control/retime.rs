//! Fits a plan to the plant as it now is: the same firings with the same causes, at new times.
//!
//! Each token passes from and to the same firings as before, so the plan still reaches the goal.
//! Only wait limits can suffer.

use std::collections::VecDeque;

use super::history::History;
use crate::net::{Firing, Net, Role, Stay, TransitionId};
use crate::time::Ticks;

/// The time of a firing that is held back, and of all that it causes.
pub const NEVER: Ticks = Ticks::from_millionths(i64::MAX);

/// Each pass follows wait limits one link further back.
const MOST_PASSES: usize = 500;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub firings: VecDeque<Firing>,
    /// How many limits it breaks that are not broken yet.
    pub breaches: usize,
}

/// Tokens that one firing of the plan puts and another takes.
struct Link {
    from: usize,
    to: usize,
    least: Ticks,
    most: Option<Ticks>,
    /// Its limit is a stock's capacity, which nothing excuses.
    is_firm: bool,
}

/// What is known of a firing before the others are timed.
#[derive(Clone, Copy)]
struct Bounds {
    earliest: Ticks,
    /// From a limit that is already running.
    deadline: Ticks,
    /// It moves a batch that is under way.
    has_begun: bool,
}

struct Network {
    bounds: Vec<Bounds>,
    /// In the order of the firings that they lead to.
    links: Vec<Link>,
    /// The deadlines of tokens that the plan never takes.
    left_over: Vec<Ticks>,
}

/// Keeps all wait limits if the order of the firings allows it, and else those of batches that
/// have not begun.
pub fn retime(
    net: &Net,
    history: &History,
    now: Ticks,
    firings: &VecDeque<Firing>,
    is_held: &dyn Fn(TransitionId) -> bool,
) -> Plan {
    let mut network = Network::new(net, history, now, firings);
    for (bounds, firing) in network.bounds.iter_mut().zip(firings) {
        if is_held(firing.transition) {
            bounds.earliest = NEVER;
        }
    }
    let times = (network.times(&|_| true))
        .or_else(|| network.times(&|link| link.is_firm || !network.bounds[link.to].has_begun))
        .or_else(|| network.times(&|link| link.is_firm))
        .or_else(|| network.times(&|_| false))
        .unwrap_or_default();
    let retimed = firings.iter().zip(&times).map(|(&firing, &time)| Firing { time, ..firing });
    let mut firings: Vec<Firing> = retimed.collect();
    firings.sort_by_key(|firing| firing.time);
    Plan { firings: firings.into(), breaches: network.breaches(&times, now) }
}

impl Network {
    fn new(net: &Net, history: &History, now: Ticks, firings: &VecDeque<Firing>) -> Self {
        let (mut tokens, past) = (history.held.clone(), history.steps.len());
        let planned = |stay: &Stay| stay.put_by?.checked_sub(past);
        let due = |stay: &Stay| Some(stay.usable + net.places[stay.place].max_wait?);
        let (mut all, mut links): (Vec<Bounds>, _) = (Vec::new(), Vec::new());
        for (to, firing) in firings.iter().enumerate() {
            let mut bounds = Bounds { earliest: now, deadline: NEVER, has_begun: false };
            let take = |stay: Stay| {
                let place = &net.places[stay.place];
                let is_batch = matches!(place.role, Role::Step { .. } | Role::Begun { .. });
                if let Some(from) = planned(&stay) {
                    let (least, is_firm) = (place.delay, matches!(place.role, Role::Arriving(_)));
                    let most = place.max_wait.map(|wait| least + wait);
                    links.push(Link { from, to, least, most, is_firm });
                    bounds.has_begun |= is_batch && all[from].has_begun;
                } else {
                    bounds.earliest = bounds.earliest.max(stay.usable);
                    bounds.deadline = bounds.deadline.min(due(&stay).unwrap_or(NEVER));
                    bounds.has_begun |= is_batch;
                }
            };
            // The plan's times are out of date, so its tokens queue in the order of its firings.
            tokens.fire(net, (past + to, Firing { time: NEVER, ..*firing }), |_| Ticks::ZERO, take);
            all.push(bounds);
        }
        let oldest = tokens.iter().filter_map(VecDeque::front);
        let left_over = oldest.filter(|stay| planned(stay).is_none()).filter_map(due);
        Self { bounds: all, links, left_over: left_over.collect() }
    }

    /// The earliest times at which the chosen links keep their limits, by putting off the firings
    /// that they start from. `None` if the limits contradict each other.
    fn times(&self, is_kept: &dyn Fn(&Link) -> bool) -> Option<Vec<Ticks>> {
        let kept = self.links.iter().rev().filter(|link| is_kept(link));
        let limits: Vec<_> = kept.filter_map(|link| Some((link, link.most?))).collect();
        let mut times: Vec<Ticks> = self.bounds.iter().map(|bounds| bounds.earliest).collect();
        for _ in 0..=limits.len().min(MOST_PASSES) {
            for link in &self.links {
                times[link.to] = times[link.to].max(times[link.from] + link.least);
            }
            let mut has_moved = false;
            for &(link, most) in &limits {
                let needed = if times[link.to] == NEVER { NEVER } else { times[link.to] - most };
                // A limit that is running comes before one that may yet be kept in another way.
                let allowed = if link.is_firm { NEVER } else { self.bounds[link.from].deadline };
                if needed.min(allowed) > times[link.from] {
                    (times[link.from], has_moved) = (needed.min(allowed), true);
                }
            }
            if !has_moved {
                return Some(times);
            }
        }
        None
    }

    fn breaches(&self, times: &[Ticks], now: Ticks) -> usize {
        let end = times.iter().copied().fold(now, Ticks::max);
        let deadlines = self.bounds.iter().map(|bounds| bounds.deadline).zip(times.iter().copied());
        let missed = deadlines.filter(|&(deadline, time)| now <= deadline && deadline < time);
        let is_too_long =
            |link: &&Link| link.most.is_some_and(|most| times[link.to] > times[link.from] + most);
        missed.count()
            + self.links.iter().filter(is_too_long).count()
            + self.left_over.iter().filter(|&&deadline| deadline < end).count()
    }
}
