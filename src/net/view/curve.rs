//! The routes of edges: straight where that is clear, and else bent around what is in the way.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{Diagram, Form, Node};
use crate::net::layout::{Occupancy, Rect, point};
use crate::scenario::Point;

/// How far the middle of an edge may swing out, in the order of preference.
const BULGES: [f64; 9] = [0.0, 26.0, -26.0, 44.0, -44.0, 70.0, -70.0, 105.0, -105.0];
/// The bulge that keeps edges between the same two nodes apart.
const PARTING: f64 = 11.0;
const CLEARANCE: f64 = 4.0;
/// How many points to probe for nodes in the way: in any picture, and for each edge. Where edges
/// cross so much that this runs out, bending them would not clear it up.
const PROBES: (usize, usize) = (100_000, 15);

/// A cubic Bézier curve by its four control points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn line(from: Point, to: Point) -> Self {
        Self::bent(from, to, 0.0)
    }

    fn bent(from: Point, to: Point, bulge: f64) -> Self {
        let out = (to - from).direction().turned() * (bulge / 0.75);
        Self([from, from.towards(to, 1.0 / 3.0) + out, from.towards(to, 2.0 / 3.0) + out, to])
    }

    pub fn is_straight(&self) -> bool {
        let [from, a, b, to] = self.0;
        let across = (to - from).direction().turned();
        [a - from, b - from].iter().all(|off| (off.x * across.x + off.y * across.y).abs() < 0.05)
    }

    pub fn at(&self, t: f64) -> Point {
        self.blossom(t, t, t)
    }

    pub fn between(&self, s: f64, t: f64) -> Self {
        Self([self.at(s), self.blossom(s, s, t), self.blossom(s, t, t), self.at(t)])
    }

    fn blossom(&self, r: f64, s: f64, t: f64) -> Point {
        let [a, b, c, d] = self.0;
        let (a, b, c) = (a.towards(b, r), b.towards(c, r), c.towards(d, r));
        a.towards(b, s).towards(b.towards(c, s), t)
    }

    fn reversed(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([d, c, b, a])
    }

    pub fn bounds(&self) -> Rect {
        Rect::spanning(self.0)
    }

    /// Points along it, about `spacing` apart unless it is very long.
    pub fn samples(&self, spacing: f64) -> impl Iterator<Item = Point> {
        let steps = ((self.0[3] - self.0[0]).length() / spacing).clamp(2.0, 80.0) as u32;
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }

    pub fn distance(&self, to: Point) -> f64 {
        self.samples(4.0).map(|at| (at - to).length()).fold(f64::INFINITY, f64::min)
    }

    /// The part between the outlines of two nodes.
    fn trimmed(self, from: &Node, to: &Node) -> Self {
        let leaves = |curve: Self, node: &Node| {
            let halve = |(inside, outside): (f64, f64), _| {
                let middle = inside.midpoint(outside);
                let is_out = node.distance(curve.at(middle)) > 1.0;
                if is_out { (inside, middle) } else { (middle, outside) }
            };
            (0..11).fold((0.0, 0.5), halve).1
        };
        self.between(leaves(self, from), 1.0 - leaves(self.reversed(), to))
    }
}

impl Diagram {
    /// Fits the edges and the bounds to where the nodes now are.
    pub fn route(&mut self) {
        let mut obstacles = Occupancy::default();
        for node in &self.nodes {
            obstacles.occupy(node.rect());
        }
        let pairs: FxHashSet<_> =
            self.edges.iter().map(|edge| (edge.from, edge.to, edge.is_inhibitor)).collect();
        let mut probes = PROBES.0 + PROBES.1 * self.edges.len();
        for edge in &mut self.edges {
            let (from, to) = (&self.nodes[edge.from], &self.nodes[edge.to]);
            let has_twin = [false, true].iter().any(|&i| pairs.contains(&(edge.to, edge.from, i)));
            let has_double = edge.is_inhibitor && pairs.contains(&(edge.from, edge.to, false));
            let parting = PARTING * (f64::from(u8::from(has_twin) + 2 * u8::from(has_double)));
            let curve = if edge.is_link {
                link(from, to)
            } else {
                clear_way(from, to, parting, &obstacles, &mut probes)
            };
            edge.curve = curve.trimmed(from, to);
        }
        let swings = self.edges.iter().map(|edge| Rect::spanning([edge.curve.at(0.5)]));
        self.bounds = Rect::covering(self.nodes.iter().map(Node::rect).chain(swings));
    }
}

/// Runs beside the transition's column, on the side of the shared place, to miss the others in it.
fn link(from: &Node, to: &Node) -> Curve {
    let leaves_user = from.form == Form::Transition || (to.part.is_shared() && to.at.y > from.at.y);
    let (shared, user, side) = if leaves_user { (to, from, 1.0) } else { (from, to, -1.0) };
    let way = user.at - shared.at;
    let rise = way.y.abs().max(60.0).copysign(way.y);
    let aside = if way.x.abs() < 20.0 { side } else { -way.x.signum() };
    let near_shared = shared.at + point(way.x * 0.45 + side * 6.0, rise * 0.3);
    let near_user = user.at + point(aside * (36.0 + way.x.abs() * 0.08), -rise * 0.16 - side * 4.0);
    let curve = Curve([shared.at, near_shared, near_user, user.at]);
    if leaves_user { curve.reversed() } else { curve }
}

fn clear_way(
    from: &Node,
    to: &Node,
    parting: f64,
    obstacles: &Occupancy,
    probes: &mut usize,
) -> Curve {
    let ends = [from.rect(), to.rect()];
    let is_clear = |curve: &Curve| {
        curve.samples(10.0).all(|at| {
            let probe = Rect::spanning([at]).grown(CLEARANCE);
            *probes = probes.saturating_sub(1);
            *probes > 0 && obstacles.overlapping(probe).all(|rect| ends.contains(&rect))
        })
    };
    let bent = |bulge: f64| Curve::bent(from.at, to.at, bulge + parting);
    let allowed = BULGES.into_iter().filter(|&bulge| parting == 0.0 || bulge >= 0.0);
    allowed.map(bent).find(is_clear).unwrap_or_else(|| bent(0.0))
}
