//! Draws arcs. Where those to shared places would make a hairball, only the ones that matter at
//! the moment are drawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{NetFigure, OVERVIEW};
use crate::formats::figure::{Colour, Layer, Scene, Shape, Style};
use crate::net::view::{Curve, Diagram, Edge, EdgeId, Form, NodeId};

const MOST_LINKS: usize = 24;
/// An overview with more edges than this is clearer without them.
const MOST_IN_OVERVIEW: usize = 3000;
/// More than these on a screen are one blot, and take too long to paint.
const MOST_ON_SCREEN: usize = 5000;
const SMALLEST_WITH_HEADS: f64 = 0.3;

/// Whether the arcs to shared places are too many to show at once.
pub fn is_tangled(diagram: &Diagram) -> bool {
    diagram.edges.iter().filter(|edge| edge.is_link).nth(MOST_LINKS).is_some()
}

impl<'a> NetFigure<'a> {
    /// Returns the edges that it has drawn, and those near the window that it would have.
    pub(super) fn draw_edges(&self, scene: &mut Scene, lit: &FxHashSet<NodeId>) -> Vec<&'a Edge> {
        let (theme, window) = (self.theme, self.window());
        let stressed = self.stressed_edges(lit);
        let all_links = self.all_links || !is_tangled(self.diagram);
        let flows = self.camera.scale >= OVERVIEW || self.diagram.edges.len() <= MOST_IN_OVERVIEW;
        let faint = theme.tint(theme.muted, 0.55);
        let (heeded, mut drawn) = (self.heeded(), Vec::new());
        let mut left = if self.is_complete { usize::MAX } else { MOST_ON_SCREEN };
        for (id, edge) in self.diagram.edges.iter_enumerated() {
            let stress = stressed.get(&id);
            let is_shown = stress.is_some() || if edge.is_link { all_links } else { flows };
            if !is_shown || (left == 0 && stress.is_none()) {
                continue;
            }
            let bounds = edge.curve.bounds().grown(1.0);
            drawn.extend(bounds.overlaps(heeded).then_some(edge));
            if !bounds.overlaps(window) {
                continue;
            }
            left = left.saturating_sub(1);
            let (layer, colour, weight) = match stress {
                Some(&colour) => (Layer::Edges, colour, 1.35),
                None if edge.is_link => (Layer::Links, faint, 0.75),
                None => (Layer::Edges, theme.muted, 1.0),
            };
            self.draw_edge(scene, edge, layer, colour, self.line_width() * weight);
        }
        drawn
    }

    /// The links by which running work holds its equipment, and those of what is lit.
    fn stressed_edges(&self, lit: &FxHashSet<NodeId>) -> FxHashMap<EdgeId, Colour> {
        let Diagram { nodes, edges, node_of_place, node_of_transition, .. } = self.diagram;
        let links = |node: NodeId| nodes[node].edges.iter().copied().filter(|&e| edges[e].is_link);
        let mut stressed = FxHashMap::default();
        if self.camera.scale >= OVERVIEW {
            for held in &self.marking.held {
                let source = held.source.and_then(|source| node_of_transition[source]);
                let Some((place, source)) = node_of_place[held.place].zip(source) else { continue };
                if nodes[place].is_busy {
                    let colour = self.colour(&nodes[place]).unwrap_or(self.theme.muted);
                    let taken = links(source).filter(|&edge| edges[edge].to == source);
                    stressed.extend(taken.map(|edge| (edge, colour)));
                }
            }
            let ways = self.marking.travelling.iter().filter_map(|token| self.way_of(token));
            for edge in ways.filter(|&edge| edges[edge].is_link) {
                stressed.entry(edge).or_insert(self.theme.muted);
            }
        }
        // Many lit nodes are a whole product, whose links would be the hairball again.
        for &node in lit.iter().filter(|_| lit.len() <= 6) {
            let around = nodes[node].edges.iter().map(|&edge| &edges[edge]);
            let has_ends = nodes[node].form == Form::Place && !nodes[node].part.is_shared();
            let ends = around.filter(|edge| has_ends && !edge.is_link).flat_map(|e| [e.from, e.to]);
            stressed.extend(
                ends.chain([node])
                    .flat_map(links)
                    .take(MOST_ON_SCREEN)
                    .map(|e| (e, self.theme.accent)),
            );
        }
        stressed.extend(self.highlights.edge.map(|edge| (edge, self.theme.accent)));
        stressed
    }

    fn draw_edge(&self, scene: &mut Scene, edge: &Edge, layer: Layer, colour: Colour, width: f64) {
        let scale = self.camera.scale;
        let mut curve = Curve(edge.curve.0.map(|at| self.camera.on_screen(at)));
        let [start, _, handle, tip] = curve.0;
        let ahead = (tip - handle).direction();
        if scale >= SMALLEST_WITH_HEADS {
            let length = (8.5 * scale).clamp(4.5, 16.0).min((tip - start).length() * 0.8);
            let base = tip - ahead * length;
            if edge.is_inhibitor {
                let ring = Shape::Circle(tip.towards(base, 0.5), length / 2.0);
                scene.add(layer, Style::fill(self.theme.paper).outlined(colour, width), ring);
            } else {
                let side = ahead.turned() * (length * 0.42);
                scene.add(
                    layer,
                    Style::fill(colour),
                    Shape::Triangle([tip, base + side, base - side]),
                );
            }
            curve.0[3] = base;
            curve.0[2] = handle - ahead * (length * 0.6);
        }
        let is_line = edge.curve.is_straight();
        let shape = if is_line { Shape::Line(start, curve.0[3]) } else { Shape::Curve(curve) };
        scene.add(layer, Style::stroke(colour, width), shape);
    }
}
