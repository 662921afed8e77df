//! A diagram on a canvas, with pan and zoom. The caller says what is marked and what is lit.

use std::sync::Arc;

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::diagram::diagram_of;
use super::gestures::{Gesture, GestureCanvas};
use super::net_tip::describe;
use super::on_screen::ShownNet;
use super::paint::paint;
use super::surface::Surface;
use super::tools::{Tip, Tooltip};
use crate::formats::figure::{Camera, Highlights, NetFigure};
use crate::net::layout::{Rect, point};
use crate::net::view::{Diagram, Marking, NodeId, View};
use crate::scenario::Point;
use crate::ui::state::Compiled;

/// How far from a node the pointer may be, in pixels.
pub const REACH: f64 = 8.0;

/// A diagram, and how it is being looked at.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub diagram: Signal<Arc<Diagram>>,
    pub surface: Surface,
    compiled: Signal<Option<Arc<Compiled>>>,
    view: Signal<View>,
    /// Where the pointer rests.
    pointer: RwSignal<Option<Point>>,
    /// `None` keeps all of the diagram in sight.
    chosen: RwSignal<Option<Camera>>,
    fitting: Memo<Camera>,
}

impl Viewport {
    /// Of a scenario's net, laid out to fill the room that it gets.
    pub fn of(compiled: Signal<Option<Arc<Compiled>>>, view: Signal<View>) -> Self {
        let surface = Surface::new();
        let shaped = Memo::new(move |_| {
            // A drawn net must keep still while the panes around it change.
            let is_plant = compiled.get().is_some_and(|it| it.scenario.plant().is_some());
            view.get().shaped(Camera::shape_for(surface.size.get()).filter(|_| is_plant))
        });
        let diagram = diagram_of(compiled, shaped.into()).into();
        let (pointer, chosen) = Default::default();
        Self {
            diagram,
            surface,
            compiled,
            view,
            pointer,
            chosen,
            fitting: fitting(diagram, surface),
        }
    }

    /// With another diagram of the same net.
    pub fn showing(self, diagram: Signal<Arc<Diagram>>) -> Self {
        Self { diagram, fitting: fitting(diagram, self.surface), ..self }
    }

    pub fn pointed_node(self) -> Option<NodeId> {
        self.node_at(self.pointer.get()?)
    }

    pub fn camera(self) -> Camera {
        self.chosen.get().unwrap_or_else(|| self.fitting.get())
    }

    pub fn fit(self) {
        self.chosen.set(None);
    }

    /// Stops following the diagram, so that nothing moves under the user's hand.
    pub fn hold(self) {
        self.chosen.set(Some(untrack(|| self.camera())));
    }

    /// Brings a point of the diagram into sight.
    pub fn reveal(self, at: Point) {
        let (camera, size) = (self.camera(), self.surface.size.get());
        let (seen, room) =
            (camera.on_screen(at), Rect { min: Point::default(), max: size }.grown(-40.0));
        let inside =
            point(seen.x.max(room.min.x).min(room.max.x), seen.y.max(room.min.y).min(room.max.y));
        self.chosen.set(Some(camera.panned(inside - seen)));
    }

    pub fn node_at(self, at: Point) -> Option<NodeId> {
        let camera = self.camera();
        self.diagram.get().node_near(camera.in_diagram(at), REACH / camera.scale)
    }

    pub fn navigate(self, gesture: Gesture) {
        let camera = untrack(|| self.camera());
        match gesture {
            Gesture::Drag { by, .. } | Gesture::Pan(by) => self.chosen.set(Some(camera.panned(by))),
            Gesture::Zoom { factor, about } => {
                let smallest = self.fitting.get_untracked().scale * 0.4;
                self.chosen.set(Some(camera.zoomed(factor, about, smallest)));
            }
            Gesture::Fit => self.fit(),
            _ => {}
        }
    }
}

fn fitting(diagram: Signal<Arc<Diagram>>, surface: Surface) -> Memo<Camera> {
    Memo::new(move |_| Camera::fitting(&diagram.get(), surface.size.get()))
}

#[component]
pub fn NetView(
    viewport: Viewport,
    #[prop(into)] marking: Signal<Arc<Marking>>,
    #[prop(into)] highlights: Signal<Highlights>,
    #[prop(into)] all_links: Signal<bool>,
    #[prop(into)] label: Signal<String>,
    /// Passes on to `Viewport::navigate` what it has no use for.
    on_gesture: Callback<Gesture>,
    #[prop(optional)] on_key: Option<Callback<KeyboardEvent, bool>>,
    /// A last line for the tooltip.
    #[prop(optional, into)]
    hint: Signal<Option<String>>,
) -> impl IntoView {
    let Viewport { surface, compiled, view, pointer, .. } = viewport;
    ShownNet { compiled, view, marking }.register();
    let on_gesture = Callback::new(move |gesture| {
        match gesture {
            Gesture::Hover(at) | Gesture::Release { at, is_click: true } => pointer.set(Some(at)),
            _ => pointer.set(None),
        }
        on_gesture.run(gesture);
    });
    let tip = Memo::new(move |_| {
        let (node, diagram) = (viewport.pointed_node()?, viewport.diagram.get());
        let mut lines = describe(&*compiled.get()?, &diagram.nodes[node], &marking.get());
        lines.extend(hint.get());
        Some(Tip { at: pointer.get()?, lines })
    });
    let is_awaited = move || {
        let diagram = viewport.diagram.get();
        diagram.nodes.is_empty() && compiled.get().is_some_and(|it| it.is_large())
    };
    Effect::new(move || {
        let (diagram, camera, size) =
            (viewport.diagram.get(), viewport.camera(), surface.size.get());
        let (marking, highlights, all_links) = (marking.get(), highlights.get(), all_links.get());
        surface.draw(move |_, context, theme| {
            let (diagram, marking, highlights) = (&*diagram, &*marking, &highlights);
            let figure = NetFigure {
                diagram,
                marking,
                highlights,
                all_links,
                is_complete: false,
                camera,
                size,
                theme,
            };
            paint(context, &figure.scene());
        });
    });
    view! {
        <GestureCanvas surface label on_gesture on_key />
        <Tooltip surface tip />
        {move || is_awaited().then(|| view! { <p class="empty">"Laying out the net…"</p> })}
    }
}
