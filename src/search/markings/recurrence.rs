//! An exact search for plants that repeat themselves.
//!
//! What a plant can do next depends on whether batches are left to begin, but not on how many, nor
//! on the time. Without those two its states often form a small graph. Each is then expanded once,
//! and Dijkstra's search walks that graph once for each count of batches left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::model::{Cost, HOPELESS, MoveId, Time};
use super::space::{Space, State, Tokens};
use crate::net::{PlaceId, Role, Want};
use crate::search::{Engine, Flow, Incumbent};

/// It gives up on a larger graph, which the other engines search better.
const MOST_ARROWS: usize = 150_000;
const MOST_LAYERS: usize = 100_000;
/// With fewer batches of every product there is little to repeat.
const FEWEST_BATCHES: u32 = 3;

/// The batches of one product that have not begun. Their count is one digit of a layer's number.
#[derive(Clone, Copy)]
struct Order {
    place: PlaceId,
    batches: u32,
    stride: u32,
}

#[derive(Clone, Copy)]
struct Arrow {
    to: u32,
    cost: i64,
    by: MoveId,
    /// The order of which it begins a batch, and whether that is the last.
    begins: Option<(u16, bool)>,
}

/// The cheapest way known to a node of a layer.
#[derive(Clone, Copy)]
struct Label {
    cost: i64,
    /// The node before, and the arrow from it.
    from: Option<(u32, u32)>,
}

const UNREACHED: Label = Label { cost: i64::MAX, from: None };

/// A state is compared with so many of those last visited with its marking.
const RIVALS: usize = 4;

pub struct Recurrence<'a> {
    space: Space<'a>,
    memory: usize,
    orders: Vec<Order>,
    /// Each place of finished batches, with what the goal wants there.
    sinks: Vec<(PlaceId, u32)>,
    /// With the arrows from each, once it has been expanded.
    nodes: Vec<(State, Option<Range<u32>>)>,
    known: HashTable<u32>,
    /// For each node, a hash of its marking.
    markings: Vec<u64>,
    /// By layer and marking, the nodes last visited. `None` if cost is more than time.
    rivals: Option<FxHashMap<(u32, u64), [u32; RIVALS]>>,
    shifted: State,
    arrows: Vec<Arrow>,
    layers: Vec<Vec<Label>>,
    bytes: usize,
    /// By cost, each with its layer and node.
    open: BinaryHeap<Reverse<(i64, u32, u32)>>,
}

impl<'a> Recurrence<'a> {
    /// `None` if nothing repeats, or if the time of day matters, as it does for a limit on a wait
    /// that is running or for a due date.
    pub fn new(space: Space<'a>, memory: usize) -> Option<Self> {
        let model = space.model.clone();
        let [goal] = &model.goals[..] else { return None };
        if model.limits_waits
            || model.is_relaxed
            || model.places.iter().any(|it| it.lateness.is_some())
        {
            return None;
        }
        let (mut orders, mut sinks, mut layers) = (Vec::new(), Vec::new(), 1_usize);
        for &(place, Want::Exactly(wanted) | Want::AtLeast(wanted)) in goal {
            let batches = model.places[place].initial;
            match model.net.places[place].role {
                Role::Ready(_) if batches > 0 => {
                    orders.push(Order { place, batches, stride: layers as u32 });
                    layers =
                        layers.checked_mul(batches as usize + 1).filter(|&it| it <= MOST_LAYERS)?;
                }
                Role::Done(_) if wanted > 0 => sinks.push((place, wanted)),
                _ => {}
            }
        }
        orders.iter().any(|order| order.batches >= FEWEST_BATCHES).then_some(())?;
        let (nodes, known, markings, shifted, arrows, bytes, open) = Default::default();
        let is_timed = model.time_price == 1 && model.moves.iter().all(|each| each.cost == 0);
        let rivals = is_timed.then(FxHashMap::default);
        let layers = vec![Vec::new(); layers];
        let mut search = Self {
            space,
            memory,
            orders,
            sinks,
            nodes,
            known,
            markings,
            rivals,
            shifted,
            arrows,
            layers,
            bytes,
            open,
        };
        let root = search.node_of(&mut State::initial(&model));
        search.reach(search.layers.len() as u32 - 1, root, Label { cost: 0, from: None });
        Some(search)
    }

