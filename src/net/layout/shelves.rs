//! Packs the connected parts of a picture on shelves.

use std::collections::BTreeMap;

use super::layered::lay_out;
use super::shared::SharedRows;
use super::{Item, Part, Rect, point};
use crate::scenario::Point;

const GAP: Point = point(56.0, 12.0);

/// A block this tall has parallel branches, so it is no mere row.
const TALL: f64 = 150.0;
/// More products than this go in several columns.
const MOST_ROWS: usize = 30;

/// A connected part, laid out with its top left corner at the origin.
struct Block {
    part: Part,
    nodes: Vec<(usize, Point)>,
    size: Point,
}

pub fn pack(items: &[Item], edges: &[(usize, usize)], shape: f64) -> Vec<Point> {
    let blocks = blocks(items, edges);
    let shared = SharedRows::new(items);
    let width = best_width(&blocks, &shared, shape);
    let (corners, size) = shelve(&blocks, width);
    let mut centres = vec![Point::default(); items.len()];
    for (block, corner) in blocks.iter().zip(corners) {
        for &(node, at) in &block.nodes {
            centres[node] = corner + at;
        }
    }
    // The gaps widen until the picture has the wanted shape, which makes room for labels.
    let height = size.y + shared.height(width);
    let wider = (width.max(shape * height) / size.x).clamp(1.0, 1.9);
    let taller = (width / shape / height).clamp(1.0, 1.4);
    for centre in &mut centres {
        *centre = point(centre.x * wider, centre.y * taller);
    }
    let above = point(size.x * wider, size.y * taller);
    shared.place(edges, above, width.max(above.x), &mut centres);
    centres
}

fn blocks(items: &[Item], edges: &[(usize, usize)]) -> Vec<Block> {
    let inner = || edges.iter().filter(|&&(from, to)| items[from].part == items[to].part);
    let mut leader: Vec<usize> = (0..items.len()).collect();
    for &(from, to) in inner() {
        let (a, b) = (find(&mut leader, from), find(&mut leader, to));
        leader[a.max(b)] = a.min(b);
    }
    let mut graphs: BTreeMap<_, (Vec<usize>, Vec<_>)> = BTreeMap::new();
    let mut local = vec![0; items.len()];
    for (node, item) in items.iter().enumerate().filter(|(_, item)| !item.part.is_shared()) {
        let (nodes, _) = graphs.entry((item.part, find(&mut leader, node))).or_default();
        local[node] = nodes.len();
        nodes.push(node);
    }
    for &(from, to) in inner() {
        if let Some((_, edges)) = graphs.get_mut(&(items[from].part, find(&mut leader, from))) {
            edges.push((local[from], local[to]));
        }
    }
    let blocks = graphs.into_iter().map(|((part, _), (nodes, edges))| {
        let members: Vec<Item> = nodes.iter().map(|&node| items[node]).collect();
        let centres = lay_out(&members, &edges);
        let boxes = centres.iter().zip(&members).map(|(&at, item)| Rect::around(at, item.size));
        let bounds = Rect::covering(boxes);
        let nodes = nodes.into_iter().zip(centres.into_iter().map(|at| at - bounds.min));
        Block { part, nodes: nodes.collect(), size: bounds.size() }
    });
    blocks.collect()
}

fn find(leader: &mut [usize], mut node: usize) -> usize {
    while leader[node] != node {
        leader[node] = leader[leader[node]];
        node = leader[node];
    }
    node
}

/// The shelf width at which the picture can be shown largest.
fn best_width(blocks: &[Block], shared: &SharedRows, shape: f64) -> f64 {
    let narrowest = blocks.iter().map(|block| block.size.x).fold(240.0, f64::max);
    let extent = |&width: &f64| {
        let height = shelve(blocks, width).1.y + shared.height(width);
        width.max(shape * height)
    };
    let widths = (0..64).map(|step| narrowest * 1.1_f64.powi(step));
    let rated = widths.map(|width| (extent(&width), width));
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(narrowest, |(_, width)| width)
}

/// The corner of each block, and the size of them all.
fn shelve(blocks: &[Block], width: f64) -> (Vec<Point>, Point) {
    let is_product = |block: &Block| matches!(block.part, Part::Product(_));
    let mut products = blocks.iter().filter(|block| is_product(block)).enumerate();
    let rows_only = products.all(|(row, block)| row < MOST_ROWS && block.size.y < TALL);
    let mut corners: Vec<Point> = Vec::with_capacity(blocks.len());
    let mut shelves = Vec::new();
    let (mut next, mut size) = (Point::default(), Point::default());
    for (index, block) in blocks.iter().enumerate() {
        let follows_product = index > 0 && is_product(&blocks[index - 1]);
        let shuns_it = follows_product && (rows_only || !is_product(block));
        if next.x > 0.0 && (shuns_it || next.x + block.size.x > width) {
            next = point(0.0, size.y + GAP.y);
            shelves.push(index);
        }
        corners.push(next);
        size = point(size.x.max(next.x + block.size.x), size.y.max(next.y + block.size.y));
        next.x += block.size.x + GAP.x;
    }
    let mut first = 0;
    for end in shelves.into_iter().chain([blocks.len()]) {
        let height = blocks[first..end].iter().map(|block| block.size.y).fold(0.0, f64::max);
        (first..end).for_each(|index| corners[index].y += (height - blocks[index].size.y) / 2.0);
        first = end;
    }
    (corners, size)
}
