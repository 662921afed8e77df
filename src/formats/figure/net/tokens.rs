//! Draws tokens: dots or a number in a place, a ring for a delay that runs, and dots on arcs.

use std::collections::BTreeMap;

use super::{NetFigure, OVERVIEW};
use crate::formats::figure::{Colour, Layer, Scene, Shape, Style, Text};
use crate::net::layout::{Rect, point};
use crate::net::view::{EdgeId, Form, Node, NodeId, Travelling};
use crate::scenario::Point;
use crate::time::Decimal;

const TOKEN_RADIUS: f64 = 7.5;

/// All that one node holds.
#[derive(Clone, Copy, Default)]
struct Content {
    tokens: i64,
    /// That of the token which will be usable first.
    progress: Option<f64>,
}

impl NetFigure<'_> {
    pub(super) fn draw_tokens(&self, scene: &mut Scene) {
        let mut contents: BTreeMap<NodeId, Content> = BTreeMap::new();
        for held in &self.marking.held {
            for node in self.diagram.nodes_of(held.place) {
                let content = contents.entry(node).or_default();
                content.tokens += i64::from(held.tokens);
                content.progress =
                    content.progress.into_iter().chain(held.progress).reduce(f64::max);
            }
        }
        let window = self.window();
        for (node, content) in contents {
            let node = &self.diagram.nodes[node];
            match node.form {
                _ if !node.rect().overlaps(window) => {}
                Form::Box if self.camera.scale >= OVERVIEW => self.fill_box(scene, node, content),
                _ => self.fill_place(scene, node, content),
            }
        }
        self.marking.travelling.iter().for_each(|token| self.draw_travelling(scene, token));
    }

    fn token_colour(&self, node: &Node) -> Colour {
        self.colour(node).unwrap_or(self.theme.ink)
    }

    fn dot(&self, scene: &mut Scene, at: Point, radius: f64, colour: Colour) {
        scene.add(Layer::Top, Style::fill(colour), Shape::Circle(at, radius.max(2.0)));
    }

    fn fill_place(&self, scene: &mut Scene, node: &Node, content: Content) {
        let (at, scale) = (self.camera.on_screen(node.at), self.camera.scale);
        let (colour, radius) = (self.token_colour(node), node.size.y * scale / 2.0);
        let is_plain = node.per_token == Decimal::ONE;
        let amount = node.per_token.times(content.tokens);
        let number = self.number_within(radius, amount).map(|(words, size)| {
            Text::new(words, at, size, colour.towards(self.theme.ink, 0.35)).bold(true)
        });
        match (content.tokens, number) {
            (1, _) if is_plain => {
                self.dot(scene, at, (TOKEN_RADIUS * scale).max(radius * 0.45), colour)
            }
            (dots @ 2..=4, _) if is_plain && radius >= 9.0 => {
                for dot in 0..dots {
                    let turn = (dot as f64 + 0.5) / dots as f64;
                    self.dot(
                        scene,
                        Shape::sweep_end(at, radius * 0.43, turn),
                        radius * 0.26,
                        colour,
                    );
                }
            }
            (_, Some(number)) => scene.texts.push(number),
            // A full place is more tokens than there is room to count.
            (_, None) => {
                let pile = Style::fill(self.theme.tint(colour, 0.45)).outlined(colour, 1.0);
                scene.add(Layer::Top, pile, Shape::Circle(at, radius.max(2.0)));
            }
        }
        if let Some(progress) = content.progress.filter(|_| scale >= OVERVIEW) {
            let ring = self.colour(node).unwrap_or(self.theme.accent);
            let style = Style::stroke(ring, (5.0 * scale).max(3.0));
            scene.add(Layer::Marks, style, Shape::Sweep(at, radius, progress));
        }
    }

    /// The words and their size: every digit if that can be read, and else "200k".
    fn number_within(&self, radius: f64, amount: Decimal) -> Option<(String, f64)> {
        let sized = |words: String| {
            let size = (radius * 1.25).min(radius * 3.2 / words.chars().count() as f64);
            if self.is_complete {
                Some((words, size.max(7.0)))
            } else {
                (size >= 7.0).then_some((words, size))
            }
        };
        sized(amount.to_string()).or_else(|| sized(abbreviated(amount.to_f64())))
    }

    /// A box has its label inside, so its token sits on its corner and its progress at its foot.
    fn fill_box(&self, scene: &mut Scene, node: &Node, content: Content) {
        let (rect, colour) = (self.camera.rect_on_screen(node.rect()), self.token_colour(node));
        let (corner, radius) = (point(rect.max.x, rect.min.y), (10.0 * self.camera.scale).max(7.0));
        match self.number_within(radius, Decimal::whole(content.tokens)) {
            Some((words, size)) if content.tokens > 1 => {
                self.dot(scene, corner, radius, colour);
                scene.texts.push(Text::new(words, corner, size, colour.contrast()).bold(true));
            }
            _ => self.dot(scene, corner, 6.0 * self.camera.scale, colour),
        }
        if let Some(progress) = content.progress {
            let top = rect.max.y - (4.0 * self.camera.scale).max(3.0);
            let done =
                Rect::new(rect.min.x, top, rect.min.x + rect.size().x * progress, rect.max.y);
            scene.add(Layer::Marks, Style::fill(colour), Shape::Rect(done));
        }
    }

    /// `None` where the view hides the arc.
    pub(super) fn way_of(&self, token: &Travelling) -> Option<EdgeId> {
        let place = self.diagram.node_of_place[token.place]?;
        let transition = self.diagram.node_of_transition[token.transition]?;
        let ends = if token.is_input { (place, transition) } else { (transition, place) };
        self.diagram.nodes[transition].edges.iter().copied().find(|&edge| {
            let edge = &self.diagram.edges[edge];
            (edge.from, edge.to) == ends && !edge.is_inhibitor
        })
    }

    fn draw_travelling(&self, scene: &mut Scene, token: &Travelling) {
        let Some(way) = self.way_of(token) else { return };
        let (nodes, edge) = (&self.diagram.nodes, &self.diagram.edges[way]);
        if edge.is_link && self.camera.scale < OVERVIEW {
            return;
        }
        let (from, to) = (&nodes[edge.from], &nodes[edge.to]);
        let (place, transition) = if token.is_input { (from, to) } else { (to, from) };
        // The arc stops at the outlines, but the token goes from centre to centre.
        let mut way = edge.curve;
        (way.0[0], way.0[3]) = (from.at, to.at);
        let at = self.camera.on_screen(way.at(token.progress));
        self.dot(scene, at, TOKEN_RADIUS * self.camera.scale, self.token_colour(place));
        if transition.form == Form::Transition {
            let flash = self.outline(transition, 1.5 * self.camera.scale);
            scene.add(Layer::Overlay, Style::fill(self.theme.accent), flash);
        }
    }
}

/// "200k", "1.2M".
fn abbreviated(amount: f64) -> String {
    let prefixes = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, prefix) = prefixes.into_iter().find(|it| amount >= it.0).unwrap_or((1.0, ""));
    let marks = if amount < 10.0 * unit { 10.0 } else { 1.0 };
    format!("{}{prefix}", (amount / unit * marks).round() / marks)
}
