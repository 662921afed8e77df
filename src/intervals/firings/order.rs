//! Puts events in an order in which they can fire: by time, and within an instant by their causes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::intervals::Time;
use crate::net::{Firing, Net, Role, Run, Transition, TransitionId};
use crate::time::Ticks;

pub type Node = usize;

/// Who goes first in an instant. Whatever only gives back comes before whatever takes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    First,
    #[default]
    Plain,
    /// The start of work that takes no time.
    Passage,
    Start,
    Last,
}

#[derive(Clone, Default)]
pub struct Moment {
    pub time: Time,
    pub turn: Turn,
    pub transition: Option<TransitionId>,
    causes: u32,
    effects: SmallVec<[Node; 2]>,
}

pub struct Graph {
    pub nodes: Vec<Moment>,
}

impl Graph {
    pub fn with_nodes(count: usize) -> Self {
        Self { nodes: vec![Moment::default(); count] }
    }

    pub fn add(&mut self, time: Time, turn: Turn, transition: Option<TransitionId>) -> Node {
        self.nodes.push(Moment { time, turn, transition, ..Moment::default() });
        self.nodes.len() - 1
    }

    pub fn order(&mut self, cause: Node, effect: Node) {
        self.nodes[cause].effects.push(effect);
        self.nodes[effect].causes += 1;
    }

    /// `None` if the causes form a cycle, or a start lacks what it takes.
    pub fn run(mut self, net: &Net, tick: Ticks) -> Option<Run> {
        let key =
            |nodes: &[Moment], node: Node| Reverse((nodes[node].time, nodes[node].turn, node));
        let free = (0..self.nodes.len()).filter(|&node| self.nodes[node].causes == 0);
        let mut ready: BinaryHeap<_> = free.map(|node| key(&self.nodes, node)).collect();
        let mut marking: Vec<i64> = net.places.iter().map(|place| place.initial.into()).collect();
        let (mut firings, mut short) = (Vec::new(), Vec::new());
        while let Some(entry @ Reverse((time, _, node))) = ready.pop() {
            if let Some(id) = self.nodes[node].transition {
                let transition = &net.transitions[id];
                if is_short(net, transition, &marking) {
                    short.push(entry);
                    continue;
                }
                for (arcs, sign) in [(&transition.inputs, -1), (&transition.outputs, 1)] {
                    arcs.iter()
                        .for_each(|it| marking[it.place.index()] += sign * i64::from(it.weight));
                }
                firings.push(Firing { transition: id, time: tick.times(time.into()) });
                ready.extend(short.drain(..));
            }
            for effect in std::mem::take(&mut self.nodes[node].effects) {
                self.nodes[effect].causes -= 1;
                if self.nodes[effect].causes == 0 {
                    ready.push(key(&self.nodes, effect));
                }
            }
        }
        let is_whole = short.is_empty() && self.nodes.iter().all(|node| node.causes == 0);
        is_whole.then(|| Run { firings, ..Run::default() })
    }
}

/// Pools and stocks have no sequences, so a start may have to wait for a later end of its instant.
fn is_short(net: &Net, transition: &Transition, marking: &[i64]) -> bool {
    transition.inputs.iter().any(|arc| {
        marking[arc.place.index()] < arc.weight.into()
            && matches!(
                net.places[arc.place].role,
                Role::Resource(_) | Role::Stock { .. } | Role::Wait(_)
            )
    })
}
