use super::*;
use crate::formats::testing::open;
use crate::net::Net;
use crate::net::layout::{Rect, point};
use crate::net::view::{Aspect, Diagram, Marking, View};
use crate::scenario::{Point, Scenario};
use crate::schedule::{BarKind, Chart};
use crate::search::EngineName;
use crate::testing::{compiled, example, public_data, solved};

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
    seen_by(diagram, net, Camera::fitting(diagram, PANE).zoomed(zoom, PANE * 0.5, 0.0))
}

fn seen_by(diagram: &Diagram, net: &Net, camera: Camera) -> Scene {
    let (marking, highlights, theme) =
        (&Marking::initial(net), &Default::default(), &Theme::light());
    let (all_links, is_complete, size) = (true, false, PANE);
    NetFigure { diagram, marking, highlights, all_links, is_complete, camera, size, theme }.scene()
}

fn exported(text: &str) -> Scene {
    let (scenario, net) = compiled(text);
    net_scene(&scenario, &net, &View::default(), &Marking::initial(&net))
}

fn has(scene: &Scene, words: &str) -> bool {
    scene.texts.iter().any(|text| text.text == words)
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
    let (scenario, chart) = charted(AWKWARD);
    for scene in [exported(AWKWARD), chart_scene(&scenario, &chart)] {
        let svg = scene.as_svg(&scenario.name).text;
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<_> = document.descendants().filter_map(|node| node.text()).collect();
        for name in ["</title>", r"50%_x\{$}", "<b>&a\"b"] {
            assert!(texts.contains(&name), "{name} in {svg}");
        }
    }
}

