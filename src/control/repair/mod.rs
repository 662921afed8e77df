//! Repairs the plan that the controller has, where a search from nothing would throw it away.
//!
//! The plan is read as a priority list of transitions. It is improved by threshold accepting (Dueck
//! and Scheuer 1990) over reversals of critical arcs (van Laarhoven, Aarts and Lenstra 1992) and
//! changes of option.

mod alternatives;
mod decoder;
mod timing;

use std::collections::VecDeque;

use fastrand::Rng;

use super::planner::Start;
use super::retime::retime;
use crate::net::{Firing, Role, TransitionId};
use crate::time::Ticks;
use decoder::Decoder;
use timing::Timing;

/// The work for each decision that a repair prepares, in firings tried.
const WORK_PER_DECISION: u64 = 9_000;
/// The threshold starts at this share of what a bad move usually costs, and falls to nothing.
const FIRST_THRESHOLD: f64 = 0.6;
/// How many missed deadlines are resolved by a swap in a first list, and after a move.
const DEADLINE_SWAPS: (usize, usize) = (200, 4);
/// New work is tried at these multiples of its own pace.
const STRETCHES: [i64; 5] = [1, 2, 3, 4, 6];

type Order = Vec<TransitionId>;

pub struct Repair<'a> {
    start: Start<'a>,
    decoder: Decoder<'a>,
    rng: Rng,
}

impl<'a> Repair<'a> {
    /// `None` for a drawn net, whose places do not say which are shared.
    pub fn new(start: Start<'a>, seed: u64) -> Option<Self> {
        start.model.scenario.plant()?;
        Some(Self { start, decoder: Decoder::new(start), rng: Rng::with_seed(seed) })
    }

    /// The best plan found from the best of `plans`. These may still use failed devices, and their
    /// times give only their order. The result keeps every limit.
    pub fn improve(&mut self, plans: &[Vec<Firing>], decisions: u32) -> Option<Vec<Firing>> {
        let orders: Vec<Order> = plans.iter().map(|plan| self.order_of(plan)).collect();
        let timed =
            orders.into_iter().filter_map(|order| self.decode_on_time(order, DEADLINE_SWAPS.0));
        let mut current = timed.min_by(|a, b| a.value.total_cmp(&b.value))?;
        let (mut best, mut order) = (current.clone(), current.order());
        let (begun, budget) = (self.decoder.work, WORK_PER_DECISION * u64::from(decisions));
        let mut losses = (0.0, 0.0);
        while let Some(left) = budget.checked_sub(self.decoder.work - begun) {
            self.decoder.work += 20;
            let Some(next) = self
                .neighbour(&current, &order)
                .and_then(|it| self.decode_on_time(it, DEADLINE_SWAPS.1))
            else {
                continue;
            };
            let loss = next.value - current.value;
            if loss > 0.0 {
                losses = (losses.0 + loss, losses.1 + 1.0);
            }
            let threshold =
                FIRST_THRESHOLD * losses.0 / f64::max(losses.1, 1.0) * left as f64 / budget as f64;
            if loss <= threshold * self.rng.f64() {
                (order, current) = (next.order(), next);
                if current.value < best.value {
                    best = current.clone();
                }
            }
        }
        self.checked(&best)
    }

    /// Its changeovers are left out, since the order decides them. All down windows that it could
    /// meet are put in.
    fn order_of(&self, plan: &[Firing]) -> Order {
        let Start { model, history, now } = self.start;
        let (net, end) = (&model.net, plan.iter().map(|it| it.time).fold(now, Ticks::max));
        let mut firings = Vec::new();
        for (transition, first) in net
            .transitions
            .iter_enumerated()
            .filter_map(|(id, it)| Some((id, it.inputs.first()?.place)))
        {
            let Some(stay) = history.held[first].front() else { continue };
            match net.places[first].role {
                Role::Down(_) => firings.push(Firing { transition, time: now }),
                Role::UntilDown(_) if stay.usable <= end + (end - now) => {
                    let down = net.transitions[transition].outputs.iter();
                    let ups = down.flat_map(|arc| &self.decoder.alternatives.takers[arc.place]);
                    let both = [transition].into_iter().chain(ups.copied());
                    firings.extend(both.map(|transition| Firing { transition, time: stay.usable }));
                }
                _ => {}
            }
        }
        firings.extend(plan.iter().filter(|it| self.decoder.alternatives.is_work(it.transition)));
        firings.sort_by_key(|firing| firing.time);
        firings.into_iter().map(|firing| firing.transition).collect()
    }

    /// Whatever makes a firing miss its deadline gives way to it.
    fn decode_on_time(&mut self, mut order: Order, swaps: usize) -> Option<Timing> {
        for _ in 0..=swaps {
            let timing = self.decoder.decode(&order)?;
            let Some(late) = timing.first_late() else { return Some(timing) };
            order = timing.order_with(timing.steps[late].predecessor?, late);
        }
        None
    }

    /// `order` is that of `timing`.
    fn neighbour(&mut self, timing: &Timing, order: &Order) -> Option<Order> {
        let chain = match self.rng.choice(&timing.costly).filter(|_| self.rng.u8(..8) > 0) {
            Some(&last) => timing.critical_chain(last),
            None => (0..timing.steps.len()).collect(),
        };
        if self.rng.u8(..4) == 0 {
            let step = &timing.steps[*self.rng.choice(&chain)?];
            let other = *self.rng.choice(self.decoder.alternatives.of(step.transition))?;
            let mut order = order.clone();
            *order.get_mut(step.rank?).filter(|own| **own != other)? = other;
            return Some(order);
        }
        let is_whole = chain.len() == timing.steps.len();
        let yields = |&at: &usize| {
            Some((timing.steps[at].predecessor.filter(|_| is_whole || timing.steps[at].waits)?, at))
        };
        let (predecessor, at) =
            self.rng.choice(chain.iter().filter_map(yields).collect::<Vec<_>>())?;
        Some(timing.order_with(predecessor, at))
    }

    /// The decoder is quick, so the plan is timed and checked once more like any other.
    fn checked(&self, timing: &Timing) -> Option<Vec<Firing>> {
        let Start { model, history, now } = self.start;
        let plan = retime(&model.net, history, now, &timing.firings().into(), &|_| false);
        let end = model.predict(history, &plan.firings);
        (plan.breaches == 0 && model.net.is_goal(|place| end.tokens(place)))
            .then(|| plan.firings.into())
    }
}

/// Ways to work `further`, which begins where `plan` ends, into that plan from `now` on.
pub fn interleavings(plan: &VecDeque<Firing>, further: &[Firing], now: Ticks) -> Vec<Vec<Firing>> {
    let begin = further.first().map_or(now, |firing| firing.time);
    let stretched = |stretch: i64| {
        further.iter().map(move |&it| Firing { time: now + (it.time - begin).times(stretch), ..it })
    };
    let appended = plan.iter().chain(further).copied().collect();
    let mixed = STRETCHES.map(|stretch| plan.iter().copied().chain(stretched(stretch)).collect());
    [appended].into_iter().chain(mixed).collect()
}
