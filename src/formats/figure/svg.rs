//! A scene as an SVG file.

use super::markup::{Attributes, Markup};
use super::scene::{FONT, Scene, Shape, Text};
use super::{rounded, theme::Colour};
use crate::scenario::Point;

pub fn svg(scene: &Scene, title: &str, paper: Colour) -> String {
    let mut svg = Markup::default();
    svg.text("title", &[], title);
    svg.shape("rect", &[("width", &"100%"), ("height", &"100%"), ("fill", &paper)]);
    let paint = |colour: Option<Colour>| colour.map_or("none".to_owned(), |c| c.to_string());
    for batch in scene.batches() {
        let (fill, stroke) = (paint(batch.style.fill), paint(batch.style.stroke));
        svg.open(
            "g",
            &[("fill", &fill), ("stroke", &stroke), ("stroke-width", &batch.style.width())],
        );
        batch.shapes.iter().for_each(|shape| write_shape(&mut svg, shape));
        svg.close("g");
    }
    scene.texts.iter().for_each(|text| write_text(&mut svg, text));
    let (width, height) = (scene.size.x.ceil(), scene.size.y.ceil());
    let attributes: Attributes = &[
        ("xmlns", &"http://www.w3.org/2000/svg"),
        ("width", &width),
        ("height", &height),
        ("font-family", &FONT),
        ("text-anchor", &"middle"),
    ];
    svg.into_svg(width, height, attributes)
}

fn write_shape(svg: &mut Markup, shape: &Shape) {
    let xy = |at: Point| format!("{} {}", rounded(at.x), rounded(at.y));
    let path = match *shape {
        Shape::Circle(centre, radius) => {
            let [x, y, radius] = [centre.x, centre.y, radius].map(rounded);
            return svg.shape("circle", &[("cx", &x), ("cy", &y), ("r", &radius)]);
        }
        Shape::Rect(rect) => {
            let [x, y, w, h] = [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(rounded);
            return svg.shape("rect", &[("x", &x), ("y", &y), ("width", &w), ("height", &h)]);
        }
        Shape::Sweep(centre, radius, fraction) => {
            let [from, to] = [0.0, fraction].map(|f| xy(Shape::sweep_end(centre, radius, f)));
            format!("M{from}A{0} {0} 0 {1} 1 {to}", rounded(radius), u8::from(fraction > 0.5))
        }
        Shape::Line(from, to) => format!("M{}L{}", xy(from), xy(to)),
        Shape::Curve(curve) => {
            let [from, a, b, to] = curve.0.map(xy);
            format!("M{from}C{a} {b} {to}")
        }
        Shape::Triangle(corners) => format!("M{}Z", corners.map(xy).join("L")),
    };
    svg.shape("path", &[("d", &path)]);
}

fn write_text(svg: &mut Markup, text: &Text) {
    let [x, y] = [text.baseline().x, text.baseline().y].map(rounded);
    let usual: Attributes =
        &[("x", &x), ("y", &y), ("font-size", &text.size), ("fill", &text.colour)];
    let weight: Attributes = if text.is_bold { &[("font-weight", &"bold")] } else { &[] };
    svg.text("text", &[usual, weight].concat(), &text.text);
}
