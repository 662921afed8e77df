//! A picture as plain shapes and text: what the canvas, SVG and TikZ all draw from.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::theme::Colour;
use crate::net::layout::{Rect, point};
use crate::net::view::{Curve, text_width};
use crate::scenario::Point;

/// The widths that `text_width` assumes are those of these fonts.
pub const FONT: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/// In pixels, with y growing downwards.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scene {
    pub size: Point,
    batches: Vec<Batch>,
    #[serde(skip)]
    index: FxHashMap<(Layer, Style), usize>,
    /// Above all shapes.
    pub texts: Vec<Text>,
    /// How many names and numbers had no room where they belong.
    pub crowded: usize,
}

/// Shapes of one layer and style, which can be drawn as one path.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    layer: Layer,
    pub style: Style,
    pub shapes: Vec<Shape>,
}

/// From the bottom up. The order within a layer is left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Layer {
    Ground,
    Links,
    Edges,
    Bodies,
    Overlay,
    Patterns,
    Plates,
    Marks,
    Top,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Style {
    pub fill: Option<Colour>,
    pub stroke: Option<Colour>,
    /// In tenths of a pixel.
    width: u16,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Shape {
    Circle(Point, f64),
    /// A part of a circle's outline, clockwise from the top: centre, radius and fraction.
    Sweep(Point, f64, f64),
    Rect(Rect),
    Line(Point, Point),
    Curve(Curve),
    Triangle([Point; 3]),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Text {
    pub text: String,
    pub centre: Point,
    pub size: f64,
    pub is_bold: bool,
    pub colour: Colour,
}

impl Style {
    pub fn fill(colour: Colour) -> Self {
        Self { fill: Some(colour), ..Self::default() }
    }

    pub fn stroke(colour: Colour, width: f64) -> Self {
        Self::default().outlined(colour, width)
    }

    pub fn outlined(self, colour: Colour, width: f64) -> Self {
        Self { stroke: Some(colour), width: (width * 10.0).round() as u16, ..self }
    }

    pub fn width(self) -> f64 {
        f64::from(self.width) / 10.0
    }
}

impl Shape {
    /// Where a `Sweep` ends.
    pub fn sweep_end(centre: Point, radius: f64, fraction: f64) -> Point {
        let (sin, cos) = (fraction * std::f64::consts::TAU).sin_cos();
        centre + point(sin, -cos) * radius
    }
}

impl Text {
    pub fn new(text: impl Into<String>, centre: Point, size: f64, colour: Colour) -> Self {
        // Few sizes mean few fonts for a browser to prepare while the user zooms.
        Self { text: text.into(), centre, size: size.round(), is_bold: false, colour }
    }

    pub fn bold(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }

    pub fn at(self, centre: Point) -> Self {
        Self { centre, ..self }
    }

    pub fn extent(&self) -> Point {
        let weight = if self.is_bold { 1.09 } else { 1.0 };
        point(text_width(&self.text, self.size) * weight, self.size)
    }

    pub fn rect(&self) -> Rect {
        Rect::around(self.centre, self.extent())
    }

    /// The middle of the line that the letters stand on.
    pub fn baseline(&self) -> Point {
        self.centre + point(0.0, self.size * 0.34)
    }
}

impl Scene {
    pub fn new(size: Point) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn add(&mut self, layer: Layer, style: Style, shape: Shape) {
        let batch = *self.index.entry((layer, style)).or_insert_with(|| {
            self.batches.push(Batch { layer, style, shapes: Vec::new() });
            self.batches.len() - 1
        });
        self.batches[batch].shapes.push(shape);
    }

    /// In the order in which to draw them.
    pub fn batches(&self) -> Vec<&Batch> {
        let mut batches: Vec<&Batch> = self.batches.iter().collect();
        batches.sort_by_key(|batch| batch.layer);
        batches
    }
}
