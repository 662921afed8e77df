use fastrand::Rng;

use super::*;
use crate::formats::testing::*;
use crate::formats::toml::{Heading, drawn_text};
use crate::scenario::{DrawnNet, DrawnPlace, DrawnTransition, Point, Want};
use crate::search::EngineName;
use crate::testing::{compiled, example, optimum, public_data};
use crate::time::Ticks;

fn awkward(random: &mut Rng) -> String {
    random.choice(AWKWARD_NAMES).unwrap().to_owned()
}

fn time(random: &mut Rng) -> Ticks {
    Ticks::from_millionths(random.i64(0..3) * random.i64(0..9_000_000))
}

fn position(random: &mut Rng) -> Option<Point> {
    Some(Point { x: f64::from(random.i32(-3..3)) * 12.3, y: f64::from(random.i32(0..2)) })
        .map(|at| Point { x: Ticks::rounded(at.x).to_f64(), ..at })
}

fn some_places(random: &mut Rng, places: usize) -> Vec<(usize, u32)> {
    (0..places).map(|place| (place, random.u32(0..3))).filter(|arc| arc.1 > 0).collect()
}

fn random_net(random: &mut Rng) -> DrawnNet {
    let (places, transitions) = (random.usize(0..6), random.usize(0..5));
    let mut names = AWKWARD_NAMES.map(str::to_owned).to_vec();
    random.shuffle(&mut names);
    let mut net = DrawnNet::default();
    for name in names.drain(..places) {
        net.places.push(DrawnPlace {
            name,
            label: random.bool().then(|| awkward(random)),
            tokens: random.u32(0..3),
            release: time(random),
            delay: time(random),
            max_wait: random.bool().then(|| time(random)),
            capacity: random.bool().then(|| random.u32(2..5)),
            level: None,
            position: position(random),
        });
    }
    for name in names.drain(..transitions) {
        let [from, to, unless] = [(); 3].map(|()| some_places(random, places));
        let (label, position) = (random.bool().then(|| awkward(random)), position(random));
        let discrete = DrawnTransition::default();
        net.transitions.push(DrawnTransition {
            name,
            label,
            from,
            to,
            unless,
            position,
            ..discrete
        });
    }
    for _ in 0..random.usize(0..3) {
        let want = |(place, tokens)| match (place + tokens as usize) % 3 {
            0 => (place, Want::AtLeast(tokens)),
            _ => (place, Want::Exactly(tokens - 1)),
        };
        net.goals.push(some_places(random, places).into_iter().map(want).collect());
    }
    net
}

#[test]
fn a_drawn_net_comes_back_the_same_from_toml_and_from_pnml() {
    let mut random = Rng::with_seed(7);
    for _ in 0..300 {
        let original = random_net(&mut random);
        let [name, description, assumed, time_unit] =
            [(); 4].map(|()| if random.bool() { awkward(&mut random) } else { String::new() });
        let heading = Heading { name, description, assumed, time_unit };
        let text = drawn_text(&heading, &original);
        let (scenario, net) = compiled(&text);
        assert_eq!((drawn(&text), Heading::of(&scenario)), (original, heading));
        assert_eq!(grammar::validate(&pnml(&scenario, &net).text), Ok(()));
        let reopened = open(pnml(&scenario, &net).text);
        assert_eq!((reopened.text, reopened.warnings), (text, vec![]));
    }
}

#[test]
fn the_pnml_of_every_example_is_valid_and_holds_its_whole_net() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/static/scenarios");
    for entry in std::fs::read_dir(folder).unwrap() {
        let (scenario, net) = compiled(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
        assert_eq!(grammar::validate(&pnml(&scenario, &net).text), Ok(()), "{}", scenario.name);
        let reopened = open(pnml(&scenario, &net).text).text;
        assert_eq!(reopened, as_drawn_net(&scenario, &net).text);
        let (_, copy) = compiled(&reopened);
        assert_eq!((copy.arc_count(), copy.token_count()), (net.arc_count(), net.token_count()));
    }
}

#[test]
fn a_plant_keeps_its_optimum_as_a_drawn_net() {
    for name in ["gu-intro", "gu-case-1", "cross-transfer"] {
        let (scenario, net) = compiled(&example(name));
        let Exported { text, warnings } = as_drawn_net(&scenario, &net);
        assert_eq!(optimum(&text, EngineName::Auto), optimum(&example(name), EngineName::Auto));
        assert_eq!(warnings, [""; 0]);
    }
}

#[test]
fn an_objective_or_a_rate_that_a_net_cannot_hold_is_named() {
    let (scenario, net) = compiled(&String::from_utf8(fixture("release-1/full.toml")).unwrap());
    let warnings = as_drawn_net(&scenario, &net).warnings;
    assert!(warnings[0].contains("\"cost\"") && warnings[1].contains("\"pump\""), "{warnings:?}");
    assert_eq!(pnml(&scenario, &net).warnings[..2], warnings);
}

#[test]
fn dot_keeps_names_as_text_and_shows_weights_and_inhibitors() {
    let (scenario, net) = compiled(
        r#"format = 1
        place = [{ name = 'a"b\N&lt;', tokens = 2, delay = 1.5 }]
        transition = [{ name = "<b>", to = { 'a"b\N&lt;' = 3 }, unless = 'a"b\N&lt;' }]"#,
    );
    let text = dot(&scenario, &net);
    let label = r#"p1 [label="a\"b\\N&amp;lt;\n●●\ndelay 1.5"]"#;
    for line in [label, r#"t1 [label="<b>"]"#, "t1 -> p1 [label=3]", "p1 -> t1 [arrowhead=odot]"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn the_grammar_takes_a_standard_net_and_refuses_the_additions_of_other_tools() {
    let (scenario, net) = compiled(&example("gu-intro"));
    let with = |old, new| grammar::validate(&pnml(&scenario, &net).text.replacen(old, new, 1));
    assert_eq!(with("</page>", "</page><finalmarkings/>"), Err("finalmarkings in net".into()));
    assert!(with("<text>1</text></init", "<text>-1</text></init").is_err());
    let kanban = public_data("pnml/mcc-kanban-pt.pnml");
    assert_eq!(grammar::validate(&std::fs::read_to_string(kanban).unwrap()), Ok(()));
}

#[test]
fn pnml_warns_of_just_what_other_tools_will_not_read() {
    let warnings = |place: &str, more: &str| {
        let (scenario, net) = compiled(&format!(
            "format = 1\nplace = [{{ name = 'a'{place} }}]\ntransition = [{{ name = 't'{more} }}]"
        ));
        pnml(&scenario, &net).warnings
    };
    assert_eq!(warnings(", tokens = 2", ", from = 'a'"), [""; 0]);
    let unread = warnings(", delay = 1, capacity = 2", ", unless = 'a'");
    assert!(unread[0].ends_with("delays, capacities, inhibitor arcs"), "{unread:?}");
}
