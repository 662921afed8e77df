//! Where the nodes of a net go: one row per product, left to right, with shared places below.
//!
//! Each connected part is laid out in layers, and the parts are then packed on shelves. All of
//! it takes near-linear time.

mod geometry;
mod layered;
mod ranks;
mod shared;
mod shelves;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

pub use geometry::{Occupancy, Rect, point};

use super::{Net, PlaceId, Role, TransitionId};
use crate::scenario::{Point, ProductId, UnitId};

pub const PLACE_SIZE: Point = point(36.0, 36.0);
pub const TRANSITION_SIZE: Point = point(8.0, 30.0);

/// What a label adds to the height of a node.
pub const LABEL_ROOM: f64 = 20.0;
/// The width over the height of the pane or slide that a picture usually has to fill.
pub const WIDE: f64 = 2.6;

/// The centre of every node.
#[derive(Clone, Debug)]
pub struct Layout {
    pub places: IndexVec<PlaceId, Point>,
    pub transitions: IndexVec<TransitionId, Point>,
}

/// The part of the picture that a node is in, from top to bottom. Only the arcs within one part
/// shape it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Part {
    Product(ProductId),
    /// Tasks with their materials, or all of a drawn net.
    Network,
    Cleaning,
    Changeovers(UnitId),
    DownTime(UnitId),
    /// Places that many transitions compete for. Those of one unit stay together.
    Equipment(Option<UnitId>),
    Monitors,
}

/// What the layout needs to know of a node.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub part: Part,
    /// With the room that its label needs.
    pub size: Point,
    /// A cycle is opened so that it begins at a marked place.
    pub marked: bool,
    pub position: Option<Point>,
}

impl Part {
    pub fn of(net: &Net, role: Role) -> Self {
        match role {
            Role::Ready(product) | Role::Done(product) => Self::Product(product),
            Role::Step { lane, .. } | Role::Begun { lane, .. } => {
                Self::Product(net.lanes[lane].product)
            }
            Role::Plain | Role::Task { .. } | Role::Wait(_) => Self::Network,
            Role::Stock { .. } | Role::Arriving(_) => Self::Network,
            Role::Cleaning(_) => Self::Cleaning,
            Role::Setup(unit, _) => Self::Changeovers(unit),
            Role::UntilDown(unit) | Role::Down(unit) => Self::DownTime(unit),
            Role::Unit(unit) | Role::UsesLeft(unit) | Role::Used(unit) => {
                Self::Equipment(Some(unit))
            }
            Role::Tanks(_) | Role::Resource(_) | Role::Turn(_) | Role::Baton(_) => {
                Self::Equipment(None)
            }
            Role::Monitor(_) | Role::RunsLeft(_) | Role::Room(_) => Self::Monitors,
        }
    }

    /// A transition goes with the topmost of its places.
    pub fn of_transition(places: impl Iterator<Item = Self>) -> Self {
        places.min().filter(|part| !part.is_shared()).unwrap_or(Self::Network)
    }

    pub fn is_shared(self) -> bool {
        matches!(self, Self::Equipment(_) | Self::Monitors)
    }
}

impl Net {
    /// Keeps the positions that nodes have, and finds one for each of the others.
    pub fn layout(&self) -> Layout {
        let places = self.places.iter().map(|place| Item {
            part: Part::of(self, place.role),
            size: PLACE_SIZE + point(24.0, LABEL_ROOM),
            marked: place.initial > 0,
            position: place.position,
        });
        let mut items: Vec<Item> = places.collect();
        let mut edges = Vec::with_capacity(self.arc_count());
        for transition in &self.transitions {
            let node = items.len();
            edges.extend(transition.inputs.iter().map(|arc| (arc.place.index(), node)));
            edges.extend(transition.outputs.iter().map(|arc| (node, arc.place.index())));
            edges.extend(transition.draws.iter().map(|dose| (dose.place.index(), node)));
            edges.extend(transition.fills.iter().map(|dose| (node, dose.place.index())));
            let arcs = transition.inputs.iter().chain(&transition.outputs);
            let part = Part::of_transition(arcs.map(|arc| items[arc.place.index()].part));
            let position = transition.position;
            items.push(Item {
                part,
                size: TRANSITION_SIZE + point(24.0, LABEL_ROOM),
                marked: false,
                position,
            });
        }
        let mut places = arrange(&items, &edges, WIDE);
        let transitions = places.split_off(self.places.len());
        Layout { places: places.into(), transitions: transitions.into() }
    }
}

/// The centre of each item, for a picture about `shape` times as wide as high. Items without a
/// position go below those with one.
pub fn arrange(items: &[Item], edges: &[(usize, usize)], shape: f64) -> Vec<Point> {
    let mut loose = Vec::new();
    let mut index = vec![None; items.len()];
    for (node, item) in items.iter().enumerate().filter(|(_, item)| item.position.is_none()) {
        index[node] = Some(loose.len());
        loose.push(*item);
    }
    let among_loose = edges.iter().filter_map(|&(from, to)| index[from].zip(index[to]));
    let found = shelves::pack(&loose, &among_loose.collect::<Vec<_>>(), shape);
    let given = Rect::spanning(items.iter().filter_map(|item| item.position));
    let corner = if loose.len() < items.len() {
        point(given.min.x, given.max.y + 100.0)
    } else {
        point(60.0, 60.0)
    };
    let shift = corner - Rect::spanning(found.iter().copied()).min;
    let placed = |(item, index): (&Item, Option<usize>)| {
        let found = index.map(|index| found[index] + shift);
        found.map(|at| point(at.x.round(), at.y.round())).or(item.position).unwrap_or_default()
    };
    items.iter().zip(index).map(placed).collect()
}

#[cfg(test)]
mod tests;
