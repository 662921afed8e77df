//! The reachable markings, breadth first, so that the way into each is a shortest one.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::markings::Markings;
use super::{Incidence, Limit, Marking};
use crate::net::{Arc, Net, PlaceId, TransitionId};

/// Places and transitions looked at, in all. This many take some seconds.
const EFFORT: usize = 3_000_000_000;
/// Transitions with more arcs are not compared.
const FEW_ARCS: usize = 16;
const DEADLOCKS_KEPT: usize = 100;
/// A graph of more markings is of no use as a picture.
const GRAPH_KEPT: usize = 400;

/// Unless it is `complete`, the counts and bounds are those of the part that was seen.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reach {
    pub complete: bool,
    pub markings: u64,
    pub goals: u64,
    /// Markings that enable nothing and meet no goal.
    pub deadlocks: u64,
    /// The nearest of them.
    pub first_deadlocks: Vec<Deadlock>,
    /// The most tokens in each place.
    pub bounds: Marking,
    /// The proof that the net is unbounded.
    pub pump: Option<Pump>,
    /// The markings nearest to the start, with the firings between them.
    pub graph: Graph,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Deadlock {
    pub marking: Marking,
    pub way: Vec<TransitionId>,
}

/// After `way`, `cycle` can fire for ever, and adds tokens to `places` each time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pump {
    pub way: Vec<TransitionId>,
    pub cycle: Vec<TransitionId>,
    pub places: Vec<PlaceId>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Graph {
    /// The marked places of each marking. The first is the initial one.
    pub markings: Vec<Vec<(PlaceId, u64)>>,
    pub firings: Vec<(usize, TransitionId, usize)>,
}

impl Reach {
    pub fn explore(net: &Net, memory: usize) -> Self {
        let limit = Limit::default();
        Self::explore_within(
            net,
            super::equation::is_structurally_bounded(net, limit),
            memory,
            limit,
        )
    }

    pub(super) fn explore_within(
        net: &Net,
        cannot_grow: bool,
        memory: usize,
        limit: Limit,
    ) -> Self {
        let mut explorer = Explorer::new(net, !cannot_grow, limit);
        let mut marking = explorer.reach.bounds.clone();
        explorer.add(&marking, None);
        let (mut next, mut depth, mut level_end) = (0, 0_usize, 0);
        while next < explorer.markings.len() && explorer.reach.pump.is_none() {
            if limit.is_reached(explorer.effort, EFFORT)
                || explorer.markings.memory() + 16 * explorer.parents.len() > memory
            {
                break;
            }
            if next >= level_end {
                (depth, level_end) = (depth + 1, explorer.markings.len());
            }
            explorer.markings.unpack(next, &mut marking);
            explorer.expand(next, &mut marking, depth.is_power_of_two(), memory);
            next += 1;
        }
        let complete =
            next == explorer.markings.len() && explorer.reach.pump.is_none() && !explorer.cut;
        Self { complete, markings: explorer.markings.len() as u64, ..explorer.reach }
    }
}

struct Explorer<'a> {
    net: &'a Net,
    incidence: Incidence,
    ceilings: IndexVec<TransitionId, Vec<Arc>>,
    markings: Markings,
    /// For each marking but the first, the one that it was found from.
    parents: Vec<(u32, TransitionId)>,
    /// With tokens that can never grow in number there is no pump to look for.
    may_grow: bool,
    effort: usize,
    limit: Limit,
    cut: bool,
    reach: Reach,
}

impl<'a> Explorer<'a> {
    fn new(net: &'a Net, may_grow: bool, limit: Limit) -> Self {
        let bounds = net.places.iter().map(|place| u64::from(place.initial)).collect();
        Self {
            net,
            incidence: Incidence::new(net),
            ceilings: net.transitions.indices().map(|id| net.ceilings(id).collect()).collect(),
            markings: Markings::default(),
            parents: Vec::new(),
            may_grow,
            limit,
            effort: 0,
            cut: false,
            reach: Reach { bounds, ..Reach::default() },
        }
    }

