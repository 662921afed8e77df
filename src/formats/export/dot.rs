//! The net for Graphviz, which lays it out by itself.

use crate::formats::one_line;
use crate::net::{Arc, Net, Place};
use crate::scenario::Scenario;

/// Graphviz refuses a quoted string of more than about 16,000 bytes.
const LONGEST_NAME: usize = 1000;

pub fn dot(scenario: &Scenario, net: &Net) -> String {
    let mut lines = vec![
        "rankdir=LR".to_owned(),
        "nodesep=0.5".to_owned(),
        "node [fontname=Helvetica, fontsize=11]".to_owned(),
        "edge [fontname=Helvetica, fontsize=10, arrowsize=0.7]".to_owned(),
        "node [shape=ellipse]".to_owned(),
    ];
    for (id, place) in net.places.iter_enumerated() {
        let (label, rings) = (place_label(scenario, place), rings(place.level.is_some()));
        lines.push(format!("p{} [label=\"{label}\"{rings}]", id.index() + 1));
    }
    lines.push("node [shape=box, style=filled, fillcolor=gray90, height=0.3]".to_owned());
    for (transition, number) in net.transitions.iter().zip(1..) {
        let (name, rings) = (escaped(&transition.name), rings(transition.speed.is_some()));
        let rate = transition.speed.map(|speed| format!("\\nrate {speed}")).unwrap_or_default();
        lines.push(format!("t{number} [label=\"{name}{rate}\"{rings}]"));
        let (here, place) =
            (format!("t{number}"), |arc: &Arc| format!("p{}", arc.place.index() + 1));
        lines.extend(transition.inputs.iter().map(|arc| edge(&place(arc), &here, arc, None)));
        lines.extend(transition.outputs.iter().map(|arc| edge(&here, &place(arc), arc, None)));
        let inhibitor = |arc| edge(&place(arc), &here, arc, Some("arrowhead=odot"));
        lines.extend(transition.inhibitors.iter().map(inhibitor));
        for dose in &transition.draws {
            lines.push(format!("p{} -> {here} [label={}]", dose.place.index() + 1, dose.amount));
        }
        for dose in &transition.fills {
            lines.push(format!("{here} -> p{} [label={}]", dose.place.index() + 1, dose.amount));
        }
    }
    format!("digraph \"{}\" {{\n  {};\n}}\n", escaped(&scenario.name), lines.join(";\n  "))
}

fn rings(is_continuous: bool) -> &'static str {
    if is_continuous { ", peripheries=2" } else { "" }
}

fn place_label(scenario: &Scenario, place: &Place) -> String {
    let time = |word: &str, time| format!("{word} {}", scenario.spell_time(time));
    let lines = [
        Some(place.name.clone()),
        match place.initial {
            0 => None,
            few @ 1..=4 => Some("●".repeat(few as usize)),
            many => Some(format!("{many} ●")),
        },
        (!place.release.is_zero()).then(|| time("from", place.release)),
        (!place.delay.is_zero()).then(|| time("delay", place.delay)),
        place.max_wait.map(|limit| time("max wait", limit)),
        place.capacity.map(|capacity| format!("capacity {capacity}")),
        place.level.map(|level| format!("amount {}", level.initial)),
        place.level.and_then(|level| Some(format!("capacity {}", level.capacity?))),
    ];
    lines.iter().flatten().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n")
}

fn edge(from: &str, to: &str, arc: &Arc, style: Option<&str>) -> String {
    let weight = (arc.weight > 1).then(|| format!("label={}", arc.weight));
    let attributes: Vec<&str> = [weight.as_deref(), style].into_iter().flatten().collect();
    match attributes[..] {
        [] => format!("{from} -> {to}"),
        _ => format!("{from} -> {to} [{}]", attributes.join(", ")),
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escaped(text: &str) -> String {
    let text: String = one_line(text).chars().take(LONGEST_NAME).collect();
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
