//! The scenario's net in the chosen view, tied to the clock and to what is pointed at.

use std::sync::Arc;

use leptos::prelude::*;

use super::clock::Clock;
use super::gestures::Gesture;
use super::net_view::{NetView, Viewport};
use super::pointing::{lit_places, meaning};
use super::tables::{NetTable, listed};
use super::tools::{Switch, Tip, Tooltip, ViewTools};
use super::view_menu::{FoldMenu, ViewMenu};
use super::{Pane, derived};
use crate::formats::counted;
use crate::formats::figure::{Highlights, is_tangled};
use crate::net::view::{Diagram, Fold, Marking, Motion, Node, NodeId, View};
use crate::scenario::Point;
use crate::ui::state::{AppState, Picture};

const LINKS: &str = "M10 17C5 13 4 9 4 3M10 17V3M10 17c5-4 6-8 6-14";

#[component]
pub fn NetPane(clock: Clock, enlarged: RwSignal<Option<Pane>>) -> impl IntoView {
    let app = expect_context::<AppState>();
    let chosen = RwSignal::new(View::default());
    let view = Memo::new(move |_| {
        let possible = |picture: Arc<Picture>| chosen.get().possible_for(&picture.scenario);
        app.picture.get().map(possible).unwrap_or_default()
    });
    let diagram = diagram_of(app, view.into());
    let viewport = Viewport::new(diagram.into());
    let companion = Signal::derive(move || view.read().companion().unwrap_or_default());
    let beside = Viewport::new(diagram_of(app, companion).into());
    let (all_links, as_table) = (RwSignal::new(false), RwSignal::new(false));
    Effect::new(move || {
        app.opened.track();
        chosen.set(View::default());
    });
    Effect::new(move || {
        app.opened.track();
        view.track();
        viewport.fit();
        beside.fit();
    });
    let marking = marking_of(app, clock);
    let has_tangle = Memo::new(move |_| is_tangled(&diagram.get()));
    let caption = move || {
        let hint = "Arcs to shared places show while in use, or when you point at them.";
        let hides_links = has_tangle.get() && !all_links.get();
        last_firing(app, clock).unwrap_or_else(|| if hides_links { hint } else { "" }.to_owned())
    };
    let on_gesture = Callback::new(move |gesture| {
        viewport.navigate(gesture);
        if view.read().companion().is_some() {
            beside.navigate(gesture);
        }
    });
    view! {
        <div class="pane net-pane">
            <header>
                <ViewMenu chosen view />
                <FoldMenu chosen />
                <p class="caption" aria-live="polite">{caption}</p>
                <div class="tools" role="group" aria-label="Net">
                    <Show when=move || has_tangle.get()>
                        <Switch label="Show all arcs" icon=LINKS on=all_links />
                    </Show>
                    <ViewTools pane=Pane::Net surface=viewport.surface on_gesture as_table enlarged />
                </div>
            </header>
            <div class="pictures" hidden=as_table>
                <Show when=move || view.read().companion().is_some()>
                    <LiveNet viewport=beside marking all_links chosen />
                </Show>
                <LiveNet viewport marking all_links chosen />
            </div>
            <Show when=move || as_table.get()>
                <NetTable marking />
            </Show>
        </div>
    }
}

/// A view of the net that lights up with the rest of the page.
#[component]
fn LiveNet(
    viewport: Viewport,
    marking: Memo<Arc<Marking>>,
    all_links: RwSignal<bool>,
    chosen: RwSignal<View>,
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
        Gesture::DoubleClick(_) => {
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
        let lines = describe(&*app.picture.get()?, &chosen.get(), &node()?);
        Some(Tip { at: hovered.get()?.1, lines })
    });
    let label = Signal::derive(move || {
        let size =
            |picture: Arc<Picture>| (picture.net.places.len(), picture.net.transitions.len());
        let (places, transitions) = app.picture.get().map(size).unwrap_or_default();
        format!("Net of {} and {}", counted(places, "place"), counted(transitions, "transition"))
    });
    view! {
        <div class="picture">
            <NetView viewport marking highlights all_links label on_gesture />
            <Tooltip surface=viewport.surface tip />
        </div>
    }
}

