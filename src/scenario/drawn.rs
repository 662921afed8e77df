//! A net that the user draws or imports, as opposed to one compiled from a plant.
//!
//! Places are referred to by their position in `DrawnNet::places`.

use serde::{Deserialize, Serialize};

use super::{Level, Periods, Speed};
use crate::time::{Decimal, Ticks};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DrawnNet {
    pub places: Vec<DrawnPlace>,
    pub transitions: Vec<DrawnTransition>,
    /// Reaching any one of them ends the run. A net without one cannot be solved.
    pub goals: Vec<DrawnGoal>,
    /// With these, a run lasts until the horizon, and needs no goal.
    pub periods: Option<Periods>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DrawnPlace {
    /// Unique among places and transitions.
    pub name: String,
    /// Shown in place of the name.
    pub label: Option<String>,
    pub tokens: u32,
    /// When the initial tokens become usable.
    pub release: Ticks,
    pub delay: Ticks,
    pub max_wait: Option<Ticks>,
    pub capacity: Option<u32>,
    /// Makes it a continuous place, which has none of the above but its names.
    pub level: Option<Level>,
    pub position: Option<Point>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DrawnTransition {
    pub name: String,
    pub label: Option<String>,
    /// Places with arc weights. No list names a place twice.
    pub from: Vec<(usize, u32)>,
    pub to: Vec<(usize, u32)>,
    /// Inhibitor arcs: each place must hold fewer tokens than the weight.
    pub unless: Vec<(usize, u32)>,
    /// The arcs from and to continuous places.
    pub draws: Vec<(usize, Decimal)>,
    pub fills: Vec<(usize, Decimal)>,
    /// Makes it a continuous transition, which has no other arcs than those.
    pub speed: Option<Speed>,
    pub position: Option<Point>,
}

impl DrawnPlace {
    /// Its numbers by their keys, but for those that need not be written.
    pub fn numbers(&self) -> impl Iterator<Item = (&'static str, Decimal)> + use<> {
        let (level, given) =
            (self.level.unwrap_or_default(), |it: Decimal| (!it.is_zero()).then_some(it));
        let numbers = [
            ("tokens", given(Decimal::whole(self.tokens.into()))),
            ("amount", self.level.map(|level| level.initial)),
            ("release", given(self.release)),
            ("delay", given(self.delay)),
            ("max_wait", self.max_wait),
            ("capacity", self.capacity.map(|most| Decimal::whole(most.into())).or(level.capacity)),
            ("demand", given(level.demand)),
            ("price", given(level.price)),
        ];
        numbers.into_iter().filter_map(|(key, number)| Some((key, number?)))
    }
}

impl DrawnTransition {
    /// Its arcs `from`, `to` and `unless`, whichever kind of place they have.
    pub fn arcs(&self) -> [Vec<(usize, Decimal)>; 3] {
        [(&self.from, &self.draws[..]), (&self.to, &self.fills), (&self.unless, &[])].map(
            |(counts, amounts)| {
                let counts =
                    counts.iter().map(|&(place, count)| (place, Decimal::whole(count.into())));
                counts.chain(amounts.iter().copied()).collect()
            },
        )
    }
}

/// What a goal wants of the places that it names. The others may hold anything.
pub type DrawnGoal = Vec<(usize, Want)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Want {
    Exactly(u32),
    AtLeast(u32),
}

impl Want {
    pub fn is_met_by(self, tokens: u64) -> bool {
        match self {
            Self::Exactly(wanted) => tokens == u64::from(wanted),
            Self::AtLeast(wanted) => tokens >= u64::from(wanted),
        }
    }
}

/// A position in pixels at full zoom, with y growing downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}
