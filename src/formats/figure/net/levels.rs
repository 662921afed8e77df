//! Draws what a continuous place holds: a filling up to its share of the capacity, and a number.

use super::NetFigure;
use crate::formats::figure::{Layer, Scene, Shape, Style, Text};
use crate::net::layout::point;
use crate::net::view::{Filling, rounded};

/// The filling is a fan of this many triangles.
const FACETS: u8 = 16;

impl NetFigure<'_> {
    pub(super) fn draw_levels(&self, scene: &mut Scene) {
        for &Filling { place, amount } in &self.marking.levels {
            let Some(node) = self.diagram.node_of_place[place] else { continue };
            let node = &self.diagram.nodes[node];
            let at = self.camera.on_screen(node.at);
            let radius = (node.size.y / 2.0 - 3.5) * self.camera.scale;
            let share = node.capacity.map_or(0.0, |most| amount / most.max(1e-9)).clamp(0.0, 1.0);
            let reach = (1.0 - 2.0 * share).acos();
            let rim = |facet: u8| {
                let (sin, cos) =
                    (reach * (2.0 * f64::from(facet) / f64::from(FACETS) - 1.0)).sin_cos();
                at + point(sin, cos) * radius
            };
            let liquid = Style::fill(self.theme.tint(self.theme.accent, 0.35));
            for facet in (1..FACETS).filter(|_| share > 0.0) {
                scene.add(
                    Layer::Overlay,
                    liquid,
                    Shape::Triangle([rim(0), rim(facet), rim(facet + 1)]),
                );
            }
            let number = rounded(amount);
            let size = radius.min(radius * 3.2 / number.len() as f64);
            if size >= 7.0 || self.is_complete {
                scene.texts.push(Text::new(number, at, size.max(7.0), self.theme.ink).bold(true));
            }
        }
    }
}
