use super::*;
use crate::net::Net;
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

const BRINE: &str = r#"
format = 1
unit = [{ name = "vessel" }]
recipe = [{ name = "charge", steps = [{ name = "water", time = 2 }, { name = "salt", time = 1 }] }]
product = [{ name = "brine", steps = [{ recipe = "charge" }, { unit = "vessel", time = 3 }] }]
"#;

fn diagram(text: &str, choose: impl FnOnce(&mut View, Vec<Fold>)) -> Diagram {
    let (scenario, net) = compiled(text);
    let mut view = View::default();
    choose(&mut view, Fold::all(&scenario, &net).into_iter().collect());
    Diagram::new(&scenario, &net, &view)
}

fn labels(diagram: &Diagram, form: Form) -> Vec<&str> {
    let nodes = diagram.nodes.iter().filter(|node| node.form == form && !node.label.is_empty());
    let mut labels: Vec<&str> = nodes.map(|node| node.label.as_str()).collect();
    labels.sort_unstable();
    labels
}

#[test]
fn an_unfolded_diagram_has_every_node_and_arc_of_the_net() {
    for name in ["gu-intro", "gu-case-2", "beer", "xy-router", "two-product-plant"] {
        let (scenario, net) = compiled(&example(name));
        let diagram = Diagram::new(&scenario, &net, &View::unfolded(&scenario, &net));
        assert_eq!(diagram.nodes.len(), net.places.len() + net.transitions.len(), "{name}");
        assert_eq!(diagram.edges.len(), net.arc_count(), "{name}");
    }
}

#[test]
fn the_process_net_has_no_equipment_and_the_plant_net_no_products() {
    let process = diagram(&example("gu-intro"), |view, _| view.aspect = Aspect::Process);
    assert!(process.edges.iter().all(|edge| !edge.is_link));
    assert_eq!(process.nodes.len(), 15 + 12);
    // Each unit is free or busy, with a start and an end between the two.
    let plant = diagram(&example("gu-intro"), |view, _| view.aspect = Aspect::Plant);
    assert_eq!(labels(&plant, Form::Place), ["u1", "u1 busy", "u2", "u2 busy"]);
    assert_eq!((plant.nodes.len(), plant.edges.len()), (8, 8));
}

#[test]
fn a_folded_refinement_is_one_box_in_the_row() {
    let folded = diagram(BRINE, |view, folds| view.toggle(&folds[0]));
    assert_eq!(labels(&folded, Form::Box), ["charge"]);
    assert_eq!(labels(&folded, Form::Place), ["brine", "done", "vessel", "vessel"]);
    assert!(folded.nodes.iter().any(|node| node.form == Form::Box && node.edges.len() == 2));
}

#[test]
fn a_resource_task_network_has_a_box_for_each_task_and_no_transitions() {
    let network = diagram(&example("two-product-plant"), |view, _| view.aspect = Aspect::Materials);
    assert_eq!(labels(&network, Form::Box).len(), 23);
    assert!(network.nodes.iter().all(|node| node.form != Form::Transition));
}

#[test]
fn an_arc_bends_around_a_node_in_its_way() {
    let text = r#"
        format = 1
        place = [{ name = "a", position = [0, 0] }, { name = "b", position = [100, 0] }]
        transition = [{ name = "t", from = "a", position = [200, 0] }]
    "#;
    let diagram = diagram(text, |_, _| ());
    assert!(diagram.edges[0].curve.samples(2.0).all(|at| diagram.nodes[1].distance(at) > 0.0));
}

fn played(name: &str) -> (Net, Timeline) {
    let (_, net) = compiled(&example(name));
    let schedule = solved(&example(name), EngineName::Auto).schedule.unwrap();
    let end = net.periods.map_or(schedule.makespan, |periods| periods.horizon);
    let timeline = Timeline::new(&net, &schedule.run, &net.replay(&schedule.run).unwrap(), end);
    (net, timeline)
}

#[test]
fn each_step_of_the_clock_shows_the_marking_that_the_arcs_give() {
    let (net, timeline) = played("gu-case-2");
    let mut expected: Vec<u32> = net.places.iter().map(|place| place.initial).collect();
    for fired in 0..=timeline.firing_count() {
        let mut shown = vec![0; net.places.len()];
        for held in timeline.marking(timeline.after(fired)).held {
            shown[held.place.index()] += held.tokens;
        }
        assert_eq!(shown, expected, "after {fired} firings");
        if let Some(next) = timeline.transition(fired).map(|next| &net.transitions[next]) {
            next.inputs.iter().for_each(|arc| expected[arc.place.index()] -= arc.weight);
            next.outputs.iter().for_each(|arc| expected[arc.place.index()] += arc.weight);
        }
    }
}

#[test]
fn playback_shows_each_batch_exactly_once_and_every_firing_in_motion() {
    let (net, timeline) = played("gu-intro");
    let is_batch = |place: &PlaceId| load_of(&net, net.places[*place].role).is_some();
    let mut moved = std::collections::BTreeSet::new();
    for moment in std::iter::successors(Some(Moment::default()), |&at| timeline.advance(at, 0.02)) {
        let Marking { held, travelling, .. } = timeline.marking(moment);
        let places = held.iter().map(|at| at.place).chain(travelling.iter().map(|at| at.place));
        assert_eq!(places.filter(is_batch).count(), 3, "{moment:?}");
        moved.extend(travelling.iter().map(|token| token.transition));
    }
    assert_eq!(moved.len(), 12);
}

#[test]
fn each_step_of_the_clock_shows_the_levels_that_the_firings_so_far_give() {
    let (net, timeline) = played("syrup-tank");
    let syrup = |fired| {
        let levels = timeline.levels(timeline.after(fired));
        levels.iter().find(|level| net.places[level.place].name == "syrup").unwrap().amount
    };
    // It holds 20, gains 10 an hour, and gives 20 to the pans that start at 0 and at 2.
    assert_eq!([0, 1, 2, 3, 4].map(syrup), [20.0, 0.0, 20.0, 0.0, 20.0]);
    assert_eq!(timeline.levels(Moment::default()), Marking::initial(&net).levels);
}

#[test]
fn the_clock_ends_where_it_is_told_to_and_fires_nothing_later() {
    let (_, net) = compiled(&example("gu-intro"));
    let run = solved(&example("gu-intro"), EngineName::Auto).schedule.unwrap().run;
    let timeline = Timeline::new(&net, &run, &net.replay(&run).unwrap(), Decimal::whole(10));
    assert_eq!(timeline.end, 10.0);
    assert!(timeline.after(timeline.firing_count()).time <= 10.0);
}

#[test]
fn in_the_plant_net_each_unit_is_either_free_or_busy() {
    let (_, timeline) = played("two-product-plant");
    let plant = diagram(&example("two-product-plant"), |view, _| view.aspect = Aspect::Plant);
    for fired in 0..=timeline.firing_count() {
        let held = timeline.marking(timeline.after(fired)).held;
        let shown = |label: &str| {
            let nodes = held.iter().flat_map(|held| plant.nodes_of(held.place));
            nodes.filter(|&node| plant.nodes[node].label == label).count()
        };
        for unit in ["P1", "R1", "R2", "R3", "inlet-X"] {
            assert_eq!(shown(unit) + shown(&format!("{unit} busy")), 1, "{unit} after {fired}");
        }
    }
}