    /// Looking for a pump at every marking is slow. Doing so at each new record of a place finds
    /// most early, and at each depth that is a power of two finds all in the end (Dickson's lemma).
    fn expand(&mut self, number: usize, marking: &mut Marking, is_checkpoint: bool, memory: usize) {
        let mut is_dead = true;
        // The picture needs every firing.
        let last = (number >= GRAPH_KEPT).then(|| self.parents[number - 1].1);
        self.effort += self.net.transitions.len() + self.net.places.len();
        for transition in self.net.transitions.indices() {
            if !self.enables(marking, transition) {
                continue;
            }
            is_dead = false;
            if self.limit.is_reached(self.effort, EFFORT) || self.markings.memory() > memory {
                self.cut = true;
                break;
            }
            // Each marking is first found by the way that sorts first, and this one does not.
            if last.is_some_and(|last| transition < last && self.commute(transition, last)) {
                continue;
            }
            let is_record = self.fire(marking, transition);
            let (reached, is_new) = self.add(marking, Some((number, transition)));
            if is_new && self.may_grow && (is_record || is_checkpoint) && self.reach.pump.is_none()
            {
                self.reach.pump = self.pump_into(reached, marking);
            }
            for &(place, change) in &self.incidence.by_transition[transition] {
                marking[place] = marking[place].wrapping_add_signed(-change);
            }
        }
        if self.net.is_goal(|place| marking[place]) {
            self.reach.goals += 1;
        } else if is_dead {
            self.reach.deadlocks += 1;
            if self.reach.first_deadlocks.len() < DEADLOCKS_KEPT {
                let way = self.way_into(number);
                self.reach.first_deadlocks.push(Deadlock { marking: marking.clone(), way });
            }
        }
    }

    /// Whether neither changes a place that the other looks at.
    fn commute(&self, one: TransitionId, other: TransitionId) -> bool {
        let disturbs = |firing: TransitionId, looking: TransitionId| {
            let changes = &self.incidence.by_transition[firing];
            let mut arcs =
                self.net.transitions[looking].inputs.iter().chain(&self.ceilings[looking]);
            changes.len() > FEW_ARCS || arcs.any(|arc| changes.iter().any(|it| it.0 == arc.place))
        };
        !disturbs(one, other) && !disturbs(other, one)
    }

    fn enables(&self, marking: &Marking, transition: TransitionId) -> bool {
        let reaches = |arc: &Arc| marking[arc.place] >= u64::from(arc.weight);
        self.net.transitions[transition].inputs.iter().all(reaches)
            && !self.ceilings[transition].iter().any(reaches)
    }

    /// Whether a place now holds more than ever before.
    fn fire(&mut self, marking: &mut Marking, transition: TransitionId) -> bool {
        let mut is_record = false;
        for &(place, change) in &self.incidence.by_transition[transition] {
            marking[place] = marking[place].wrapping_add_signed(change);
            is_record |= marking[place] > self.reach.bounds[place];
            self.reach.bounds[place] = self.reach.bounds[place].max(marking[place]);
        }
        is_record
    }

    fn add(&mut self, marking: &Marking, from: Option<(usize, TransitionId)>) -> (usize, bool) {
        self.effort += marking.len();
        let (number, is_new) = self.markings.insert(marking);
        let graph = &mut self.reach.graph;
        if is_new {
            self.parents.extend(from.map(|(parent, transition)| (parent as u32, transition)));
        }
        if is_new && number < GRAPH_KEPT {
            let marked = marking.iter_enumerated().filter(|&(_, &tokens)| tokens > 0);
            graph.markings.push(marked.map(|(place, &tokens)| (place, tokens)).collect());
        }
        if let Some((parent, transition)) = from.filter(|from| from.0.max(number) < GRAPH_KEPT) {
            graph.firings.push((parent, transition, number));
        }
        (number, is_new)
    }

    /// The firings into a marking, last first, each with the marking before it.
    fn back_from(&self, number: usize) -> impl Iterator<Item = (u32, TransitionId)> {
        let parent = |number: usize| number.checked_sub(1).map(|at| self.parents[at]);
        std::iter::successors(parent(number), move |&(before, _)| parent(before as usize))
    }

    fn way_into(&self, number: usize) -> Vec<TransitionId> {
        let mut way: Vec<_> = self.back_from(number).map(|(_, transition)| transition).collect();
        way.reverse();
        way
    }

    /// A marking that covers an ancestor repeats the way from it, unless that way tests a place
    /// that has grown against a ceiling.
    fn pump_into(&mut self, number: usize, marking: &Marking) -> Option<Pump> {
        let mut earlier = marking.clone();
        let mut tested = vec![false; marking.len()];
        let mut steps = 0;
        let found = self.back_from(number).any(|(before, transition)| {
            steps += 1;
            self.markings.unpack(before as usize, &mut earlier);
            self.ceilings[transition].iter().for_each(|arc| tested[arc.place.index()] = true);
            let places = marking.iter().zip(&earlier).zip(&tested);
            places.into_iter().all(|((now, then), &tested)| now == then || (now > then && !tested))
        });
        self.effort += steps * marking.len();
        found.then(|| {
            let mut way = self.way_into(number);
            let cycle = way.split_off(way.len() - steps);
            let places =
                marking.indices().filter(|&place| marking[place] > earlier[place]).collect();
            Pump { way, cycle, places }
        })
    }
}
