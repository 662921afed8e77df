//! The net whose initial marking is a position of another, with that moment as its time 0.
//!
//! A place has one release time for all its initial tokens. So tokens with other times get a
//! stand-in place each, and whatever takes from the place is copied to take from those.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::net::{
    Arc, Firing, Net, Place, PlaceId, Position, Role, Run, Setup, Transition, TransitionId, Want,
};
use crate::scenario::Error;
use crate::time::Ticks;

const MOST_COPIES: usize = 50_000;

pub struct Derived {
    pub net: Net,
    /// The original of each transition. Those that only set the scene have none.
    origins: IndexVec<TransitionId, Option<TransitionId>>,
    /// By original place, each stand-in with its tokens.
    stand_ins: BTreeMap<PlaceId, Vec<Arc>>,
}

impl Derived {
    /// The rates of `net` must be fixed, and no token overdue.
    pub fn new(mut net: Net, position: &Position) -> Result<Self, Error> {
        net.rates.clear();
        for place in &mut net.places {
            (place.initial, place.release) = (0, Ticks::ZERO);
        }
        let mut is_filled = vec![false; net.places.len()];
        for transition in &mut net.transitions {
            transition.lateness.iter_mut().for_each(|late| late.due = late.due - position.now);
            transition.outputs.iter().for_each(|arc| is_filled[arc.place.index()] = true);
        }
        let origins = net.transitions.indices().map(Some).collect();
        let mut derived = Self { net, origins, stand_ins: BTreeMap::new() };
        for ((place, usable), tokens) in derived.lots(position) {
            derived.mark(place, usable, tokens, is_filled[place.index()]);
        }
        for (place, stand_ins) in derived.stand_ins.clone() {
            derived.count_together(place, &stand_ins);
        }
        derived.copy_takers().ok_or_else(|| {
            Error::unsupported(
                "too many tokens with different times are under way to search from here",
            )
        })?;
        Ok(derived)
    }

    /// The firings of a run of this net as those of the original, from the time `start` on.
    pub fn original_firings(&self, run: &Run, start: Ticks) -> Vec<Firing> {
        let original = |firing: &Firing| {
            Some(Firing { transition: self.origins[firing.transition]?, time: start + firing.time })
        };
        run.firings.iter().filter_map(original).collect()
    }

    /// The tokens by place and by the time until they are usable. Their age counts only against
    /// a wait limit.
    fn lots(&self, position: &Position) -> BTreeMap<(PlaceId, Ticks), u32> {
        let mut lots = BTreeMap::new();
        for lot in position.lots.iter().filter(|lot| lot.tokens > 0) {
            let usable = match self.net.places[lot.place].max_wait {
                Some(_) => lot.usable - position.now,
                None => (lot.usable - position.now).max(Ticks::ZERO),
            };
            let tokens: &mut u32 = lots.entry((lot.place, usable)).or_default();
            *tokens = tokens.saturating_add(lot.tokens);
        }
        lots
    }

    fn mark(&mut self, id: PlaceId, usable: Ticks, tokens: u32, is_filled: bool) {
        let place = &mut self.net.places[id];
        // The engines treat a place of work best if it starts empty.
        let is_work = is_filled && !place.delay.is_zero() && place.role != Role::Plain;
        let release = usable.max(Ticks::ZERO);
        let is_ready = matches!(place.role, Role::Setup(_, Setup::ReadyFor(_)));
        let is_changing = matches!(place.role, Role::Setup(_, Setup::Changing(_)));
        if is_ready {
            return self.begin_setup_in(id, tokens);
        }
        if place.initial == 0 && usable == release && !is_work && !is_changing {
            (place.initial, place.release) = (tokens, release);
            return;
        }
        let stand_in = Place {
            delay: release,
            max_wait: place.max_wait.map(|wait| wait + usable - release),
            capacity: None,
            ..place.clone()
        };
        let stand_in = if is_changing {
            let stand_in = self.net.places.push(stand_in);
            self.begin_setup_in(stand_in, tokens);
            stand_in
        } else {
            self.net.places.push(Place { initial: tokens, release, ..stand_in })
        };
        self.stand_ins.entry(id).or_default().push(Arc { place: stand_in, weight: tokens });
    }

