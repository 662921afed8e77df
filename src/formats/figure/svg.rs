//! A scene as an SVG file.

use super::scene::{FONT, Scene, Shape, Text};
use super::{rounded, theme::Colour};
use crate::scenario::Point;

pub fn svg(scene: &Scene, title: &str, paper: Colour) -> String {
    let (width, height) = (scene.size.x.ceil(), scene.size.y.ceil());
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{FONT}\" text-anchor=\"middle\">"
        ),
        format!("<title>{}</title>", escaped(title)),
        format!("<rect width=\"100%\" height=\"100%\" fill=\"{paper}\"/>"),
    ];
    let paint = |colour: Option<Colour>| colour.map_or("none".to_owned(), |c| c.to_string());
    for batch in scene.batches() {
        let (fill, stroke) = (paint(batch.style.fill), paint(batch.style.stroke));
        let width = batch.style.width();
        lines.push(format!("<g fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width}\">"));
        lines.extend(batch.shapes.iter().map(element));
        lines.push("</g>".to_owned());
    }
    lines.extend(scene.texts.iter().map(text));
    lines.push("</svg>\n".to_owned());
    lines.join("\n")
}

fn element(shape: &Shape) -> String {
    let xy = |at: Point| format!("{} {}", rounded(at.x), rounded(at.y));
    let path = match *shape {
        Shape::Circle(centre, radius) => {
            let [x, y, radius] = [centre.x, centre.y, radius].map(rounded);
            return format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>");
        }
        Shape::Rect(rect) => {
            let [x, y, w, h] = [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(rounded);
            return format!("<rect x=\"{x}\" y=\"{y}\" width=\"{w}\" height=\"{h}\"/>");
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
    format!("<path d=\"{path}\"/>")
}

fn text(text: &Text) -> String {
    let [x, y] = [text.baseline().x, text.baseline().y].map(rounded);
    let weight = if text.is_bold { " font-weight=\"bold\"" } else { "" };
    let (size, colour, words) = (text.size, text.colour, escaped(&text.text));
    format!(
        "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" fill=\"{colour}\"{weight}>{words}</text>"
    )
}

pub fn escaped(text: &str) -> String {
    let forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(forbidden, " ")
}