    /// Strips a state of its time, its cost and its counts of batches, and looks it up.
    fn node_of(&mut self, state: &mut State) -> u32 {
        let now = std::mem::take(&mut state.now);
        state.cost = 0;
        state.tokens.iter_mut().for_each(|tokens| tokens.ready -= now);
        for order in &self.orders {
            if state.count(order.place) > 0 {
                count_as(state, order.place, 1);
            }
        }
        self.sinks.iter().for_each(|&(place, wanted)| count_as(state, place, wanted));
        self.space.work += 2 * state.size() as u64;
        let nodes = &mut self.nodes;
        let is_same = |&node: &u32| {
            let other = &nodes[node as usize].0;
            other.marking == state.marking && other.tokens == state.tokens
        };
        let (marking, markings) = (FxBuildHasher.hash_one(&state.marking), &mut self.markings);
        let rehash = |&node: &u32| hash(markings[node as usize], &nodes[node as usize].0);
        let entry = self.known.entry(hash(marking, state), is_same, rehash);
        let node = *entry.or_insert(nodes.len() as u32).get();
        if node as usize == nodes.len() {
            self.bytes += size_of::<State>() + 16 * state.size();
            nodes.push((state.clone(), None));
            markings.push(marking);
        }
        node
    }

    fn arrows_from(&mut self, node: u32, incumbent: &mut Incumbent) -> Range<u32> {
        if let Some(arrows) = &self.nodes[node as usize].1 {
            return arrows.clone();
        }
        let (state, first) = (self.nodes[node as usize].0.clone(), self.arrows.len() as u32);
        let (mut choices, mut child) = Default::default();
        self.space.choices(&state, &mut choices);
        incumbent.count(choices.len() as u64);
        for by in choices {
            if !self.space.fire(&state, by, &mut child) {
                continue;
            }
            let cost = child.cost.saturating_add(self.space.model.cost_of_makespan(child.now));
            let cost = i64::try_from(cost).unwrap_or(i64::MAX);
            let is_taken = |order: &Order| child.count(order.place) < state.count(order.place);
            let order = self.orders.iter().position(is_taken);
            let to = self.node_of(&mut child);
            self.arrows.push(Arrow { to, cost, by, begins: order.map(|it| (it as u16, true)) });
            if let Some(order) = order {
                count_as(&mut child, self.orders[order].place, 1);
                let to = self.node_of(&mut child);
                self.arrows.push(Arrow { to, cost, by, begins: Some((order as u16, false)) });
            }
        }
        self.nodes[node as usize].1.insert(first..self.arrows.len() as u32).clone()
    }

    fn reach(&mut self, layer: u32, node: u32, label: Label) {
        let labels = &mut self.layers[layer as usize];
        if labels.len() <= node as usize {
            self.bytes += 2 * size_of::<Label>() * (self.nodes.len() - labels.len());
            labels.resize(self.nodes.len(), UNREACHED);
        }
        self.space.has_gaps |= label.cost == i64::MAX;
        if label.cost < labels[node as usize].cost {
            labels[node as usize] = label;
            self.open.push(Reverse((label.cost, layer, node)));
        }
    }

