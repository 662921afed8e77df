//! Keeps the selection on its nodes, and in sight, while the text and the pane change around it.

use std::sync::Arc;

use leptos::prelude::*;

use super::{Editor, Selection};
use crate::formats::sketch::{DrawnArc, Element};
use crate::net::layout::{PLACE_SIZE, Rect};
use crate::scenario::{DrawnNet, Model, Point};
use crate::ui::state::Compiled;

impl Editor {
    /// A selection holds positions, and an undo or the form can give those to other nodes.
    pub(super) fn follow_text(self) {
        Effect::new(move |old: Option<Option<Arc<Compiled>>>| {
            let (old, new) = (old.flatten(), self.app.compiled.get());
            let written = self.written.write_value().take();
            if let (Some(old), Some(new)) = (old, &new)
                && let (Model::Drawn(before), Model::Drawn(now)) =
                    (&old.scenario.model, &new.scenario.model)
                && written.as_ref() != Some(&new.text)
            {
                self.pending.set(None);
                self.carry_selection(before, now);
            }
            new
        });
    }

    fn carry_selection(self, old: &DrawnNet, new: &DrawnNet) {
        let carried = |element: Element| element.carried_over(old, new);
        match self.selection.get_untracked() {
            Selection::Arc(arc) => {
                let ends = [Element::Place(arc.place), Element::Transition(arc.transition)];
                self.selection.set(match ends.map(carried) {
                    [Some(Element::Place(place)), Some(Element::Transition(transition))] => {
                        Selection::Arc(DrawnArc { place, transition, ..arc })
                    }
                    _ => Selection::Nothing,
                });
            }
            nodes => self.select(nodes.nodes().iter().copied().filter_map(carried).collect()),
        }
    }

    /// The pane shrinks when a goal brings a chart. What was in sight then stays so: the whole
    /// net, or else the selected node.
    pub(super) fn follow_size(self) {
        Effect::new(move |old: Option<Point>| {
            let size = self.viewport.surface.size.get();
            untrack(|| {
                let camera = self.viewport.camera();
                let shows = |size, area: Rect| {
                    let window = camera.window(size);
                    window.contains(area.min) && window.contains(area.max)
                };
                let is_lost = |area| old.is_some_and(|old| shows(old, area)) && !shows(size, area);
                let node = self.selection.read().nodes().last().and_then(|&it| self.centre(it));
                if is_lost(self.saved.get().bounds) {
                    self.viewport.fit();
                } else if let Some(at) = node.filter(|&at| is_lost(Rect::around(at, PLACE_SIZE))) {
                    self.viewport.reveal(at);
                }
            });
            size
        });
    }
}
