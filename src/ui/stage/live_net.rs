//! A view of a plant's net that explains its nodes, and lights up with the rest of the page.

use std::sync::Arc;

use leptos::prelude::*;

use super::gestures::Gesture;
use super::net_view::{NetView, Viewport};
use super::pointing::{lit_places, meaning};
use super::tools::{Tip, Tooltip};
use crate::formats::counted;
use crate::formats::figure::Highlights;
use crate::net::view::{Fold, Marking, Node, NodeId, View};
use crate::scenario::Point;
use crate::ui::state::{AppState, Picture};

#[component]
pub fn LiveNet(
    viewport: Viewport,
    marking: Memo<Arc<Marking>>,
    all_links: RwSignal<bool>,
    chosen: RwSignal<View>,
    #[prop(into)] label: Signal<String>,
) -> impl IntoView {
    let app = expect_context::<AppState>();
    let hovered = RwSignal::new(None::<(NodeId, Point)>);
    let node = move || Some(viewport.diagram.get().nodes.get(hovered.get()?.0)?.clone());
    let highlights = Memo::new(move |_| {
        let picture = app.picture.get();
        let lit = picture.map(|picture| lit_places(&picture.net, app.pointed.get()));
        let mut highlights =
            Highlights { places: lit.unwrap_or_default(), ..Highlights::default() };
        if let Some(node) = node() {
            highlights.places.extend(node.places);
            highlights.transitions.extend(node.transitions);
        }
        highlights
    });
    let hover = move |at: Option<Point>| {
        let found = at.and_then(|at| Some((viewport.node_at(at)?, at)));
        if found.is_some() || hovered.get().is_some() {
            hovered.set(found);
            let place = node().and_then(|node| node.places.first().copied());
            app.pointed.set(place.zip(app.picture.get()).map(|(at, of)| meaning(&of.net, at)));
        }
    };
    let on_gesture = Callback::new(move |gesture| match gesture {
        Gesture::Hover(at) | Gesture::Release { at, is_click: true } => hover(Some(at)),
        Gesture::DoubleClick => {
            let fold =
                node().zip(app.picture.get()).and_then(|(at, of)| fold_at(&of, &chosen.get(), &at));
            hover(None);
            fold.inspect(|fold| chosen.write().toggle(fold));
        }
        Gesture::Press { .. } => {}
        _ => {
            hover(None);
            viewport.navigate(gesture);
        }
    });
    let tip = Signal::derive(move || {
        let (picture, view, node) = (app.picture.get()?, chosen.get(), node()?);
        let mut lines = describe(&picture, &node);
        lines.extend(fold_at(&picture, &view, &node).map(|fold| {
            let verb = if view.is_folded(&fold) { "unfold" } else { "fold" };
            format!("Double-click to {verb} {}", fold.name(&picture.scenario))
        }));
        Some(Tip { at: hovered.get()?.1, lines })
    });
    view! {
        <div class="picture">
            <NetView viewport marking highlights all_links label on_gesture />
            <Tooltip surface=viewport.surface tip />
        </div>
    }
}

/// The fold that a node is, or else the innermost that it could go into.
fn fold_at(picture: &Picture, view: &View, node: &Node) -> Option<Fold> {
    let folds = Fold::around(&picture.scenario, &picture.net, *node.places.first()?);
    folds.iter().find(|fold| view.is_folded(fold)).or(folds.last()).cloned()
}

/// The lines of its tooltip.
pub fn describe(picture: &Picture, node: &Node) -> Vec<String> {
    let Picture { scenario, net, .. } = picture;
    let mut lines = match (&node.places[..], &node.transitions[..]) {
        (&[place], []) => {
            let place = &net.places[place];
            let delay = Some(place.delay).filter(|delay| !delay.is_zero());
            let facts = [
                delay.map(|delay| format!("takes {}", scenario.spell_time(delay))),
                place.max_wait.map(|wait| format!("may then wait {}", scenario.spell_time(wait))),
                place.capacity_in_words().map(|most| format!("holds at most {most}")),
            ];
            [place.name.clone()].into_iter().chain(facts.into_iter().flatten()).collect()
        }
        ([], &[transition]) => {
            let at = &net.transitions[transition];
            let sides = ["from", "to", "unless"].into_iter().zip(net.sides_in_words(at));
            let sides = sides.filter(|(_, arcs)| !arcs.is_empty());
            let sides = sides.map(|(side, arcs)| format!("{side}: {arcs}"));
            [at.name.clone()].into_iter().chain(sides).collect()
        }
        ([], alike) => vec![format!("{} in one", counted(alike.len(), "transition"))],
        (places, _) => {
            vec![node.label.clone(), format!("stands for {}", counted(places.len(), "place"))]
        }
    };
    lines.retain(|line| !line.is_empty());
    lines
}
