//! The room that is left for labels. It knows nothing of panning, so no label moves with that.

use super::{Camera, NetFigure};
use crate::formats::figure::{Colour, Layer, Scene, Shape, Style, Text};
use crate::net::layout::{Occupancy, Rect, point};
use crate::net::view::{Curve, Edge, Node};
use crate::scenario::Point;

/// With more edges than this, labels stop dodging them.
const MOST_EDGES_DODGED: usize = 400;
/// How many lines away from its owner a label may look for room, in a file.
const FARTHEST: u8 = 6;

pub struct Space {
    /// Has the diagram's origin at its own.
    pub camera: Camera,
    /// Where that origin really is.
    origin: Point,
    screen: Rect,
    /// Labels stay within this.
    frame: Rect,
    /// Below everything.
    foot: f64,
    solid: Occupancy,
    lines: Occupancy,
    paper: Colour,
}

impl Space {
    pub fn new(figure: &NetFigure, nodes: &[&Node], edges: &[&Edge]) -> Self {
        let camera = Camera { origin: Point::default(), ..figure.camera };
        let around = camera.with_margins(figure.diagram);
        let (frame, screen) = match figure.is_complete {
            true => (Rect::ALL, Rect::ALL),
            false => (
                Rect::covering([around, Rect::around(around.centre(), figure.size)]),
                Rect { min: Point::default(), max: figure.size },
            ),
        };
        let (mut solid, mut lines) = (Occupancy::default(), Occupancy::default());
        nodes.iter().for_each(|node| solid.occupy(camera.rect_on_screen(node.rect()).grown(-0.5)));
        let flows: Vec<_> = edges.iter().filter(|edge| !edge.is_link).collect();
        for edge in flows.iter().filter(|_| flows.len() <= MOST_EDGES_DODGED) {
            for at in Curve(edge.curve.0.map(|at| camera.on_screen(at))).samples(9.0) {
                lines.occupy(Rect::spanning([at]).grown(0.5));
            }
        }
        let (origin, paper) = (figure.camera.origin, figure.theme.paper);
        Self { camera, origin, screen, frame, foot: around.max.y, solid, lines, paper }
    }

    /// Takes the first free spot, and one that no arc crosses if there is any.
    pub fn put(&mut self, scene: &mut Scene, text: &Text, spots: &[Point]) -> Option<Rect> {
        let extent = text.extent() + point(4.0, 0.0);
        let rects = spots.iter().map(|&spot| Rect::around(spot, extent));
        let mut free = rects.filter(|&rect| {
            self.frame.contains(rect.min)
                && self.frame.contains(rect.max)
                && self.solid.is_free(rect)
        });
        let uncrossed = free.clone().find(|&rect| self.lines.is_free(rect));
        let rect = uncrossed.or_else(|| free.next())?;
        self.write(scene, text, rect);
        Some(rect)
    }

    /// As near its owner as there is room, with a line that leads to it.
    pub fn put_apart(&mut self, scene: &mut Scene, text: &Text, owner: Point) {
        let step = text.extent() * 0.5 + point(12.0, 12.0);
        let spots = (1..=FARTHEST).flat_map(|far| {
            let turns =
                (0..8).map(|turn| Shape::sweep_end(Point::default(), 1.0, f64::from(turn) / 8.0));
            turns.map(move |way| owner + point(way.x * step.x, way.y * step.y) * f64::from(far))
        });
        let rect = self.put(scene, text, &spots.collect::<Vec<_>>()).unwrap_or_else(|| {
            self.foot += text.size + 2.0;
            let last = point(owner.x, self.foot + step.y * f64::from(FARTHEST + 1));
            let rect = Rect::around(last, text.extent());
            self.write(scene, text, rect);
            rect
        });
        let leader = Shape::Line(self.origin + owner, self.origin + rect.centre());
        scene.add(Layer::Ground, Style::stroke(text.colour, 0.5), leader);
    }

    fn write(&mut self, scene: &mut Scene, text: &Text, rect: Rect) {
        self.solid.occupy(rect);
        let rect = Rect { min: self.origin + rect.min, max: self.origin + rect.max };
        if rect.overlaps(self.screen) {
            scene.add(Layer::Plates, Style::fill(self.paper), Shape::Rect(rect.grown(-0.5)));
            scene.texts.push(text.clone().at(rect.centre()));
        }
    }
}
