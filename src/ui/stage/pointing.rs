//! Translates between what is pointed at, the places of a net and the bars of a chart.

use crate::net::view::load_of;
use crate::net::{Net, Phase, PlaceId, Role};
use crate::scenario::Load;
use crate::schedule::Bar;
use crate::ui::state::Pointed;

/// What a place stands for, in the terms of the form where it has any.
pub fn meaning(net: &Net, place: PlaceId) -> Pointed {
    match net.places[place].role {
        Role::Step { lane, step, phase: Phase::Running, .. } => {
            Pointed::Step { product: net.lanes[lane].product, step }
        }
        Role::Ready(product) | Role::Done(product) => Pointed::Load(Load::Product(product)),
        Role::Task { task, .. } => Pointed::Load(Load::Task(task)),
        Role::Unit(unit) => Pointed::Unit(unit),
        _ => Pointed::Place(place),
    }
}

pub fn lights_place(net: &Net, pointed: Pointed, place: PlaceId) -> bool {
    match pointed {
        Pointed::Load(load) => load_of(net, net.places[place].role) == Some(load),
        _ => pointed == Pointed::Place(place) || pointed == meaning(net, place),
    }
}

pub fn lights_bar(net: &Net, pointed: Pointed, bar: &Bar) -> bool {
    match pointed {
        Pointed::Load(load) => bar.load == Some(load),
        _ => lights_place(net, pointed, bar.place),
    }
}

pub fn lit_places(net: &Net, pointed: Option<Pointed>) -> Vec<PlaceId> {
    let lit = |pointed| net.places.indices().filter(move |&at| lights_place(net, pointed, at));
    pointed.into_iter().flat_map(lit).collect()
}
