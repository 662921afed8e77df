//! The best value and the bound of a search, closing in on each other.

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::backend::rgb;
use super::{FONT, Scene, Text, Theme};
use crate::net::layout::point;
use crate::net::view::{rounded, text_width};
use crate::scenario::Point;
use crate::time::Value;

const TEXT_SIZE: f64 = 13.0;
const CAPTION_HEIGHT: f64 = 26.0;

/// Its values hold from `at` until the next sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub at: f64,
    pub best: Option<Value>,
    pub bound: Value,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProgressPlot {
    pub samples: Vec<Sample>,
    /// So many are drawn, on axes that fit all.
    pub shown: usize,
    /// What the last sample is at, as in "12 steps".
    pub extent: String,
}

impl ProgressPlot {
    pub fn in_words(&self) -> String {
        format!("Plot over {}: {}", self.extent, self.captions().join(", "))
    }

    /// `None` if there is nothing to draw.
    pub fn scene(&self, size: Point, theme: &Theme) -> Option<Scene> {
        let values = || self.samples.iter().flat_map(|it| it.best.into_iter().chain([it.bound]));
        let (low, high) = (values().min()?.to_f64(), values().max()?.to_f64());
        let margin = if high > low { (high - low) / 12.0 } else { 1.0 };
        let left = 12.0 + text_width(&format!("{:.1}", high.max(-low)), TEXT_SIZE);
        let colours = [theme.good, theme.accent];
        let mut scene = Scene::new(size);
        for (caption, (colour, x)) in
            self.captions().into_iter().zip(colours.into_iter().zip([0.28, 0.75]))
        {
            let at = point(x * size.x, CAPTION_HEIGHT / 2.0);
            scene.texts.push(Text::new(caption, at, TEXT_SIZE + 1.0, colour).bold(true));
        }
        let area = (&mut scene).into_drawing_area();
        let mut axes = ChartBuilder::on(&area)
            .margin_top(CAPTION_HEIGHT)
            .margin_right(16)
            .x_label_area_size(24)
            .y_label_area_size(left)
            .build_cartesian_2d(0.0..self.samples.last()?.at.max(1e-3), low - margin..high + margin)
            .ok()?;
        axes.configure_mesh()
            .disable_mesh()
            .x_labels(4)
            .y_labels(4)
            .x_label_formatter(&|&at| format!("{}", (at * 1e4).round() / 1e4))
            .y_label_formatter(&|&value| rounded(value))
            .label_style((FONT, TEXT_SIZE).into_font().color(&rgb(theme.muted)))
            .axis_style(rgb(theme.muted))
            .set_all_tick_mark_size(4)
            .draw()
            .ok()?;
        let [best, bound] = colours.map(|colour| rgb(colour).stroke_width(3));
        axes.draw_series([PathElement::new(self.steps(|it| it.best), best)]).ok()?;
        let dashes = DashedPathElement::new(self.steps(|it| Some(it.bound)), 6, 5, bound);
        axes.draw_series([dashes]).ok()?;
        drop((axes, area));
        Some(scene)
    }

    /// The corners of a line that rises or falls at each sample.
    fn steps(&self, value: fn(&Sample) -> Option<Value>) -> Vec<(f64, f64)> {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for sample in self.samples.iter().take(self.shown) {
            corners.extend(corners.last().map(|&(_, before)| (sample.at, before)));
            corners.extend(value(sample).map(|value| (sample.at, value.to_f64())));
        }
        corners.dedup();
        corners
    }

    fn captions(&self) -> [String; 2] {
        let last = self.samples.iter().take(self.shown).next_back();
        // A bound from a linear program can have more digits than there is room for.
        let spell = |value: Option<Value>| value.map_or("none".into(), |it| it.floor().to_string());
        [("best", last.and_then(|it| it.best)), ("bound", last.map(|it| it.bound))]
            .map(|(name, value)| format!("{name} {}", spell(value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Decimal;

    #[test]
    fn a_plot_shows_its_first_samples_on_the_axes_of_all() {
        let value = |whole| Value::from(Decimal::whole(whole));
        let samples = [(0.0, None, 10), (4.0, Some(30), 12), (9.0, Some(20), 20)]
            .map(|(at, best, bound)| Sample { at, best: best.map(value), bound: value(bound) });
        let plot = ProgressPlot { samples: samples.into(), shown: 2, extent: "9 steps".into() };
        assert_eq!(plot.in_words(), "Plot over 9 steps: best 30, bound 12");
        assert_eq!(plot.steps(|it| Some(it.bound)), [(0.0, 10.0), (4.0, 10.0), (4.0, 12.0)]);
        let scene = plot.scene(point(260.0, 150.0), &Theme::light()).unwrap();
        let is_inside = |text: &Text| text.rect().min.x >= 0.0 && text.rect().max.y <= 150.0;
        assert!(scene.texts.len() > 5 && scene.texts.iter().all(is_inside));
    }
}
