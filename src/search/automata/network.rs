//! Translates a net to priced timed automata (Subbiah et al. 2007): one for each resource and each
//! other timed place.
//!
//! Edges that carry the same transition are taken together. The places that are left over become
//! shared counters.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::net::{Arc, Net, PlaceId, Role, Stay, TransitionId};
use crate::scenario::Error;
use crate::search::check_size;
use crate::search::markings::model::{Model, Pool};
use crate::time::Ticks;

const LARGEST_NET: usize = 3000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Network {
    pub automata: Vec<Automaton>,
    pub counters: Vec<PlaceId>,
}

/// It has one clock, which is reset on the way into each location with limits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Automaton {
    /// The place that it is named after.
    pub place: PlaceId,
    /// For a resource, how many copies run side by side. A place has one for each token.
    pub copies: Option<u32>,
    /// The first is where it rests: idle, or empty.
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Location {
    pub place: PlaceId,
    pub tokens: Tokens,
    /// The guard of the edges out of it: the clock is at least this.
    pub least: Ticks,
    /// The invariant: the clock is at most this.
    pub most: Option<Ticks>,
}

/// Which tokens of its place a location stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tokens {
    /// It is active while the place is empty.
    None,
    Initial,
    Arrived,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub transition: TransitionId,
    /// How many copies take it at once.
    pub copies: u32,
}

impl Location {
    fn new(net: &Net, place: PlaceId, tokens: Tokens) -> Self {
        let of = &net.places[place];
        let least = match tokens {
            Tokens::None => return Self { place, tokens, least: Ticks::ZERO, most: None },
            Tokens::Initial => of.release,
            Tokens::Arrived | Tokens::All => of.delay,
        };
        Self { place, tokens, least, most: of.max_wait.map(|wait| least + wait) }
    }

    pub fn is_timed(&self) -> bool {
        !self.least.is_zero() || self.most.is_some()
    }

    /// Whether the tokens of a stay are in this location while it lasts.
    pub fn holds(&self, stay: &Stay) -> bool {
        stay.place == self.place
            && match self.tokens {
                Tokens::None => false,
                Tokens::Initial => stay.put_by.is_none(),
                Tokens::Arrived => stay.put_by.is_some(),
                Tokens::All => true,
            }
    }
}

impl Network {
    pub fn new(net: &Net) -> Result<Self, Error> {
        check_size(net, LARGEST_NET)?;
        let model = Model::plain(net);
        let mut automata: Vec<_> =
            model.pools.iter().filter_map(|pool| of_resource(&model, pool)).collect();
        let mut is_covered: IndexVec<PlaceId, bool> = net.places.iter().map(|_| false).collect();
        for location in automata.iter().flat_map(|automaton| &automaton.locations) {
            is_covered[location.place] = true;
        }
        let rest = net.places.indices().filter(|&place| !is_covered[place]);
        let (timed, counters): (Vec<_>, _) = rest.partition(|&place| net.places[place].is_timed());
        automata.extend(timed.into_iter().map(|place| of_place(&model, place)));
        Ok(Self { automata, counters })
    }
}

/// The transitions that put or take tokens in some places, in order.
fn touching(model: &Model, places: impl Iterator<Item = PlaceId>) -> Vec<TransitionId> {
    let facts = places.map(|place| &model.places[place]);
    let moves = facts.flat_map(|facts| facts.takers.iter().chain(&facts.givers));
    let mut transitions: Vec<_> = moves.map(|&id| model.moves[id].firings[0].0).collect();
    transitions.sort_unstable();
    transitions.dedup();
    transitions
}

/// Its locations are the places that its token can be in.
fn of_resource(model: &Model, pool: &Pool) -> Option<Automaton> {
    let (net, place) = (model.net, pool.resource?);
    let is_resource = match net.places[place].role {
        Role::Unit(_) | Role::Tanks(_) | Role::Resource(_) | Role::Monitor(_) => true,
        Role::Setup(..) => true,
        Role::Plain => !model.places[place].givers.is_empty() && !net.places[place].is_timed(),
        _ => false,
    };
    if !is_resource || pool.weights[1..].iter().any(|it| net.places[it.0].initial > 0) {
        return None;
    }
    let mut members = pool.weights.clone();
    members[1..].sort_unstable();
    let shares = |arcs: &[Arc]| -> Vec<(usize, i64)> {
        let share = |arc: &Arc| {
            let at = members.iter().position(|member| member.0 == arc.place)?;
            Some((at, members[at].1 * i64::from(arc.weight)))
        };
        arcs.iter().filter_map(share).collect()
    };
    let mut edges = Vec::new();
    for transition in touching(model, members.iter().map(|member| member.0)) {
        let of = &net.transitions[transition];
        pair_up(shares(&of.inputs), shares(&of.outputs), transition, &mut edges)?;
    }
    let location = |&(member, _): &(PlaceId, i64)| {
        let is_released = member == place && net.places[place].is_timed();
        Location::new(net, member, if is_released { Tokens::Initial } else { Tokens::All })
    };
    let locations = members.iter().map(location).collect();
    Some(Automaton { place, copies: Some(pool.capacity.try_into().ok()?), locations, edges })
}

/// Leads each copy that leaves a location into another. `None` if one is lost or made.
fn pair_up(
    mut leaving: Vec<(usize, i64)>,
    mut entering: Vec<(usize, i64)>,
    transition: TransitionId,
    edges: &mut Vec<Edge>,
) -> Option<()> {
    while let (Some(from), Some(to)) = (leaving.last_mut(), entering.last_mut()) {
        let copies = from.1.min(to.1);
        edges.push(Edge { from: from.0, to: to.0, transition, copies: copies.try_into().ok()? });
        (from.1, to.1) = (from.1 - copies, to.1 - copies);
        leaving.retain(|it| it.1 > 0);
        entering.retain(|it| it.1 > 0);
    }
    (leaving.is_empty() && entering.is_empty()).then_some(())
}

/// Empty, or filled. Initial tokens have limits of their own, and so their own location.
fn of_place(model: &Model, place: PlaceId) -> Automaton {
    let (net, facts) = (model.net, &model.places[place]);
    let kinds = [
        (Tokens::None, true),
        (Tokens::Arrived, !facts.givers.is_empty()),
        (Tokens::Initial, facts.initial > 0),
    ];
    let kinds = kinds.into_iter().filter(|kind| kind.1);
    let locations: Vec<_> = kinds.map(|(tokens, _)| Location::new(net, place, tokens)).collect();
    let weight = |arcs: &[Arc]| arcs.iter().find(|arc| arc.place == place).map(|arc| arc.weight);
    let mut edges = Vec::new();
    for transition in touching(model, [place].into_iter()) {
        if let Some(copies) = weight(&net.transitions[transition].inputs) {
            edges.extend((1..locations.len()).map(|from| Edge { from, to: 0, transition, copies }));
        }
        if let Some(copies) = weight(&net.transitions[transition].outputs) {
            edges.push(Edge { from: 0, to: 1, transition, copies });
        }
    }
    Automaton { place, copies: None, locations, edges }
}
