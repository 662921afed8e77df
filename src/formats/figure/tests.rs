use super::*;
use crate::net::view::Aspect;
use crate::scenario::Point;
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

const EXAMPLES: [&str; 7] =
    ["gu-intro", "gu-case-1", "gu-case-2", "ft06", "beer", "xy-router", "two-product-plant"];
/// What the net gets of a window of 1280 by 720.
const PANE: Point = point(900.0, 330.0);
const AWKWARD: &str = r#"
format = 1
name = "</title>"
unit = [{ name = '50%_x\{$}' }]
product = [{ name = '<b>&a"b', steps = [{ unit = '50%_x\{$}', time = 1 }] }]
"#;

fn seen(diagram: &Diagram, net: &Net, zoom: f64) -> Scene {
    let camera = Camera::fitting(diagram, PANE).zoomed(zoom, PANE * 0.5, 0.0);
    let (marking, highlights, theme) =
        (&Marking::initial(net), &Default::default(), &Theme::light());
    NetFigure { diagram, marking, highlights, all_links: true, camera, size: PANE, theme }.scene()
}

fn charted(text: &str) -> (Scenario, Chart) {
    let (scenario, net) = compiled(text);
    let schedule = solved(text, EngineName::Auto).schedule.unwrap();
    let chart = Chart::new(&scenario, &net, &schedule, &net.replay(&schedule.run).unwrap());
    (scenario, chart)
}

fn assert_no_overlap(scene: &Scene, what: &str) {
    for (index, a) in scene.texts.iter().enumerate() {
        for b in &scene.texts[..index] {
            assert!(!a.rect().grown(-0.5).overlaps(b.rect()), "{what}: {a:?} and {b:?}");
        }
    }
}

fn shape_count(scene: &Scene) -> usize {
    scene.batches().iter().map(|batch| batch.shapes.len()).sum()
}

#[test]
fn labels_of_a_net_never_overlap_in_any_view_at_any_zoom() {
    for name in EXAMPLES {
        let (scenario, net) = compiled(&example(name));
        for aspect in Aspect::all(&scenario) {
            let mut view = View::default();
            view.aspect = aspect;
            let diagram = Diagram::new(&scenario, &net, &view);
            for zoom in [0.2, 0.5, 0.8, 1.0, 1.5, 3.0] {
                assert_no_overlap(
                    &seen(&diagram, &net, zoom),
                    &format!("{name} {aspect:?} {zoom}"),
                );
            }
        }
    }
}

#[test]
fn on_a_projector_all_work_and_equipment_of_the_examples_is_labelled() {
    for name in EXAMPLES {
        let (scenario, net) = compiled(&example(name));
        let diagram = Diagram::new(&scenario, &net, &View::default());
        let texts = seen(&diagram, &net, 1.0).texts;
        for node in diagram.nodes.iter().filter(|node| node.is_busy || node.part.is_shared()) {
            let is_its = |text: &Text| text.text.split(" · ").next() == Some(&node.label);
            assert!(texts.iter().any(is_its), "{name}: {}", node.label);
        }
    }
}

#[test]
fn zooming_out_drops_detail_and_zooming_in_skips_what_is_out_of_sight() {
    let (scenario, net) = compiled(&example("ft06"));
    let diagram = Diagram::new(&scenario, &net, &View::default());
    let [far, whole, near] = [0.2, 1.0, 5.0].map(|zoom| seen(&diagram, &net, zoom));
    assert!(far.texts.len() * 3 < whole.texts.len());
    assert!(shape_count(&near) * 2 < shape_count(&whole));
}

#[test]
fn labels_of_a_chart_never_overlap_and_each_bar_is_found_where_it_is_drawn() {
    for name in ["gu-case-1", "gu-case-2", "ft06", "beer"] {
        let (scenario, chart) = charted(&example(name));
        let theme = Theme::light();
        for size in [point(900.0, 230.0), point(360.0, 200.0)] {
            let figure = ChartFigure::whole(&scenario, &chart, size, &theme);
            let mut scene = figure.scene();
            figure.draw_axis(&mut scene).unwrap();
            assert_no_overlap(&scene, name);
            for (index, bar) in chart.bars.iter().enumerate() {
                let rect = figure.frame().bar(bar).unwrap();
                assert!(
                    rect.size().x < 4.0 || figure.bar_at(rect.centre()) == Some(index),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_chart_window_stays_within_the_schedule() {
    let (_, chart) = charted(&example("gu-intro"));
    let half = ChartWindow::whole(&chart).zoomed(2.0, 19.0, &chart);
    assert_eq!((half.from, half.to), (9.5, 19.0));
    assert_eq!(half.panned(-100.0, 0.0, &chart).to, 9.5);
    assert_eq!(half.zoomed(0.1, 12.0, &chart), ChartWindow::whole(&chart));
}

#[test]
fn names_stay_text_in_svg() {
    let ((scenario, net), (_, chart)) = (compiled(AWKWARD), charted(AWKWARD));
    for svg in [net_svg(&scenario, &net), chart_svg(&scenario, &chart)] {
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<_> = document.descendants().filter_map(|node| node.text()).collect();
        for name in ["</title>", r"50%_x\{$}", "<b>&a\"b"] {
            assert!(texts.contains(&name), "{name} in {svg}");
        }
    }
}

#[test]
fn names_stay_text_in_tikz() {
    let (scenario, net) = compiled(AWKWARD);
    let tikz = net_tikz(&scenario, &net);
    assert!(tikz.contains(r"{$<$b$>$\&a\texttt{\char34}b}"), "{tikz}");
    assert!(tikz.contains(r"{50\%\_x\texttt{\char92}\texttt{\char123}\texttt{\char36}"), "{tikz}");
}

#[test]
fn every_colour_is_read_from_the_style_sheet_and_32_loads_differ() {
    for theme in [Theme::light(), Theme::dark()] {
        let named = [theme.ink, theme.muted, theme.paper, theme.panel, theme.line, theme.accent];
        let loads = (0..32).map(|number| theme.load(number));
        let all = named.into_iter().chain(loads).chain([Colour::default()]);
        assert_eq!(all.collect::<std::collections::BTreeSet<_>>().len(), 6 + 32 + 1);
    }
    assert_ne!(Theme::light().paper, Theme::dark().paper);
}
