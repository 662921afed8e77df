//! Builds orders for a line from the front, and keeps the beginnings that waste least time
//! (Fernandez-Viagas and Framinan 2017).
//!
//! Left to itself that uses up the easy jobs first. So each job earns a bonus, which rises
//! whenever a pass leaves it until late, and each pass is a little wider than the one before.

use std::collections::BTreeSet;

use super::stages::Line;
use crate::intervals::JobId;
use crate::search::local::shop::method::{Effort, Method, Work};
use crate::search::local::shop::model::{Shop, Time};
use crate::search::local::shop::plan::Best;
use crate::search::random::Random;

/// The most beginnings in all levels of a pass together, and in one.
const MOST_NODES: usize = 1 << 20;
const WIDEST: usize = 8_000;
const GROWTH: f64 = 1.04;
/// How far a pass changes a bonus, in mean durations per stage. It fades from pass to pass.
const FIRST_STEP: f64 = 0.3;
const LEAST_STEP: f64 = 0.02;
const FADING: f64 = 0.97;

/// A beginning: the one of the level before that it extends, and by which product.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    waste: i64,
    parent: u32,
    product: u32,
}

/// What the beginnings of the latest level leave behind, a row for each.
#[derive(Default)]
struct Front {
    freed: Vec<Time>,
    /// By product: how many batches are placed.
    placed: Vec<u32>,
    /// The sum of the bonuses, and a hash of the set of jobs.
    totals: Vec<(i64, u64)>,
}

pub struct Beam {
    line: Line,
    campaigns: Vec<Vec<JobId>>,
    /// By product.
    bonuses: Vec<i64>,
    hashes: Vec<u64>,
    width: f64,
    step: f64,
    levels: Vec<Vec<Node>>,
    front: Front,
    /// The next level so far, from the first `expanded` beginnings. None wastes over `cutoff`.
    children: Vec<Node>,
    expanded: usize,
    cutoff: i64,
}

impl Beam {
    pub fn new(shop: &Shop, line: Line, mut random: Random) -> Self {
        let campaigns = shop.campaigns();
        let total = |batches: &Vec<JobId>| line.durations(batches[0]).iter().sum::<Time>().into();
        Self {
            bonuses: campaigns.iter().map(total).collect(),
            hashes: campaigns.iter().map(|_| random.bits()).collect(),
            width: 2.0,
            step: FIRST_STEP * shop.mean_duration() * line.width() as f64,
            levels: Vec::new(),
            front: Front::default(),
            children: Vec::new(),
            expanded: 0,
            cutoff: i64::MAX,
            campaigns,
            line,
        }
    }

    fn begin_pass(&mut self) {
        self.levels.clear();
        let (freed, placed) = (vec![0; self.line.width()], vec![0; self.campaigns.len()]);
        self.front = Front { freed, placed, totals: vec![(0, 0)] };
    }

    /// When a batch of `product` leaves each stage if it follows beginning number `parent`.
    #[inline]
    fn follow(&self, shop: &Shop, parent: usize, product: usize, leaves: &mut [Time]) {
        let before =
            self.levels.last().map(|level| self.campaigns[level[parent].product as usize][0]);
        let freed = &self.front.freed[parent * leaves.len()..][..leaves.len()];
        self.line.leaves(shop, before, freed, self.campaigns[product][0], leaves);
    }

    fn expand(&mut self, shop: &Shop, leaves: &mut [Time]) -> Work {
        let (parent, products, mut work) = (self.expanded, self.campaigns.len(), 0);
        for product in 0..products {
            if self.front.placed[parent * products + product] as usize
                == self.campaigns[product].len()
            {
                continue;
            }
            self.follow(shop, parent, product, leaves);
            work += 6 + self.line.row_work();
            let busy: i64 = leaves.iter().map(|&leave| i64::from(leave)).sum();
            let waste = busy - self.front.totals[parent].0 - self.bonuses[product];
            if waste < self.cutoff {
                self.children.push(Node { waste, parent: parent as u32, product: product as u32 });
            }
        }
        self.expanded += 1;
        // Twice the width are kept, since some will turn out to be alike.
        let kept = 2 * self.width as usize;
        if self.children.len() > 2 * kept {
            self.cutoff = self.children.select_nth_unstable(kept).1.waste;
            self.children.truncate(kept);
        }
        work + products as Work
    }

    /// Makes the best children the new front. Of those with the same jobs and end, one is enough.
    fn descend(&mut self, shop: &Shop, leaves: &mut [Time]) -> Work {
        self.children.sort_unstable();
        let (mut level, mut front, mut seen) = (Vec::new(), Front::default(), BTreeSet::new());
        let products = self.campaigns.len();
        for &node in &self.children {
            let (parent, product) = (node.parent as usize, node.product as usize);
            let (bonus, hash) = self.front.totals[parent];
            let hash = hash.wrapping_add(self.hashes[product]);
            if level.len() < self.width as usize && seen.insert((hash, product)) {
                self.follow(shop, parent, product, leaves);
                front.freed.extend(&*leaves);
                front.placed.extend(&self.front.placed[parent * products..][..products]);
                front.placed[level.len() * products + product] += 1;
                front.totals.push((bonus + self.bonuses[product], hash));
                level.push(node);
            }
        }
        let work = 300 + level.len() as Work * (250 + products as Work / 4);
        self.levels.push(level);
        self.children.clear();
        (self.front, self.expanded, self.cutoff) = (front, 0, i64::MAX);
        work
    }

    /// Offers the shortest of the complete orders, and learns from it.
    fn end_pass(&mut self, shop: &Shop, best: &mut Best) {
        let ends = self.front.freed.chunks(self.line.width()).map(|freed| freed[freed.len() - 1]);
        let Some((makespan, mut index)) = ends.zip(0..).min() else { return };
        let mut campaigns = self.campaigns.clone();
        let mut order = Vec::new();
        for (position, level) in self.levels.iter().enumerate().rev() {
            let product = level[index].product as usize;
            order.extend(campaigns[product].pop());
            let lateness = (position as f64 + 0.5) / self.levels.len() as f64 - 0.5;
            self.bonuses[product] +=
                (self.step * lateness / self.campaigns[product].len() as f64).round() as i64;
            index = level[index].parent as usize;
        }
        order.reverse();
        best.offer(makespan, || self.line.plan(shop, &order));
        self.width = (self.width * GROWTH).min((MOST_NODES / order.len()).clamp(1, WIDEST) as f64);
        self.step =
            (self.step * FADING).max(LEAST_STEP * shop.mean_duration() * self.line.width() as f64);
    }
}

impl Method for Beam {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let mut effort = Effort::default();
        let leaves = &mut vec![0; self.line.width()];
        while effort.work < budget && !best.is_proven() {
            if self.front.totals.is_empty() || self.levels.len() == shop.jobs.len() {
                self.end_pass(shop, best);
                self.begin_pass();
            } else if self.expanded < self.front.totals.len() {
                effort.work += self.expand(shop, leaves);
                effort.nodes += 1;
            } else {
                effort.work += self.descend(shop, leaves);
            }
        }
        effort
    }
}
