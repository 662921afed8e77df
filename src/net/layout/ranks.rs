//! Puts the nodes of a directed graph in columns, so that most edges point to the right.

use std::collections::VecDeque;

use super::Item;

/// The column of each node. The ends of an edge never share one, unless it is a loop.
pub fn columns(items: &[Item], edges: &[(usize, usize)]) -> Vec<usize> {
    let order = flow_order(items, &without_returns(items, edges));
    let mut turn = vec![0; items.len()];
    for (position, &node) in order.iter().enumerate() {
        turn[node] = position;
    }
    let mut before = vec![Vec::new(); items.len()];
    let mut after = vec![Vec::new(); items.len()];
    for &(from, to) in edges.iter().filter(|(from, to)| from != to) {
        let (from, to) = if turn[from] < turn[to] { (from, to) } else { (to, from) };
        after[from].push(to);
        before[to].push(from);
    }
    let mut earliest = vec![0_usize; items.len()];
    for &node in &order {
        earliest[node] = before[node].iter().map(|&other| earliest[other] + 1).max().unwrap_or(0);
    }
    // A side branch moves up to where it is needed, and a short cut to the middle of its gap.
    let mut columns = earliest.clone();
    let mut branches_off = vec![false; items.len()];
    for &node in &order {
        let forks = |&other: &usize| branches_off[other] || after[other].len() > 1;
        branches_off[node] = before[node].iter().any(forks);
    }
    for &node in order.iter().rev() {
        let Some(latest) = after[node].iter().map(|&other| columns[other] - 1).min() else {
            continue;
        };
        let is_short_cut = matches!((&before[node][..], &after[node][..]), (&[from], &[to])
            if after[from].len() > 1 && before[to].len() > 1);
        if !branches_off[node] {
            columns[node] = latest;
        } else if is_short_cut {
            columns[node] = earliest[node].midpoint(latest);
        }
    }
    columns
}

/// Leaves out each edge of a cycle that leads no further from the start, as a recycled flow does.
fn without_returns(items: &[Item], edges: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let forwards = neighbours(items.len(), edges.iter().copied());
    let backwards = neighbours(items.len(), edges.iter().map(|&(from, to)| (to, from)));
    let distances = spread(&forwards, roots(items, edges));
    // Kosaraju's way: nodes that are reached from the same root share a cycle.
    let cycles = spread(&backwards, flow_order(items, edges));
    let returns =
        |from: usize, to: usize| cycles[from].0 == cycles[to].0 && distances[to] <= distances[from];
    edges.iter().copied().filter(|&(from, to)| !returns(from, to)).collect()
}

fn neighbours(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); nodes];
    edges.for_each(|(from, to)| neighbours[from].push(to));
    neighbours
}

/// For each node, the position of the first root that reaches it, and how far that is.
fn spread(neighbours: &[Vec<usize>], roots: Vec<usize>) -> Vec<(usize, usize)> {
    let mut reached = vec![None; neighbours.len()];
    for (position, root) in roots.into_iter().enumerate() {
        let mut open = VecDeque::from([(root, 0)]);
        while let Some((node, distance)) = open.pop_front() {
            if reached[node].is_none() {
                reached[node] = Some((position, distance));
                open.extend(neighbours[node].iter().map(|&next| (next, distance + 1)));
            }
        }
    }
    reached.into_iter().flatten().collect()
}

/// All nodes, with the likeliest starts first.
fn roots(items: &[Item], edges: &[(usize, usize)]) -> Vec<usize> {
    let mut is_fed = vec![false; items.len()];
    edges.iter().for_each(|&(_, to)| is_fed[to] = true);
    let mut roots: Vec<usize> = (0..items.len()).collect();
    roots.sort_by_key(|&node| (is_fed[node], !items[node].marked));
    roots
}

/// Reverse depth-first finishing order, in which only edges that close a cycle point back.
fn flow_order(items: &[Item], edges: &[(usize, usize)]) -> Vec<usize> {
    let mut after = neighbours(items.len(), edges.iter().rev().copied());
    let mut seen = vec![false; items.len()];
    let mut finished = Vec::with_capacity(items.len());
    for root in roots(items, edges) {
        let mut path = Vec::new();
        if !std::mem::replace(&mut seen[root], true) {
            path.push(root);
        }
        while let Some(&node) = path.last() {
            match after[node].pop() {
                Some(next) if !std::mem::replace(&mut seen[next], true) => path.push(next),
                Some(_) => {}
                None => finished.extend(path.pop()),
            }
        }
    }
    finished.reverse();
    finished
}
