//! Makes the diagram of a view: a node for each group of places, then the transitions between.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::grouping::{Group, units_held};
use super::{Aspect, Curve, Diagram, Edge, Form, LABEL_SIZE, Node, NodeId, View, text_width};
use crate::net::layout::{Item, LABEL_ROOM, Part, arrange, point};
use crate::net::{Arc, Dose, Net, Transition};
use crate::scenario::{Point, Scenario};
use crate::time::Decimal;

/// A transition's arcs as a view sees them: each with its node and weight.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Arcs {
    inputs: Vec<(NodeId, Decimal)>,
    outputs: Vec<(NodeId, Decimal)>,
    inhibitors: Vec<(NodeId, Decimal)>,
}

struct Builder<'a> {
    scenario: &'a Scenario,
    net: &'a Net,
    diagram: Diagram,
    /// Of the nodes that stand for places, which come first.
    groups: IndexVec<NodeId, Group>,
    /// Transitions that the view cannot tell apart share a node.
    alike: FxHashMap<Arcs, NodeId>,
    joined: FxHashSet<(NodeId, NodeId, bool)>,
}

impl Diagram {
    /// A drawn net has a node for each place and then one for each transition, in their order.
    pub fn new(scenario: &Scenario, net: &Net, view: &View) -> Self {
        let (diagram, groups, alike, joined) = Default::default();
        let mut builder = Builder { scenario, net, diagram, groups, alike, joined };
        builder.add_places(view);
        for (id, transition) in net.transitions.iter_enumerated() {
            let node = builder.add_transition(transition);
            builder.diagram.node_of_transition.push(node);
            if let Some(node) = node {
                builder.diagram.nodes[node].transitions.push(id);
            }
        }
        builder.diagram.nodes.iter_mut().for_each(|node| node.fit_words(view.has_whole_names));
        builder.diagram.lay_out(net, view.shape());
        builder.diagram
    }

    /// One that shows nothing of the net.
    pub fn blank(net: &Net) -> Self {
        Self {
            node_of_place: index_vec![None; net.places.len()],
            node_of_transition: index_vec![None; net.transitions.len()],
            ..Self::default()
        }
    }

    /// Moves the nodes apart, and leaves them their sizes.
    pub fn spread(&mut self, factor: f64) {
        self.nodes.iter_mut().for_each(|node| node.at = node.at * factor);
        self.route();
    }

    fn lay_out(&mut self, net: &Net, shape: f64) {
        let item = |node: &Node| {
            let position = match (&node.places[..], &node.transitions[..]) {
                (&[place], _) => net.places[place].position,
                (_, &[transition]) => net.transitions[transition].position,
                _ => None,
            };
            Item {
                part: node.part,
                size: with_label(node),
                marked: node.places.iter().any(|&place| net.places[place].initial > 0),
                position,
            }
        };
        let items: Vec<Item> = self.nodes.iter().map(item).collect();
        let flows = self.edges.iter().filter(|edge| !edge.is_inhibitor);
        let edges: Vec<_> = flows.map(|edge| (edge.from.index(), edge.to.index())).collect();
        for (node, at) in self.nodes.iter_mut().zip(arrange(&items, &edges, shape)) {
            node.at = at;
        }
        self.route();
    }
}

/// A place's label may reach over the transitions beside it, unless they have labels too.
fn with_label(node: &Node) -> Point {
    let width = text_width(&node.label, LABEL_SIZE);
    let needed = match node.form {
        Form::Box => return node.size,
        _ if node.label.is_empty() && node.note.is_empty() => return node.size,
        _ if node.is_heading => 0.0,
        _ if node.part.is_shared() => width + 4.0,
        Form::Transition => width - 24.0,
        Form::Place => width + text_width(&node.note, LABEL_SIZE) - 24.0,
    };
    point(node.size.x.max(needed), node.size.y + LABEL_ROOM)
}

