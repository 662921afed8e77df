//! Puts every key of the format into plants of every kind. Each time it must change the net, get a
//! warning or be refused; and a key that gets a warning must leave the optimum as it is.

use std::collections::BTreeSet;

use crate::formats::edit::schema::{DOCUMENT, Kind, Record};
use crate::net::{Arc, Net, compile};
use crate::scenario::{Objective, Scenario};
use crate::search::EngineName;
use crate::testing::optimum;

/// Each `<slot>` is a place for further keys or tables.
const EQUIPMENT: &str = "
    unit = [{ name = 'a' <unit> }, { name = 'b' <last unit> } <units>]
    resource = [{ name = 'crew' <pool> } <pools>]
    material = [{ name = 'raw', initial = 2 <raw> }, { name = 'good' <good> } <materials>]";
const RECIPES: &str = "product = [
    { name = 'p', steps = [{ unit = 'a', time = 1, uses.crew = 1, takes.raw = 1 <step> },
        { name = 'pack', unit = 'b', time = 2, gives.good = 1 <last step> } <steps>] <product> },
    { name = 'q', steps = [
        { options = [{ unit = 'a', amount = 2, rate = 2 <option> }] <choice> }] <short> },
    <products>]";
const VALVES: &str = "
    product = [{ name = 'p', batches = 2, steps = [{ operation = 'in' <step> },
        { unit = 'a', time = 1, uses.crew = 1 }, { operation = 'out' <last step> }] <product> }]
    operation = [{ name = 'in', time = 1, fills = 'a', open = 'v', takes.raw = 1 <operation> },
        { name = 'out', time = 1, empties = 'a', uses = 'b', gives.good = 1 } <operations>]";
const TASKS: &str = "task = [
    { name = 'p', unit = 'a', time = 1, uses.crew = 1, takes.raw = 1, gives.good = 1 <task> },
    { name = 'q', options = [{ unit = 'b', time = 1 <option> }], max_runs = 1 <choice> } <tasks>]";
const FLOW: &str = "continuous = [{ name = 'c', rate = [0, 1], takes.good = 1 <flow> } <flows>]";
const NET: &str = "
    place = [{ name = 'from', tokens = 1 <first place> }, { name = 'to' <place> }]
    transition = [{ name = 't', from = 'from', to = 'to' <transition> } <transitions>]
    goal = [{ at_least.to = 1 <goal> }]";

/// Slots, and what is put into each of them in turn.
const EDITS: &[(&str, &[&str])] = &[
    ("top", &["cost_per_time = 1", "rate_penalty = 1", "period = 0.5", "seed = 3"]),
    ("top", &["tank = [{ name = 'buffer', count = 2 }]", "mapping = { none = 'in' }"]),
    (
        "top",
        &["rate = [{ name = 'speed', min = 1, max = 2 }]", "wait = [{ from = 'p', to = 'q' }]"],
    ),
    ("top", &["recipe = [{ name = 'spare', steps = [{ time = 1 }] }]"]),
    ("top", &["changeover = [{ unit = 'a', to = 'p', time = 1 }]"]),
    ("top", &["changeover = [{ unit = 'b', from = 'q', to = 'p', time = 1 }]"]),
    ("unit|last unit", &["storage = 'none'", "storage = 'zero-wait'", "storage = 1"]),
    ("unit|last unit", &["transfer = 1", "down = [[0, 1]]", "clean_after = 1, clean_time = 1"]),
    ("units|pools|materials", &["{ name = 'spare' }"]),
    ("pool", &["count = 2"]),
    ("raw|good", &["capacity = 2", "demand = 1", "price = 1", "feed = 1"]),
    ("good", &["initial = 1"]),
    ("product|short", &["batches = 2", "release = 1", "due = 1", "weight = 2"]),
    ("product|short", &["uninterrupted = true"]),
    ("step|last step|choice", &["min_wait = 1", "max_wait = 1", "amount = 3"]),
    ("step|last step|option|choice|operation|task", &["cost = 1", "cost_per_time = 1"]),
    ("step|last step|option|choice|operation|task", &["transfer = 1", "cost_per_rate = 1"]),
    ("option|choice", &["uses = 'crew'", "takes = { raw = 1 }", "gives = { good = 1 }"]),
    ("choice", &["unit = 'b'", "time = 3", "rate = 2"]),
    ("last step", &["after = []"]),
    ("steps", &["{ options = [{ time = 1 }] }", "{ amount = 2, rate = 2 }"]),
    ("products", &["{ name = 'r', steps = [{ time = 1 }] }"]),
    ("task", &["max_runs = 1"]),
    ("operations", &["{ name = 'spare', time = 1, fills = 'b' }", "{ name = 's', cleans = 'b' }"]),
    ("operations", &["{ name = 'spare', time = 1, empties = 'b', open = 'w', closed = 'v' }"]),
    ("flow", &["given_rate = 1", "gives = { raw = 1 }"]),
    ("flows", &["{ name = 'd', rate = 1, given_rate = 1 }"]),
    ("first place|place", &["delay = 1", "release = 1", "max_wait = 1", "capacity = 1"]),
    ("place", &["tokens = 1"]),
    ("transition", &["unless = 'to'"]),
    ("goal", &["exactly = { from = 0 }"]),
];

/// The plants are made of these, and `objective` and `horizon` tell them apart.
const FRAME: &str = "product task material continuous place transition goal resource operation \
                     objective horizon at_least";
/// These are shown, and not solved.
const SHOWN: &str = "name description assumed time_unit label position junction";
/// These are the controller's, and the command line warns of them in `solve`.
const CONTROL: &str = "event at rush fail misread repair noise output input valve channel inverted";

