//! The steps so far as rows, and after them the nodes that are still open.

use leptos::prelude::*;

use super::Moment;
use crate::ui::explore::sheet::{Cell, Sheet, number, words};

const HEADS: &[&str] = &[
    "Node",
    "Reached by",
    "#Cost",
    "#Estimate",
    "#Sum",
    "#Upper bound",
    "#Lower bound",
    "Decision",
    "Marking",
];

pub fn steps(moment: Memo<Option<Moment>>, on_pick: Callback<usize>) -> AnyView {
    let listed = Memo::new(move |_| moment.read().as_ref().map(listed).unwrap_or_default());
    let row = move |at: usize| Some(cells(&moment.get()?, *listed.read().get(at)?));
    let chosen = move || {
        let node = moment.get()?.node;
        listed.read().iter().position(|&other| other == node)
    };
    Sheet {
        label: "Steps of the search",
        heads: HEADS,
        count: Signal::derive(move || listed.read().len()),
        row: Callback::new(move |at| row(at).unwrap_or_default()),
        chosen: Memo::new(move |_| chosen()).into(),
        on_pick: Some(Callback::new(move |at: usize| on_pick.run(listed.get()[at]))),
    }
    .show()
}

fn listed(moment: &Moment) -> Vec<usize> {
    let trace = &moment.tree.trace;
    let is_open =
        |&at: &usize| trace.nodes[at].born <= moment.steps && moment.step_of(at).is_none();
    let decided = trace.steps[..moment.steps].iter().map(|step| step.node);
    decided.chain((0..trace.nodes.len()).filter(is_open)).collect()
}

fn cells(moment: &Moment, at: usize) -> Vec<Cell> {
    let tree = &moment.tree;
    let Some(node) = tree.trace.nodes.get(at) else { return Vec::new() };
    let step = moment.step_of(at).map(|step| tree.trace.steps[step]);
    vec![
        words(format!("m{at}")),
        words(tree.firing(at)),
        number(Some(node.cost)),
        number(node.estimate),
        number(node.sum()),
        number(step.and_then(|step| step.upper)),
        number(step.map(|step| step.lower)),
        words(step.map_or("open", |step| step.decision.name())),
        words(tree.marking(at)),
    ]
}
