//! Where the parts of a flow sheet go.
//!
//! Each vessel has a manifold on either side. A valve has a branch of its own on one of them, and
//! all other pipes of that side share one. Pipes between neighbouring columns cross the gap, and
//! the rest run in lanes below the vessels.

use std::collections::{BTreeMap, BTreeSet};

use super::network::{Link, columns, links};
use crate::net::layout::{Rect, point};
use crate::net::view::text_width;
use crate::scenario::{PipeEnd, Plant, Point, ValveId};

pub const LABEL_SIZE: f64 = 13.0;
/// As wide as the bold letters of a vessel's name.
pub const NAME_SIZE: f64 = 17.5;
const BODY_HEIGHT: f64 = 58.0;
const BODY_WIDTHS: (f64, f64) = (76.0, 150.0);
const BRANCH_HEIGHT: f64 = 30.0;
const VALVE_WIDTH: f64 = 36.0;
const NOZZLE: f64 = 11.0;
/// Between pipes that run side by side, and around the whole.
const SPACING: f64 = 8.0;

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub size: Point,
    pub bodies: Vec<Body>,
    pub pipes: Vec<DrawnPipe>,
}

/// A vessel or a tee.
#[derive(Clone, Debug)]
pub struct Body {
    pub node: PipeEnd,
    pub rect: Rect,
    /// Where its pipes meet, if it has any on that side.
    pub inlet: Option<Point>,
    pub outlet: Option<Point>,
}

#[derive(Clone, Debug)]
pub struct DrawnPipe {
    pub from: Option<PipeEnd>,
    pub to: Option<PipeEnd>,
    pub points: Vec<Point>,
    pub valve: Option<(ValveId, Point)>,
    /// The name of what it leads to outside the picture, and the centre of that.
    pub outside: Option<(String, Point)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    In,
    Out,
}

/// A branch of a manifold: that of one link, by position, or the shared one.
type Branch = (PipeEnd, Side, Option<usize>);

/// Where a branch is. Its `x` are those of the manifold, the end of the column, and its own track.
#[derive(Clone, Copy, Default)]
struct Port {
    manifold: Point,
    y: f64,
    edge: f64,
    track: f64,
}

struct Planner<'a> {
    plant: &'a Plant,
    links: Vec<Link>,
    columns: Vec<Vec<PipeEnd>>,
    ranks: BTreeMap<PipeEnd, usize>,
    /// The branches of each link, at its beginning and its end.
    ends: Vec<[Option<Branch>; 2]>,
    ports: BTreeMap<Branch, Port>,
}

impl Sheet {
    pub fn new(plant: &Plant) -> Self {
        let links = links(plant);
        let columns = columns(plant, &links);
        let ranked = columns.iter().enumerate();
        let ranks =
            ranked.flat_map(|(rank, nodes)| nodes.iter().map(move |&it| (it, rank))).collect();
        let ends = (0..links.len()).map(|at| branches_of(&links, at)).collect();
        let mut planner = Planner { plant, links, columns, ranks, ends, ports: BTreeMap::new() };
        let mut sheet = planner.place_bodies();
        planner.lay_pipes(&mut sheet);
        sheet
    }
}

/// A valve goes to the end that has fewer pipes, which leaves the other as the common header.
fn branches_of(links: &[Link], at: usize) -> [Option<Branch>; 2] {
    let Link { from, to, valve, .. } = links[at];
    let joins = || links.iter().filter(|link| link.from.and(link.to).is_some());
    let (leaving, entering) =
        (joins().filter(|it| it.from == from), joins().filter(|it| it.to == to));
    let is_at_inlet = to.is_some() && (from.is_none() || entering.count() <= leaving.count());
    let own = |is_here: bool| (is_here && valve.is_some()).then_some(at);
    [
        from.map(|it| (it, Side::Out, own(!is_at_inlet))),
        to.map(|it| (it, Side::In, own(is_at_inlet))),
    ]
}