fn templates() -> Vec<String> {
    let mut templates = vec![format!("format = 1\n{NET}")];
    for (objective, work) in itertools::iproduct!(Objective::every(), [RECIPES, VALVES, TASKS]) {
        let horizon = objective.is_within_horizon().then(|| format!("horizon = 7\n{FLOW}"));
        let (name, horizon) = (objective.name(), horizon.unwrap_or_default());
        templates.push(format!(
            "format = 1\nobjective = '{name}'\n<top>\n{horizon}\n{EQUIPMENT}\n{work}"
        ));
    }
    templates
}

fn filled(template: &str, slot: &str, edit: &str) -> String {
    let edit = if ["top", "products"].contains(&slot) { edit.into() } else { format!(", {edit}") };
    let text = template.replace(&format!("<{slot}>"), &edit);
    text.split(['<', '>']).step_by(2).collect()
}

/// What a search sees of a net: a place that no arc touches is no part of it.
fn behaviour(net: &Net) -> String {
    let places = |arcs: &[Arc]| {
        Vec::from_iter(arcs.iter().map(|it| format!("{} {:?}", it.weight, net.places[it.place])))
    };
    let transitions = net.transitions.iter().map(|it| {
        let doses = Vec::from_iter(it.doses().map(|(place, by)| (&net.places[place], by)));
        let arcs = [&it.inputs, &it.outputs, &it.inhibitors].map(|arcs| places(arcs));
        format!("{arcs:?} {doses:?} {:?}", (it.cost, it.lateness, it.speed, it.rate_cost))
    });
    let goals = Vec::from_iter(net.goals.iter().flatten().map(|it| it.1));
    let whole = (net.makespan_weight, net.periods, net.base_value, goals);
    format!("{whole:?} {:?}", Vec::from_iter(transitions))
}

#[test]
fn every_key_changes_the_problem_or_gets_a_warning() {
    let (mut changed, mut warned, mut faults) = (0, 0, Vec::new());
    for template in templates() {
        let plain = filled(&template, "", "");
        let scenario = Scenario::parse(&plain).unwrap_or_else(|error| panic!("{error}\n{plain}"));
        let (before, best) = (compile(&scenario).unwrap(), optimum(&plain, EngineName::Auto));
        for (slots, edits) in EDITS {
            let slots = slots.split('|').filter(|slot| template.contains(&format!("<{slot}>")));
            for (slot, edit) in itertools::iproduct!(slots, *edits) {
                let text = filled(&template, slot, edit);
                let Ok(edited) = Scenario::parse(&text) else { continue };
                let is_old = |new| scenario.warnings.iter().any(|old| old.message == new);
                let news = edited.warnings.iter().find(|it| !is_old(it.message.clone()));
                if let Some(warning) = news {
                    assert!(warning.hint.is_some() && warning.position.is_some(), "{warning}");
                    let counts = optimum(&text, EngineName::Auto) != best;
                    faults.extend(
                        counts.then(|| format!("{edit} in the {slot} counts, but: {warning}")),
                    );
                    warned += 1;
                } else {
                    let is_same = behaviour(&compile(&edited).unwrap()) == behaviour(&before);
                    faults.extend(
                        is_same.then(|| format!("{edit} in the {slot} passes in silence: {text}")),
                    );
                    changed += 1;
                }
            }
        }
    }
    assert_eq!(faults, [""; 0]);
    assert!(changed > 300 && warned > 300, "{changed} changed, {warned} warned");
}

#[test]
fn the_edits_cover_every_key_of_the_format() {
    fn gather(record: &Record, keys: &mut BTreeSet<&str>, depth: usize) {
        for field in record.fields() {
            keys.insert(field.key);
            if let (Kind::Records(inner), 0..4) = (field.kind, depth) {
                gather(inner, keys, depth + 1);
            }
        }
    }
    let mut keys = BTreeSet::new();
    gather(&DOCUMENT, &mut keys, 0);
    let edits = || EDITS.iter().flat_map(|(_, edits)| *edits);
    keys.retain(|key| !edits().any(|edit| format!(" {edit}").contains(&format!(" {key} = "))));
    keys.retain(|key| ![FRAME, SHOWN, CONTROL].join(" ").split(' ').any(|other| other == *key));
    assert_eq!(keys, BTreeSet::new());
}

#[test]
fn an_objective_with_nothing_to_count_gets_a_warning() {
    for objective in ["tardiness", "changeover-time", "cost", "value"] {
        let is_it = |text: &String| text.contains(&format!("'{objective}'"));
        let text = filled(&templates().into_iter().find(is_it).unwrap(), "", "");
        let warnings = Scenario::parse(&text).unwrap().warnings;
        assert!(warnings[0].message.ends_with("as good as any other"), "{warnings:?}");
    }
}

#[test]
fn keys_of_one_kind_share_a_warning_that_says_how_to_make_them_count() {
    let text = "format = 1\nproduct = [{ name = 'p', due = 1, steps = [{ time = 1 }] },
        { name = 'q', due = 2, weight = 1, steps = [{ time = 1, cost = 0 }] }]";
    let warnings = Scenario::parse(text).unwrap().warnings;
    assert_eq!(
        Vec::from_iter(warnings.iter().map(ToString::to_string)),
        ["line 2: \"due\" of \"p\" and 1 more have no effect, as the objective is \"makespan\" \
          (set objective = \"tardiness\", or pass --objective tardiness)"]
    );
}

#[test]
fn no_example_gets_a_warning() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/static/scenarios");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut warnings = Vec::new();
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "toml")) {
        let scenario = Scenario::parse(&std::fs::read_to_string(&path).unwrap()).unwrap();
        warnings.extend(scenario.warnings.iter().map(|it| format!("{path:?}: {it}")));
    }
    assert_eq!(warnings, [""; 0]);
}
