//! Lin's rolling optimisation: of all states H firings ahead, head for the one with the least
//! time so far plus estimate. The states are kept from one decision to the next.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::planner::{Effort, Planner, Start};
use crate::net::{Firing, Lot, Net, Phase, PlaceId, Position, Role, TransitionId, Want};
use crate::scenario::Error;
use crate::time::Ticks;

/// The states of one look-ahead times the nodes of the net. Past it only the best states go on.
const BREADTH: usize = 2_000_000;
const MOST_KEPT_LOTS: usize = 2_000_000;
/// What it may cost to show that a choice leads to no deadlock.
const GUARD: Effort = Effort::Any(200);

#[derive(Clone)]
pub struct Horizon {
    depth: u32,
    /// The estimate does not see cycles. After so many choices of its own, it follows the plan.
    choices_left: usize,
    /// `None` after the model has changed.
    graph: Option<Graph>,
}

/// The lots of a state, in order.
type Key = Rc<[(PlaceId, Ticks, u32)]>;

/// States have times that count from their last firing, so that they can recur.
#[derive(Clone)]
struct Graph {
    states: Vec<State>,
    known: FxHashMap<Key, usize>,
    lots: usize,
    disabled: IndexVec<TransitionId, bool>,
    /// For each place that batches pass, the delays on its shortest downstream path.
    downstream: IndexVec<PlaceId, Option<Ticks>>,
}

#[derive(Clone)]
struct State {
    position: Position,
    estimate: Ticks,
    is_goal: bool,
    /// Each firing with the state that it leads to, once they have been asked for.
    edges: Option<Rc<[(Firing, usize)]>>,
}

/// The earliest way to a state in so many firings.
#[derive(Clone, Copy)]
struct Way {
    state: usize,
    time: Ticks,
    /// Its last firing, and where the way before it is in the layer before.
    last: Option<(TransitionId, usize)>,
}

impl Horizon {
    pub fn new(depth: u32, planned_firings: usize) -> Self {
        Self { depth, choices_left: 100 + 4 * planned_firings, graph: None }
    }

    pub fn forget(&mut self) {
        self.graph = None;
    }

    /// A plan that begins with the look-ahead's choice, unless that is `planned` anyway or no way
    /// on from it is found.
    pub fn steer(
        &mut self,
        start: Start,
        planned: TransitionId,
        planner: &mut Planner,
    ) -> Result<Option<Vec<Firing>>, Error> {
        self.graph.take_if(|graph| graph.lots > MOST_KEPT_LOTS);
        let graph = self.graph.get_or_insert_with(|| Graph::new(start));
        let known = graph.states.len();
        let path = graph.best_path(start, self.depth as usize);
        planner.nodes += (graph.states.len() - known) as u64;
        if self.choices_left == 0 || path.first().is_none_or(|first| first.transition == planned) {
            return Ok(None);
        }
        self.choices_left -= 1;
        for first in [&path[..], &path[..1]] {
            let history = start.model.predict(start.history, first);
            let now = first[first.len() - 1].time;
            let is_late = |stay: &crate::net::Stay| {
                let wait = start.model.net.places[stay.place].max_wait;
                wait.is_some_and(|wait| {
                    stay.usable + wait < stay.taken_by.map_or(now, |_| stay.left)
                })
            };
            let mut stays = history.ended[start.history.ended.len()..]
                .iter()
                .chain(history.held.iter().flatten());
            if !stays.any(is_late)
                && let Some(rest) =
                    planner.strict(Start { history: &history, now, ..start }, GUARD)?.firings
            {
                return Ok(Some([first, &rest].concat()));
            }
        }
        Ok(None)
    }
}

impl Graph {
    fn new(start: Start) -> Self {
        let (states, known, disabled) = (Vec::new(), FxHashMap::default(), start.model.disabled());
        let downstream = downstream(&start.model.net, &disabled);
        Self { states, known, lots: 0, disabled, downstream }
    }

    fn best_path(&mut self, start: Start, depth: usize) -> Vec<Firing> {
        let net = &start.model.net;
        let width = (BREADTH / depth / (net.places.len() + net.transitions.len())).max(1);
        let root = self.state(net, start.history.held.lots().collect(), start.now);
        let mut layers = vec![vec![Way { state: root, time: start.now, last: None }]];
        while layers.len() <= depth {
            let mut next = self.expand(net, &layers[layers.len() - 1]);
            next.sort_by_key(|way| self.rank(way));
            next.truncate(width);
            layers.push(next);
        }
        let ways = layers
            .iter()
            .enumerate()
            .flat_map(|(level, ways)| ways.iter().map(move |it| (level, it)));
        let leaves = ways.filter(|(level, way)| *level == depth || self.states[way.state].is_goal);
        let leaf = leaves.min_by_key(|(_, way)| self.rank(way));
        let back = std::iter::successors(leaf, |&(level, way)| {
            Some((level.checked_sub(1)?, &layers[level - 1][way.last?.1]))
        });
        let mut path: Vec<Firing> = back
            .filter_map(|(_, way)| Some(Firing { transition: way.last?.0, time: way.time }))
            .collect();
        path.reverse();
        path
    }

