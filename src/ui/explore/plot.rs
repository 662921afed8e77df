//! The best value and the bound, closing in on each other.

use std::fmt::Write;

use super::drawing::{Drawing, width_of};
use crate::time::Value;

const WIDTH: f64 = 260.0;
const HEIGHT: f64 = 150.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = HEIGHT - 30.0;

/// Its values hold from `at` until the next point.
pub struct Point {
    pub at: f64,
    pub best: Option<Value>,
    pub bound: Value,
}

/// Draws the first `shown` points on the axes of all. `end` says what the last one is at.
pub fn plot(points: &[Point], shown: usize, end: &str) -> String {
    let values = || points.iter().flat_map(|point| point.best.into_iter().chain([point.bound]));
    let (Some(low), Some(high), Some(last)) = (values().min(), values().max(), points.last())
    else {
        return String::new();
    };
    let left = 10.0 + width_of(&spell(low)).max(width_of(&spell(high)));
    let x = |at: f64| (left + (WIDTH - 6.0 - left) * at / last.at.max(1e-9)).round();
    let y = |value: Value| {
        let share = (value - low).to_f64() / (high - low).to_f64().max(1e-9);
        (BOTTOM - (BOTTOM - TOP) * share).round()
    };
    let mut drawing = Drawing::default();
    drawing.path("axis", &format!("M{left} {}V{}H{WIDTH}", TOP - 6.0, BOTTOM + 8.0));
    for value in [Some(low), (high > low).then_some(high)].into_iter().flatten() {
        drawing.text("end muted", left - 6.0, y(value), &spell(value));
    }
    drawing.text("muted", left, HEIGHT - 10.0, "0");
    drawing.text("end muted", WIDTH, HEIGHT - 10.0, end);
    let mut captions = Vec::new();
    for (name, is_best, from) in [("best", true, left), ("bound", false, WIDTH)] {
        let value = |point: &Point| if is_best { point.best } else { Some(point.bound) };
        let (mut path, mut latest) = (String::new(), None);
        for (at, value) in points.iter().take(shown).filter_map(|it| Some((it.at, value(it)?))) {
            _ = match latest.replace(value) {
                None => write!(path, "M{} {}h0", x(at), y(value)),
                Some(_) => write!(path, "H{}V{}", x(at), y(value)),
            };
        }
        drawing.path(&format!("curve {name}"), &path);
        let caption = format!("{name} {}", latest.map_or("none".to_owned(), spell));
        drawing.text(
            &format!("{name} {}", if is_best { "start" } else { "end" }),
            from,
            10.0,
            &caption,
        );
        captions.push(caption);
    }
    drawing.finish(WIDTH, HEIGHT, &format!("Plot over {end}: {}", captions.join(", ")))
}

/// A bound from a linear program can have more digits than a label has room for.
pub fn spell(value: Value) -> String {
    value.floor().to_string()
}
