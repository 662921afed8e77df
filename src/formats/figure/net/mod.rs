//! Draws a diagram in the textbook's notation. Only what is on the screen is drawn, and the
//! smaller it is, the less detail it gets.

mod camera;
mod edges;
mod labels;
mod levels;
mod space;
mod tokens;

use rustc_hash::FxHashSet;

pub use camera::Camera;
pub use edges::is_tangled;

use super::{Colour, Layer, Scene, Shape, Style, Theme};
use crate::net::layout::{Rect, point};
use crate::net::view::{Diagram, EdgeId, Form, Marking, Node, NodeId};
use crate::net::{Net, PlaceId, TransitionId, Want};
use crate::scenario::{Point, Scenario};

/// Below this scale a place is a speck, and only places and tokens are drawn.
const OVERVIEW: f64 = 0.2;
/// In a larger diagram, labels give way only to what is this near the screen.
const MOST_NODES_HEEDED: usize = 1000;
const HEEDED_MARGIN: f64 = 300.0;

/// What to light up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Highlights {
    pub places: Vec<PlaceId>,
    pub transitions: Vec<TransitionId>,
    pub edge: Option<EdgeId>,
    /// These get a double outline.
    pub goals: Vec<PlaceId>,
    pub guide: Option<Guide>,
    /// The spacing of the lines that nodes snap to.
    pub grid: Option<f64>,
}

/// What the user is in the middle of drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    Arrow(Point, Point),
    Frame(Rect),
}

impl Highlights {
    /// Marks the places that a drawn net wants tokens in. Those of a plant say "done".
    pub fn of_goals(scenario: &Scenario, net: &Net) -> Self {
        let wants = net.goals.iter().flatten().filter(|_| scenario.plant().is_none());
        let filled = wants.filter(|(_, want)| !matches!(want, Want::Exactly(0) | Want::AtLeast(0)));
        Self { goals: filled.map(|&(place, _)| place).collect(), ..Self::default() }
    }
}

pub struct NetFigure<'a> {
    pub diagram: &'a Diagram,
    pub marking: &'a Marking,
    pub highlights: &'a Highlights,
    /// Draws the arcs to shared places even where they make a tangle.
    pub all_links: bool,
    /// For a file, which nobody can zoom or point at: nothing is cut short or left out.
    pub is_complete: bool,
    pub camera: Camera,
    pub size: Point,
    pub theme: &'a Theme,
}

