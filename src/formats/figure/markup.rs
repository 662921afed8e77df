//! Writes the elements of SVG. All text is escaped on its way in.

use std::fmt::{Display, Write};

pub type Attributes<'a> = &'a [(&'a str, &'a dyn Display)];

#[derive(Default)]
pub struct Markup(String);

impl Markup {
    pub fn open(&mut self, tag: &str, attributes: Attributes) {
        self.begin(tag, attributes);
        self.0.push('>');
    }

    pub fn close(&mut self, tag: &str) {
        _ = writeln!(self.0, "</{tag}>");
    }

    pub fn shape(&mut self, tag: &str, attributes: Attributes) {
        self.begin(tag, attributes);
        self.0.push_str("/>\n");
    }

    pub fn text(&mut self, tag: &str, attributes: Attributes, text: &str) {
        self.open(tag, attributes);
        self.0.push_str(&escaped(text));
        self.close(tag);
    }

    /// The whole picture, with what was written so far as its content.
    pub fn into_svg(self, width: f64, height: f64, attributes: Attributes) -> String {
        let (mut svg, view) = (Self::default(), format!("0 0 {width} {height}"));
        svg.open("svg", &[attributes, &[("viewBox", &view)]].concat());
        svg.0.push_str(&self.0);
        svg.close("svg");
        svg.0
    }

    fn begin(&mut self, tag: &str, attributes: Attributes) {
        _ = write!(self.0, "<{tag}");
        for (name, value) in attributes {
            _ = write!(
                self.0,
                " {name}=\"{}\"",
                escaped(&value.to_string()).replace('"', "&quot;")
            );
        }
    }
}

fn escaped(text: &str) -> String {
    let forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(forbidden, " ")
}
