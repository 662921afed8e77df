//! Pictures of a net and of a chart. Each is drawn once, into a scene, which the page's canvas and
//! the SVG and TikZ writers then copy.

mod chart;
mod net;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod theme;
mod tikz;

pub use chart::{ChartFigure, ChartWindow, kind_name};
pub use net::{Camera, Guide, Highlights, NetFigure, is_tangled};
pub use scene::{FONT, Layer, Scene, Shape, Style, Text};
pub use svg::escaped;
pub use theme::{Colour, Theme};

use crate::net::Net;
use crate::net::layout::point;
use crate::net::view::{Diagram, Marking, View};
use crate::scenario::Scenario;
use crate::schedule::Chart;

pub fn net_svg(scenario: &Scenario, net: &Net) -> String {
    svg::svg(&net_scene(scenario, net), &scenario.name, Theme::light().paper)
}

pub fn net_tikz(scenario: &Scenario, net: &Net) -> String {
    tikz::tikz(&net_scene(scenario, net))
}

pub fn chart_svg(scenario: &Scenario, chart: &Chart) -> String {
    svg::svg(&chart_scene(scenario, chart), &scenario.name, Theme::light().paper)
}

/// The whole net with every place and arc, in its initial marking.
pub fn net_scene(scenario: &Scenario, net: &Net) -> Scene {
    let diagram = Diagram::new(scenario, net, &View::unfolded(scenario, net));
    let (camera, size) = Camera::at_full_size(&diagram);
    let figure = NetFigure {
        diagram: &diagram,
        marking: &Marking::initial(net),
        highlights: &Highlights::of_goals(scenario, net),
        all_links: true,
        camera,
        size,
        theme: &Theme::light(),
    };
    figure.scene()
}

pub fn chart_scene(scenario: &Scenario, chart: &Chart) -> Scene {
    let bars_per_row = chart.bars.len() as f64 / chart.rows.len().max(1) as f64;
    let size = point((bars_per_row * 40.0).clamp(1000.0, 4000.0), ChartFigure::height_for(chart));
    let theme = Theme::light();
    let figure = ChartFigure::whole(scenario, chart, size, &theme);
    let mut scene = figure.scene();
    figure.draw_axis(&mut scene);
    scene
}

/// To a hundredth of a pixel, which keeps files short.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}