impl NetFigure<'_> {
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::new(self.size);
        let window = self.window();
        let nodes = self.diagram.nodes.iter().filter(|node| node.rect().overlaps(window));
        let visible: Vec<&Node> = nodes.collect();
        let lit = self.lit_nodes();
        self.draw_aids(&mut scene);
        if self.camera.scale < OVERVIEW {
            self.draw_specks(&mut scene, &visible);
        } else {
            visible.iter().for_each(|node| self.draw_node(&mut scene, node));
            self.draw_goals(&mut scene);
        }
        for &node in &lit {
            self.draw_halo(&mut scene, &self.diagram.nodes[node]);
        }
        let edges = self.draw_edges(&mut scene, &lit);
        self.draw_tokens(&mut scene);
        self.draw_levels(&mut scene);
        self.draw_labels(&mut scene, &edges);
        scene
    }

    fn window(&self) -> Rect {
        if self.is_complete { Rect::ALL } else { self.camera.window(self.size).grown(8.0) }
    }

    /// What labels give way to. It is more than the window, so that panning moves none of them.
    fn heeded(&self) -> Rect {
        match self.diagram.nodes.len() {
            ..=MOST_NODES_HEEDED => Rect::ALL,
            _ => self.window().grown(HEEDED_MARGIN / self.camera.scale),
        }
    }

    fn lit_nodes(&self) -> FxHashSet<NodeId> {
        let Diagram { node_of_place, node_of_transition, .. } = self.diagram;
        let places = self.highlights.places.iter().map(|&id| node_of_place.get(id));
        let transitions = self.highlights.transitions.iter().map(|&id| node_of_transition.get(id));
        places.chain(transitions).flatten().flatten().copied().collect()
    }

    fn colour(&self, node: &Node) -> Option<Colour> {
        node.colour.map(|number| self.theme.load(number))
    }

    fn line_width(&self) -> f64 {
        (1.6 * self.camera.scale).clamp(1.0, 3.0)
    }

    fn outline(&self, node: &Node, margin: f64) -> Shape {
        let rect = self.camera.rect_on_screen(node.rect()).grown(margin);
        match node.form {
            Form::Place => Shape::Circle(rect.centre(), rect.size().x / 2.0),
            Form::Transition | Form::Box => Shape::Rect(rect),
        }
    }

    fn draw_node(&self, scene: &mut Scene, node: &Node) {
        let theme = self.theme;
        let ground = match self.colour(node) {
            _ if node.form == Form::Place && !node.is_busy => theme.paper,
            Some(colour) => theme.tint(colour, 0.22),
            None => theme.tint(theme.muted, 0.14),
        };
        let rim = if node.part.is_shared() { theme.muted } else { theme.ink };
        let style = match node.form {
            Form::Transition if node.is_continuous => {
                Style::fill(theme.paper).outlined(theme.ink, self.line_width())
            }
            Form::Transition => Style::fill(theme.ink),
            Form::Place | Form::Box => Style::fill(ground).outlined(rim, self.line_width()),
        };
        scene.add(Layer::Bodies, style, self.outline(node, 0.0));
        if node.is_continuous && node.form == Form::Place {
            let ring = self.outline(node, -3.5 * self.camera.scale);
            scene.add(Layer::Patterns, Style::stroke(rim, self.line_width()), ring);
        }
    }

    fn draw_goals(&self, scene: &mut Scene) {
        let goals = self.highlights.goals.iter().map(|&id| self.diagram.node_of_place.get(id));
        for &node in goals.flatten().flatten() {
            let ring = self.outline(&self.diagram.nodes[node], -3.0 * self.camera.scale);
            scene.add(Layer::Overlay, Style::stroke(self.theme.ink, self.line_width() * 0.7), ring);
        }
    }

    fn draw_specks(&self, scene: &mut Scene, visible: &[&Node]) {
        let is_crowded = visible.len() > 1500;
        let mut last = point(f64::MAX, f64::MAX);
        for node in visible {
            let is_minor = node.form == Form::Transition || node.label.is_empty();
            let at = self.camera.on_screen(node.at);
            if is_crowded && (is_minor || (at - last).length() < 2.0) {
                continue;
            }
            last = at;
            let colour = self.theme.tint(self.colour(node).unwrap_or(self.theme.muted), 0.55);
            let size = node.size * self.camera.scale;
            let speck = Rect::around(at, point(size.x.max(1.5), size.y.max(1.5)));
            scene.add(Layer::Bodies, Style::fill(colour), Shape::Rect(speck));
        }
    }

    fn draw_aids(&self, scene: &mut Scene) {
        let (camera, window, theme) = (self.camera, self.window(), self.theme);
        if let Some(step) = self.highlights.grid.filter(|step| step * camera.scale >= 12.0) {
            let marks = |from: f64, to: f64| {
                ((from / step).ceil() as i64..=(to / step) as i64).map(move |n| n as f64 * step)
            };
            let style = Style::stroke(theme.tint(theme.line, 0.3), 1.0);
            let (a, b) = (window.min, window.max);
            let upright = marks(a.x, b.x).map(|x| [point(x, a.y), point(x, b.y)]);
            for ends in upright.chain(marks(a.y, b.y).map(|y| [point(a.x, y), point(b.x, y)])) {
                let [from, to] = ends.map(|at| camera.on_screen(at));
                scene.add(Layer::Ground, style, Shape::Line(from, to));
            }
        }
        let shape = self.highlights.guide.map(|guide| match guide {
            Guide::Arrow(from, to) => Shape::Line(camera.on_screen(from), camera.on_screen(to)),
            Guide::Frame(rect) => Shape::Rect(camera.rect_on_screen(rect)),
        });
        shape.inspect(|&shape| scene.add(Layer::Edges, Style::stroke(theme.accent, 2.0), shape));
    }

    fn draw_halo(&self, scene: &mut Scene, node: &Node) {
        let accent = self.theme.accent;
        let style = Style::fill(self.theme.tint(accent, 0.25)).outlined(accent, 2.0);
        scene.add(Layer::Ground, style, self.outline(node, (6.0 * self.camera.scale).max(3.0)));
    }
}