    fn rank(&self, way: &Way) -> (Ticks, Ticks) {
        let estimate = self.states[way.state].estimate;
        (way.time + estimate, estimate)
    }

    fn expand(&mut self, net: &Net, layer: &[Way]) -> Vec<Way> {
        let (mut next, mut seen) = (Vec::<Way>::new(), FxHashMap::default());
        for (at, way) in layer.iter().enumerate() {
            for &(firing, state) in self.edges(net, way.state).iter() {
                let new = Way {
                    state,
                    time: way.time + firing.time,
                    last: Some((firing.transition, at)),
                };
                let slot = *seen.entry(state).or_insert(next.len());
                match next.get_mut(slot) {
                    None => next.push(new),
                    Some(old) if new.time < old.time => *old = new,
                    Some(_) => {}
                }
            }
        }
        next
    }

    fn edges(&mut self, net: &Net, from: usize) -> Rc<[(Firing, usize)]> {
        if let Some(edges) = &self.states[from].edges {
            return edges.clone();
        }
        let (position, mut edges) = (std::mem::take(&mut self.states[from].position), Vec::new());
        for transition in net.transitions.indices() {
            if !self.disabled[transition]
                && !self.states[from].is_goal
                && let Some(time) = position.earliest(net, transition)
            {
                let firing = Firing { transition, time };
                edges.push((firing, self.state(net, position.lots_after(net, firing), time)));
            }
        }
        self.states[from].edges.insert(edges.into()).clone()
    }

    fn state(&mut self, net: &Net, mut lots: Vec<Lot>, now: Ticks) -> usize {
        lots.iter_mut().for_each(|lot| lot.usable = (lot.usable - now).max(Ticks::ZERO));
        lots.retain(|lot| lot.tokens > 0);
        lots.sort_unstable();
        lots.dedup_by(|next, kept| {
            let is_alike = (next.place, next.usable) == (kept.place, kept.usable);
            kept.tokens = kept.tokens.saturating_add(if is_alike { next.tokens } else { 0 });
            is_alike
        });
        let key = lots.iter().map(|lot| (lot.place, lot.usable, lot.tokens)).collect();
        *self.known.entry(key).or_insert_with(|| {
            self.lots += lots.len() + 4;
            let position = Position { lots, ..Position::default() };
            let path_cost = |lot: &Lot| {
                Some(self.downstream[lot.place]?.times(position.tokens(lot.place) as i64))
            };
            let estimate = position.lots.iter().filter_map(path_cost).max().unwrap_or_default();
            let is_goal = net.is_goal(|place| position.tokens(place));
            self.states.push(State { position, estimate, is_goal, edges: None });
            self.states.len() - 1
        })
    }
}

/// Lin's definition 7. Paths end where the goal wants more tokens than there were at first.
fn downstream(
    net: &Net,
    disabled: &IndexVec<TransitionId, bool>,
) -> IndexVec<PlaceId, Option<Ticks>> {
    let is_passed = |place: PlaceId| match net.places[place].role {
        Role::Step { phase, .. } => phase != Phase::Timer,
        role => {
            matches!(role, Role::Plain | Role::Ready(_) | Role::Begun { .. } | Role::Task { .. })
        }
    };
    let mut costs: IndexVec<PlaceId, Option<Ticks>> = vec![None; net.places.len()].into();
    for &(place, Want::Exactly(tokens) | Want::AtLeast(tokens)) in net.goals.iter().flatten() {
        costs[place] = (tokens > net.places[place].initial).then_some(Ticks::ZERO);
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (_, transition) in net.transitions.iter_enumerated().rev().filter(|it| !disabled[it.0])
        {
            let Some(rest) = transition.outputs.iter().filter_map(|it| costs[it.place]).min()
            else {
                continue;
            };
            for place in transition.inputs.iter().map(|arc| arc.place).filter(|&it| is_passed(it)) {
                let cost = net.places[place].delay + rest;
                if costs[place].is_none_or(|known| cost < known) {
                    (costs[place], has_changed) = (Some(cost), true);
                }
            }
        }
    }
    costs
}
