//! The scenes of files. Nobody can zoom or point at a file, so each grows until all its words fit.

use super::{Camera, ChartFigure, Highlights, NetFigure, Scene, Text, Theme};
use crate::net::Net;
use crate::net::layout::{Occupancy, Rect, point};
use crate::net::view::{Diagram, Marking, View};
use crate::scenario::{Point, Scenario};
use crate::schedule::Chart;

const GROWTH: f64 = 1.25;
/// How often a picture may grow, and how many nodes or bars it may draw in all while it does.
const ROUNDS: usize = 13;
const EFFORT: usize = 20_000;
const WIDEST_CHART: f64 = 16_000.0;
const MARGIN: f64 = 10.0;

/// A side of a net, with every place and arc of it.
pub fn net_scene(scenario: &Scenario, net: &Net, view: &View, marking: &Marking) -> Scene {
    let mut view = view.clone().in_full(scenario, net).shaped(None);
    view.has_whole_names = true;
    let (highlights, theme) = (Highlights::of_goals(scenario, net), Theme::light());
    let draw = |diagram: &Diagram, origin, size| {
        let (camera, highlights, theme) = (Camera { origin, scale: 1.0 }, &highlights, &theme);
        let (all_links, is_complete) = (true, true);
        NetFigure { diagram, marking, highlights, all_links, is_complete, camera, size, theme }
            .scene()
    };
    let laid_out = Diagram::new(scenario, net, &view);
    let (diagram, texts) = roomiest(laid_out.nodes.len(), |factor| {
        let mut diagram = laid_out.clone();
        diagram.spread(factor);
        let scene = draw(&diagram, Point::default(), Point::default());
        (scene.crowded + overlaps(&diagram), (diagram, scene.texts))
    });
    let all = Rect::covering(texts.iter().map(Text::rect).chain([diagram.bounds])).grown(MARGIN);
    // Labels that are not beside their owners are at the end of a line, so none is lost.
    let mut scene = draw(&diagram, Point::default() - all.min, all.size());
    scene.crowded = 0;
    scene
}

/// `crowded` counts the bars that are too short for their labels even so.
pub fn chart_scene(scenario: &Scenario, chart: &Chart) -> Scene {
    let bars_per_row = chart.bars.len() as f64 / chart.rows.len().max(1) as f64;
    let (width, theme) = ((bars_per_row * 40.0).clamp(1000.0, 4000.0), Theme::light());
    roomiest(chart.bars.len() / 10, |factor| {
        let size =
            point((width * factor).min(WIDEST_CHART).round(), ChartFigure::height_for(chart));
        let figure =
            ChartFigure { thins_out: false, ..ChartFigure::whole(scenario, chart, size, &theme) };
        let mut scene = figure.scene();
        figure.draw_axis(&mut scene);
        (scene.crowded, scene)
    })
}

/// The smallest of ever larger pictures that has the fewest faults.
fn roomiest<T>(size: usize, draw: impl Fn(f64) -> (usize, T)) -> T {
    let mut best = draw(1.0);
    for round in (1..=ROUNDS.min(EFFORT / (size + 1))).map(|round| round as i32) {
        if best.0 == 0 {
            break;
        }
        best = std::cmp::min_by_key(best, draw(GROWTH.powi(round)), |drawn| drawn.0);
    }
    best.1
}

/// Other tools draw smaller nodes, so their positions can be too close for ours.
fn overlaps(diagram: &Diagram) -> usize {
    let mut taken = Occupancy::default();
    let overlaps = diagram.nodes.iter().filter(|node| {
        let is_free = taken.is_free(node.rect());
        taken.occupy(node.rect());
        !is_free
    });
    overlaps.count()
}
