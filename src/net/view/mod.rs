//! A net as a diagram: nodes with labels and positions, and edges with routes.
//!
//! Every view is the one net with some places hidden and others merged. So each can show the
//! tokens of the same run.

mod build;
mod choice;
mod curve;
mod grouping;
mod labels;
mod tokens;

use index_vec::{IndexVec, define_index_type};
use serde::{Deserialize, Serialize};

pub use choice::{Aspect, Fold, View};
pub use curve::Curve;
pub use labels::{colour_of, load_of, rounded, text_width};
pub use tokens::{Filling, Held, Marking, Moment, Motion, Timeline, Travelling};

use super::layout::{Part, Rect};
use super::{PlaceId, TransitionId};
use crate::scenario::Point;
use crate::time::Decimal;

define_index_type! { pub struct NodeId = u32; }
define_index_type! { pub struct EdgeId = u32; }

/// The size of labels at full zoom.
pub const LABEL_SIZE: f64 = 14.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Diagram {
    pub nodes: IndexVec<NodeId, Node>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub node_of_place: IndexVec<PlaceId, Option<NodeId>>,
    pub node_of_transition: IndexVec<TransitionId, Option<NodeId>>,
    /// Work that holds several units keeps each of them busy. By place.
    further_nodes: Vec<(PlaceId, NodeId)>,
    pub bounds: Rect,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    #[default]
    Place,
    Transition,
    /// Stands for a piece of net. Its label is inside it.
    Box,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node {
    pub form: Form,
    pub part: Part,
    pub at: Point,
    pub size: Point,
    pub label: String,
    /// Follows the label where there is room: a delay, or a unit.
    pub note: String,
    /// Its label names a whole row, and stands to its left.
    pub is_heading: bool,
    /// It is a place where work takes time.
    pub is_busy: bool,
    pub is_continuous: bool,
    /// Of a continuous place.
    pub capacity: Option<f64>,
    /// The number of its product's or task's colour.
    pub colour: Option<usize>,
    /// The amount that a token stands for in this view.
    pub per_token: Decimal,
    pub places: Vec<PlaceId>,
    pub transitions: Vec<TransitionId>,
    pub edges: Vec<EdgeId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub weight: Decimal,
    pub is_inhibitor: bool,
    /// It leaves its part of the picture, as arcs to units do. Too many of them are a hairball.
    pub is_link: bool,
    pub curve: Curve,
}

impl Node {
    pub fn rect(&self) -> Rect {
        Rect::around(self.at, self.size)
    }

    /// How far a point is outside the outline. Negative inside.
    pub fn distance(&self, to: Point) -> f64 {
        let offset = to - self.at;
        match self.form {
            Form::Place => offset.length() - self.size.x / 2.0,
            _ => (offset.x.abs() - self.size.x / 2.0).max(offset.y.abs() - self.size.y / 2.0),
        }
    }
}

impl Diagram {
    /// All that show the tokens of a place.
    pub fn nodes_of(&self, place: PlaceId) -> impl Iterator<Item = NodeId> {
        let further = &self.further_nodes[self.further_nodes.partition_point(|it| it.0 < place)..];
        let further = further.iter().take_while(move |it| it.0 == place).map(|it| it.1);
        self.node_of_place[place].into_iter().chain(further)
    }

    pub fn node_near(&self, at: Point, reach: f64) -> Option<NodeId> {
        let distances = self.nodes.iter_enumerated().map(|(id, node)| (id, node.distance(at)));
        nearest(distances, reach)
    }

    pub fn edge_near(&self, at: Point, reach: f64) -> Option<EdgeId> {
        let edges = self.edges.iter_enumerated();
        let near = edges.filter(|(_, edge)| edge.curve.bounds().grown(reach).contains(at));
        nearest(near.map(|(id, edge)| (id, edge.curve.distance(at))), reach)
    }
}

fn nearest<Id>(distances: impl Iterator<Item = (Id, f64)>, reach: f64) -> Option<Id> {
    let within = distances.filter(|(_, distance)| *distance <= reach);
    within.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}

#[cfg(test)]
mod tests;
