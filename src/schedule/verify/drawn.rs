//! Checks a firing sequence against the net as the user drew it.

use std::collections::BTreeMap;

use super::Verdict;
use super::violation::{Rule, Violation, require};
use crate::net::Firing;
use crate::scenario::{DrawnGoal, DrawnNet, DrawnPlace, DrawnTransition, Want};
use crate::time::Ticks;

pub fn drawn(net: &DrawnNet, firings: &[Firing]) -> Result<Verdict, Violation> {
    let mut heaps: Vec<Heap> = net.places.iter().map(Heap::new).collect();
    let mut now = Ticks::ZERO;
    for (number, firing) in (1_usize..).zip(firings) {
        let transition = net.transitions.get(firing.transition.index()).ok_or_else(|| {
            Rule::Firing.broken(format!("firing {number} is of no transition of the net"))
        })?;
        let (name, time) = (&transition.name, firing.time);
        require!(time >= now, Order, "{name} fires at {time}, when it is already {now}");
        now = time;
        fire(&mut heaps, transition, now)?;
    }
    let needs_none = net.goals.is_empty() && net.periods.is_some();
    let ends = net.goals.iter().filter_map(|goal| reached(&heaps, goal, now));
    let makespan = (ends.min().or(needs_none.then_some(now)))
        .ok_or_else(|| Rule::Goal.broken("the last marking meets no goal".to_owned()))?;
    let end = net.periods.map_or(makespan, |periods| periods.horizon);
    heaps.iter().try_for_each(|heap| heap.check_fresh(end))?;
    Ok(Verdict { makespan, value: makespan.into() })
}

fn fire(heaps: &mut [Heap], transition: &DrawnTransition, now: Ticks) -> Result<(), Violation> {
    let name = &transition.name;
    for &(place, weight) in &transition.unless {
        let Heap { place, count, .. } = heaps[place];
        let free = count < weight.into();
        require!(free, Firing, "{name} fires at {now}, while {} inhibits it", place.name);
    }
    for &(place, weight) in &transition.from {
        let heap = &mut heaps[place];
        heap.check_fresh(now)?;
        let taken = heap.take(weight.into(), now);
        require!(taken, Firing, "{name} lacks a usable token in {} at {now}", heap.place.name);
    }
    for &(place, weight) in &transition.to {
        let heap = &mut heaps[place];
        heap.put(weight.into(), now + heap.place.delay);
        let fits = heap.place.capacity.is_none_or(|capacity| heap.count <= capacity.into());
        require!(fits, Capacity, "{name} overfills {} at {now}", heap.place.name);
    }
    Ok(())
}

/// When the last delay in the goal's places runs out, if the marking meets it.
fn reached(heaps: &[Heap], goal: &DrawnGoal, now: Ticks) -> Option<Ticks> {
    let met = goal.iter().all(|&(place, want)| match want {
        Want::Exactly(count) => heaps[place].count == u64::from(count),
        Want::AtLeast(count) => heaps[place].count >= count.into(),
    });
    let usable = goal.iter().filter_map(|&(place, _)| heaps[place].usable.keys().next_back());
    met.then(|| usable.copied().fold(now, Ticks::max))
}

/// The tokens of one place.
struct Heap<'a> {
    place: &'a DrawnPlace,
    count: u64,
    /// How many become usable when.
    usable: BTreeMap<Ticks, u64>,
}

impl<'a> Heap<'a> {
    fn new(place: &'a DrawnPlace) -> Self {
        let mut heap = Self { place, count: 0, usable: BTreeMap::new() };
        heap.put(place.tokens.into(), place.release);
        heap
    }

    fn put(&mut self, count: u64, usable: Ticks) {
        if count > 0 {
            self.count += count;
            *self.usable.entry(usable).or_default() += count;
        }
    }

    fn take(&mut self, count: u64, now: Ticks) -> bool {
        let mut taken = 0;
        while taken < count {
            let Some((usable, tokens)) = self.usable.pop_first().filter(|first| first.0 <= now)
            else {
                return false;
            };
            self.count -= tokens;
            taken += tokens;
            self.put(taken.saturating_sub(count), usable);
        }
        true
    }

    fn check_fresh(&self, now: Ticks) -> Result<(), Violation> {
        if let (Some(&usable), Some(limit)) = (self.usable.keys().next(), self.place.max_wait) {
            let (name, due) = (&self.place.name, usable + limit);
            require!(now <= due, Wait, "a token is in {name} at {now}, but was due out at {due}");
        }
        Ok(())
    }
}
