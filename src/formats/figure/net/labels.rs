//! Places labels where they cover no node and no other label. On a screen, one that fits nowhere
//! is cut short, and then left out.

use rustc_hash::FxHashSet;

use super::space::Space;
use super::{NetFigure, OVERVIEW};
use crate::formats::figure::{Scene, Text};
use crate::net::layout::point;
use crate::net::view::{Edge, Form, Node};
use crate::scenario::Point;
use crate::time::Decimal;

/// Below this scale only rows and shared places are named.
const SMALLEST_LABELLED: f64 = 0.3;
const CROWD: usize = 300;

const ABOVE: Point = point(0.0, -1.0);
const BELOW: Point = point(0.0, 1.0);
const LEFT: Point = point(-1.0, 0.0);
const RIGHT: Point = point(1.0, 0.0);

impl NetFigure<'_> {
    pub(super) fn draw_labels(&self, scene: &mut Scene, edges: &[&Edge]) {
        let heeded = self.heeded();
        let nodes = self.diagram.nodes.iter().filter(|node| node.rect().overlaps(heeded));
        let nodes: Vec<&Node> = nodes.collect();
        let is_detailed = self.camera.scale >= SMALLEST_LABELLED;
        let is_landmark = |node: &Node| node.is_heading || node.part.is_shared();
        let mut named: Vec<&Node> = nodes.clone();
        named.retain(|node| !node.label.is_empty() || !node.note.is_empty());
        named.retain(|node| is_detailed || is_landmark(node));
        named.sort_by_key(|node| (!is_landmark(node), !node.is_busy, node.form != Form::Place));
        let solid = if self.camera.scale < OVERVIEW { &named } else { &nodes };
        let mut space = Space::new(self, solid, edges);
        // In a crowd most labels find no room, and trying them all would hold up each frame.
        let (is_crowd, mut tried) = (!is_detailed && named.len() > CROWD, FxHashSet::default());
        for node in named {
            let at = space.camera.on_screen(node.at);
            if is_crowd && !tried.insert(((at.x / 60.0) as i32, (at.y / 14.0) as i32)) {
                continue;
            }
            if node.form != Form::Box || !self.label_inside(scene, node) {
                self.label_beside(scene, node, &mut space);
            }
        }
        for edge in edges.iter().filter(|edge| is_detailed && edge.weight != Decimal::ONE) {
            self.label_weight(scene, edge, &mut space);
        }
    }

    fn label_inside(&self, scene: &mut Scene, node: &Node) -> bool {
        let (rect, theme) = (self.camera.rect_on_screen(node.rect()), self.theme);
        let (room, centre) = (rect.size(), rect.centre());
        let fitted = |text: Text| {
            let size = (text.size * ((room.x - 3.0) / text.extent().x).min(1.0)).floor();
            (size >= 9.0 && size < room.y).then_some(Text { size, ..text })
        };
        let size = self.camera.label_size();
        let Some(label) = fitted(Text::new(&node.label, centre, size, theme.ink).bold(true)) else {
            return false;
        };
        let note = fitted(Text::new(&node.note, centre, size * 0.85, theme.muted));
        match note.filter(|note| !note.text.is_empty() && note.size + label.size < room.y - 1.0) {
            Some(note) => {
                let (up, down) = (point(0.0, note.size * 0.52), point(0.0, label.size * 0.52));
                scene.texts.extend([label.at(centre - up), note.at(centre + down)]);
            }
            None => scene.texts.push(label),
        }
        true
    }

    fn label_beside(&self, scene: &mut Scene, node: &Node, space: &mut Space) {
        let (theme, rect) = (self.theme, space.camera.rect_on_screen(node.rect()));
        let (sides, colour) = match node.form {
            _ if node.is_heading => ([LEFT, ABOVE, BELOW, RIGHT], theme.ink),
            _ if node.part.is_shared() => ([BELOW, RIGHT, LEFT, ABOVE], theme.ink),
            Form::Transition => ([BELOW, ABOVE, RIGHT, LEFT], theme.muted),
            _ if node.is_busy || node.colour.is_none() => ([ABOVE, BELOW, RIGHT, LEFT], theme.ink),
            _ => ([ABOVE, BELOW, RIGHT, LEFT], theme.muted),
        };
        let both = [node.label.as_str(), &node.note].join(if node.is_busy { " · " } else { " " });
        let wordings = [both.trim_matches([' ', '·']), &node.label];
        let wordings = match () {
            () if node.note.is_empty() => &wordings[1..],
            () if self.is_complete => &wordings[..1],
            () => &wordings[..],
        };
        let sizes = [self.camera.label_size(), self.camera.label_size() - 2.0];
        let attempts = wordings.iter().flat_map(|&wording| sizes.map(|size| (wording, size)));
        let attempts = attempts.filter(|(wording, _)| !wording.is_empty());
        // In a stack of steps, a label on another side would seem to belong to the next one.
        let is_in_stack = node.is_busy && node.colour.is_some();
        let usual = attempts.clone().filter(|_| is_in_stack).map(|attempt| (attempt, 1));
        for ((wording, size), tried) in usual.chain(attempts.map(|attempt| (attempt, sides.len())))
        {
            let text = Text::new(wording, rect.centre(), size, colour);
            let text = text.bold(node.is_heading);
            let reach = (rect.size() + text.extent()) * 0.5
                + point(6.0, (3.0 * self.camera.scale).max(1.0));
            let spots = sides.map(|side| rect.centre() + point(side.x * reach.x, side.y * reach.y));
            if space.put(scene, &text, &spots[..tried]).is_some() {
                return;
            }
        }
        self.lacks_room(scene, &Text::new(wordings[0], rect.centre(), sizes[1], colour), space);
    }

    /// The text is at its owner.
    fn lacks_room(&self, scene: &mut Scene, text: &Text, space: &mut Space) {
        scene.crowded += 1;
        if self.is_complete {
            space.put_apart(scene, text, text.centre);
        }
    }

    fn label_weight(&self, scene: &mut Scene, edge: &Edge, space: &mut Space) {
        let size = self.camera.label_size() - 1.0;
        let on_edge = |t: f64| space.camera.on_screen(edge.curve.at(t));
        let text = Text::new(edge.weight.to_string(), on_edge(0.5), size, self.theme.ink);
        let spots = [0.5, 0.35, 0.65].map(|t| {
            let aside = (on_edge(t + 0.05) - on_edge(t - 0.05)).direction().turned();
            let aside =
                point(aside.x * (text.extent().x / 2.0 + 4.0), aside.y * (size / 2.0 + 4.0));
            [on_edge(t) + aside, on_edge(t) - aside]
        });
        if space.put(scene, &text, spots.as_flattened()).is_none() {
            self.lacks_room(scene, &text, space);
        }
    }
}
