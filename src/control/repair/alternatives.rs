//! Which transitions can stand in for each other, and how a unit gets ready for a load.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use smallvec::{SmallVec, smallvec};

use crate::net::{Net, Phase, PlaceId, Role, Transition, TransitionId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Work,
    Changeover,
    /// A unit goes down, or comes up.
    Window,
}

pub struct Alternatives<'a> {
    net: &'a Net,
    pub takers: IndexVec<PlaceId, Vec<TransitionId>>,
    pub kinds: IndexVec<TransitionId, Kind>,
    /// Each holds the transitions that bring the same work to the same point, by any option.
    classes: Vec<Vec<TransitionId>>,
    class_of: IndexVec<TransitionId, Option<usize>>,
}

/// Where a batch, a task or a cleaning is, whatever its option.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Running(usize, usize),
    Moving(usize, usize),
    After(usize, usize),
    Done(usize),
    Task(usize),
    Cleaning(usize),
}

fn progress(role: Role) -> Option<Progress> {
    Some(match role {
        Role::Step { phase: Phase::Timer, .. } => return None,
        Role::Step { lane, step, phase: Phase::Running, .. } => {
            Progress::Running(lane.index(), step)
        }
        Role::Step { lane, step, phase: Phase::Moving { .. }, .. } => {
            Progress::Moving(lane.index(), step)
        }
        Role::Step { lane, step, .. } => Progress::After(lane.index(), step),
        Role::Done(product) => Progress::Done(product.index()),
        Role::Task { task, .. } => Progress::Task(task.index()),
        Role::Cleaning(cleaning) => Progress::Cleaning(cleaning.index()),
        _ => return None,
    })
}

impl<'a> Alternatives<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut takers: IndexVec<PlaceId, Vec<_>> = net.places.iter().map(|_| Vec::new()).collect();
        let (mut classes, mut known) = (Vec::<Vec<_>>::new(), BTreeMap::new());
        let mut class_of = IndexVec::new();
        for (id, transition) in net.transitions.iter_enumerated() {
            transition.inputs.iter().for_each(|arc| takers[arc.place].push(id));
            let reached =
                transition.outputs.iter().find_map(|arc| progress(net.places[arc.place].role));
            let class = reached.map(|reached| *known.entry(reached).or_insert(classes.len()));
            if let Some(class) = class {
                classes.resize_with(classes.len().max(class + 1), Vec::new);
                classes[class].push(id);
            }
            class_of.push(class);
        }
        let kind = |transition: &Transition| {
            let mut roles = transition.inputs.iter().map(|arc| net.places[arc.place].role);
            match roles.clone().any(|role| matches!(role, Role::UntilDown(_) | Role::Down(_))) {
                true => Kind::Window,
                false if roles.all(|role| matches!(role, Role::Setup(..))) => Kind::Changeover,
                false => Kind::Work,
            }
        };
        Self { net, takers, kinds: net.transitions.iter().map(kind).collect(), classes, class_of }
    }

    pub fn is_work(&self, transition: TransitionId) -> bool {
        self.kinds[transition] == Kind::Work
    }

    /// It is among them itself.
    pub fn of(&self, transition: TransitionId) -> &[TransitionId] {
        self.class_of[transition].map_or(&[], |class| &self.classes[class])
    }

    /// The changeover's transitions that take a unit's token from one place to another.
    pub fn changeover(&self, from: PlaceId, to: PlaceId) -> Option<SmallVec<[TransitionId; 2]>> {
        let moves = |place: PlaceId| {
            let own = self.takers[place].iter().filter(|&&it| self.kinds[it] == Kind::Changeover);
            own.filter_map(|&it| Some((it, self.net.transitions[it].outputs.first()?.place)))
        };
        moves(from).find_map(|(first, between)| match between == to {
            true => Some(smallvec![first]),
            false => {
                moves(between).find(|it| it.1 == to).map(|(second, _)| smallvec![first, second])
            }
        })
    }
}
