//! What the keyboard does in the editor. It can do all that the mouse can.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{Editor, GRID, Mode, Pending, Selection, arc_of};
use crate::formats::sketch::Element;
use crate::net::layout::point;
use crate::ui::stage::gestures::arrow;

impl Editor {
    /// Says whether the key was of use.
    pub(super) fn on_key(self, event: &KeyboardEvent) -> bool {
        let has_nodes = !self.selection.read().nodes().is_empty();
        let key = event.key();
        match (event.ctrl_key() || event.meta_key(), key.to_lowercase().as_str()) {
            _ if event.alt_key() => return false,
            (true, "a") => self.select(self.with_net(Element::all).into_iter().flatten().collect()),
            (true, "c") if has_nodes => self.copy(),
            (true, "x") if has_nodes => {
                self.copy();
                self.delete();
            }
            (true, "v") if Element::all(&self.clipboard.read_value()).next().is_some() => {
                self.paste()
            }
            (true, "d") if has_nodes => self.duplicate(),
            (true, _) => return false,
            (_, "p") => self.add_beside(Mode::Place),
            (_, "t") => self.add_beside(Mode::Transition),
            (_, "a") => self.begin_or_end_arc(Mode::Arc),
            (_, "i") => self.begin_or_end_arc(Mode::Inhibitor),
            (_, "n") => self.select_next(event.shift_key()),
            (_, "delete" | "backspace") => self.delete(),
            (_, "enter") if self.pending.get().is_some() => self.begin_or_end_arc(self.mode.get()),
            (_, "enter" | "f2") => self.focus_form(),
            (_, "escape") => {
                self.choose(Mode::Select);
                self.selection.set(Selection::Nothing);
            }
            _ => match arrow(&key).filter(|_| has_nodes) {
                Some(way) => self.move_by(way * if self.snaps.get() { GRID } else { 4.0 }),
                None => return false,
            },
        }
        true
    }

    /// At the first free spot to the right of the selection, or of the middle.
    fn add_beside(self, mode: Mode) {
        let viewport = self.viewport;
        let selected = self.selection.read().nodes().last().and_then(|&node| self.centre(node));
        let middle = viewport.camera().in_diagram(viewport.surface.size.get() * 0.5);
        let (mut at, diagram) = (selected.unwrap_or(middle), self.saved.get());
        for _ in 0..100 {
            if diagram.node_near(at, 2.0 * GRID).is_some() {
                at = at + point(4.0 * GRID, 0.0);
            }
        }
        self.add(mode, at);
        viewport.reveal(at);
    }

    fn begin_or_end_arc(self, mode: Mode) {
        let selected = self.selection.read().nodes().last().copied();
        if let (Some(Pending::Arc { from, .. }), Some(to)) = (self.pending.get(), selected) {
            self.connect(from, to);
            return self.choose(Mode::Select);
        }
        self.choose(mode);
        self.pending
            .set(selected.and_then(|from| Some(Pending::Arc { from, to: self.centre(from)? })));
    }

    /// Goes round the places, the transitions and then the arcs.
    fn select_next(self, backwards: bool) {
        let (diagram, pending) = (self.saved.get(), self.pending.get());
        let nodes = self.with_net(Element::all).into_iter().flatten();
        let arcs = diagram.edges.iter().filter(|_| pending.is_none());
        let arcs = arcs.filter_map(|edge| arc_of(&diagram, edge)).map(Selection::Arc);
        let mut all: Vec<_> = nodes.map(|node| Selection::Nodes(vec![node])).chain(arcs).collect();
        if backwards {
            all.reverse();
        }
        let current = all.iter().position(|other| *other == *self.selection.read());
        let Some(next) = current.and_then(|at| all.get(at + 1)).or(all.first()) else { return };
        if let Some(at) = next.nodes().first().and_then(|&node| self.centre(node)) {
            self.viewport.reveal(at);
            if let Some(Pending::Arc { from, .. }) = pending {
                self.pending.set(Some(Pending::Arc { from, to: at }));
            }
        }
        self.selection.set(next.clone());
    }
}
