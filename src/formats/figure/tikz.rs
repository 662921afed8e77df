//! A scene as a LaTeX document with one TikZ picture.

use std::collections::BTreeSet;

use super::latex::escaped;
use super::rounded;
use super::scene::{Scene, Shape, Style, Text};
use super::theme::Colour;
use crate::scenario::Point;

const POINTS_PER_PIXEL: f64 = 0.6;
/// TeX cannot measure lengths of over 16,383 points.
const LARGEST_SIDE: f64 = 8000.0;

const PREAMBLE: &str = r"% Compiles as it is. For your own notes, copy the tikzpicture, and load tikz and [T1]{fontenc}.
% Scripts other than Latin and Greek need LuaLaTeX or XeLaTeX, and a font that has them.
\documentclass{article}
\ifdefined\Umathchar\else\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi
\usepackage{tikz}
\pagestyle{empty}
\setlength{\parindent}{0pt}";

pub fn tikz(scene: &Scene) -> String {
    let unit = POINTS_PER_PIXEL.min(LARGEST_SIDE / scene.size.x.max(scene.size.y));
    let [width, height] = [scene.size.x, scene.size.y].map(|side| (side * unit).ceil() + 12.0);
    let mut lines = vec![
        PREAMBLE.to_owned(),
        format!(r"\usepackage[paperwidth={width}pt,paperheight={height}pt,margin=4pt]{{geometry}}"),
        r"\begin{document}".to_owned(),
        format!(r"\begin{{tikzpicture}}[x={unit:.5}pt,y=-{unit:.5}pt,inner sep=0pt]"),
    ];
    let batches = scene.batches();
    let paints = batches.iter().flat_map(|batch| [batch.style.fill, batch.style.stroke]).flatten();
    let colours: BTreeSet<Colour> = paints.chain(scene.texts.iter().map(|t| t.colour)).collect();
    lines.extend(colours.into_iter().map(|colour| {
        let [red, green, blue] = colour.0;
        format!(r"\definecolor{{{}}}{{RGB}}{{{red},{green},{blue}}}", name(colour))
    }));
    for batch in batches {
        let options = options(batch.style, unit);
        lines
            .extend(batch.shapes.iter().map(|shape| format!(r"\path[{options}] {};", path(shape))));
    }
    lines.extend(scene.texts.iter().map(|text| node(text, unit)));
    lines.push("\\end{tikzpicture}\n\\end{document}\n".to_owned());
    lines.join("\n")
}

fn name(colour: Colour) -> String {
    colour.to_string().replace('#', "net")
}

fn options(style: Style, unit: f64) -> String {
    let width = rounded(style.width() * unit);
    let fill = style.fill.map(|colour| format!("fill={}", name(colour)));
    let draw = style.stroke.map(|colour| format!("draw={},line width={width}pt", name(colour)));
    fill.into_iter().chain(draw).collect::<Vec<_>>().join(",")
}

fn xy(at: Point) -> String {
    format!("({},{})", rounded(at.x), rounded(at.y))
}

fn path(shape: &Shape) -> String {
    match *shape {
        Shape::Circle(centre, radius) => {
            format!("{} circle[radius={}]", xy(centre), rounded(radius))
        }
        Shape::Sweep(centre, radius, fraction) => {
            let top = xy(Shape::sweep_end(centre, radius, 0.0));
            format!("{top} arc (-90:{}:{})", rounded(fraction * 360.0 - 90.0), rounded(radius))
        }
        Shape::Rect(rect) => format!("{} rectangle {}", xy(rect.min), xy(rect.max)),
        Shape::Line(from, to) => format!("{} -- {}", xy(from), xy(to)),
        Shape::Curve(curve) => {
            let [from, a, b, to] = curve.0.map(xy);
            format!("{from} .. controls {a} and {b} .. {to}")
        }
        Shape::Triangle(corners) => format!("{} -- cycle", corners.map(xy).join(" -- ")),
    }
}

fn node(text: &Text, unit: f64) -> String {
    let size = rounded(text.size * unit);
    let weight = if text.is_bold { r"\bfseries" } else { "" };
    let font = format!(r"\sffamily\fontsize{{{size}}}{{{size}}}\selectfont{weight}");
    let words: String = text.text.chars().map(escaped).collect();
    let (colour, at) = (name(text.colour), xy(text.baseline()));
    format!(r"\node[anchor=base,text={colour},font={font}] at {at} {{{words}}};")
}
