//! Who waits for whom in a marking, by the names of its places.

use index_vec::IndexVec;
use itertools::Itertools;

use super::Incidence;
use crate::net::{Arc, Net, Phase, PlaceId, Role, TransitionId};

/// Each wait names at most this many alternatives, and each of them this many holders.
const NAMED: usize = 3;

/// Tokens that cannot go on, whatever time passes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub place: PlaceId,
    /// Any one of these would let them try another way on.
    pub needs: Vec<Need>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    pub place: PlaceId,
    /// The place must lose tokens, and not gain them.
    pub is_room: bool,
    /// The marked places whose tokens would provide it by going on.
    pub holders: Vec<PlaceId>,
}

struct Inquiry<'a> {
    net: &'a Net,
    tokens: &'a dyn Fn(PlaceId) -> u64,
    incidence: Incidence,
    takers: IndexVec<PlaceId, Vec<TransitionId>>,
}

/// Up to `most` of the waits in the marking, those of work that has begun first.
pub fn waits(net: &Net, tokens: &dyn Fn(PlaceId) -> u64, most: usize) -> Vec<Wait> {
    let mut takers: IndexVec<PlaceId, _> = net.places.iter().map(|_| Vec::new()).collect();
    for (id, transition) in net.transitions.iter_enumerated() {
        transition.inputs.iter().for_each(|arc| takers[arc.place].push(id));
    }
    let inquiry = Inquiry { net, tokens, incidence: Incidence::new(net), takers };
    let marked = net.places.indices().filter(|&place| tokens(place) > 0 && inquiry.is_work(place));
    let (begun, new): (Vec<_>, Vec<_>) = marked.partition(|&place| net.places[place].initial == 0);
    begun.into_iter().chain(new).filter_map(|place| inquiry.wait_of(place)).take(most).collect()
}

impl Inquiry<'_> {
    /// Whether its tokens are work on its way, and not something that work uses.
    fn is_work(&self, place: PlaceId) -> bool {
        match self.net.places[place].role {
            Role::Step { phase, .. } => phase != Phase::Timer,
            Role::Ready(_) | Role::Begun { .. } | Role::Task { .. } | Role::Cleaning(_) => true,
            Role::Down(_) => true,
            Role::Plain => {
                self.net.places[place].initial == 0 || self.givers(place).next().is_none()
            }
            _ => false,
        }
    }

    fn givers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> {
        self.incidence.by_place[place].iter().filter(|&&(_, change)| change > 0).map(|it| it.0)
    }

    fn wait_of(&self, place: PlaceId) -> Option<Wait> {
        let lacks: Option<Vec<_>> = self.takers[place].iter().map(|&id| self.lack_of(id)).collect();
        let need = |(place, is_room)| {
            let holders = if is_room { Vec::new() } else { self.holders(place) };
            Need { place, is_room, holders }
        };
        let needs: Vec<Need> = lacks?.into_iter().dedup().take(NAMED).map(need).collect();
        (!needs.is_empty()).then_some(Wait { place, needs })
    }

    /// A place that keeps the transition from firing, and whether by being too full.
    fn lack_of(&self, transition: TransitionId) -> Option<(PlaceId, bool)> {
        let reaches = |arc: &Arc| (self.tokens)(arc.place) >= u64::from(arc.weight);
        let short = self.net.transitions[transition].inputs.iter().find(|arc| !reaches(arc));
        let full = || self.net.ceilings(transition).find(reaches).map(|arc| (arc.place, true));
        short.map(|arc| (arc.place, false)).or_else(full)
    }

    /// Follows work back from where it gives the place a token to where it takes one.
    fn holders(&self, wanted: PlaceId) -> Vec<PlaceId> {
        let mut is_seen = vec![false; self.net.places.len()];
        let (mut open, mut holders) = (self.givers(wanted).collect_vec(), Vec::new());
        while let Some(transition) = open.pop().filter(|_| holders.len() < NAMED) {
            for &Arc { place, .. } in &self.net.transitions[transition].inputs {
                if !self.is_work(place) || std::mem::replace(&mut is_seen[place.index()], true) {
                    continue;
                }
                holders.extend(((self.tokens)(place) > 0 && place != wanted).then_some(place));
                open.extend(self.givers(place).filter(|&id| self.incidence.get(wanted, id) >= 0));
            }
        }
        holders
    }
}

impl Wait {
    /// "A on a waits for b, held by B on b".
    pub fn in_words(&self, net: &Net) -> String {
        let name = |&place: &PlaceId| net.places[place].name.as_str();
        let need = |need: &Need| {
            let (place, holders) = (name(&need.place), need.holders.iter().map(name).join(" and "));
            let is_lent = net.places[need.place].initial > 0;
            match need.holders.len() {
                _ if need.is_room => format!("room in {place}"),
                0 => place.to_owned(),
                _ if is_lent => format!("{place}, held by {holders}"),
                _ => format!("{place}, to come from {holders}"),
            }
        };
        format!("{} waits for {}", name(&self.place), self.needs.iter().map(need).join(", or for "))
    }
}