    /// The engines expect a unit's changeovers to begin undecided. This gives them no choice.
    fn begin_setup_in(&mut self, place: PlaceId, tokens: u32) {
        let Role::Setup(unit, _) = self.net.places[place].role else { return };
        let role = Role::Setup(unit, Setup::Initial);
        let source = self.net.places.push(Place { role, initial: tokens, ..Place::default() });
        let [inputs, outputs] = [source, place].map(|place| vec![Arc { place, weight: 1 }]);
        self.net.transitions.push(Transition { inputs, outputs, ..Transition::default() });
        self.origins.push(None);
    }

    /// Makes goals and ceilings on a place apply to it and its stand-ins as a whole.
    fn count_together(&mut self, place: PlaceId, stand_ins: &[Arc]) {
        let is_count = |want: Want| !matches!(want, Want::Exactly(0) | Want::AtLeast(0));
        let net = &self.net;
        let is_counted = net.places[place].capacity.is_some()
            || net.transitions.iter().flat_map(|it| &it.inhibitors).any(|arc| arc.place == place)
            || net.goals.iter().flatten().any(|&(named, want)| named == place && is_count(want));
        let counter = is_counted.then(|| self.add_counter(place, stand_ins));
        for goal in &mut self.net.goals {
            let Some(at) = goal.iter().position(|&(named, _)| named == place) else { continue };
            if let Some(counter) = counter.filter(|_| is_count(goal[at].1)) {
                let want = std::mem::replace(&mut goal[at].1, Want::AtLeast(0));
                goal.push((counter, want));
            }
            let want = goal[at].1;
            goal.extend(stand_ins.iter().map(|stand_in| (stand_in.place, want)));
        }
    }

    /// An untimed place with as many tokens as the place and its stand-ins together.
    fn add_counter(&mut self, place: PlaceId, stand_ins: &[Arc]) -> PlaceId {
        let counted = &mut self.net.places[place];
        let initial =
            stand_ins.iter().fold(counted.initial, |sum, it| sum.saturating_add(it.weight));
        let capacity = counted.capacity.take();
        let counter = self.net.places.push(Place { initial, capacity, ..Place::default() });
        for transition in &mut self.net.transitions {
            for arcs in [&mut transition.inputs, &mut transition.outputs] {
                let mirrored = arcs.iter().find(|arc| arc.place == place).copied();
                arcs.extend(mirrored.map(|arc| Arc { place: counter, ..arc }));
            }
            let inhibitors = transition.inhibitors.iter_mut();
            inhibitors.filter(|arc| arc.place == place).for_each(|arc| arc.place = counter);
        }
        counter
    }

    /// A copy may take a younger token before an older one. The original then takes the older,
    /// which is usable too and due sooner, so the run still holds.
    fn copy_takers(&mut self) -> Option<()> {
        let limit = self.net.transitions.len() + MOST_COPIES;
        for id in self.net.transitions.indices() {
            let original = &self.net.transitions[id];
            if !original.inputs.iter().any(|arc| self.stand_ins.contains_key(&arc.place)) {
                continue;
            }
            let mut ways = vec![original.inputs.clone()];
            for (at, arc) in original.inputs.iter().enumerate() {
                for stand_in in self.stand_ins.get(&arc.place).into_iter().flatten() {
                    share_with(&mut ways, at, stand_in, limit - self.net.transitions.len())?;
                }
            }
            for mut inputs in ways.into_iter().skip(1) {
                inputs.retain(|arc| arc.weight > 0);
                let copy = Transition { inputs, ..self.net.transitions[id].clone() };
                self.net.transitions.push(copy);
                self.origins.push(self.origins[id]);
            }
        }
        Some(())
    }
}

/// Adds the ways in which the input at `at` takes some of its tokens from the stand-in.
fn share_with(ways: &mut Vec<Vec<Arc>>, at: usize, stand_in: &Arc, most: usize) -> Option<()> {
    for way in 0..ways.len() {
        for weight in 1..=ways[way][at].weight.min(stand_in.weight) {
            let mut inputs = ways[way].clone();
            inputs[at].weight -= weight;
            inputs.push(Arc { place: stand_in.place, weight });
            ways.push(inputs);
            (ways.len() <= most).then_some(())?;
        }
    }
    Some(())
}