impl Planner<'_> {
    /// From the top. Those that lead on in the picture are in the middle.
    fn branches(&self, node: PipeEnd, side: Side) -> Vec<Branch> {
        let own = self.ends.iter().flatten().flatten().filter(|it| (it.0, it.1) == (node, side));
        let leaves = |it: &Branch| it.2.is_some_and(|at| self.ends[at].contains(&None));
        let (mut all, inner): (Vec<_>, Vec<_>) =
            own.copied().collect::<BTreeSet<_>>().into_iter().partition(leaves);
        let middle = all.len().div_ceil(2);
        all.splice(middle..middle, inner);
        all
    }

    /// The links that join two columns, with whether those are neighbours in the order of flow.
    fn joins(&self) -> impl Iterator<Item = (Branch, Branch, bool)> {
        let joins = self.ends.iter().filter_map(|&[from, to]| from.zip(to));
        joins.map(|(from, to)| (from, to, self.ranks[&to.0] == self.ranks[&from.0] + 1))
    }

    /// Whether one upright pipe can stand for all that cross the gap after a column.
    fn has_header(&self, rank: usize) -> bool {
        let near = || self.joins().filter(|it| it.2 && self.ranks[&it.0.0] == rank);
        let (from, to): (BTreeSet<_>, BTreeSet<_>) = near().map(|it| (it.0, it.1)).unzip();
        near().count() == from.len() * to.len()
    }

    fn valve_width(&self, link: usize) -> f64 {
        let name = self.links[link].valve.map_or("", |valve| &self.plant.valves[valve]);
        VALVE_WIDTH.max(text_width(name, LABEL_SIZE) + SPACING)
    }

    fn height(&self, node: PipeEnd) -> f64 {
        let most = self.branches(node, Side::In).len().max(self.branches(node, Side::Out).len());
        BODY_HEIGHT.max(most as f64 * BRANCH_HEIGHT) + SPACING
    }

    /// The width of one side of a column for valves and labels, and its branches that need a track.
    fn side(&self, nodes: &[PipeEnd], side: Side) -> (f64, Vec<Branch>) {
        let mut branches: Vec<Branch> =
            nodes.iter().flat_map(|&it| self.branches(it, side)).collect();
        let width = |at: usize| {
            self.valve_width(at) + text_width(&self.links[at].outside, LABEL_SIZE) + 3.0
        };
        let width = branches.iter().filter_map(|it| it.2).map(width).fold(0.0, f64::max);
        branches.retain(|own| {
            self.joins().any(|(from, to, is_near)| !is_near && [from, to].contains(own))
        });
        (width, branches)
    }

    fn place_bodies(&mut self) -> Sheet {
        let height_of = |nodes: &Vec<PipeEnd>| nodes.iter().map(|&it| self.height(it)).sum::<f64>();
        let heights: Vec<f64> = self.columns.iter().map(height_of).collect();
        let (tallest, mut x, mut bodies) =
            (heights.iter().copied().fold(0.0, f64::max), SPACING, Vec::new());
        for (rank, nodes) in self.columns.clone().iter().enumerate() {
            let names =
                nodes.iter().map(|node| text_width(node.name(self.plant), NAME_SIZE) + 14.0);
            let width = names.fold(BODY_WIDTHS.0, f64::max).min(BODY_WIDTHS.1);
            let sides = [Side::In, Side::Out].map(|side| self.side(nodes, side));
            let [before, after] = [0, 1].map(|at| sides[at].0 + SPACING * sides[at].1.len() as f64);
            let (left, mut y) = (x + before + NOZZLE, SPACING + (tallest - heights[rank]) / 2.0);
            for &node in nodes {
                let centre = point(left + width / 2.0, y + self.height(node) / 2.0);
                let [inlet, outlet] = [(Side::In, -1.0), (Side::Out, 1.0)].map(|(side, sign)| {
                    let manifold = centre + point(sign * (width / 2.0 + NOZZLE), 0.0);
                    self.place_branches((node, side), manifold, sign, &sides[side as usize])
                });
                let size = node.vessel().map_or(Point::default(), |_| point(width, BODY_HEIGHT));
                bodies.push(Body { node, rect: Rect::around(centre, size), inlet, outlet });
                y += self.height(node);
            }
            x = left
                + width
                + NOZZLE
                + after
                + SPACING * if self.has_header(rank) { 2.0 } else { 7.0 };
        }
        Sheet { size: point(x - SPACING, tallest + SPACING), bodies, pipes: Vec::new() }
    }

    /// Returns the manifold, if it has any branch.
    fn place_branches(
        &mut self,
        (node, side): (PipeEnd, Side),
        manifold: Point,
        sign: f64,
        (width, tracked): &(f64, Vec<Branch>),
    ) -> Option<Point> {
        let branches = self.branches(node, side);
        let beyond = |tracks: usize| manifold.x + sign * (width + SPACING * tracks as f64);
        for (row, branch) in branches.iter().enumerate() {
            let y = manifold.y + BRANCH_HEIGHT * (row as f64 - (branches.len() - 1) as f64 / 2.0);
            let track = beyond(tracked.iter().position(|it| it == branch).map_or(0, |at| at + 1));
            self.ports.insert(*branch, Port { manifold, y, edge: beyond(tracked.len()), track });
        }
        (!branches.is_empty()).then_some(manifold)
    }

    /// The height of the lane of each branch that has pipes to farther columns, or backwards.
    fn lanes(&self, top: f64) -> BTreeMap<Branch, f64> {
        let mut spans: BTreeMap<Branch, (f64, f64)> = BTreeMap::new();
        for (from, to, _) in self.joins().filter(|join| !join.2) {
            let [start, end] = [from, to].map(|branch| self.ports[&branch].track);
            let span = spans.entry(from).or_insert((start, start));
            *span = (span.0.min(end), span.1.max(end));
        }
        let mut spans: Vec<_> = spans.into_iter().collect();
        spans.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let mut free_from: Vec<f64> = Vec::new();
        let assign = |(branch, (left, right)): (Branch, (f64, f64))| {
            let lane = free_from.iter().position(|&x| x < left).unwrap_or(free_from.len());
            free_from.resize(free_from.len().max(lane + 1), 0.0);
            free_from[lane] = right;
            (branch, top + SPACING * (lane + 1) as f64)
        };
        spans.into_iter().map(assign).collect()
    }

    fn lay_pipes(&self, sheet: &mut Sheet) {
        let lanes = self.lanes(sheet.size.y);
        sheet.size.y = lanes.values().copied().fold(sheet.size.y, f64::max) + SPACING;
        for (at, (link, &[from, to])) in self.links.iter().zip(&self.ends).enumerate() {
            let own = [from, to].into_iter().flatten().find(|branch| branch.2.is_some());
            // So far along the valve's branch.
            let along = |distance: f64| {
                let (port, sign) = (self.ports[&own?], if own?.1 == Side::In { -1.0 } else { 1.0 });
                Some(point(port.manifold.x + sign * distance, port.y))
            };
            let (width, label) = (self.valve_width(at), text_width(&link.outside, LABEL_SIZE));
            let stub = |branch: Branch| {
                let Port { manifold, y, .. } = self.ports[&branch];
                [manifold, point(manifold.x, y)]
            };
            let between = match from.zip(to) {
                Some((from, to)) => self.between(from, to, &lanes),
                None => along(width).into_iter().collect(),
            };
            let entry = to.into_iter().flat_map(|branch| stub(branch).into_iter().rev());
            sheet.pipes.push(DrawnPipe {
                from: link.from,
                to: link.to,
                points: from.into_iter().flat_map(stub).chain(between).chain(entry).collect(),
                valve: link.valve.zip(along(width / 2.0)),
                outside: along(width + 3.0 + label / 2.0)
                    .filter(|_| label > 0.0)
                    .map(|it| (link.outside.clone(), it)),
            });
        }
    }

    fn between(&self, from: Branch, to: Branch, lanes: &BTreeMap<Branch, f64>) -> Vec<Point> {
        let (start, end, rank) = (self.ports[&from], self.ports[&to], self.ranks[&from.0]);
        if self.ranks[&to.0] != rank + 1 {
            let lane = lanes[&from];
            let corners = [
                (start.track, start.y),
                (start.track, lane),
                (end.track, lane),
                (end.track, end.y),
            ];
            return corners.map(|(x, y)| point(x, y)).into();
        }
        let middle = (start.edge + end.edge) / 2.0;
        match self.has_header(rank) {
            true => vec![point(middle, start.y), point(middle, end.y)],
            false => vec![point(start.edge + SPACING, start.y), point(end.edge - SPACING, end.y)],
        }
    }
}
