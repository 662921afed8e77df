//! A net under construction, and the parts that its transitions are made of.

use std::iter::Sum;
use std::ops::Add;

use crate::net::{
    Arc, Dose, Event, Goal, Lane, LaneId, Lateness, Net, Place, PlaceId, Role, Transition, Want,
};
use crate::scenario::{Error, RateId, Speed, limits};
use crate::time::{Decimal, Ticks, Value};

/// What an event takes, gives and costs. Events that happen as one add up.
#[derive(Clone, Default)]
pub struct Effect {
    inputs: Vec<Arc>,
    outputs: Vec<Arc>,
    draws: Vec<Dose>,
    fills: Vec<Dose>,
    speed: Option<Speed>,
    pub cost: Value,
    pub lateness: Option<Lateness>,
    pub rate_cost: Option<(Decimal, RateId)>,
    /// Putting it off would change what the plant may do, so it must happen on time.
    pub urgent: bool,
}

pub fn take(place: PlaceId) -> Effect {
    take_many(place, 1)
}

pub fn give(place: PlaceId) -> Effect {
    give_many(place, 1)
}

pub fn take_many(place: PlaceId, weight: u32) -> Effect {
    Effect { inputs: vec![Arc { place, weight }], ..Effect::default() }
}

pub fn give_many(place: PlaceId, weight: u32) -> Effect {
    Effect { outputs: vec![Arc { place, weight }], ..Effect::default() }
}

pub fn draw(place: PlaceId, amount: Decimal) -> Effect {
    Effect { draws: vec![Dose { place, amount }], ..Effect::default() }
}

pub fn fill(place: PlaceId, amount: Decimal) -> Effect {
    Effect { fills: vec![Dose { place, amount }], ..Effect::default() }
}

pub fn pay(cost: Value) -> Effect {
    Effect { cost, ..Effect::default() }
}

impl Effect {
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty()
            && self.outputs.is_empty()
            && self.draws.is_empty()
            && self.fills.is_empty()
    }

    pub fn at_speed(self, speed: Speed) -> Self {
        Self { speed: Some(speed), ..self }
    }

    pub fn urgent_if(mut self, urgent: bool) -> Self {
        self.urgent |= urgent;
        self
    }
}

impl Add for Effect {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.inputs.extend(other.inputs);
        self.outputs.extend(other.outputs);
        self.draws.extend(other.draws);
        self.fills.extend(other.fills);
        self.cost += other.cost;
        self.lateness = self.lateness.or(other.lateness);
        self.rate_cost = self.rate_cost.or(other.rate_cost);
        self.urgent_if(other.urgent)
    }
}

impl Add<Option<Self>> for Effect {
    type Output = Self;

    fn add(self, other: Option<Self>) -> Self {
        self + other.unwrap_or_default()
    }
}

impl Sum for Effect {
    fn sum<I: Iterator<Item = Self>>(effects: I) -> Self {
        effects.fold(Self::default(), Add::add)
    }
}

/// How long a token stays in a place.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub least: Ticks,
    pub most: Option<Ticks>,
}

impl Window {
    pub const ANY: Self = Self::at_least(Ticks::ZERO);

    pub const fn at_least(least: Ticks) -> Self {
        Self { least, most: None }
    }

    pub const fn exactly(time: Ticks) -> Self {
        Self { least: time, most: Some(time) }
    }
}

#[derive(Default)]
pub struct Builder {
    net: Net,
    goal: Goal,
}

impl Builder {
    /// A place that may hold anything at the end.
    pub fn place(&mut self, name: String, role: Role, initial: u32, stay: Window) -> PlaceId {
        let (delay, max_wait) = (stay.least, stay.most.map(|most| most - stay.least));
        self.net.places.push(Place { name, role, initial, delay, max_wait, ..Place::default() })
    }

    /// A place that tokens pass through: empty at the start and at the end.
    pub fn passage(&mut self, name: String, role: Role, stay: Window) -> PlaceId {
        let place = self.place(name, role, 0, stay);
        self.want(place, Want::Exactly(0));
        place
    }

    /// A place whose tokens are borrowed, and all back at the end.
    pub fn pool(&mut self, name: String, role: Role, count: u32) -> PlaceId {
        let place = self.place(name, role, count, Window::ANY);
        self.want(place, Want::Exactly(count));
        place
    }

    pub fn want(&mut self, place: PlaceId, want: Want) {
        self.goal.push((place, want));
    }

    pub fn edit(&mut self, place: PlaceId) -> &mut Place {
        &mut self.net.places[place]
    }

    pub fn lane(&mut self, lane: Lane) -> LaneId {
        self.net.lanes.push(lane)
    }

    pub fn transition(&mut self, name: String, event: Event, effect: Effect) -> Result<(), Error> {
        if self.net.places.len() + self.net.transitions.len() >= limits::NODES {
            let excess = format!("the net is past the limit of {} nodes", limits::NODES);
            return Err(Error::new(excess).hint("use fewer batches, options or changeovers"));
        }
        let Effect {
            mut inputs, mut outputs, draws, fills, speed, cost, lateness, rate_cost, ..
        } = effect;
        inputs.retain(|arc| arc.weight > 0);
        outputs.retain(|arc| arc.weight > 0);
        let transition = Transition {
            name,
            event,
            inputs,
            outputs,
            draws,
            fills,
            speed,
            ..Transition::default()
        };
        self.net.transitions.push(Transition { cost, lateness, rate_cost, ..transition });
        Ok(())
    }

    pub fn finish(self) -> Net {
        Net { goals: vec![self.goal], ..self.net }
    }
}
