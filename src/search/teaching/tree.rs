//! Gu's search of the reachability tree (Gu, Bahri and Cai 2003), one transition at a time, with
//! each decision recorded.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::trace::{Decision, Node, Step, Trace};
use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::search::markings::Factory;
use crate::search::markings::bound::Strength;
use crate::search::markings::model::{Cost, HOPELESS, Model, Move, MoveId};
use crate::search::markings::space::{Space, State, Table};
use crate::search::{Budget, Incumbent, check_size};

/// The search stops once it has generated this many nodes.
pub const MOST_NODES: usize = 2000;
const LARGEST_NET: usize = 3000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strategy {
    #[default]
    DepthFirst,
    BestFirst,
}

/// What the search knows of a node besides its record.
struct Reached {
    state: State,
    last_move: Option<MoveId>,
    bound: Cost,
}

struct Search<'a> {
    space: Space<'a>,
    /// Its bound is the cost so far.
    blind: Space<'a>,
    seen: Table,
    reached: Vec<Reached>,
    open: Vec<usize>,
    cutoff: Cost,
    trace: Trace,
}

pub fn trace(
    scenario: &Scenario,
    net: &Net,
    strategy: Strategy,
    strength: Strength,
) -> Result<Trace, Error> {
    check_size(net, LARGEST_NET)?;
    let (budget, mut observer) = (Budget::default(), ());
    let mut incumbent = Incumbent::new(scenario, net, budget, &mut observer);
    let mut search = Search::new(&Factory::new(Model::plain(net), &budget), strength);
    while search.reached.len() < MOST_NODES
        && let Some(node) = search.take_next(strategy)
    {
        let decision = search.decide(node, &mut incumbent);
        search.record(node, decision, &incumbent);
    }
    incumbent.outcome()?;
    search.trace.is_complete = search.open.is_empty() && !search.space.has_gaps;
    Ok(search.trace)
}

impl<'a> Search<'a> {
    fn new(factory: &Factory<'a>, strength: Strength) -> Self {
        let (mut space, blind) = (factory.space(strength), factory.space(Strength::Blind));
        space.tells_words_apart = space.model.is_relaxed;
        let start = State::initial(&space.model);
        let (seen, reached, open, trace) = Default::default();
        let mut search = Self { space, blind, seen, reached, open, cutoff: HOPELESS, trace };
        search.add(start, None, Node::default());
        search
    }

    /// Among equals the node generated last comes first, as in the paper.
    fn take_next(&mut self, strategy: Strategy) -> Option<usize> {
        let rank = |&(_, &node): &(usize, &usize)| {
            let Reached { state, bound, .. } = &self.reached[node];
            let first = if strategy == Strategy::BestFirst { *bound } else { 0 };
            (first, Reverse(self.trace.nodes[node].depth), *bound, state.now, Reverse(node))
        };
        let (position, _) = self.open.iter().enumerate().min_by_key(rank)?;
        Some(self.open.swap_remove(position))
    }

    fn moves_to(&self, node: usize) -> Vec<MoveId> {
        self.trace.path(node).into_iter().filter_map(|at| self.reached[at].last_move).collect()
    }

    fn decide(&mut self, node: usize, incumbent: &mut Incumbent) -> Decision {
        let (state, bound) = (self.reached[node].state.clone(), self.reached[node].bound);
        if bound >= self.cutoff {
            return if bound == HOPELESS { Decision::Hopeless } else { Decision::Cut };
        }
        if self.seen.insert(&mut self.space, &state, None).is_none() {
            return Decision::Dominated(self.rival_of(&state));
        }
        let (best, path) = (incumbent.best_value(), self.moves_to(node));
        self.space.offer_if_better(&state, || path.clone(), &mut self.cutoff, incumbent);
        let mut choices = Vec::new();
        if bound < self.cutoff {
            self.space.choices(&state, &mut choices);
        }
        choices.sort_unstable();
        let before = self.reached.len();
        choices.into_iter().for_each(|id| self.add_child(node, &path, id));
        let children = self.reached.len() - before;
        let model = self.space.model.clone();
        let enabled = model.moves.iter().filter(|each| is_enabled(each, &state)).count();
        if incumbent.best_value() != best {
            Decision::Improved
        } else if children > 0 {
            Decision::Expanded { children, skipped: enabled - children }
        } else if self.space.finish(&state).is_some() {
            Decision::NoBetter
        } else if enabled == 0 || self.space.estimate.is_stuck(&model, &state, &mut 0) {
            Decision::Deadlock
        } else {
            Decision::Overdue
        }
    }

    fn rival_of(&self, state: &State) -> Option<usize> {
        let is_kept = |step: &&Step| {
            !matches!(step.decision, Decision::Cut | Decision::Hopeless | Decision::Dominated(_))
        };
        self.trace.steps.iter().filter(is_kept).map(|step| step.node).find(|&node| {
            let rival = &self.reached[node].state;
            (&rival.marking, rival.word) == (&state.marking, state.word) && rival.dominates(state)
        })
    }

    fn add_child(&mut self, parent: usize, path: &[MoveId], id: MoveId) {
        let mut state = State::default();
        if !self.space.fire(&self.reached[parent].state, id, &mut state) {
            return;
        }
        let (model, path) = (&self.space.model, [path, &[id]].concat());
        if self.space.tells_words_apart {
            state.word = model.word(path.iter().copied());
        }
        let Some(mut run) = model.earliest_prefix(&path) else {
            self.space.has_gaps = true;
            return;
        };
        let (firing, before) = (run.firings.pop(), self.trace.run(model.net, parent).firings);
        let pairs = run.firings.iter().zip(before).enumerate();
        let pulled = pairs.filter(|(_, (new, old))| new.time != old.time);
        let node = Node {
            parent: Some(parent),
            depth: path.len(),
            firing,
            pulled: pulled.map(|(position, (new, _))| (position, new.time)).collect(),
            born: self.trace.steps.len() + 1,
            ..Node::default()
        };
        self.add(state, Some(id), node);
    }

    fn add(&mut self, state: State, last_move: Option<MoveId>, node: Node) {
        let inherited = node.parent.map_or(0, |parent| self.reached[parent].bound);
        let bound = self.space.rate(&state, HOPELESS).bound.max(inherited);
        let (spent, model) = (self.blind.rate(&state, HOPELESS).bound, &self.space.model);
        let estimate = (bound < HOPELESS).then(|| model.value(bound - spent));
        self.trace.nodes.push(Node { cost: model.value(spent), estimate, ..node });
        self.open.push(self.reached.len());
        self.reached.push(Reached { state, last_move, bound });
    }

    fn record(&mut self, node: usize, decision: Decision, incumbent: &Incumbent) {
        let upper = incumbent.best_value();
        let open = self.open.iter().filter_map(|&node| self.trace.nodes[node].sum());
        let known = self.trace.steps.last().map(|step| step.lower).or(self.trace.nodes[0].sum());
        let lower = open.chain(upper).min().or(known).unwrap_or_default();
        self.trace.nodes[node].step = Some(self.trace.steps.len());
        self.trace.steps.push(Step { node, decision, upper, lower });
    }
}

fn is_enabled(each: &Move, state: &State) -> bool {
    each.takes.iter().all(|take| state.count(take.place) >= take.count)
        && each.ceilings.iter().all(|arc| state.count(arc.place) < arc.weight)
}
