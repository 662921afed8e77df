//! A diagram on a canvas, with pan and zoom. The caller says what is marked and what is lit.

use std::sync::Arc;

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::derived;
use super::gestures::{Gesture, GestureCanvas};
use super::paint::paint;
use super::surface::Surface;
use crate::formats::figure::{Camera, Highlights, NetFigure};
use crate::net::layout::{Rect, point};
use crate::net::view::{Diagram, Marking, NodeId, View};
use crate::scenario::Point;
use crate::ui::state::Picture;

/// How far from a node the pointer may be, in pixels.
pub const REACH: f64 = 8.0;

/// A diagram, and how it is being looked at.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub diagram: Signal<Arc<Diagram>>,
    pub surface: Surface,
    /// `None` keeps all of the diagram in sight.
    chosen: RwSignal<Option<Camera>>,
    fitting: Memo<Camera>,
}

impl Viewport {
    pub fn new(diagram: Signal<Arc<Diagram>>) -> Self {
        Self::on(Surface::new(), diagram)
    }

    /// Of a picture's net, laid out to fill the room that it gets.
    pub fn of(picture: Signal<Option<Arc<Picture>>>, view: Signal<View>) -> Self {
        let surface = Surface::new();
        let shape = Memo::new(move |_| Camera::shape_for(surface.size.get()));
        let diagram = derived(move || {
            let Some(picture) = picture.get() else { return Arc::default() };
            // A drawn net must keep still while the panes around it change.
            let shape = picture.scenario.plant().and_then(|_| shape.get());
            Arc::new(Diagram::new(&picture.scenario, &picture.net, &view.get().shaped(shape)))
        });
        Self::on(surface, diagram.into())
    }

    pub fn on(surface: Surface, diagram: Signal<Arc<Diagram>>) -> Self {
        let fitting = Memo::new(move |_| Camera::fitting(&diagram.get(), surface.size.get()));
        Self { diagram, surface, chosen: RwSignal::new(None), fitting }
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
) -> impl IntoView {
    let surface = viewport.surface;
    Effect::new(move || {
        let (diagram, camera, size) =
            (viewport.diagram.get(), viewport.camera(), surface.size.get());
        let (marking, highlights, all_links) = (marking.get(), highlights.get(), all_links.get());
        surface.draw(move |_, context, theme| {
            let (diagram, marking, highlights) = (&*diagram, &*marking, &highlights);
            let figure = NetFigure { diagram, marking, highlights, all_links, camera, size, theme };
            paint(context, &figure.scene());
        });
    });
    view! { <GestureCanvas surface label on_gesture on_key /> }
}
