//! Positions for what the analysis draws: control places, and the reachability graph.

use super::{Controlled, Graph};
use crate::net::layout::{PLACE_SIZE, Rect, point};
use crate::net::view::{Diagram, NodeId, View};
use crate::scenario::Scenario;

/// The room between control places, and between their row and the net.
const GUARD_GAP: f64 = 30.0;
const ROW_GAP: f64 = 90.0;

impl Controlled {
    /// Gives each node a position: the net as it is without control, and the control places in a
    /// row above it, each near its transitions.
    pub fn lay_out(&mut self, scenario: &Scenario) {
        let own = self.net.places.len() - self.guards.len();
        let mut free = self.net.clone();
        free.places.truncate(own);
        for transition in &mut free.transitions {
            transition.inputs.retain(|arc| arc.place.index() < own);
            transition.outputs.retain(|arc| arc.place.index() < own);
        }
        let diagram = Diagram::new(scenario, &free, &View::unfolded(scenario, &free));
        let at = |node: &Option<_>| node.map(|node: NodeId| diagram.nodes[node].at);
        for (place, node) in self.net.places.iter_mut().zip(&diagram.node_of_place) {
            place.position = at(node);
        }
        let mut pulls = vec![(0.0, 0.0); self.guards.len()];
        for (transition, node) in self.net.transitions.iter_mut().zip(&diagram.node_of_transition) {
            transition.position = at(node);
            let arcs = transition.inputs.iter().chain(&transition.outputs);
            for guard in arcs.filter_map(|arc| arc.place.index().checked_sub(own)) {
                pulls[guard].0 += transition.position.unwrap_or_default().x;
                pulls[guard].1 += 1.0;
            }
        }
        let bounds = Rect::spanning(diagram.nodes.iter().map(|node| node.at));
        let pitch = PLACE_SIZE.x + GUARD_GAP;
        let per_row = ((bounds.size().x / pitch) as usize + 1).max(4);
        let mut wanted: Vec<(f64, usize)> = pulls.iter().map(|it| it.0 / it.1).zip(own..).collect();
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let rows = wanted.len().div_ceil(per_row);
        for row in 0..rows {
            let members: Vec<_> = wanted.iter().skip(row).step_by(rows).collect();
            let mut free_from = bounds.min.x;
            for (&&(x, place), after) in members.iter().zip((0..members.len()).rev()) {
                let x = x.min(bounds.max.x - pitch * after as f64).max(free_from);
                let y = bounds.min.y - ROW_GAP - pitch * row as f64;
                self.net.places[place].position = Some(point(x.round(), y));
                free_from = x + pitch;
            }
        }
    }
}

impl Graph {
    /// For each marking its distance from the start, and its offset from the middle of the column
    /// of those as far away. Each stands near those that lead to it.
    pub fn columns(&self) -> Vec<(usize, f64)> {
        let mut cells = vec![(0, 0.0); self.markings.len()];
        let mut parents = vec![Vec::new(); cells.len()];
        // Firings are listed breadth first, so the first into a marking is on a shortest way.
        for &(from, _, to) in self.firings.iter().filter(|firing| firing.2 > 0) {
            if parents[to].is_empty() {
                cells[to].0 = cells[from].0 + 1;
            }
            parents[to].extend((cells[from].0 < cells[to].0).then_some(from));
        }
        let numbers: Vec<(usize, usize)> = cells.iter().map(|cell| cell.0).zip(0..).collect();
        for column in numbers.chunk_by(|a, b| a.0 == b.0) {
            let pull = |&(_, number): &(usize, usize)| {
                let sum: f64 = parents[number].iter().map(|&parent| cells[parent].1).sum();
                (sum / parents[number].len().max(1) as f64, number)
            };
            let mut order: Vec<(f64, usize)> = column.iter().map(pull).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (row, &(_, number)) in order.iter().enumerate() {
                cells[number].1 = row as f64 - (column.len() - 1) as f64 / 2.0;
            }
        }
        cells
    }
}
