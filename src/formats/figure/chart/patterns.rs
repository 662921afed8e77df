//! The pattern of each kind of bar, as plain lines and dots so that every format can draw it.

use crate::formats::figure::{Colour, Layer, Scene, Shape, Style};
use crate::net::layout::{Rect, point};
use crate::schedule::BarKind;

pub fn draw(scene: &mut Scene, rect: Rect, kind: BarKind, colour: Colour) {
    let mut stroke = |width: f64, shapes: &mut dyn Iterator<Item = Shape>| {
        shapes.for_each(|shape| scene.add(Layer::Patterns, Style::stroke(colour, width), shape));
    };
    match kind {
        BarKind::Running => {}
        BarKind::Blocked => stroke(2.0, &mut hatching(rect, 7.0, true)),
        BarKind::Down => stroke(3.0, &mut hatching(rect, 6.0, false)),
        BarKind::Changeover => {
            stroke(1.0, &mut hatching(rect, 8.0, true).chain(hatching(rect, 8.0, false)));
        }
        BarKind::Transfer => {
            let upright = |x| Shape::Line(point(x, rect.min.y), point(x, rect.max.y));
            stroke(1.5, &mut marks(rect.min.x, rect.max.x, 5.0).map(upright));
        }
        BarKind::Cleaning => {
            let level = |y| Shape::Line(point(rect.min.x, y), point(rect.max.x, y));
            stroke(1.0, &mut marks(rect.min.y, rect.max.y, 4.0).map(|y| level(y + 0.5)));
        }
        BarKind::Stored => {
            let inner = rect.grown(-1.5);
            let dots = marks(inner.min.x, inner.max.x, 6.0).flat_map(|x| {
                let dot = move |y| Shape::Line(point(x - 1.0, y), point(x + 1.0, y));
                marks(inner.min.y, inner.max.y, 6.0).map(dot)
            });
            stroke(2.0, &mut { dots });
        }
    }
}

/// The multiples of `step` in a range. Patterns keep to the screen, so a growing bar's is still.
fn marks(from: f64, to: f64, step: f64) -> impl Iterator<Item = f64> {
    ((from / step).ceil() as i32..=(to / step).floor() as i32).map(move |n| f64::from(n) * step)
}

/// Diagonals, cut off at the rectangle's sides.
fn hatching(rect: Rect, step: f64, is_rising: bool) -> impl Iterator<Item = Shape> {
    let height = rect.size().y;
    marks(rect.min.x - height, rect.max.x, step).map(move |foot| {
        let end = |x: f64| {
            point(x, if is_rising { rect.max.y - (x - foot) } else { rect.min.y + (x - foot) })
        };
        Shape::Line(end(foot.max(rect.min.x)), end((foot + height).min(rect.max.x)))
    })
}
