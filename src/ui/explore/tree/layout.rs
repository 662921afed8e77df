//! Draws the tree from left to right. A node keeps its spot as the tree grows.

use super::Moment;
use crate::search::teaching::{Node, Trace};
use crate::ui::explore::drawing::spell;
use crate::ui::explore::drawing::{Drawing, width_of};

const HEIGHT: f64 = 34.0;
const ROW: f64 = 41.0;
const GAP: f64 = 14.0;
const MARGIN: f64 = 4.0;

/// The child that is taken up first goes straight on. Other branches go as high as they can.
pub fn rows(trace: &Trace) -> Vec<usize> {
    let nodes = &trace.nodes;
    let mut children = vec![Vec::new(); nodes.len()];
    for (child, node) in nodes.iter().enumerate() {
        node.parent.inspect(|&parent| children[parent].push(child));
    }
    for children in &mut children {
        children.sort_by_key(|&child| nodes[child].step.unwrap_or(usize::MAX));
    }
    let (mut rows, mut free, mut branches) = (vec![0; nodes.len()], vec![0; nodes.len()], vec![0]);
    while let Some(first) = branches.pop() {
        let chain = std::iter::successors(Some(first), |&node| children[node].first().copied());
        let row = chain.clone().map(|node| free[nodes[node].depth]).max().unwrap_or(0);
        for node in chain {
            (rows[node], free[nodes[node].depth]) = (row, row + 1);
            branches.extend(children[node].iter().skip(1).rev());
        }
    }
    rows
}

fn values(node: &Node) -> String {
    format!("{}+{}", spell(node.cost), node.estimate.map_or("∞".to_owned(), spell))
}

pub fn draw(moment: &Moment) -> String {
    let (trace, rows, nodes) = (&moment.tree.trace, &moment.tree.rows, &moment.tree.trace.nodes);
    let width = nodes.iter().map(|node| width_of(&values(node))).fold(40.0, f64::max) + 10.0;
    let corner = |node: usize| {
        (MARGIN + nodes[node].depth as f64 * (width + GAP), MARGIN + rows[node] as f64 * ROW)
    };
    let path = trace.path(moment.node);
    let (mut drawing, mut edges) = (Drawing::default(), [String::new(), String::new()]);
    let shown: Vec<usize> =
        (0..nodes.len()).filter(|&node| nodes[node].born <= moment.steps).collect();
    for (node, parent) in shown.iter().filter_map(|&node| Some((node, nodes[node].parent?))) {
        let ((x, y), (_, from)) = (corner(node), corner(parent));
        let (fork, middle) = (x - GAP / 2.0, HEIGHT / 2.0);
        let edge = format!("M{} {}H{fork}V{}H{x}", x - GAP, from + middle, y + middle);
        edges[usize::from(path.get(nodes[node].depth) == Some(&node))].push_str(&edge);
    }
    drawing.path("edge", &edges[0]);
    drawing.path("edge lit", &edges[1]);
    for &node in &shown {
        let ((x, y), step) = (corner(node), moment.step_of(node));
        let fate = step.map_or("open", |step| trace.steps[step].decision.name());
        let class = format!("{fate}{}", if node == moment.node { " chosen" } else { "" });
        let tip = format!("m{node}, {}: {fate}", moment.tree.firing(node));
        drawing.group(&class, Some(node), &tip, &|drawing| {
            drawing.rect("box", [x, y, width, HEIGHT, 6.0]);
            drawing.text("name", x + width / 2.0, y + 10.0, &format!("m{node}"));
            drawing.text("", x + width / 2.0, y + 24.0, &values(&nodes[node]));
        });
    }
    let (right, bottom) =
        (0..nodes.len()).map(corner).fold((0.0, 0.0), |(x, y), at| (at.0.max(x), at.1.max(y)));
    let label = format!("Tree of {} nodes. The table lists them.", shown.len());
    drawing.finish(right + width + MARGIN, bottom + HEIGHT + MARGIN, &label)
}
