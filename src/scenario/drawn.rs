//! A net that the user draws or imports, as opposed to one compiled from a plant.
//!
//! Places are referred to by their position in `DrawnNet::places`.

use crate::time::Ticks;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DrawnNet {
    pub places: Vec<DrawnPlace>,
    pub transitions: Vec<DrawnTransition>,
    /// Reaching any one of them ends the run. A net without one cannot be solved.
    pub goals: Vec<DrawnGoal>,
}

#[derive(Clone, Debug, Default, PartialEq)]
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
    pub position: Option<Point>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DrawnTransition {
    pub name: String,
    pub label: Option<String>,
    /// Places with arc weights. No list names a place twice.
    pub from: Vec<(usize, u32)>,
    pub to: Vec<(usize, u32)>,
    /// Inhibitor arcs: each place must hold fewer tokens than the weight.
    pub unless: Vec<(usize, u32)>,
    pub position: Option<Point>,
}

/// What a goal wants of the places that it names. The others may hold anything.
pub type DrawnGoal = Vec<(usize, Want)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}