fn diagram_of(app: AppState, view: Signal<View>) -> Memo<Arc<Diagram>> {
    derived(move || {
        let diagram = |of: Arc<Picture>| Diagram::new(&of.scenario, &of.net, &view.get());
        Arc::new(app.picture.get().map(diagram).unwrap_or_default())
    })
}

/// Only the schedule of the very net that is shown can move its tokens.
fn is_in_step(app: AppState) -> bool {
    let both = app.picture.get().zip(app.solution.get());
    both.is_some_and(|(picture, solution)| Arc::ptr_eq(&picture, &solution.picture))
}

fn marking_of(app: AppState, clock: Clock) -> Memo<Arc<Marking>> {
    derived(move || {
        let playing = clock.moment.get().zip(clock.timeline.get()).filter(|_| is_in_step(app));
        Arc::new(match (playing, app.picture.get()) {
            (Some((moment, timeline)), _) => timeline.marking(moment),
            (None, Some(picture)) => Marking::initial(&picture.net),
            (None, None) => Marking::default(),
        })
    })
}

/// "Firing 3 of 12: p3 leaves u1", while the clock is not running.
fn last_firing(app: AppState, clock: Clock) -> Option<String> {
    let moment = clock.moment.get().filter(|_| !clock.is_playing() && is_in_step(app))?;
    let count = moment.fired + usize::from(matches!(moment.motion, Motion::Firing(_)));
    let (timeline, picture) = (clock.timeline.get()?, app.picture.get()?);
    let name = &picture.net.transitions[timeline.transition(count.checked_sub(1)?)?].name;
    Some(format!("Firing {count} of {}: {name}", timeline.firing_count()))
}

/// The fold that a node is, or else the innermost that it could go into.
fn fold_at(picture: &Picture, view: &View, node: &Node) -> Option<Fold> {
    let folds = Fold::around(&picture.scenario, &picture.net, *node.places.first()?);
    folds.iter().find(|fold| view.is_folded(fold)).or(folds.last()).cloned()
}

fn describe(picture: &Picture, view: &View, node: &Node) -> Vec<String> {
    let Picture { scenario, net } = picture;
    let mut lines = match (&node.places[..], &node.transitions[..]) {
        (&[place], []) => {
            let place = &net.places[place];
            let delay = Some(place.delay).filter(|delay| !delay.is_zero());
            let facts = [
                delay.map(|delay| format!("takes {}", scenario.spell_time(delay))),
                place.max_wait.map(|wait| format!("may then wait {}", scenario.spell_time(wait))),
                place.capacity.map(|tokens| format!("holds at most {tokens}")),
            ];
            [place.name.clone()].into_iter().chain(facts.into_iter().flatten()).collect()
        }
        ([], &[transition]) => {
            let at = &net.transitions[transition];
            let sides = [("from", &at.inputs), ("to", &at.outputs), ("unless", &at.inhibitors)];
            let sides = sides.into_iter().filter(|(_, arcs)| !arcs.is_empty());
            let sides = sides.map(|(side, arcs)| format!("{side}: {}", listed(net, arcs)));
            [at.name.clone()].into_iter().chain(sides).collect()
        }
        ([], alike) => vec![format!("{} in one", counted(alike.len(), "transition"))],
        (places, _) => {
            vec![node.label.clone(), format!("stands for {}", counted(places.len(), "place"))]
        }
    };
    lines.extend(fold_at(picture, view, node).map(|fold| {
        let verb = if view.is_folded(&fold) { "unfold" } else { "fold" };
        format!("Double-click to {verb} {}", fold.name(scenario))
    }));
    lines.retain(|line| !line.is_empty());
    lines
}
