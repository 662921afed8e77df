//! What the editor can do to the net, whichever button, key or gesture asks for it.

use leptos::prelude::*;

use super::{Editor, GRID, Mode, Selection};
use crate::formats::sketch::{Element, Sketch, excerpt};
use crate::net::layout::{Rect, point};
use crate::scenario::Point;

impl Editor {
    /// Makes one step of undo, or says why not.
    pub(super) fn edit<T>(self, change: impl FnOnce(&mut Sketch) -> T) -> Option<T> {
        let edited = Sketch::open(&self.app.text.get()).and_then(|mut sketch| {
            let outcome = change(&mut sketch);
            Ok((sketch.finish()?, outcome))
        });
        match edited {
            Ok((text, outcome)) => {
                self.written.set_value(Some(text.clone()));
                self.app.edit(text);
                return Some(outcome);
            }
            Err(_) if self.app.stale.get() => self.app.notify("Mend the error in the text first."),
            Err(error) => self.app.notify(format!("Not changed: {}.", error.message)),
        }
        None
    }

    /// An edit that would change the layout. So first all nodes are fixed where they are seen.
    pub(super) fn reshape<T>(self, change: impl FnOnce(&mut Sketch) -> T) -> Option<T> {
        self.viewport.hold();
        self.edit(|sketch| {
            self.pin(sketch);
            change(sketch)
        })
    }

    fn pin(self, sketch: &mut Sketch) {
        for element in Element::all(sketch.net()) {
            if element.position(sketch.net()).is_none() {
                sketch.put(element, self.centre(element));
            }
        }
    }

    pub(super) fn add(self, mode: Mode, at: Point) {
        let add = if mode == Mode::Place { Sketch::add_place } else { Sketch::add_transition };
        self.select(self.reshape(|sketch| add(sketch, self.snapped(at))).into_iter().collect());
    }

    pub(super) fn move_by(self, shift: Point) {
        self.reshape(|sketch| {
            for &element in self.selection.get().nodes() {
                sketch.put(element, element.position(sketch.net()).map(|at| at + shift));
            }
        });
    }

    pub(super) fn connect(self, from: Element, to: Element) {
        if from != to {
            self.reshape(|sketch| sketch.connect(from, to, self.mode.get() == Mode::Inhibitor));
        }
    }

    pub(super) fn delete(self) {
        match self.selection.get() {
            Selection::Nothing => None,
            Selection::Nodes(nodes) => self.reshape(|sketch| sketch.delete(&nodes)),
            Selection::Arc(arc) => self.reshape(|sketch| sketch.weigh(arc, Default::default())),
        };
        self.selection.set(Selection::Nothing);
    }

    pub(super) fn copy(self) {
        if let Ok(mut sketch) = Sketch::open(&self.app.text.get()) {
            self.pin(&mut sketch);
            self.clipboard.set_value(excerpt(sketch.net(), self.selection.read().nodes()));
        }
    }

    /// The copy goes below the original, and the next one below that.
    pub(super) fn paste(self) {
        let piece = self.clipboard.get_value();
        let extent = Rect::spanning(Element::all(&piece).filter_map(|node| node.position(&piece)));
        let offset = self.snapped(point(0.0, extent.size().y + 4.0 * GRID));
        if let Some(pasted) = self.reshape(|sketch| sketch.paste(&piece, offset)) {
            pasted
                .last()
                .and_then(|&last| self.centre(last))
                .inspect(|&at| self.viewport.reveal(at));
            self.select(pasted);
            self.copy();
        }
    }

    pub(super) fn duplicate(self) {
        self.copy();
        self.paste();
    }

    pub(super) fn lay_out(self) {
        self.edit(|sketch| Element::all(sketch.net()).for_each(|node| sketch.put(node, None)));
        self.viewport.fit();
    }
}
