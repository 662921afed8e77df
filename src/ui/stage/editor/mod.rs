//! The editor of drawn nets. Each change becomes an edit of the scenario's text, so undo, saving
//! and sharing need nothing from here.

mod actions;
mod following;
mod inspector;
mod keys;
mod pointer;
mod toolbar;

use std::sync::Arc;

use leptos::prelude::*;

use super::derived;
use super::net_view::{NetView, Viewport};
use crate::formats::figure::{Guide, Highlights};
use crate::formats::sketch::{DrawnArc, Element};
use crate::net::layout::{Rect, point};
use crate::net::view::{Diagram, Edge, Marking, Node, NodeId};
use crate::scenario::{DrawnNet, Model, Point};
use crate::ui::state::{AppState, Compiled};
use inspector::Inspector;
pub use toolbar::Toolbar;

const GRID: f64 = 20.0;

/// What a press on the canvas does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Select,
    Place,
    Transition,
    Arc,
    Inhibitor,
}

#[derive(Clone, Default, PartialEq)]
enum Selection {
    #[default]
    Nothing,
    Nodes(Vec<Element>),
    Arc(DrawnArc),
}

/// Something begun and not yet done. Points are in the diagram.
#[derive(Clone, Copy, PartialEq)]
enum Pending {
    /// The selection is being dragged by the node at `grip`.
    Move {
        grip: Point,
        by: Point,
    },
    Arc {
        from: Element,
        to: Point,
    },
    Frame(Point, Point),
}

#[derive(Clone, Copy)]
pub struct Editor {
    app: AppState,
    /// As the text has it. The viewport's also follows a drag.
    saved: Signal<Arc<Diagram>>,
    pub viewport: Viewport,
    mode: RwSignal<Mode>,
    selection: RwSignal<Selection>,
    pending: RwSignal<Option<Pending>>,
    snaps: RwSignal<bool>,
    clipboard: StoredValue<DrawnNet>,
    /// The text after the last edit here, until its compiled scenario has come.
    written: StoredValue<Option<String>>,
}

impl Selection {
    fn nodes(&self) -> &[Element] {
        if let Self::Nodes(nodes) = self { nodes } else { &[] }
    }
}

impl Editor {
    pub fn new(app: AppState, plain: Viewport) -> Self {
        let saved = plain.diagram;
        let (selection, pending) = (RwSignal::<Selection>::default(), RwSignal::new(None));
        let snaps = RwSignal::new(true);
        let shift = Memo::new(move |_| match pending.get()? {
            Pending::Move { grip, by } => Some(snapped(grip + by, snaps.get()) - grip),
            _ => None,
        });
        let shown = derived(move || {
            let mut diagram = saved.get();
            if let Some(shift) = shift.get() {
                let moved = Arc::make_mut(&mut diagram);
                for &element in selection.read().nodes() {
                    node_of(moved, element)
                        .inspect(|&node| moved.nodes[node].at = moved.nodes[node].at + shift);
                }
                moved.route();
            }
            diagram
        });
        let (mode, clipboard) = (RwSignal::new(Mode::Select), StoredValue::default());
        let viewport = plain.showing(shown.into());
        let written = StoredValue::default();
        let editor =
            Self { app, saved, viewport, mode, selection, pending, snaps, clipboard, written };
        editor.follow_text();
        Effect::new(move || {
            app.opened.track();
            editor.choose(Mode::Select);
            selection.set(Selection::Nothing);
        });
        editor
    }

    /// `None` unless the scenario is a drawn net.
    pub fn with_net<T>(self, ask: impl FnOnce(&DrawnNet) -> T) -> Option<T> {
        let compiled = self.app.compiled.get()?;
        if let Model::Drawn(net) = &compiled.scenario.model { Some(ask(net)) } else { None }
    }

    fn choose(self, mode: Mode) {
        self.mode.set(mode);
        self.pending.set(None);
    }

    fn select(self, nodes: Vec<Element>) {
        self.selection.set(if nodes.is_empty() {
            Selection::Nothing
        } else {
            Selection::Nodes(nodes)
        });
    }

    fn snapped(self, at: Point) -> Point {
        snapped(at, self.snaps.get())
    }

    fn centre(self, element: Element) -> Option<Point> {
        let diagram = self.saved.get();
        Some(diagram.nodes[node_of(&diagram, element)?].at)
    }

    fn highlights(self) -> Highlights {
        let (diagram, selection) = (self.saved.get(), self.selection.get());
        let marked =
            |compiled: Arc<Compiled>| Highlights::of_goals(&compiled.scenario, &compiled.net);
        let mut highlights = self.app.compiled.get().map(marked).unwrap_or_default();
        let source = self.pending.get().and_then(|pending| match pending {
            Pending::Arc { from, .. } => Some(from),
            _ => None,
        });
        for element in selection.nodes().iter().copied().chain(source) {
            match element {
                Element::Place(index) => highlights.places.push(index.into()),
                Element::Transition(index) => highlights.transitions.push(index.into()),
            }
        }
        if let Selection::Arc(arc) = selection {
            highlights.edge = diagram.edges.position(|edge| arc_of(&diagram, edge) == Some(arc));
        }
        highlights.guide = self.pending.get().and_then(|pending| match pending {
            Pending::Arc { from, to } => Some(Guide::Arrow(self.centre(from)?, to)),
            Pending::Frame(from, to) => Some(Guide::Frame(Rect::spanning([from, to]))),
            Pending::Move { .. } => None,
        });
        highlights.grid = self.snaps.get().then_some(GRID);
        highlights
    }
}

/// The canvas of a drawn net, with the form for what is selected on it.
#[component]
pub fn NetEditor(
    editor: Editor,
    marking: Memo<Arc<Marking>>,
    label: Signal<String>,
) -> impl IntoView {
    let (app, viewport) = (editor.app, editor.viewport);
    let highlights = Signal::derive(move || {
        let mut highlights = editor.highlights();
        if let Some(compiled) = app.compiled.get() {
            highlights.places.extend(super::pointing::lit_places(&compiled.net, app.pointed.get()));
        }
        highlights
    });
    let on_gesture = Callback::new(move |gesture| editor.on_gesture(gesture));
    editor.follow_size();
    let on_key = Callback::new(move |event| editor.on_key(&event));
    view! {
        <div class="picture" class:drawing=move || editor.mode.get() != Mode::Select>
            <NetView viewport marking highlights all_links=true label on_gesture on_key />
            <p class="prompt" aria-live="polite">{move || editor.prompt()}</p>
        </div>
        <Inspector editor />
    }
}

fn snapped(at: Point, snaps: bool) -> Point {
    let step = if snaps { GRID } else { 1.0 };
    point((at.x / step).round(), (at.y / step).round()) * step
}

fn node_of(diagram: &Diagram, element: Element) -> Option<NodeId> {
    match element {
        Element::Place(index) => *diagram.node_of_place.get(index)?,
        Element::Transition(index) => *diagram.node_of_transition.get(index)?,
    }
}

fn element_of(node: &Node) -> Option<Element> {
    let place = node.places.first().map(|place| Element::Place(place.index()));
    place.or(node.transitions.first().map(|transition| Element::Transition(transition.index())))
}

fn arc_of(diagram: &Diagram, edge: &Edge) -> Option<DrawnArc> {
    let [from, to] = [edge.from, edge.to].map(|node| element_of(&diagram.nodes[node]));
    DrawnArc::between(from?, to?, edge.is_inhibitor)
}
