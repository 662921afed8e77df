//! Draws levels and rates as filled graphs, each in its row and under a dashed line at its limit.

use super::bars::TO_COME;
use super::{ChartFigure, Frame};
use crate::formats::figure::{Layer, Scene, Shape, Style, Text};
use crate::net::layout::{Rect, point};
use crate::net::on_graph;
use crate::net::view::{rounded, text_width};
use crate::scenario::Point;
use crate::schedule::Plot;

const DASH: f64 = 5.0;

/// To the right of the graphs, for "123 / 410".
pub fn reading_width(plot: &Plot) -> f64 {
    let highest = plot.points.iter().map(|point| point.1).max().unwrap_or_default();
    (text_width(&reading(plot, highest.to_f64()), 13.0) - 8.0).max(62.0)
}

fn reading(plot: &Plot, amount: f64) -> String {
    plot.limit.map_or(rounded(amount), |limit| format!("{} / {limit}", rounded(amount)))
}

impl ChartFigure<'_> {
    pub(super) fn draw_plots(&self, scene: &mut Scene, frame: &Frame) {
        for plot in &self.chart.plots {
            let Some(row) = frame.row(plot.row) else { continue };
            let gap = (frame.row_height * 0.1).round().max(1.0);
            let area = Rect::new(row.min.x, row.min.y + gap, row.max.x, row.max.y - gap);
            self.draw_graph(scene, frame, plot, area);
            if plot.limit.is_some() {
                let y = area.min.y.round() + 0.5;
                for dash in 0..(area.size().x / DASH / 2.0) as usize {
                    let x = area.min.x + 2.0 * DASH * dash as f64;
                    let line = Shape::Line(point(x, y), point(x + DASH, y));
                    scene.add(Layer::Patterns, Style::stroke(self.theme.muted, 1.0), line);
                }
            }
            let text = Text::new(
                reading(plot, self.amount_now(plot)),
                row.centre(),
                (frame.row_height - 2.0).min(13.0),
                self.theme.ink,
            );
            let x = row.max.x + 8.0 + text.extent().x / 2.0;
            scene.texts.push(text.at(point(x, row.centre().y)));
        }
    }

    fn amount_now(&self, plot: &Plot) -> f64 {
        let place = self.chart.rows[plot.row].place;
        let level = self.levels.into_iter().flatten().find(|level| Some(level.place) == place);
        // A net whose clock has not started shows its initial marking.
        let time = self.cursor.unwrap_or(if self.levels.is_some() { 0.0 } else { f64::INFINITY });
        level.map_or_else(|| on_graph(&plot.points, time), |level| level.amount)
    }

    fn draw_graph(&self, scene: &mut Scene, frame: &Frame, plot: &Plot, area: Rect) {
        let highest = plot.points.iter().map(|point| point.1).chain(plot.limit).max();
        let top = highest.map_or(0.0, |top| top.to_f64()).max(1e-6);
        let on_screen = |&(time, amount): &(crate::time::Ticks, crate::time::Decimal)| {
            point(frame.x(time.to_f64()), area.max.y - area.size().y * amount.to_f64() / top)
        };
        let colour = if plot.is_rate { self.theme.load(1) } else { self.theme.accent };
        let now =
            self.cursor.map_or(area.max.x, |time| frame.x(time).clamp(area.min.x, area.max.x));
        for (span, strength) in [((area.min.x, now), 1.0), ((now, area.max.x), 1.5 * TO_COME)] {
            let line = Style::stroke(self.theme.tint(colour, strength), 1.5);
            let ground = Style::fill(self.theme.tint(colour, 0.3 * strength));
            let pieces = plot.points.windows(2).map(|two| (on_screen(&two[0]), on_screen(&two[1])));
            for (from, to) in pieces.filter_map(|piece| clipped(piece, span)) {
                let (left, right) = (point(from.x, area.max.y), point(to.x, area.max.y));
                scene.add(Layer::Bodies, ground, Shape::Triangle([left, from, to]));
                scene.add(Layer::Bodies, ground, Shape::Triangle([left, to, right]));
                scene.add(Layer::Overlay, line, Shape::Line(from, to));
            }
        }
    }
}

/// The part of a line that lies between two values of x.
fn clipped((from, to): (Point, Point), (left, right): (f64, f64)) -> Option<(Point, Point)> {
    let at = |x: f64| from.towards(to, (x - from.x) / (to.x - from.x));
    let is_in_sight = from.x <= right && to.x >= left && left < right;
    is_in_sight.then(|| {
        (if from.x < left { at(left) } else { from }, if to.x > right { at(right) } else { to })
    })
}