#[test]
fn names_stay_text_in_tikz() {
    let tikz = exported(AWKWARD).as_tikz().text;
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

#[test]
fn panning_moves_every_label_with_the_net() {
    let (scenario, net) = compiled(&example("ft06"));
    let diagram = Diagram::new(&scenario, &net, &View::default());
    for zoom in [1.0, 1.5, 2.0] {
        let camera = Camera::fitting(&diagram, PANE).zoomed(zoom, PANE * 0.5, 0.0);
        let before = seen_by(&diagram, &net, camera).texts;
        for by in (-20..20).map(|step| point(f64::from(step) * 11.0, f64::from(step) * 7.0)) {
            let mut after = seen_by(&diagram, &net, camera.panned(by)).texts;
            after.retain(|it| Rect { min: point(0.0, 0.0), max: PANE }.contains(it.centre - by));
            for text in after {
                let was = |old: &Text| (old.centre + by - text.centre).length() < 0.01;
                assert!(before.iter().any(was), "{text:?} after {by:?}");
            }
        }
    }
}

#[test]
fn many_tokens_never_look_like_one() {
    let picture = |tokens: u32, scale: f64| {
        let (scenario, net) =
            compiled(&format!("format = 1\nplace = [{{ name = 'p', tokens = {tokens} }}]"));
        let diagram = Diagram::new(&scenario, &net, &View::default());
        seen_by(&diagram, &net, Camera { origin: point(50.0, 50.0), scale })
    };
    assert!(has(&picture(200_000, 1.0), "200000") && has(&picture(200_000, 0.6), "200k"));
    for scale in [0.1, 0.25, 0.4] {
        assert_ne!(picture(200_000, scale).as_svg(""), picture(1, scale).as_svg(""));
    }
    assert!(has(
        &exported("format = 1\nplace = [{ name = 'p', tokens = 123456789 }]"),
        "123456789"
    ));
}

fn assert_all_is_written(text: &str) {
    let ((scenario, net), scene) = (compiled(text), exported(text));
    let mut view = View::unfolded(&scenario, &net);
    view.has_whole_names = true;
    let diagram = Diagram::new(&scenario, &net, &view);
    let names = diagram.nodes.iter().map(|node| {
        [node.label.as_str(), &node.note].join(if node.is_busy { " · " } else { " " })
    });
    let weights = diagram.edges.iter().map(|edge| edge.weight.to_string()).filter(|it| it != "1");
    let mut texts: Vec<_> = scene.texts.iter().map(|it| it.text.trim_matches([' ', '·'])).collect();
    for words in names.chain(weights).filter(|it| !it.trim_matches([' ', '·']).is_empty()) {
        let found = texts.iter().position(|it| *it == words.trim_matches([' ', '·']));
        texts.swap_remove(found.unwrap_or_else(|| panic!("{}: {words}", scenario.name)));
    }
    let paper = Rect { min: point(0.0, 0.0), max: scene.size };
    assert!(
        scene.texts.iter().all(|it| paper.contains(it.rect().min) && paper.contains(it.rect().max))
    );
}

#[test]
fn an_exported_net_has_every_name_capacity_and_weight() {
    for name in EXAMPLES.into_iter().chain(["sugar-mill", "syrup-tank"]) {
        assert_all_is_written(&example(name));
        assert_no_overlap(&exported(&example(name)), name);
    }
    let long = "a name that is longer than any that the screen would show";
    let place = |n| format!("{{ name = '{long} {n}', capacity = 7, position = [0, {}] }}", n % 2);
    let places = (0..60).map(place).collect::<Vec<_>>().join(",");
    let pile = format!("format = 1\nplace = [{places}]");
    assert_all_is_written(&pile);
    assert_no_overlap(&exported(&pile), "a pile");
    assert!(has(&exported(&pile), &format!("{long} 59 capacity 7")));
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn so_have_the_nets_of_other_tools() {
    let folder = public_data("pnml");
    for name in ["pm4py-running-example.pnml", "pipe-fms.xml", "woped-vending-machine.pnml"] {
        assert_all_is_written(&open(std::fs::read(folder.join(name)).unwrap()).text);
    }
}

#[test]
fn an_exported_chart_names_every_bar_of_work_or_says_that_it_cannot() {
    let (scenario, chart) = charted(&example("beer-rush"));
    let scene = chart_scene(&scenario, &chart);
    let count = |label| scene.texts.iter().filter(|text| text.text == label).count();
    for bar in chart.bars.iter().filter(|bar| bar.kind == BarKind::Running) {
        let same = chart.bars.iter().filter(|it| it.label == bar.label).count();
        assert_eq!(count(bar.label.clone()), same, "{}", bar.label);
    }
    assert_eq!(scene.warnings(), [""; 0]);
    let (scenario, chart) = charted(
        "format = 1\nunit = [{ name = 'a' }]
        product = [{ name = 'p', steps = [{ unit = 'a', time = 0.001 }, { unit = 'a', time = 99 }] }]",
    );
    assert!(chart_scene(&scenario, &chart).warnings()[0].contains("1 label;"));
}

#[test]
fn the_chart_reads_the_levels_that_the_net_shows() {
    let ((scenario, chart), theme) = (charted(&example("syrup-tank")), Theme::light());
    let initial = Marking::initial(&compiled(&example("syrup-tank")).1).levels;
    let figure = ChartFigure::whole(&scenario, &chart, PANE, &theme);
    assert!(has(&figure.scene(), "12"));
    let at_rest = ChartFigure { levels: Some(&initial), ..figure }.scene();
    assert!(has(&at_rest, "20 / 30") && has(&at_rest, "0 / 6") && !has(&at_rest, "12"));
}

#[test]
fn pdflatex_compiles_any_letter_and_the_export_names_those_that_it_cannot_set() {
    let mut scene = exported("format = 1\nplace = [{ name = 'Kąt «CO₂» −∞ αΩ' }]");
    assert_eq!(scene.as_tikz().warnings, [""; 0]);
    let letters: Vec<char> =
        ('\0'..'\u{500}').chain('\u{2000}'..'\u{2300}').chain(['釜', '🧪']).collect();
    let line = |some: &[char]| Text { text: some.iter().collect(), ..scene.texts[0].clone() };
    scene.texts = letters.chunks(20).map(line).collect();
    let tikz = scene.as_tikz();
    assert!(tikz.warnings[0].contains("\"Ħ\""), "{:?}", tikz.warnings);
    let folder = std::env::temp_dir().join(format!("batchnet-tikz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("net.tex"), tikz.text).unwrap();
    let arguments = ["-draftmode", "-halt-on-error", "-interaction=nonstopmode", "net.tex"];
    let ran = std::process::Command::new("pdflatex").args(arguments).current_dir(&folder).output();
    std::fs::remove_dir_all(folder).unwrap();
    match ran {
        Ok(ran) => assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout)),
        Err(_) => eprintln!("skipped: compiling TikZ needs pdflatex"),
    }
}
