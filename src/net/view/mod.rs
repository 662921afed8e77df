//! A net as a diagram: nodes with labels and positions, and edges with routes.
//!
//! Every view is the one net with some places hidden and others merged. So each can show the
//! tokens of the same run.

mod build;
mod curve;
mod grouping;
mod labels;
mod tokens;

use std::collections::BTreeSet;

use index_vec::{IndexVec, define_index_type};

pub use curve::Curve;
pub use labels::{colour_of, load_of, mode_of, text_width};
pub use tokens::{Held, Marking, Moment, Motion, Timeline, Travelling};

use super::layout::{Part, Rect};
use super::{Net, PlaceId, Role, TransitionId};
use crate::scenario::{Point, ProductId, Scenario, UnitId};
use crate::time::Decimal;

define_index_type! { pub struct NodeId = u32; }
define_index_type! { pub struct EdgeId = u32; }

/// The size of labels at full zoom.
pub const LABEL_SIZE: f64 = 14.0;

/// Which side of the model to show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aspect {
    /// The whole net: recipes and plant, fused.
    #[default]
    Common,
    /// The recipes, whatever equipment runs them.
    Process,
    /// The equipment and its operations, whatever product they are run for.
    Plant,
    /// The resource-task network: tasks as boxes between materials.
    Materials,
}

/// Places that can be shown as one box.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fold {
    /// A refined step, by the names of those around it and its own.
    Refinement(ProductId, Vec<String>),
    Changeovers(UnitId),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub aspect: Aspect,
    /// The folds that are not as they start: changeovers folded, and refinements open.
    toggled: BTreeSet<Fold>,
}

#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub nodes: IndexVec<NodeId, Node>,
    pub edges: IndexVec<EdgeId, Edge>,
    pub node_of_place: IndexVec<PlaceId, Option<NodeId>>,
    pub node_of_transition: IndexVec<TransitionId, Option<NodeId>>,
    pub bounds: Rect,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Place,
    Transition,
    /// Stands for a piece of net. Its label is inside it.
    Box,
}

#[derive(Clone, Debug)]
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
    /// The number of its product's or task's colour.
    pub colour: Option<usize>,
    /// The amount that a token stands for in this view.
    pub per_token: Decimal,
    pub places: Vec<PlaceId>,
    pub transitions: Vec<TransitionId>,
    pub edges: Vec<EdgeId>,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub weight: Decimal,
    pub is_inhibitor: bool,
    /// It leaves its part of the picture, as arcs to units do. Too many of them are a hairball.
    pub is_link: bool,
    pub curve: Curve,
}

impl View {
    pub fn of(aspect: Aspect) -> Self {
        Self { aspect, ..Self::default() }
    }

    /// The whole net, place for place.
    pub fn unfolded(scenario: &Scenario, net: &Net) -> Self {
        let mut toggled = Fold::all(scenario, net);
        toggled.retain(|fold| Self::default().is_folded(fold));
        Self { toggled, ..Self::default() }
    }

    pub fn is_folded(&self, fold: &Fold) -> bool {
        matches!(fold, Fold::Changeovers(_)) != self.toggled.contains(fold)
    }

    pub fn toggle(&mut self, fold: &Fold) {
        if !self.toggled.remove(fold) {
            self.toggled.insert(fold.clone());
        }
    }
}

impl Fold {
    /// The folds that a place is in, outermost first.
    pub fn around(scenario: &Scenario, net: &Net, place: PlaceId) -> Vec<Self> {
        match (net.places[place].role, scenario.plant()) {
            (Role::Setup(unit, _), _) => vec![Self::Changeovers(unit)],
            (Role::Step { lane, step, .. } | Role::Begun { lane, step }, Some(plant)) => {
                let lane = net.lanes[lane];
                let within = &plant.products[lane.product].routes[lane.route].steps[step].within;
                let fold = |depth| Self::Refinement(lane.product, within[..depth].to_vec());
                (1..=within.len()).map(fold).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn all(scenario: &Scenario, net: &Net) -> BTreeSet<Self> {
        net.places.indices().flat_map(|place| Self::around(scenario, net, place)).collect()
    }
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
