//! A view of a plant's net that explains its nodes, and lights up with the rest of the page.

use std::sync::Arc;

use leptos::prelude::*;

use super::gestures::Gesture;
use super::net_view::{NetView, Viewport};
use super::pointing::{lit_places, meaning};
use crate::formats::figure::Highlights;
use crate::net::view::{Fold, Marking, Node, NodeId, View};
use crate::scenario::Point;
use crate::ui::state::{AppState, Compiled};

#[component]
pub fn LiveNet(
    viewport: Viewport,
    marking: Memo<Arc<Marking>>,
    all_links: RwSignal<bool>,
    chosen: RwSignal<View>,
    #[prop(into)] label: Signal<String>,
) -> impl IntoView {
    let app = expect_context::<AppState>();
    let hovered = RwSignal::new(None::<NodeId>);
    let node = move || Some(viewport.diagram.get().nodes.get(hovered.get()?)?.clone());
    let highlights = Memo::new(move |_| {
        let compiled = app.compiled.get();
        let lit = compiled.map(|compiled| lit_places(&compiled.net, app.pointed.get()));
        let mut highlights =
            Highlights { places: lit.unwrap_or_default(), ..Highlights::default() };
        if let Some(node) = node() {
            highlights.places.extend(node.places);
            highlights.transitions.extend(node.transitions);
        }
        highlights
    });
    let hover = move |at: Option<Point>| {
        let found = at.and_then(|at| viewport.node_at(at));
        if found != hovered.get() {
            hovered.set(found);
            let place = node().and_then(|node| node.places.first().copied());
            app.pointed.set(place.zip(app.compiled.get()).map(|(at, of)| meaning(&of.net, at)));
        }
    };
    let on_gesture = Callback::new(move |gesture| match gesture {
        Gesture::Hover(at) | Gesture::Release { at, is_click: true } => hover(Some(at)),
        Gesture::DoubleClick => {
            let fold = node()
                .zip(app.compiled.get())
                .and_then(|(at, of)| fold_at(&of, &chosen.get(), &at));
            hover(None);
            fold.inspect(|fold| chosen.write().toggle(fold));
        }
        Gesture::Press { .. } => {}
        _ => {
            hover(None);
            viewport.navigate(gesture);
        }
    });
    let hint = Signal::derive(move || {
        let (compiled, view) = (app.compiled.get()?, chosen.get());
        let fold = fold_at(&compiled, &view, &node()?)?;
        let verb = if view.is_folded(&fold) { "unfold" } else { "fold" };
        Some(format!("Double-click to {verb} {}", fold.name(&compiled.scenario)))
    });
    view! {
        <div class="picture">
            <NetView viewport marking highlights all_links label on_gesture hint />
        </div>
    }
}

/// The fold that a node is, or else the innermost that it could go into.
fn fold_at(compiled: &Compiled, view: &View, node: &Node) -> Option<Fold> {
    let folds = Fold::around(&compiled.scenario, &compiled.net, *node.places.first()?);
    folds.iter().find(|fold| view.is_folded(fold)).or(folds.last()).cloned()
}
