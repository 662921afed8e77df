//! Pictures of a net and of a chart. Each is drawn once, into a scene, which the page's canvas and
//! the SVG and TikZ writers then copy.

mod backend;
mod chart;
mod latex;
mod markup;
mod net;
mod progress;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod theme;
mod tikz;
mod whole;

pub use chart::{ChartFigure, ChartWindow, kind_name};
pub use markup::Markup;
pub use net::{Camera, Guide, Highlights, NetFigure, is_tangled};
pub use progress::{ProgressPlot, Sample};
pub use scene::{FONT, Layer, Scene, Shape, Style, Text};
pub use theme::{Colour, Theme};
pub use whole::{chart_scene, net_scene};

use super::counted;
use super::exported::Exported;

impl Scene {
    pub fn as_svg(&self, title: &str) -> Exported {
        Exported { text: svg::svg(self, title, Theme::light().paper), warnings: self.warnings() }
    }

    pub fn as_tikz(&self) -> Exported {
        let letters = self.texts.iter().flat_map(|text| text.text.chars());
        let warnings = self.warnings().into_iter().chain(latex::warning(letters)).collect();
        Exported { text: tikz::tikz(self), warnings }
    }

    /// What a file of it lacks.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |count| {
            let labels = counted(count, "label");
            format!("even the widest picture has no room for {labels}; the CSV names every bar")
        };
        (self.crowded > 0).then(|| warning(self.crowded)).into_iter().collect()
    }
}

/// To a hundredth of a pixel, which keeps files short.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}