    /// Whether an earlier visit in this layer had the same marking, and no token later.
    fn is_dominated(&mut self, cost: Time, layer: u32, node: u32) -> bool {
        let Some(rivals) = &mut self.rivals else { return false };
        let rivals = rivals.entry((layer, self.markings[node as usize])).or_insert_with(|| {
            self.bytes += 64;
            [node; RIVALS]
        });
        let (state, shifted) = (&self.nodes[node as usize].0, &mut self.shifted);
        for &rival in rivals.iter().take_while(|&&rival| rival != node) {
            let lead = cost - self.layers[layer as usize][rival as usize].cost;
            let rival = &self.nodes[rival as usize].0;
            let tokens = rival.tokens.iter().map(|it| Tokens { ready: it.ready - lead, ..*it });
            shifted.tokens.clear();
            shifted.tokens.extend(tokens.filter(|tokens| tokens.ready > 0));
            if shifted.dominates(state) && rival.marking == state.marking {
                return true;
            }
        }
        rivals.rotate_right(1);
        rivals[0] = node;
        false
    }

    fn visit(
        &mut self,
        (cost, layer, node): (i64, u32, u32),
        cutoff: &mut Cost,
        incumbent: &mut Incumbent,
    ) {
        self.space.work += 24;
        if cost > self.layers[layer as usize][node as usize].cost
            || self.is_dominated(cost, layer, node)
        {
            return;
        }
        let rest = (layer == 0).then(|| self.space.finish(&self.nodes[node as usize].0)).flatten();
        if let Some((_, goal)) = rest.filter(|it| it.0.saturating_add(cost.into()) < *cutoff) {
            let run = self.space.model.earliest_run(&self.path(node), goal);
            self.space.has_gaps |= run.is_none();
            run.into_iter().for_each(|run| incumbent.offer(run));
            *cutoff = self.space.cutoff(incumbent);
        }
        for position in self.arrows_from(node, incumbent) {
            let arrow = self.arrows[position as usize];
            let fits = arrow.begins.is_none_or(|(order, is_last)| {
                let Order { batches, stride, .. } = self.orders[usize::from(order)];
                is_last == (layer / stride % (batches + 1) == 1)
            });
            if fits {
                let label =
                    Label { cost: cost.saturating_add(arrow.cost), from: Some((node, position)) };
                self.reach(layer - self.stride(arrow), arrow.to, label);
            }
        }
    }

    fn stride(&self, arrow: Arrow) -> u32 {
        arrow.begins.map_or(0, |(order, _)| self.orders[usize::from(order)].stride)
    }

    /// The moves that lead to a node of the last layer.
    fn path(&self, mut node: u32) -> Vec<MoveId> {
        let (mut path, mut layer) = (Vec::new(), 0);
        while let Some((before, arrow)) = self.layers[layer as usize][node as usize].from {
            let arrow = self.arrows[arrow as usize];
            path.push(arrow.by);
            (node, layer) = (before, layer + self.stride(arrow));
        }
        path.reverse();
        path
    }

    fn bound(&self) -> Cost {
        self.open.peek().map_or(HOPELESS, |open| open.0.0.into())
    }
}

/// Sets the count of a place, and keeps only the time of its youngest token.
fn count_as(state: &mut State, place: PlaceId, count: u32) {
    match state.marking.binary_search_by_key(&place, |marked| marked.0) {
        Ok(at) => state.marking[at].1 = count,
        Err(at) => state.marking.insert(at, (place, count)),
    }
    let timed = state.tokens_in(place);
    if let Some(youngest) = timed.clone().last() {
        state.tokens[youngest].count = 1;
        state.tokens.drain(timed.start..youngest);
    }
}

fn hash(marking: u64, state: &State) -> u64 {
    let add = |sum, it: &Tokens| FxBuildHasher.hash_one((sum, it.place, it.ready));
    state.tokens.iter().fold(marking, add)
}

impl Engine for Recurrence<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let mut cutoff = self.space.cutoff(incumbent);
        let end = self.space.end_of_slice();
        while self.bound() < cutoff
            && self.space.work < end
            && let Some(Reverse(next)) = self.open.pop()
        {
            self.visit(next, &mut cutoff, incumbent);
        }
        incumbent.count(1);
        self.space.report_bound(self.bound(), incumbent);
        let has_room = self.arrows.len() < MOST_ARROWS && self.bytes < self.memory;
        if self.bound() < cutoff && has_room { Flow::Continue } else { Flow::Finished }
    }
}
