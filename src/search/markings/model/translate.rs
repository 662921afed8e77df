//! Turns a net's decimals into whole steps, and its transitions into moves.

use index_vec::IndexVec;
use num_integer::gcd;
use rustc_hash::FxHashMap;

use super::{Cost, Late, Model, Move, NEVER, PlaceFacts, Put, RateLimits, Take, Time};
use crate::net::{Net, Place, PlaceId, Transition, TransitionId};
use crate::time::{Decimal, Ticks, Value};

impl<'a> Model<'a> {
    pub(super) fn translate(net: &'a Net, narrowed: Option<RateLimits>) -> Self {
        let is_narrowed = narrowed.is_some();
        let rates =
            narrowed.unwrap_or_else(|| net.rates.iter().map(|it| (it.min, it.max)).collect());
        let is_relaxed = net.places.iter().any(is_variable)
            || net.transitions.iter().any(|transition| transition.rate_cost.is_some());
        let step = if is_relaxed { Decimal::from_millionths(1) } else { time_step(net) };
        let unit = cost_unit(net, &rates, step);
        let mut model = Self {
            net,
            step,
            unit,
            time_price: (net.makespan_weight * step).trillionths() / unit,
            places: net.places.iter().map(|place| facts(place, &rates, step)).collect(),
            moves: IndexVec::new(),
            sources: Vec::new(),
            goals: net.goals.clone(),
            pools: Vec::new(),
            lateness_places: FxHashMap::default(),
            rates,
            is_narrowed,
            limits_waits: false,
            can_pull: (net.transitions.iter().flat_map(|transition| &transition.outputs))
                .any(|arc| net.places[arc.place].max_wait.is_some()),
            is_relaxed,
        };
        for goal in &mut model.goals {
            goal.sort_by_key(|&(place, _)| place);
        }
        for id in net.transitions.indices() {
            let lateness = model.late(&net.transitions[id]).map(|late| model.lateness_place(late));
            model.add_in_windows(Move { lateness, ..model.plain_move(id) });
        }
        model.link();
        model
    }

    pub(super) fn lateness_place(&mut self, late: Late) -> PlaceId {
        let add = || self.places.push(PlaceFacts { lateness: Some(late), ..PlaceFacts::default() });
        *self.lateness_places.entry(late).or_insert_with(add)
    }

    fn late(&self, transition: &Transition) -> Option<Late> {
        let lateness = transition.lateness.filter(|lateness| !lateness.weight.is_zero())?;
        let price = self.in_units(lateness.weight * self.step);
        Some(Late { due: lateness.due.in_steps_of(self.step), price })
    }

    fn in_units(&self, value: Value) -> Cost {
        if value == Value::ZERO { 0 } else { value.trillionths() / self.unit }
    }

    fn plain_move(&self, id: TransitionId) -> Move {
        let transition = &self.net.transitions[id];
        let takes = transition.inputs.iter();
        let puts = transition.outputs.iter().map(|arc| {
            let delay = stay(&self.net.places[arc.place], &self.rates).0.in_steps_of(self.step);
            Put { place: arc.place, count: arc.weight, delay }
        });
        Move {
            firings: vec![(id, 0)],
            takes: takes
                .map(|arc| Take { place: arc.place, count: arc.weight, early: 0 })
                .collect(),
            puts: puts.collect(),
            ceilings: self.net.ceilings(id).collect(),
            cost: self.in_units(least_cost(self.net, &self.rates, transition)),
            lateness: None,
            earliest: 0,
            latest: NEVER,
            max_idle: None,
        }
    }

    /// A token can overtake initial ones with a late release. Where firings may be pulled later,
    /// whether it does must be settled at once, so the move is split at each such moment.
    fn add_in_windows(&mut self, plain: Move) {
        let overtakes_until = |put: &Put| {
            let facts = &self.places[put.place];
            (self.can_pull && facts.initial > 0 && facts.release > put.delay)
                .then(|| facts.release - put.delay)
        };
        let mut moments: Vec<Time> = plain.puts.iter().filter_map(overtakes_until).collect();
        moments.sort_unstable();
        moments.dedup();
        let mut earliest = 0;
        for latest in moments {
            self.moves.push(Move { earliest, latest, ..plain.clone() });
            earliest = latest;
        }
        self.moves.push(Move { earliest, ..plain });
    }
}

fn is_variable(place: &Place) -> bool {
    place.pace.is_some() || !place.cost_per_time.is_zero()
}

/// The delay of a place and its wait limit, with the rates in the given limits.
fn stay(place: &Place, rates: &RateLimits) -> (Ticks, Option<Ticks>) {
    let Some((amount, rate)) = place.pace else { return (place.delay, place.max_wait) };
    let least = amount.divided_by(rates[rate].1).0.max(place.delay);
    let most = amount.divided_by(rates[rate].0).1;
    (least, place.max_wait.map(|wait| most.min(place.delay + wait) - least))
}

fn facts(place: &Place, rates: &RateLimits, step: Ticks) -> PlaceFacts {
    PlaceFacts {
        initial: place.initial,
        release: place.release.in_steps_of(step),
        wait: stay(place, rates).1.map(|wait| wait.in_steps_of(step)),
        is_variable: is_variable(place),
        ..PlaceFacts::default()
    }
}

/// What a firing and the stays that it begins cost at the very least.
fn least_cost(net: &Net, rates: &RateLimits, transition: &Transition) -> Value {
    let stays = transition.outputs.iter().map(|arc| {
        let place = &net.places[arc.place];
        place.cost_per_time * stay(place, rates).0.times(arc.weight.into())
    });
    let paced = transition.rate_cost.map(|(price, rate)| price * rates[rate].0);
    transition.cost + paced.unwrap_or_default() + stays.sum()
}

fn time_step(net: &Net) -> Ticks {
    let of_place = |place: &Place| [place.delay, place.release, place.max_wait.unwrap_or_default()];
    let dues = net.transitions.iter().filter_map(|transition| Some(transition.lateness?.due));
    Decimal::common_step(net.places.iter().flat_map(of_place).chain(dues))
}

fn cost_unit(net: &Net, rates: &RateLimits, step: Ticks) -> i128 {
    let costs = net.transitions.iter().flat_map(|transition| {
        let late = transition.lateness.map(|lateness| lateness.weight * step);
        [least_cost(net, rates, transition), late.unwrap_or_default()]
    });
    let costs = costs.chain([net.makespan_weight * step]).map(Value::trillionths);
    costs.filter(|&cost| cost != 0).fold(0, gcd).max(1)
}
