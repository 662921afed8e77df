//! Lays out one connected graph in columns, with few crossings and straight chains.

use itertools::Itertools;

use super::{Item, point, ranks};
use crate::scenario::Point;

const COLUMN_GAP: f64 = 20.0;
const ROW_GAP: f64 = 12.0;
/// A longer edge gets no corridor of its own, which keeps the work linear.
const LONGEST_CORRIDOR: usize = 24;
const SWEEPS: usize = 5;
/// With a taller column than this, the whole graph would be a hairline on any screen.
const TALLEST: usize = 1_000;

/// A node, or the stretch of a long edge that crosses a column.
#[derive(Default)]
struct Slot {
    height: f64,
    y: f64,
    left: Vec<usize>,
    right: Vec<usize>,
}

pub fn lay_out(items: &[Item], edges: &[(usize, usize)]) -> Vec<Point> {
    let column_of = ranks::columns(items, edges);
    if column_of.iter().counts().into_values().any(|count| count > TALLEST) {
        return in_blocks(items, &column_of);
    }
    let (mut slots, mut columns) = slots(items, edges, &column_of);
    level_chains(&mut slots, &columns);
    for sweep in 0..SWEEPS {
        let rightwards = sweep % 2 == 0;
        for step in 0..columns.len() {
            let column = if rightwards { step } else { columns.len() - 1 - step };
            settle(&mut slots, &mut columns[column], rightwards);
        }
    }
    let mut edge = 0.0;
    let centres = columns.iter().map(|column| {
        let widths = column.iter().filter_map(|&slot| items.get(slot)).map(|item| item.size.x);
        let width = widths.fold(0.0, f64::max);
        let climb = |&slot: &usize| {
            let Slot { y, left, .. } = &slots[slot];
            left.iter().map(|&other| (slots[other].y - y).abs()).fold(0.0, f64::max)
        };
        // Steep edges need a wider gap, or they would run into their neighbours.
        let steepest = column.iter().map(climb).fold(0.0, f64::max);
        edge += width + COLUMN_GAP + (steepest * 0.4 - 24.0).clamp(0.0, 80.0);
        edge - width / 2.0
    });
    let centres: Vec<f64> = centres.collect();
    column_of.iter().zip(slots).map(|(&column, slot)| point(centres[column], slot.y)).collect()
}

/// Wraps each column into a block, with no regard for crossings.
fn in_blocks(items: &[Item], column_of: &[usize]) -> Vec<Point> {
    let (rows, mut at) = (items.len().isqrt(), vec![Point::default(); items.len()]);
    let pitch = items.iter().map(|item| item.size.y).fold(0.0, f64::max) + ROW_GAP;
    let columns = column_of.iter().copied().zip(0..).into_group_map();
    let mut edge = 0.0;
    for (_, column) in columns.into_iter().sorted() {
        for nodes in column.chunks(rows) {
            let width = nodes.iter().map(|&node: &usize| items[node].size.x).fold(0.0, f64::max);
            for (row, &node) in nodes.iter().enumerate() {
                at[node] =
                    point(edge + width / 2.0, (row as f64 - nodes.len() as f64 / 2.0) * pitch);
            }
            edge += width + COLUMN_GAP;
        }
    }
    at
}

/// The slots, the items' own first, and those of each column.
fn slots(
    items: &[Item],
    edges: &[(usize, usize)],
    column_of: &[usize],
) -> (Vec<Slot>, Vec<Vec<usize>>) {
    let slot = |height| Slot { height, ..Slot::default() };
    let mut slots: Vec<Slot> = items.iter().map(|item| slot(item.size.y)).collect();
    let mut columns = vec![Vec::new(); column_of.iter().max().map_or(0, |last| last + 1)];
    for (node, &column) in column_of.iter().enumerate() {
        columns[column].push(node);
    }
    for &(from, to) in edges {
        let (mut last, end) = if column_of[from] < column_of[to] { (from, to) } else { (to, from) };
        let crossed = column_of[last] + 1..column_of[end];
        if crossed.len() > LONGEST_CORRIDOR {
            continue;
        }
        for column in crossed {
            let next = slots.len();
            columns[column].push(next);
            slots.push(Slot { left: vec![last], ..slot(0.0) });
            slots[last].right.push(next);
            last = next;
        }
        slots[last].right.push(end);
        slots[end].left.push(last);
    }
    (slots, columns)
}

/// Makes the slots of an unbranched chain equally tall, so that parallel chains run straight.
fn level_chains(slots: &mut [Slot], columns: &[Vec<usize>]) {
    for &slot in columns.iter().flatten().chain(columns.iter().flatten().rev()) {
        if let [next] = slots[slot].right[..]
            && slots[next].left.len() == 1
        {
            let height = slots[slot].height.max(slots[next].height);
            (slots[slot].height, slots[next].height) = (height, height);
        }
    }
}

/// Orders a column by where its neighbours on one side are, and moves it as near them as fits.
fn settle(slots: &mut [Slot], column: &mut [usize], by_left: bool) {
    for &slot in &*column {
        let neighbours = if by_left { &slots[slot].left } else { &slots[slot].right };
        if !neighbours.is_empty() {
            let sum: f64 = neighbours.iter().map(|&other| slots[other].y).sum();
            slots[slot].y = sum / neighbours.len() as f64;
        }
    }
    column.sort_by(|&a, &b| slots[a].y.round().total_cmp(&slots[b].y.round()));
    let wishes = column.iter().map(|&slot| (slots[slot].y, slots[slot].height + ROW_GAP));
    for (y, &slot) in spread(wishes).into_iter().zip(&*column) {
        slots[slot].y = y;
    }
}

/// Centres along a line for things with a wanted centre and a length: in order, apart, and as
/// near the wishes as can be. Neighbours that collide are pooled and move as one.
pub fn spread(wishes: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    let mut packed = Vec::new();
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mut edge = 0.0;
    for (wish, length) in wishes {
        let centre = edge + length / 2.0;
        edge += length;
        packed.push(centre);
        let (mut shifts, mut count) = (wish - centre, 1);
        while let Some((sum, members)) =
            pools.pop_if(|(sum, members)| *sum / *members as f64 > shifts / count as f64)
        {
            shifts += sum;
            count += members;
        }
        pools.push((shifts, count));
    }
    let shifts = pools.iter().flat_map(|&(sum, n)| std::iter::repeat_n(sum / n as f64, n));
    packed.iter().zip(shifts).map(|(centre, shift)| centre + shift).collect()
}
