//! The record of a search, as in Tables 2 and 3 of Gu et al.

use serde::{Deserialize, Serialize};

use crate::net::{Firing, Net, PlaceId, Run};
use crate::scenario::Scenario;
use crate::time::{Ticks, Value};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    /// In the order in which they were generated. The first is the initial marking.
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// No node is left open, so the last upper bound is the optimum, or there is no schedule.
    pub is_complete: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Node {
    pub parent: Option<usize>,
    pub depth: usize,
    pub firing: Option<Firing>,
    /// The earlier firings of its path that a wait limit pulls later, by position, with their times.
    pub pulled: Vec<(usize, Ticks)>,
    pub cost: Value,
    /// `None` if the estimate shows that no goal can be reached.
    pub estimate: Option<Value>,
    /// How many steps have been made once it exists.
    pub born: usize,
    /// The step that decides on it, by position.
    pub step: Option<usize>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Step {
    pub node: usize,
    pub decision: Decision,
    /// The best value after this step, and what no schedule is below by then.
    pub upper: Option<Value>,
    pub lower: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decision {
    /// `skipped` transitions are enabled too, but not worth firing next.
    Expanded {
        children: usize,
        skipped: usize,
    },
    /// It ends a better schedule. A net may go on from a goal, so it can have children.
    Improved,
    Cut,
    Hopeless,
    /// Another node, if it is known, has the same marking and is no later.
    Dominated(Option<usize>),
    Deadlock,
    /// Whatever fires next, a token has waited too long.
    Overdue,
    /// It is a goal, but no choice of rates or durations makes it a better schedule.
    NoBetter,
}

impl Node {
    /// The cost so far plus the estimate.
    pub fn sum(&self) -> Option<Value> {
        Some(self.cost + self.estimate?)
    }
}

impl Decision {
    pub fn name(self) -> &'static str {
        match self {
            Self::Expanded { .. } => "expanded",
            Self::Improved => "schedule",
            Self::Cut | Self::Hopeless | Self::NoBetter => "cut",
            Self::Dominated(_) => "seen",
            Self::Deadlock | Self::Overdue => "stuck",
        }
    }
}

impl Trace {
    /// The nodes from the root to this one.
    pub fn path(&self, node: usize) -> Vec<usize> {
        let mut path: Vec<_> =
            std::iter::successors(Some(node), |&at| self.nodes[at].parent).collect();
        path.reverse();
        path
    }

    /// The firings that lead to a node. Rates are at their highest, as the search assumes.
    pub fn run(&self, net: &Net, node: usize) -> Run {
        let mut firings: Vec<Firing> = Vec::new();
        for at in self.path(node) {
            firings.extend(self.nodes[at].firing);
            for &(position, time) in &self.nodes[at].pulled {
                firings[position].time = time;
            }
        }
        Run { firings, rates: net.rates.iter().map(|rate| rate.max).collect() }
    }

    /// The marked places of a node, with their tokens.
    pub fn marking(&self, net: &Net, node: usize) -> Vec<(PlaceId, u64)> {
        let mut tokens: Vec<u64> = net.places.iter().map(|place| place.initial.into()).collect();
        for firing in self.path(node).into_iter().filter_map(|at| self.nodes[at].firing) {
            let transition = &net.transitions[firing.transition];
            transition
                .inputs
                .iter()
                .for_each(|arc| tokens[arc.place.index()] -= u64::from(arc.weight));
            transition
                .outputs
                .iter()
                .for_each(|arc| tokens[arc.place.index()] += u64::from(arc.weight));
        }
        net.places.indices().zip(tokens).filter(|&(_, tokens)| tokens > 0).collect()
    }

    /// The upper bound once that many steps have been made.
    pub fn upper(&self, steps: usize) -> Option<Value> {
        self.steps.get(steps.checked_sub(1)?)?.upper
    }

    /// Why a step decides as it does.
    pub fn reason(&self, scenario: &Scenario, position: usize) -> String {
        let step = self.steps[position];
        let node = &self.nodes[step.node];
        let spell = |value: Option<Value>| scenario.spell_value(value.unwrap_or_default());
        let estimate = node.estimate.unwrap_or_default();
        let sum = format!("{} + {estimate} = {}", node.cost, spell(node.sum()));
        let before = self.upper(position);
        match step.decision {
            Decision::Expanded { children, skipped } => {
                let why = match before {
                    Some(_) => format!("{sum} is below the upper bound {}", spell(before)),
                    None => format!("{sum}, and there is no upper bound yet"),
                };
                let noun = if children == 1 { "transition" } else { "transitions" };
                let rest = match skipped {
                    0 => String::new(),
                    _ => format!(", and {skipped} more would gain nothing by going first"),
                };
                format!("Expanded: {why}. It fires {children} {noun}{rest}.")
            }
            Decision::Improved => {
                format!("Goal reached: a schedule of {} is the new upper bound.", spell(step.upper))
            }
            Decision::Cut => format!("Cut: {sum} cannot beat the upper bound {}.", spell(before)),
            Decision::Hopeless => "Cut: a token can no longer get to the goal.".to_owned(),
            Decision::Dominated(rival) => {
                let rival = rival.map_or("an earlier node".to_owned(), |rival| format!("m{rival}"));
                format!("Cut: {rival} has the same marking, no later and at no more cost.")
            }
            Decision::Deadlock => "Cut: a deadlock. Some token can never move again.".to_owned(),
            Decision::Overdue => "Cut: whatever fires next, a token waits too long.".to_owned(),
            Decision::NoBetter => {
                "Cut: a goal, but no rates or durations make it a better schedule.".to_owned()
            }
        }
    }
}
