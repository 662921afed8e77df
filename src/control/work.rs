//! The pieces of work that a plant can be told to do, and the places in which they run.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type};

use crate::net::{Net, Phase, PlaceId, Role, TransitionId};
use crate::scenario::{Device, Duration, Plant};
use crate::schedule::{Job, Operation};
use crate::time::Ticks;

define_index_type! { pub struct WorkId = u32; }

/// One way to run a step, a task or a cleaning. All batches share it, and so do all steps that run
/// one named operation alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work {
    pub name: String,
    /// `None` for a range or a rate: such work lasts until the controller ends it.
    pub planned: Option<Ticks>,
    /// The units that it works on, and the valves that it opens.
    pub devices: Vec<Device>,
    /// It delivers to a stock with a capacity, so it cannot end while that is full.
    pub needs_room: bool,
    /// Tells apart unnamed work that looks alike.
    origin: Option<(Job, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Works {
    /// A rush order changes no id.
    pub all: IndexVec<WorkId, Work>,
    by_place: IndexVec<PlaceId, Option<WorkId>>,
}

impl Works {
    /// A drawn net has none.
    pub fn new(plant: Option<&Plant>, net: &Net) -> Self {
        let (mut all, mut ids) = (IndexVec::new(), BTreeMap::new());
        let by_place = net.places.iter().map(|place| {
            let work = Work::of(plant?, net, place.role)?;
            Some(*ids.entry(work).or_insert_with_key(|work| all.push(work.clone())))
        });
        Self { by_place: by_place.collect(), all }
    }

    pub fn id_at(&self, place: PlaceId) -> Option<WorkId> {
        self.by_place[place]
    }

    pub fn at(&self, place: PlaceId) -> Option<&Work> {
        self.id_at(place).map(|id| &self.all[id])
    }

    /// The work that a transition starts, with its place.
    pub fn started_by(&self, net: &Net, transition: TransitionId) -> Option<(WorkId, PlaceId)> {
        let mut outputs = net.transitions[transition].outputs.iter();
        outputs.find_map(|arc| Some((self.id_at(arc.place)?, arc.place)))
    }
}

impl Work {
    fn of(plant: &Plant, net: &Net, role: Role) -> Option<Self> {
        let (job, option) = match role {
            Role::Step { lane, step, option, phase: Phase::Running } => {
                let (product, route) = (net.lanes[lane].product, net.lanes[lane].route);
                (Job::Step { product, batch: 0, route, step }, option?)
            }
            Role::Task { task, option } => (Job::Task(task), option),
            Role::Cleaning(cleaning) => (Job::Cleaning(cleaning), 0),
            _ => return None,
        };
        let (start, end, leave) = Default::default();
        let operation = Operation { job, option, start, end, leave };
        let mode = operation.mode(plant);
        let units = mode.units().chain(mode.empties.iter().copied()).chain(operation.unit(plant));
        let valves = mode.operation.into_iter().flat_map(|id| &plant.operations[id].open);
        let mut devices: Vec<_> =
            units.map(Device::Unit).chain(valves.copied().map(Device::Valve)).collect();
        devices.sort();
        devices.dedup();
        Some(Self {
            name: plant.work_name(mode, operation.name(plant)),
            planned: match mode.duration {
                Duration::Fixed(time) => Some(time),
                Duration::Range(..) | Duration::Paced { .. } => None,
            },
            devices,
            needs_room: mode.gives.iter().any(|&(id, _)| plant.materials[id].capacity.is_some()),
            origin: mode.operation.is_none().then_some((job, option)),
        })
    }
}
