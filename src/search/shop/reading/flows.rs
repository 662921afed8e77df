//! The transitions of a net, seen as moves of a batch. Anything else makes it no shop.

use index_vec::{IndexSlice, IndexVec};

use crate::net::{Arc, Net, Phase, PlaceId, Role, Setup, TransitionId};

/// The places on one side of a transition, at most one of each kind.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Side {
    batch: Option<PlaceId>,
    pub timer: Option<PlaceId>,
    pub unit: Option<PlaceId>,
    pub tank: Option<PlaceId>,
    pub setup: Option<PlaceId>,
}

/// A transition that moves a batch, or a unit's setup token, on to the place `to`.
#[derive(Clone, Copy)]
pub struct Flow {
    pub transition: TransitionId,
    pub to: PlaceId,
    pub takes: Side,
    pub gives: Side,
}

/// By place, the flows that leave it.
pub type Flows = IndexSlice<PlaceId, [Vec<Flow>]>;

impl Side {
    fn read(net: &Net, arcs: &[Arc]) -> Option<Self> {
        let mut side = Self::default();
        for arc in arcs {
            let kind = match net.places[arc.place].role {
                Role::Step { phase: Phase::Timer, .. } => &mut side.timer,
                Role::Ready(_) | Role::Step { .. } | Role::Done(_) => &mut side.batch,
                Role::Unit(_) => &mut side.unit,
                Role::Tanks(_) => &mut side.tank,
                Role::Setup(..) => &mut side.setup,
                _ => return None,
            };
            if arc.weight != 1 || kind.replace(arc.place).is_some() {
                return None;
            }
        }
        Some(side)
    }

    /// The unit and the tank, which is all that most checks compare.
    pub fn vessels(&self) -> [Option<PlaceId>; 2] {
        [self.unit, self.tank]
    }
}

/// `None` unless only the makespan counts, and every transition is a flow.
pub fn flows(net: &Net) -> Option<IndexVec<PlaceId, Vec<Flow>>> {
    let is_plain = net.goals.len() == 1 && net.rates.is_empty() && !net.makespan_weight.is_zero();
    let has_shop_places = net.places.iter().all(|place| {
        let fits = match place.role {
            Role::Unit(_) | Role::Setup(_, Setup::Initial) => place.initial == 1,
            Role::Step { phase: Phase::Moving { .. }, .. } => false,
            Role::Step { phase, .. } => phase == Phase::Running || place.delay.is_zero(),
            Role::Ready(_) | Role::Done(_) | Role::Tanks(_) | Role::Setup(..) => true,
            Role::Resource(_) | Role::Monitor(_) => true,
            _ => false,
        };
        fits && place.capacity.is_none() && place.cost_per_time.is_zero()
    });
    if !is_plain || !has_shop_places {
        return None;
    }
    let mut flows = IndexVec::from_vec(vec![Vec::new(); net.places.len()]);
    for (id, transition) in net.transitions.iter_enumerated() {
        let is_free = transition.cost == Default::default() && transition.lateness.is_none();
        if !is_free || !transition.inhibitors.is_empty() {
            return None;
        }
        let takes = Side::read(net, &transition.inputs)?;
        let gives = Side::read(net, &transition.outputs)?;
        let is_setup = transition.inputs.len() == 1 && transition.outputs.len() == 1;
        let setups = takes.setup.zip(gives.setup).filter(|_| is_setup);
        let (from, to): (PlaceId, _) = takes.batch.zip(gives.batch).or(setups)?;
        flows[from].push(Flow { transition: id, to, takes, gives });
    }
    Some(flows)
}
