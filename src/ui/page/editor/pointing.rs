//! Ties a table of the form to its places in the net and its bars in the chart.

use leptos::prelude::*;

use super::form::Form;
use crate::formats::edit::{Node, Path};
use crate::formats::figure::Theme;
use crate::net::view::colour_of;
use crate::net::{PlaceId, Role};
use crate::scenario::{Key, Load, ProductId, TaskId, UnitId};
use crate::ui::state::{AppState, Compiled, Pointed};

#[derive(Clone, Copy)]
pub struct Pointing {
    state: AppState,
    /// What the table is in the compiled scenario.
    own: Memo<Option<Pointed>>,
}

impl Pointing {
    pub fn new(form: Form, path: &Path) -> Self {
        let (state, path): (AppState, _) = (expect_context(), path.clone());
        let own = Memo::new(move |_| identify(&*state.compiled.get()?, &form.tree(), &path));
        Self { state, own }
    }

    pub fn is_lit(self) -> bool {
        let (Some(own), Some(pointed)) = (self.own.get(), self.state.pointed.get()) else {
            return false;
        };
        let meaning = |compiled: &Compiled| match pointed {
            Pointed::Place(place) => meaning(compiled, place),
            _ => None,
        };
        own == pointed || self.state.compiled.read().as_deref().and_then(meaning) == Some(own)
    }

    /// The innermost table that has a meaning in the compiled scenario takes the event.
    pub fn point(self, event: &web_sys::Event) {
        if let Some(own) = self.own.get_untracked() {
            event.stop_propagation();
            if self.state.pointed.get_untracked() != Some(own) {
                self.state.pointed.set(Some(own));
            }
        }
    }

    /// The style that gives a product or a task its colour.
    pub fn colour(self) -> Option<String> {
        let Pointed::Load(load) = self.own.get()? else { return None };
        let number = colour_of(self.state.compiled.get()?.scenario.plant()?, load);
        let [light, dark] = [Theme::light(), Theme::dark()].map(|theme| theme.load(number));
        Some(format!("--load: light-dark({light}, {dark})"))
    }
}

pub fn unpoint() -> impl Fn() + Copy {
    let state: AppState = expect_context();
    move || state.pointed.set(None)
}

fn identify(compiled: &Compiled, tree: &Node, path: &Path) -> Option<Pointed> {
    let [Key::Name(list), Key::Index(index), rest @ ..] = &**path else { return None };
    let Some(plant) = compiled.scenario.plant() else {
        let is_place = list == "place" && *index < compiled.net.places.len();
        return is_place.then(|| Pointed::Place(PlaceId::new(*index)));
    };
    let product = ProductId::new(*index);
    match (list.as_str(), rest) {
        ("unit", []) if *index < plant.units.len() => Some(Pointed::Unit(UnitId::new(*index))),
        ("task", []) if *index < plant.tasks.len() => {
            Some(Pointed::Load(Load::Task(TaskId::new(*index))))
        }
        ("product", []) if *index < plant.products.len() => {
            Some(Pointed::Load(Load::Product(product)))
        }
        ("product", [_, Key::Index(written)]) => {
            let steps = &plant.products.get(product)?.routes.first()?.steps;
            // Refinements shift the steps, and then only names tell which is which.
            let step = if steps.len() == tree.at(&path.parent())?.items().len() {
                *written
            } else {
                let name = tree.at(path)?.name();
                steps.iter().position(|step| {
                    step.within.first().or(step.name.as_ref()).is_some_and(|n| n == name)
                })?
            };
            Some(Pointed::Step { product, step })
        }
        _ => None,
    }
}

fn meaning(compiled: &Compiled, place: PlaceId) -> Option<Pointed> {
    match compiled.net.places.get(place)?.role {
        Role::Step { lane, step, .. } => {
            Some(Pointed::Step { product: compiled.net.lanes[lane].product, step })
        }
        Role::Ready(product) | Role::Done(product) => Some(Pointed::Load(Load::Product(product))),
        Role::Task { task, .. } => Some(Pointed::Load(Load::Task(task))),
        Role::Unit(unit) => Some(Pointed::Unit(unit)),
        _ => None,
    }
}
