//! Sorts the moves into the work that an activity list lists, and the auxiliary moves that come with it.
//!
//! A step can start from a unit or a tank, and after any changeover. Those moves are one kind, so
//! that an activity list stays meaningful when its order changes.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::net::{LaneId, Phase, PlaceId, Role, TransitionId};
use crate::scenario::{CleaningId, TaskId};
use crate::search::markings::model::{Model, Move, MoveId};

define_index_type! { pub struct KindId = u32; }

#[derive(Clone, Default)]
pub struct Kind {
    pub moves: Vec<MoveId>,
    /// A position in `Kinds::families`.
    pub family: usize,
    /// Whether a run can do without it.
    pub is_optional: bool,
    /// A cleaning or a down window: it is done when needed even if the list does not list it.
    pub is_upkeep: bool,
}

pub struct Kinds {
    pub all: IndexVec<KindId, Kind>,
    /// Kinds that can stand in for each other, as the options of a step do.
    pub families: Vec<Vec<KindId>>,
    pub cleanings: Vec<KindId>,
    pub of_transition: IndexVec<TransitionId, Option<KindId>>,
    /// For each place, the auxiliary moves and cleanings that add to it.
    pub helpers: IndexVec<PlaceId, Vec<MoveId>>,
    /// For each place, the auxiliary moves that take from it and are never worth putting off.
    pub eager: IndexVec<PlaceId, Vec<MoveId>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Purpose {
    Step(LaneId, usize),
    Task(TaskId),
    Cleaning(CleaningId),
    Window(TransitionId),
    /// In a drawn net: what it does to the tokens that have to move on.
    Effect(Vec<(PlaceId, i64)>),
}

/// What a transition begins, and by which option. An auxiliary move begins nothing.
fn purpose(model: &Model, each: &Move, id: TransitionId) -> Option<(Purpose, usize)> {
    let net = model.net;
    if model.is_drawn() {
        let effect = each.effect().into_iter().filter(|it| model.places[it.0].is_transient);
        return (each.firings[0].0 == id).then(|| (Purpose::Effect(effect.collect()), id.index()));
    }
    net.transitions[id].outputs.iter().find_map(|arc| match net.places[arc.place].role {
        Role::Step { lane, step, option, phase: Phase::Running } => {
            Some((Purpose::Step(lane, step), option?))
        }
        Role::Task { task, option } => Some((Purpose::Task(task), option)),
        Role::Cleaning(cleaning) => Some((Purpose::Cleaning(cleaning), 0)),
        Role::Down(_) => Some((Purpose::Window(id), 0)),
        _ => None,
    })
}

impl Kinds {
    pub fn new(model: &Model) -> Self {
        let by_place = || model.places.iter().map(|_| Vec::new()).collect();
        let mut kinds = Self {
            all: IndexVec::new(),
            families: Vec::new(),
            cleanings: Vec::new(),
            of_transition: model.net.transitions.iter().map(|_| None).collect(),
            helpers: by_place(),
            eager: by_place(),
        };
        let (mut families, mut known) = (FxHashMap::default(), FxHashMap::default());
        for (id, each) in model.moves.iter_enumerated() {
            let mut firings = each.firings.iter();
            let begun = firings.find_map(|it| Some((it.0, purpose(model, each, it.0)?)));
            let Some((transition, (purpose, option))) = begun else {
                kinds.add_auxiliary(model, id);
                continue;
            };
            let is_cleaning = matches!(purpose, Purpose::Cleaning(_));
            if is_cleaning {
                kinds.add_helper(model, id);
            }
            let is_upkeep = is_cleaning || matches!(purpose, Purpose::Window(_));
            let is_optional = each.takes.iter().all(|take| !model.places[take.place].is_transient);
            let family = *families.entry(purpose).or_insert_with(|| {
                kinds.families.push(Vec::new());
                kinds.families.len() - 1
            });
            let kind = *known.entry((family, option)).or_insert_with(|| {
                kinds.families[family].push(kinds.all.next_idx());
                kinds.cleanings.extend(is_cleaning.then(|| kinds.all.next_idx()));
                kinds.all.push(Kind { moves: Vec::new(), family, is_optional, is_upkeep })
            });
            kinds.all[kind].moves.push(id);
            kinds.of_transition[transition] = Some(kind);
        }
        kinds
    }

    fn add_helper(&mut self, model: &Model, id: MoveId) {
        for (place, _) in model.moves[id].effect().into_iter().filter(|it| it.1 > 0) {
            self.helpers[place].push(id);
        }
    }

    fn add_auxiliary(&mut self, model: &Model, id: MoveId) {
        self.add_helper(model, id);
        let inputs = || model.moves[id].takes.iter().map(|take| take.place);
        let is_own = |place: PlaceId| model.places[place].takers.len() == 1;
        let is_due = |place: PlaceId| is_own(place) && model.places[place].wait == Some(0);
        if inputs().all(is_own) || inputs().any(is_due) {
            inputs().for_each(|place| self.eager[place].push(id));
        }
    }
}
