use std::collections::BTreeSet;

use super::routes::routes;
use super::{LABEL_SIZE, Sheet, transfers};
use crate::net::layout::{Rect, point};
use crate::net::view::text_width;
use crate::scenario::{PipeEnd, Plant, Scenario};
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

/// A supply, a tee and two tanks, of which one drains back into the tee.
const TEES: &str = r#"format = 1
unit = [{ name = "a" }, { name = "b" }, { name = "spare" }]
junction = [{ name = "water" }, { name = "tee" }]
valve = [
  { name = "main", from = "water", to = "tee" },
  { name = "to a", from = "tee", to = "a" },
  { name = "to b", from = "tee", to = "b" },
  { name = "back", from = "b", to = "tee" },
  { name = "vent", from = "a" },
]
operation = [{ name = "fill", unit = "a", time = 1, open = ["main", "to a"], closed = ["to b", "back", "vent"] }]
product = [{ name = "p", steps = [{ operation = "fill" }] }]
"#;

fn plant(text: &str) -> Plant {
    Scenario::parse(text).unwrap().plant().unwrap().clone()
}

#[test]
fn nothing_overlaps_and_no_pipe_crosses_a_vessel_or_another_valve() {
    let examples = ["beer", "ft06", "gu-case-1", "gu-case-2", "xy-router", "two-product-plant"];
    for text in examples.map(example).into_iter().chain([TEES.to_owned()]) {
        let plant = plant(&text);
        let sheet = Sheet::new(&plant);
        let bodies: Vec<Rect> =
            sheet.bodies.iter().filter(|it| it.node.vessel().is_some()).map(|it| it.rect).collect();
        assert_eq!(bodies.len(), plant.units.len() + plant.tanks.len());
        let mut parts: Vec<(Option<usize>, Rect)> =
            bodies.into_iter().map(|it| (None, it)).collect();
        for (at, pipe) in sheet.pipes.iter().enumerate() {
            parts.extend(pipe.valve.map(|it| (Some(at), Rect::around(it.1, point(18.0, 12.0)))));
            let label = |(name, centre): &(String, _)| {
                Rect::around(*centre, point(text_width(name, LABEL_SIZE), 12.0))
            };
            parts.extend(pipe.outside.as_ref().map(|it| (None, label(it))));
        }
        let whole = Rect::new(0.0, 0.0, sheet.size.x, sheet.size.y);
        for (index, &(owner, part)) in parts.iter().enumerate() {
            assert!(whole.contains(part.min) && whole.contains(part.max), "{text}");
            assert!(parts[..index].iter().all(|other| !other.1.overlaps(part)), "{text}");
            let others = sheet.pipes.iter().enumerate().filter(|it| Some(it.0) != owner);
            let mut pieces = others.flat_map(|it| it.1.points.windows(2));
            assert!(pieces.all(|it| !Rect::spanning(it.iter().copied()).overlaps(part)), "{text}");
        }
    }
}

#[test]
fn the_valves_of_each_beer_operation_make_one_route_through_its_vessels() {
    for name in ["beer", "beer-durations", "beer-rush", "beer-failures"] {
        let plant = plant(&example(name));
        assert_eq!(Sheet::new(&plant).pipes.iter().filter(|it| it.valve.is_some()).count(), 20);
        for operation in &plant.operations {
            let pipes = plant
                .experiment
                .piping
                .pipes
                .iter()
                .filter(|it| operation.open.contains(&it.valve));
            let ends: BTreeSet<PipeEnd> = pipes.flat_map(|it| [it.from, it.to]).flatten().collect();
            // Two valves that meet have three ends.
            assert_eq!(ends.len(), 3, "{}", operation.name);
            assert!(operation.devices.iter().all(|&it| ends.contains(&PipeEnd::Unit(it))));
        }
    }
}

#[test]
fn every_move_of_a_schedule_is_on_a_route() {
    for name in ["beer", "ft06", "gu-case-1", "gu-case-2"] {
        let (text, (scenario, net)) = (example(name), compiled(&example(name)));
        let replay = net.replay(&solved(&text, EngineName::Auto).schedule.unwrap().run).unwrap();
        let plant = scenario.plant().unwrap();
        let (moves, routes) = (transfers(plant, &net, &replay), routes(plant));
        assert!(moves.iter().all(|it| routes.contains(&it.route)), "{name}");
        // Each of its six jobs visits six machines.
        assert!(name != "ft06" || moves.len() == 6 * 5);
    }
}

#[test]
fn bad_piping_is_refused_with_its_cause() {
    for (right, wrong, cause) in [
        (r#"to = "b" }"#, r#"to = "te" }"#, "no unit, tank or junction"),
        (r#"to = "b" }"#, r#"to = "tee" }"#, "has the same"),
        (r#"name = "vent""#, r#"name = "back""#, "twice"),
        (r#"name = "vent""#, r#"name = "went""#, "no operation opens or closes"),
        (r#"name = "water""#, r#"name = "spare""#, "name of a unit"),
    ] {
        let error = Scenario::parse(&TEES.replace(right, wrong)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
