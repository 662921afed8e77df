//! Which places a view hides, and which it shows as one.

use std::collections::BTreeSet;

use super::{Aspect, Fold, View};
use crate::net::layout::Part;
use crate::net::{LaneId, Net, Phase, PlaceId, Role, Vessel};
use crate::scenario::{
    MaterialId, Mode, OperationId, Plant, ProductId, Scenario, TankId, TaskId, UnitId,
};

/// Places with the same group share a node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Alone(PlaceId),
    /// Each lane has a box of its own.
    Folded(Fold, Option<LaneId>),
    /// A step or a task, whichever option runs it.
    Step(LaneId, usize),
    Task(TaskId),
    /// Wherever a batch is until its next step.
    After(LaneId, usize),
    /// Work of the plant, whoever it is for.
    Operation(OperationId),
    Busy(UnitId),
    FullTank(TankId),
    Transfer(Option<UnitId>, Option<UnitId>),
    /// The boxes of a resource-task network.
    WholeTask(TaskId),
    WholeProduct(ProductId),
    /// A stock that shows its amount, whatever a token is worth.
    Material(MaterialId),
    /// A cleaning takes whatever is here, which takes the full net a transition for each count.
    UsesLeft(UnitId),
}

impl Group {
    /// `None` for a place that the view hides.
    pub fn of(scenario: &Scenario, net: &Net, view: &View, place: PlaceId) -> Option<Self> {
        let role = net.places[place].role;
        let group = match view.aspect {
            Aspect::Common | Aspect::MaterialsAndNet => Self::Alone(place),
            Aspect::Process => Self::in_process(net, place)?,
            Aspect::Plant => Self::in_plant(scenario, net, place)?,
            Aspect::Materials => return Self::in_network(net, place),
        };
        let mut folds = Fold::around(scenario, net, place).into_iter();
        let applies = view.aspect != Aspect::Plant || role.lane().is_none();
        let fold = folds.find(|fold| applies && view.is_folded(fold));
        match (fold, role) {
            (None, _) => Some(group),
            (Some(_), Role::Used(_) | Role::Room(_) | Role::Arriving(_)) => None,
            (Some(_), Role::UsesLeft(unit)) => Some(Self::UsesLeft(unit)),
            (Some(_), Role::Stock { material, .. }) => Some(Self::Material(material)),
            (Some(fold), _) => Some(Self::Folded(fold, role.lane())),
        }
    }

    fn in_process(net: &Net, place: PlaceId) -> Option<Self> {
        Some(match net.places[place].role {
            Role::Step { phase: Phase::Timer, .. } | Role::Turn(_) | Role::Baton(_) => return None,
            Role::Step { lane, step, phase: Phase::Running, .. } => Self::Step(lane, step),
            Role::Step { lane, step, .. } => Self::After(lane, step),
            Role::Task { task, .. } => Self::Task(task),
            role if matches!(Part::of(net, role), Part::Product(_) | Part::Network) => {
                Self::Alone(place)
            }
            _ => return None,
        })
    }

    fn in_plant(scenario: &Scenario, net: &Net, place: PlaceId) -> Option<Self> {
        Some(match net.places[place].role {
            Role::Step { phase: Phase::InTank(tank), .. } => Self::FullTank(tank),
            Role::Step { phase: Phase::Moving { from, to }, .. } => {
                Self::Transfer(unit(from), unit(to))
            }
            role @ (Role::Step { phase: Phase::Running | Phase::Blocked, .. }
            | Role::Task { .. }) => {
                let mode = mode_of(scenario.plant()?, net, role)?;
                let work = mode.operation.map(Self::Operation).or(mode.unit.map(Self::Busy));
                work.unwrap_or(Self::Alone(place))
            }
            Role::Turn(_) | Role::Baton(_) | Role::RunsLeft(_) | Role::Room(_) => return None,
            role if matches!(Part::of(net, role), Part::Product(_) | Part::Network) => return None,
            _ => Self::Alone(place),
        })
    }

    fn in_network(net: &Net, place: PlaceId) -> Option<Self> {
        let role = net.places[place].role;
        Some(match (role, Part::of(net, role)) {
            (Role::Task { task, .. }, _) => Self::WholeTask(task),
            (Role::Stock { material, .. }, _) => Self::Material(material),
            (Role::Ready(_) | Role::Done(_) | Role::Wait(_), _) => Self::Alone(place),
            (Role::Unit(_) | Role::Resource(_), _) => Self::Alone(place),
            (_, Part::Product(product)) => Self::WholeProduct(product),
            _ => return None,
        })
    }

    /// Its box holds every transition that touches it, and not only those inside it.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::WholeTask(_) | Self::WholeProduct(_))
    }

    pub fn is_box(&self) -> bool {
        self.is_whole() || matches!(self, Self::Folded(..))
    }
}

/// The units that the work in a place keeps busy, each once.
pub fn units_held(scenario: &Scenario, net: &Net, place: PlaceId) -> BTreeSet<UnitId> {
    let (Some(plant), role) = (scenario.plant(), net.places[place].role) else {
        return BTreeSet::new();
    };
    let mode = mode_of(plant, net, role).into_iter();
    let at_work = mode.flat_map(|mode| mode.units().chain(mode.empties.iter().copied()));
    match role {
        Role::Step { phase: Phase::Running, .. } | Role::Task { .. } => at_work.collect(),
        Role::Cleaning(cleaning) => at_work.chain([plant.cleanings[cleaning].unit]).collect(),
        Role::Step { phase: Phase::Moving { from, to }, .. } => {
            [from, to].into_iter().filter_map(unit).collect()
        }
        _ => BTreeSet::new(),
    }
}

fn unit(end: Option<Vessel>) -> Option<UnitId> {
    if let Some(Vessel::Unit(unit)) = end { Some(unit) } else { None }
}

/// How the work in a place is run.
pub fn mode_of<'a>(plant: &'a Plant, net: &Net, role: Role) -> Option<&'a Mode> {
    match role {
        Role::Step { lane, step, option, .. } => {
            let lane = net.lanes[lane];
            let step = &plant.products[lane.product].routes[lane.route].steps[step];
            step.options.get(option.or((step.options.len() == 1).then_some(0))?)
        }
        Role::Task { task, option } => plant.tasks[task].options.get(option),
        Role::Cleaning(cleaning) => Some(&plant.cleanings[cleaning].mode),
        _ => None,
    }
}
