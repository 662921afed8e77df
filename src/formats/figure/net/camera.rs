//! Which part of a diagram is on the screen, and how large.

use crate::net::layout::{Rect, point};
use crate::net::view::{Diagram, LABEL_SIZE, text_width};
use crate::scenario::Point;

const LARGEST_FIT: f64 = 1.5;
const LARGEST_SCALE: f64 = 4.0;
const SMALLEST_SCALE: f64 = 1e-4;
/// About what labels need around a diagram.
const MARGINS: Point = point(70.0, 40.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Where the diagram's origin is on the screen.
    pub origin: Point,
    pub scale: f64,
}

impl Camera {
    /// Shows all of the diagram, labels included.
    pub fn fitting(diagram: &Diagram, size: Point) -> Self {
        let extent = diagram.bounds.size();
        let largest = if diagram.nodes.len() < 3 { 1.0 } else { LARGEST_FIT };
        // Labels do not shrink with the picture, so their margins depend on the scale.
        let refit = |camera: Self, _| {
            let (before, after) = camera.margins(diagram);
            let room = size - before - after;
            let scale = (room.x / extent.x).min(room.y / extent.y).clamp(SMALLEST_SCALE, largest);
            Self { origin: before + room * 0.5 - diagram.bounds.centre() * scale, scale }
        };
        (0..3).fold(Self { origin: Point::default(), scale: 1.0 }, refit)
    }

    /// The shape of the diagram that would fill a screen. It is coarse, so that few changes of the
    /// size call for another layout.
    pub fn shape_for(size: Point) -> Option<f64> {
        let room = size - MARGINS;
        let steps = ((room.x / room.y).clamp(0.5, 5.0).log2() * 6.0).round();
        (room.x > 0.0 && room.y > 0.0).then(|| (steps / 6.0).exp2())
    }

    /// The diagram on the screen, with the margins that its labels need.
    pub fn with_margins(self, diagram: &Diagram) -> Rect {
        let ((before, after), rect) = (self.margins(diagram), self.rect_on_screen(diagram.bounds));
        Rect { min: rect.min - before, max: rect.max + after }
    }

    fn margins(self, diagram: &Diagram) -> (Point, Point) {
        let (size, bounds) = (self.label_size(), diagram.bounds);
        let (mut left, mut right) = (6.0_f64, 6.0_f64);
        for node in diagram.nodes.iter().filter(|node| !node.label.is_empty()) {
            let width = text_width(&node.label, size) * 1.1;
            let half = (width + text_width(&node.note, size)) / 2.0 + 8.0;
            let reach = if node.is_heading { width + node.size.x * self.scale } else { half };
            left = left.max(reach - (node.at.x - bounds.min.x) * self.scale);
            right = right.max(half - (bounds.max.x - node.at.x) * self.scale);
        }
        (point(left + 8.0, size + 8.0), point(right + 8.0, size + 8.0))
    }

    pub fn label_size(self) -> f64 {
        (LABEL_SIZE * (0.65 + 0.45 * self.scale)).clamp(12.0, 26.0).round()
    }

    pub fn on_screen(self, at: Point) -> Point {
        self.origin + at * self.scale
    }

    pub fn rect_on_screen(self, rect: Rect) -> Rect {
        Rect { min: self.on_screen(rect.min), max: self.on_screen(rect.max) }
    }

    pub fn in_diagram(self, at: Point) -> Point {
        (at - self.origin) * self.scale.recip()
    }

    /// The part of the diagram that a screen of this size shows.
    pub fn window(self, size: Point) -> Rect {
        Rect { min: self.in_diagram(Point::default()), max: self.in_diagram(size) }
    }

    pub fn panned(self, by: Point) -> Self {
        Self { origin: self.origin + by, ..self }
    }

    /// What is at `about` on the screen stays there.
    pub fn zoomed(self, factor: f64, about: Point, smallest: f64) -> Self {
        let scale = (self.scale * factor).clamp(smallest.min(self.scale), LARGEST_SCALE);
        Self { origin: about - self.in_diagram(about) * scale, scale }
    }
}
