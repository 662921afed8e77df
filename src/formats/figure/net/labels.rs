//! Places labels where they cover no node and no other label. One that fits nowhere is cut
//! short, and then left out.

use super::{NetFigure, OVERVIEW};
use crate::formats::figure::{Layer, Scene, Shape, Style, Text};
use crate::net::layout::{Occupancy, Rect, point};
use crate::net::view::{Curve, Edge, Form, Node};
use crate::scenario::Point;
use crate::time::Decimal;

/// Below this scale only rows and shared places are named.
const SMALLEST_LABELLED: f64 = 0.3;
/// With more edges than this on the screen, labels stop dodging them.
const MOST_EDGES_DODGED: usize = 400;

const ABOVE: Point = point(0.0, -1.0);
const BELOW: Point = point(0.0, 1.0);
const LEFT: Point = point(-1.0, 0.0);
const RIGHT: Point = point(1.0, 0.0);

/// What is on the screen already.
struct Space {
    screen: Rect,
    solid: Occupancy,
    lines: Occupancy,
}

impl NetFigure<'_> {
    pub(super) fn draw_labels(&self, scene: &mut Scene, nodes: &[&Node], edges: &[&Edge]) {
        let is_detailed = self.camera.scale >= SMALLEST_LABELLED;
        let is_landmark = |node: &Node| node.is_heading || node.part.is_shared();
        let mut named: Vec<&Node> = nodes.to_vec();
        named.retain(|node| !node.label.is_empty() || !node.note.is_empty());
        named.retain(|node| is_detailed || is_landmark(node));
        named.sort_by_key(|node| (!is_landmark(node), !node.is_busy, node.form != Form::Place));
        let mut space =
            self.space(if self.camera.scale < OVERVIEW { &named } else { nodes }, edges);
        for node in named {
            if node.form != Form::Box || !self.label_inside(scene, node) {
                self.label_beside(scene, node, &mut space);
            }
        }
        for edge in edges.iter().filter(|edge| is_detailed && edge.weight != Decimal::ONE) {
            self.label_weight(scene, edge, &mut space);
        }
    }

    fn space(&self, nodes: &[&Node], edges: &[&Edge]) -> Space {
        let screen = Rect { min: Point::default(), max: self.size };
        let mut space = Space { screen, solid: Occupancy::default(), lines: Occupancy::default() };
        for node in nodes {
            space.solid.occupy(self.camera.rect_on_screen(node.rect()).grown(-0.5));
        }
        for edge in edges.iter().filter(|edge| edges.len() <= MOST_EDGES_DODGED && !edge.is_link) {
            for at in Curve(edge.curve.0.map(|at| self.camera.on_screen(at))).samples(9.0) {
                space.lines.occupy(Rect::spanning([at]).grown(0.5));
            }
        }
        space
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
        let (theme, rect) = (self.theme, self.camera.rect_on_screen(node.rect()));
        let (sides, colour) = match node.form {
            _ if node.is_heading => ([LEFT, ABOVE, BELOW, RIGHT], theme.ink),
            _ if node.part.is_shared() => ([BELOW, RIGHT, LEFT, ABOVE], theme.ink),
            Form::Transition => ([BELOW, ABOVE, RIGHT, LEFT], theme.muted),
            _ if node.is_busy || node.colour.is_none() => ([ABOVE, BELOW, RIGHT, LEFT], theme.ink),
            _ => ([ABOVE, BELOW, RIGHT, LEFT], theme.muted),
        };
        let both = [node.label.as_str(), &node.note].join(if node.is_busy { " · " } else { " " });
        let wordings = [both.trim_matches([' ', '·']), &node.label];
        let wordings = if node.note.is_empty() { &wordings[1..] } else { &wordings[..] };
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
            if self.put(scene, text, &spots[..tried], space) {
                return;
            }
        }
    }

    fn label_weight(&self, scene: &mut Scene, edge: &Edge, space: &mut Space) {
        let [before, middle, after] =
            [0.45, 0.5, 0.55].map(|t| self.camera.on_screen(edge.curve.at(t)));
        let size = self.camera.label_size() - 1.0;
        let text = Text::new(edge.weight.to_string(), middle, size, self.theme.ink);
        let aside = (after - before).direction().turned();
        let aside = point(aside.x * (text.extent().x / 2.0 + 4.0), aside.y * (size / 2.0 + 4.0));
        self.put(scene, text, &[middle + aside, middle - aside], space);
    }

    /// Takes the first free spot, and one that no arc crosses if there is any.
    fn put(&self, scene: &mut Scene, text: Text, spots: &[Point], space: &mut Space) -> bool {
        let extent = text.extent() + point(4.0, 0.0);
        let rects = spots.iter().map(|&spot| Rect::around(spot, extent));
        let mut free = rects.filter(|&rect| {
            let is_on_screen = space.screen.contains(rect.min) && space.screen.contains(rect.max);
            is_on_screen && space.solid.is_free(rect)
        });
        let uncrossed = free.clone().find(|&rect| space.lines.is_free(rect));
        let Some(rect) = uncrossed.or_else(|| free.next()) else { return false };
        space.solid.occupy(rect);
        scene.add(Layer::Plates, Style::fill(self.theme.paper), Shape::Rect(rect.grown(-0.5)));
        scene.texts.push(text.at(rect.centre()));
        true
    }
}
