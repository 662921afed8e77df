//! What the mouse and fingers do in the editor.

use leptos::prelude::*;

use super::{Editor, Mode, Pending, Selection, arc_of, element_of};
use crate::formats::sketch::Element;
use crate::net::layout::Rect;
use crate::scenario::Point;
use crate::ui::browser::finish_typing;
use crate::ui::stage::gestures::Gesture;
use crate::ui::stage::net_view::REACH;
use crate::ui::state::Pointed;

impl Editor {
    pub(super) fn on_gesture(self, gesture: Gesture) {
        let camera = self.viewport.camera();
        match (gesture, self.pending.get()) {
            (Gesture::Press { at, adds }, _) => self.press(at, adds),
            (Gesture::Release { at, is_click }, _) => self.release(at, is_click),
            (Gesture::Drag { by: step, .. }, Some(Pending::Move { grip, by })) => {
                self.pending
                    .set(Some(Pending::Move { grip, by: by + step * camera.scale.recip() }));
            }
            (Gesture::Drag { to, .. }, Some(Pending::Frame(from, _))) => {
                self.pending.set(Some(Pending::Frame(from, camera.in_diagram(to))));
            }
            (Gesture::Drag { to, .. } | Gesture::Hover(to), Some(Pending::Arc { from, .. })) => {
                self.pending.set(Some(Pending::Arc { from, to: camera.in_diagram(to) }));
            }
            (Gesture::Hover(at), _) => self.point_at(self.element_at(at)),
            (Gesture::Leave, _) => self.point_at(None),
            (Gesture::Cancel, _) => self.pending.set(None),
            (Gesture::DoubleClick, _) if self.mode.get() == Mode::Select => self.focus_form(),
            _ => self.viewport.navigate(gesture),
        }
    }

    fn element_at(self, at: Point) -> Option<Element> {
        element_of(&self.viewport.diagram.get().nodes[self.viewport.node_at(at)?])
    }

    fn point_at(self, element: Option<Element>) {
        let pointed = match element {
            Some(Element::Place(index)) => Some(Pointed::Place(index.into())),
            _ => None,
        };
        if pointed != self.app.pointed.get() {
            self.app.pointed.set(pointed);
        }
    }

    fn press(self, at: Point, adds: bool) {
        let here = self.viewport.camera().in_diagram(at);
        let draws_arcs = matches!(self.mode.get(), Mode::Arc | Mode::Inhibitor);
        let mut selected = self.selection.read().nodes().to_vec();
        let pressed = self.element_at(at);
        // The field goes with the selection, before the browser would report its change.
        finish_typing();
        match pressed {
            _ if matches!(self.pending.get(), Some(Pending::Arc { .. })) => {}
            Some(from) if draws_arcs => self.pending.set(Some(Pending::Arc { from, to: here })),
            Some(element) if adds && selected.contains(&element) => {
                selected.retain(|&other| other != element);
                self.select(selected);
            }
            Some(element) => {
                self.viewport.hold();
                if !selected.contains(&element) {
                    selected.retain(|_| adds);
                    selected.push(element);
                    self.select(selected);
                }
                let grip = self.centre(element).unwrap_or(here);
                self.pending.set(Some(Pending::Move { grip, by: Point::default() }));
            }
            None if adds => self.pending.set(Some(Pending::Frame(here, here))),
            None => {}
        }
    }

    fn release(self, at: Point, is_click: bool) {
        let here = self.viewport.camera().in_diagram(at);
        let (pending, target) = (self.pending.get(), self.element_at(at));
        self.pending.set(None);
        match (pending, target, self.mode.get()) {
            (Some(Pending::Move { grip, by }), ..) if !is_click => {
                self.move_by(self.snapped(grip + by) - grip);
            }
            // A click on the first node waits for a click on the second.
            (Some(Pending::Arc { from, .. }), Some(to), _) if from == to && is_click => {
                self.pending.set(pending);
            }
            (Some(Pending::Arc { from, .. }), Some(to), _) => self.connect(from, to),
            (Some(Pending::Arc { from, .. }), None, mode) if !is_click => {
                self.reshape(|sketch| {
                    let to = sketch.add_opposite(from, self.snapped(here));
                    sketch.connect(from, to, mode == Mode::Inhibitor);
                });
            }
            (Some(Pending::Frame(from, to)), ..) => self.select_within(Rect::spanning([from, to])),
            (None, None, mode @ (Mode::Place | Mode::Transition)) if is_click => {
                self.add(mode, here)
            }
            (None, None, _) if is_click => self.select_arc_near(here),
            _ => {}
        }
    }

    fn select_within(self, frame: Rect) {
        let diagram = self.saved.get();
        let inside = diagram.nodes.iter().filter(|node| frame.contains(node.at));
        self.select(inside.filter_map(element_of).collect());
    }

    fn select_arc_near(self, at: Point) {
        let diagram = self.saved.get();
        let edge = diagram.edge_near(at, REACH / self.viewport.camera().scale);
        let arc = edge.and_then(|edge| arc_of(&diagram, &diagram.edges[edge]));
        self.selection.set(arc.map(Selection::Arc).unwrap_or_default());
    }
}
