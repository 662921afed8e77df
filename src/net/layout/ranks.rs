//! Puts the nodes of a directed graph in columns, so that most edges point to the right.

use super::Item;

/// The column of each node. The ends of an edge never share one, unless it is a loop.
pub fn columns(items: &[Item], edges: &[(usize, usize)]) -> Vec<usize> {
    let order = flow_order(items, edges);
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

/// Reverse depth-first finishing order, in which only edges that close a cycle point back.
fn flow_order(items: &[Item], edges: &[(usize, usize)]) -> Vec<usize> {
    let mut after = vec![Vec::new(); items.len()];
    let mut is_fed = vec![false; items.len()];
    for &(from, to) in edges.iter().rev() {
        after[from].push(to);
        is_fed[to] = true;
    }
    let mut roots: Vec<usize> = (0..items.len()).collect();
    roots.sort_by_key(|&node| (is_fed[node], !items[node].marked));
    let mut seen = vec![false; items.len()];
    let mut finished = Vec::with_capacity(items.len());
    for root in roots {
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
