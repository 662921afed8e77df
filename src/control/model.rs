//! What the controller believes about the plant. Feedback corrects it.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::history::{History, Step};
use super::work::{WorkId, Works};
use crate::net::{Firing, Net, Phase, PlaceId, Role, TransitionId, compile};
use crate::scenario::{self, Device, Error, ProductId, RateId, Scenario};
use crate::time::{Decimal, Ticks};

#[derive(Clone)]
pub struct Model {
    /// As written, with the batches of rush orders added.
    pub scenario: Scenario,
    /// Its net, with the durations last measured and the rates chosen.
    pub net: Net,
    pub works: Works,
    pub failed: BTreeSet<Device>,
    pub rates: IndexVec<RateId, Decimal>,
    measured: BTreeMap<WorkId, Ticks>,
}

impl Model {
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let net = compile(&scenario)?;
        net.refuse_hybrid("controlled")?;
        let works = Works::new(scenario.plant(), &net);
        let (failed, rates, measured) = Default::default();
        Ok(Self { scenario, net, works, failed, rates, measured })
    }

    /// A rate is set once for the whole run, so from here on it is a fixed time and price.
    pub fn set_rates(&mut self, rates: IndexVec<RateId, Decimal>) {
        self.net = self.net.at_rates(&rates).into_owned();
        self.net.rates.clear();
        self.rates = rates;
    }

    pub fn learn(&mut self, work: WorkId, length: Ticks) {
        self.measured.insert(work, length);
        for (id, place) in self.net.places.iter_mut_enumerated() {
            if self.works.id_at(id) == Some(work) {
                place.delay = length;
            }
        }
    }

    /// The model for a larger order.
    pub fn rushed(&self, product: ProductId, batches: u32) -> Result<Self, Error> {
        let mut scenario = self.scenario.clone();
        if let scenario::Model::Plant(plant) = &mut scenario.model {
            if let Some(excess) = plant.excess_of([(product, batches)].into_iter()) {
                return Err(Error::new(format!("it {excess}")));
            }
            plant.products[product].batches += batches;
        }
        let mut model = Self { failed: self.failed.clone(), ..Self::new(scenario)? };
        model.set_rates(self.rates.clone());
        self.measured.iter().for_each(|(&work, &length)| model.learn(work, length));
        Ok(model)
    }

    /// What each transition is called in the net for a larger order, which may have more lanes.
    pub fn ids_in(&self, larger: &Self) -> IndexVec<TransitionId, TransitionId> {
        let keys = |net: &Net| {
            let mut seen = BTreeMap::new();
            let key = |transition: &crate::net::Transition| {
                let roles = transition.inputs.iter().chain(&transition.outputs);
                let roles = roles.map(|arc| net.places[arc.place].role);
                let lane = roles.filter(|role| !matches!(role, Role::Turn(_))).find_map(Role::lane);
                let lane = lane.map(|id| net.lanes[id]).map(|it| (it.product, it.route, it.batch));
                (lane, *seen.entry(lane).and_modify(|count| *count += 1).or_insert(0_usize))
            };
            net.transitions.iter().map(key).collect::<Vec<_>>()
        };
        let ids: BTreeMap<_, _> =
            keys(&larger.net).into_iter().zip(larger.net.transitions.indices()).collect();
        keys(&self.net).iter().map(|key| ids[key]).collect()
    }

    /// For each transition, whether it would set out on work that needs a failed device. A
    /// transfer belongs to the work that it leads to.
    pub fn disabled(&self) -> IndexVec<TransitionId, bool> {
        let net = &self.net;
        let mut disabled: IndexVec<TransitionId, bool> = vec![false; net.transitions.len()].into();
        if self.failed.is_empty() {
            return disabled;
        }
        let mut disabled_transfers = BTreeSet::new();
        for (id, transition) in net.transitions.iter_enumerated() {
            let Some((work, _)) = self.works.started_by(net, id) else { continue };
            if self.works.all[work].devices.iter().any(|device| self.failed.contains(device)) {
                match transition.inputs.iter().find(|arc| self.is_transfer(arc.place)) {
                    Some(arc) => _ = disabled_transfers.insert(arc.place),
                    None => disabled[id] = true,
                }
            }
        }
        for (id, transition) in net.transitions.iter_enumerated() {
            disabled[id] |=
                transition.outputs.iter().any(|arc| disabled_transfers.contains(&arc.place));
        }
        disabled
    }

    pub fn is_transfer(&self, place: PlaceId) -> bool {
        matches!(self.net.places[place].role, Role::Step { phase: Phase::Moving { .. }, .. })
    }

    /// Whether a plant that waits still fires it: to end something, or to keep a wait limit.
    pub fn winds_down(&self, id: TransitionId) -> bool {
        let ends = |place: PlaceId| {
            self.works.id_at(place).is_some()
                || self.is_transfer(place)
                || matches!(self.net.places[place].role, Role::Down(_))
        };
        let transition = &self.net.transitions[id];
        let goes_on = |place| self.works.id_at(place).is_some() || self.is_transfer(place);
        let only_ends = transition.inputs.iter().any(|arc| ends(arc.place))
            && !transition.outputs.iter().any(|arc| goes_on(arc.place));
        only_ends || transition.inputs.iter().any(|it| self.net.places[it.place].max_wait.is_some())
    }

    /// A unit that is late for a down window still comes up when the window ends.
    pub fn shorten_missed_windows(&mut self, history: &History, now: Ticks) {
        let Some(plant) = self.scenario.plant() else { return };
        let places = &mut self.net.places;
        for transition in &self.net.transitions {
            let (Some(due), Some(down)) = (transition.inputs.first(), transition.outputs.first())
            else {
                continue;
            };
            let (role, from) = (places[due.place].role, places[due.place].release);
            if let Role::UntilDown(unit) = role
                && from < now
                && history.tokens(due.place) > 0
                && let Some(&(_, to)) = plant.units[unit].down.iter().find(|it| it.0 == from)
            {
                places[down.place].delay = (to - now).max(Ticks::ZERO);
            }
        }
    }

    /// The history as it will be if these firings follow and nothing else happens.
    pub fn predict<'a>(
        &self,
        history: &History,
        firings: impl IntoIterator<Item = &'a Firing>,
    ) -> History {
        let mut ahead = history.clone();
        for &firing in firings {
            ahead.fire(&self.net, &self.works, Step::planned(&self.net, &self.works, firing));
        }
        ahead
    }
}