impl Builder<'_> {
    fn add_places(&mut self, view: &View) {
        let mut nodes = FxHashMap::default();
        for place in self.net.places.indices() {
            let node = Group::of(self.scenario, self.net, view, place).map(|group| {
                *nodes.entry(group).or_insert_with_key(|group| {
                    self.groups.push(group.clone());
                    self.diagram.nodes.push(Node::for_group(self.scenario, self.net, group, place))
                })
            });
            self.diagram.node_of_place.push(node);
            if let Some(node) = node {
                self.diagram.nodes[node].places.push(place);
            }
        }
        for place in self.net.places.indices().filter(|_| view.aspect == Aspect::Plant) {
            let units = units_held(self.scenario, self.net, place).into_iter();
            for &node in units.filter_map(|unit| nodes.get(&Group::Busy(unit))) {
                if self.diagram.node_of_place[place] != Some(node) {
                    self.diagram.further_nodes.push((place, node));
                    self.diagram.nodes[node].places.push(place);
                }
            }
        }
    }

    fn add_transition(&mut self, transition: &Transition) -> Option<NodeId> {
        let seen = |arcs: &[Arc], doses: &[Dose]| {
            let arcs = arcs.iter().map(|arc| (arc.place, Decimal::whole(arc.weight.into())));
            let all = arcs.chain(doses.iter().map(|dose| (dose.place, dose.amount)));
            let nodes = |(place, weight)| self.diagram.nodes_of(place).map(move |it| (it, weight));
            let mut arcs: Vec<_> = all.flat_map(nodes).collect();
            arcs.sort_unstable();
            arcs
        };
        let Transition { inputs, outputs, inhibitors, draws, fills, name, .. } = transition;
        let arcs = Arcs {
            inputs: seen(inputs, draws),
            outputs: seen(outputs, fills),
            inhibitors: seen(inhibitors, &[]),
        };
        let ends: Vec<NodeId> = arcs.inputs.iter().chain(&arcs.outputs).map(|arc| arc.0).collect();
        let is_as_written = ends.len() == inputs.len() + outputs.len() + transition.doses().count()
            && ends.iter().all(|&node| matches!(self.groups[node], Group::Alone(_)));
        if ends.is_empty() && !is_as_written {
            return None;
        }
        let is_count = |node: NodeId| matches!(self.groups[node], Group::UsesLeft(_));
        let mut likeness = arcs.clone();
        likeness.inputs.retain(|arc| !is_count(arc.0));
        let known = self.holder(&arcs, &ends).or_else(|| self.alike.get(&likeness).copied());
        let node = known.filter(|_| transition.speed.is_none()).unwrap_or_else(|| {
            if let Some(speed) = transition.speed {
                return self.diagram.nodes.push(Node::for_flow(name, speed));
            }
            let part = Part::of_transition(ends.iter().map(|&node| self.diagram.nodes[node].part));
            let label = if self.scenario.plant().is_some() { "" } else { name };
            self.diagram.nodes.push(Node::for_transition(part, label))
        });
        for &(place, weight) in &arcs.inputs {
            let is_any = matches!(self.groups[place], Group::UsesLeft(_));
            self.join(place, node, if is_any { Decimal::ONE } else { weight }, false);
        }
        for &(place, weight) in &arcs.outputs {
            self.join(node, place, weight, false);
        }
        for &(place, weight) in &arcs.inhibitors {
            self.join(place, node, weight, true);
        }
        if !is_as_written {
            self.alike.insert(likeness, node);
        }
        Some(node)
    }

    /// The node of merged places that a transition lies inside of.
    fn holder(&self, arcs: &Arcs, ends: &[NodeId]) -> Option<NodeId> {
        let whole = ends.iter().find(|&&node| self.groups[node].is_whole());
        let keeps = |&node: &NodeId| {
            let is_aside = |&other: &NodeId| self.diagram.nodes[other].part.is_shared();
            !matches!(self.groups[node], Group::Alone(_))
                && arcs.outputs.iter().any(|arc| arc.0 == node)
                && ends.iter().all(|other| *other == node || is_aside(other))
        };
        whole.copied().or_else(|| arcs.inputs.iter().map(|arc| arc.0).find(keeps))
    }

    fn join(&mut self, from: NodeId, to: NodeId, weight: Decimal, is_inhibitor: bool) {
        if from == to || !self.joined.insert((from, to, is_inhibitor)) {
            return;
        }
        let nodes = &mut self.diagram.nodes;
        let place = if nodes[from].form == Form::Place { from } else { to };
        let edge = self.diagram.edges.push(Edge {
            from,
            to,
            weight: (nodes[place].per_token * weight).floor(),
            is_inhibitor,
            is_link: nodes[from].part != nodes[to].part || nodes[from].part.is_shared(),
            curve: Curve::default(),
        });
        nodes[from].edges.push(edge);
        nodes[to].edges.push(edge);
    }
}
