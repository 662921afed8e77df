//! Draws the bars with their labels. A bar's colour says whose it is, and its pattern what it is.

use super::{ChartFigure, Frame, patterns, text_size};
use crate::formats::figure::{Colour, Layer, Scene, Shape, Style, Text};
use crate::net::layout::{Rect, point};
use crate::net::view::colour_of;
use crate::schedule::{Bar, BarKind};

/// How much colour a bar has before the cursor reaches it.
pub const TO_COME: f64 = 0.2;

impl ChartFigure<'_> {
    pub(super) fn draw_bars(&self, scene: &mut Scene, frame: &Frame) {
        let bars = &self.chart.bars;
        let now = self.cursor.map_or(f64::INFINITY, |time| frame.x(time));
        let mut painted_to = (usize::MAX, 0.0);
        for (index, bar) in bars.iter().enumerate() {
            let Some(mut rect) = frame.bar(bar) else { continue };
            // Of many bars in one pixel the first will do, so the screen limits the work.
            if bar.row == painted_to.0 && rect.max.x < painted_to.1 + 1.0 && self.thins_out {
                continue;
            }
            painted_to = (bar.row, rect.max.x);
            // A hairline of paper parts it from the next.
            rect.max.x -= (rect.size().x * 0.15).min(1.0);
            let colour = self.bar_colour(bar);
            let split = now.clamp(rect.min.x, rect.max.x);
            let past = Rect { max: point(split, rect.max.y), ..rect };
            let to_come = Rect { min: point(split, rect.min.y), ..rect };
            for (part, colour) in [(past, colour), (to_come, self.theme.tint(colour, TO_COME))] {
                if part.size().x > 0.0 {
                    self.draw_bar(scene, part, bar.kind, colour);
                }
            }
            if bar.critical && self.shows_critical && past.size().x > 0.0 {
                self.underline(scene, past);
            }
            if (self.is_lit)(bar) {
                let outline = Shape::Rect(rect.grown(1.0));
                scene.add(Layer::Top, Style::stroke(self.theme.ink, 2.5), outline);
            }
            let next = bars.get(index + 1).filter(|next| next.row == bar.row);
            let limit = next.map_or(f64::INFINITY, |next| frame.x(next.from.to_f64()));
            let texts = scene.texts.len();
            self.label_bar(scene, frame, bar, rect, limit.min(frame.plot.max.x));
            let is_nameless = scene.texts.len() == texts && !bar.label.is_empty();
            scene.crowded += usize::from(
                is_nameless && matches!(bar.kind, BarKind::Running | BarKind::Cleaning),
            );
        }
    }

    fn bar_colour(&self, bar: &Bar) -> Colour {
        match (bar.kind, self.scenario.plant(), bar.load) {
            (BarKind::Changeover | BarKind::Cleaning | BarKind::Down, ..) => self.theme.muted,
            (_, Some(plant), Some(load)) => self.theme.load(colour_of(plant, load)),
            _ => self.theme.load(bar.place.index()),
        }
    }

    fn ground(&self, kind: BarKind, colour: Colour) -> Colour {
        if kind == BarKind::Running { colour } else { self.theme.tint(colour, 0.16) }
    }

    pub(super) fn draw_bar(&self, scene: &mut Scene, rect: Rect, kind: BarKind, colour: Colour) {
        if kind == BarKind::Running || rect.size().x < 3.0 {
            let strength = if kind == BarKind::Running { 1.0 } else { 0.45 };
            let fill = Style::fill(self.theme.tint(colour, strength));
            return scene.add(Layer::Bodies, fill, Shape::Rect(rect));
        }
        let body = Style::fill(self.ground(kind, colour)).outlined(colour, 1.0);
        scene.add(Layer::Bodies, body, Shape::Rect(rect.grown(-0.5)));
        patterns::draw(scene, rect.grown(-0.5), kind, colour);
    }

    /// The mark of the critical path.
    pub(super) fn underline(&self, scene: &mut Scene, bar: Rect) {
        let height = (bar.size().y * 0.14).clamp(2.0, 4.0).round();
        let top = bar.max.y - (height / 2.0).round();
        let mark = Rect::new(bar.min.x, top, bar.max.x + 0.5, top + height);
        scene.add(Layer::Marks, Style::fill(self.theme.ink), Shape::Rect(mark));
    }

    /// In the bar if it fits, and else behind it if the row is free up to `limit`.
    fn label_bar(&self, scene: &mut Scene, frame: &Frame, bar: &Bar, rect: Rect, limit: f64) {
        let (theme, room) = (self.theme, rect.size());
        let is_work = bar.kind == BarKind::Running;
        let size = text_size(frame.row_height).min(room.y);
        let is_cramped = size < 9.0 || (room.x < size * 0.6 && limit - rect.max.x < size);
        if is_cramped || bar.label.is_empty() {
            return;
        }
        let is_past = self.cursor.is_none_or(|time| frame.x(time) >= rect.centre().x);
        let colour = theme.tint(self.bar_colour(bar), if is_past { 1.0 } else { TO_COME });
        let on_paper = if is_past { theme.ink } else { theme.muted };
        let ink = if is_work && is_past { colour.contrast() } else { on_paper };
        let text = |size| Text::new(&bar.label, rect.centre(), size, ink).bold(is_work);
        let margin = if is_work { 2.0 } else { 12.0 };
        let mut sizes = [size, size.min(11.0)].into_iter();
        if let Some(text) = sizes.by_ref().map(text).find(|text| text.extent().x + margin <= room.x)
        {
            let plate = Rect::around(text.centre, text.extent() + point(margin.min(6.0), 0.0));
            let is_cut =
                self.cursor.is_some_and(|time| plate.contains(point(frame.x(time), text.centre.y)));
            if !is_work || is_cut {
                scene.add(
                    Layer::Plates,
                    Style::fill(self.ground(bar.kind, colour)),
                    Shape::Rect(plate),
                );
            }
            scene.texts.push(text);
        } else if is_work {
            let text = Text::new(&bar.label, rect.centre(), size.min(12.0), on_paper);
            let width = text.extent().x;
            if rect.max.x + width + 8.0 <= limit
                && (self.chart.bars.len() <= 400 || !self.thins_out)
            {
                scene.texts.push(text.at(point(rect.max.x + 3.0 + width / 2.0, rect.centre().y)));
            }
        }
    }
}
