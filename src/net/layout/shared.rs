//! Puts the shared places, such as units, in rows under the rest of the picture.

use super::layered::spread;
use super::{Item, Part, point};
use crate::scenario::Point;

const GAP: f64 = 14.0;
const ROW_HEIGHT: f64 = 68.0;
/// More places than this are easier to find in the order given than under their users.
const MOST_UNDER_USERS: usize = 12;

pub struct SharedRows<'a> {
    items: &'a [Item],
    /// Units first, then other equipment, then monitors.
    nodes: Vec<usize>,
    length: f64,
}

impl<'a> SharedRows<'a> {
    pub fn new(items: &'a [Item]) -> Self {
        let mut nodes: Vec<_> = (0..items.len()).filter(|&n| items[n].part.is_shared()).collect();
        nodes.sort_by_key(|&node| {
            let part = items[node].part;
            (part == Part::Monitors, part == Part::Equipment(None), part)
        });
        let length = nodes.iter().map(|&node| items[node].size.x + GAP).sum();
        Self { items, nodes, length }
    }

    pub fn height(&self, width: f64) -> f64 {
        (self.length / width).ceil() * ROW_HEIGHT
    }

    /// `above` is the size of the rest, whose `centres` are known.
    pub fn place(
        mut self,
        edges: &[(usize, usize)],
        above: Point,
        width: f64,
        centres: &mut [Point],
    ) {
        let under_users =
            self.under_users(edges, centres, above.x).filter(|_| self.length < 0.8 * width);
        if let Some(wishes) = &under_users {
            self.nodes.sort_by(|&a, &b| wishes[a].total_cmp(&wishes[b]));
        }
        let mut y = above.y - 18.0;
        for row in self.rows(width) {
            y += ROW_HEIGHT;
            let roomy = (above.x / self.length_of(row)).clamp(1.0, 2.5);
            let wishes = self.clusters(row).map(|cluster| match &under_users {
                Some(wishes) => (wishes[cluster[0]], self.length_of(cluster) * 1.2),
                None => (above.x / 2.0, self.length_of(cluster) * roomy),
            });
            for (cluster, middle) in self.clusters(row).zip(spread(wishes)) {
                let xs = spread(cluster.iter().map(|&node| (middle, self.length_of(&[node]))));
                cluster.iter().zip(xs).for_each(|(&node, x)| centres[node] = point(x, y));
            }
        }
    }

    /// The mean x of each node's users, if they stand together as in a flow line.
    fn under_users(
        &self,
        edges: &[(usize, usize)],
        centres: &[Point],
        width: f64,
    ) -> Option<Vec<f64>> {
        let both_ways = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let is_shared = |node: usize| self.items[node].part.is_shared();
        let uses = both_ways.filter(|&(node, user)| is_shared(node) && !is_shared(user));
        let mut sums = vec![(0.0, 0.0); self.items.len()];
        for (node, user) in uses.clone() {
            sums[node] = (sums[node].0 + centres[user].x, sums[node].1 + 1.0);
        }
        let mean = |(sum, count): (f64, f64)| if count > 0.0 { sum / count } else { width };
        let means: Vec<f64> = sums.into_iter().map(mean).collect();
        let excess = uses.map(|(node, user)| (centres[user].x - means[node]).abs() - 0.17 * width);
        let is_plain = self.clusters(&self.nodes).count() == self.nodes.len();
        (is_plain && self.nodes.len() <= MOST_UNDER_USERS && excess.sum::<f64>() < 0.0)
            .then_some(means)
    }

    fn length_of(&self, nodes: &[usize]) -> f64 {
        nodes.iter().map(|&node| self.items[node].size.x + GAP).sum()
    }

    /// The runs of places that belong to one unit.
    fn clusters<'b>(&self, nodes: &'b [usize]) -> impl Iterator<Item = &'b [usize]> {
        let part = |node: usize| self.items[node].part;
        nodes.chunk_by(move |&a, &b| {
            matches!(part(a), Part::Equipment(Some(_))) && part(a) == part(b)
        })
    }

    /// Equipment and monitors get rows of their own, unless one row holds them all.
    fn rows(&self, width: f64) -> impl Iterator<Item = &[usize]> {
        let needed = move |nodes| (self.length_of(nodes) / width / 1.1).ceil().max(1.0) as usize;
        let is_one_row = needed(&self.nodes) == 1;
        let is_monitor = |node: usize| self.items[node].part == Part::Monitors;
        let tiers = self.nodes.chunk_by(move |&a, &b| is_one_row || is_monitor(a) == is_monitor(b));
        tiers.flat_map(move |tier| tier.chunks(tier.len().div_ceil(needed(tier))))
    }
}
