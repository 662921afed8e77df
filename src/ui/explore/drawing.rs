//! Pictures as SVG text. A large one is far cheaper so than as views, and the style sheet colours it.

use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{Element, MouseEvent};

use crate::formats::figure::Markup;
use crate::net::view::text_width;
use crate::time::Value;

/// The size of text, which the style sheet repeats.
pub const TEXT: f64 = 14.0;
/// A drawing has this many units to the rem.
const REM: f64 = 15.0;
const COLOURS: usize = 8;
const LONGEST_LABEL: usize = 32;
/// Continues a path with the head of an arrow.
pub const POINT_RIGHT: &str = "m-7 -4l7 4l-7 4";
pub const POINT_LEFT: &str = "m7 -4l-7 4l7 4";

#[derive(Default)]
pub struct Drawing(Markup);

pub fn width_of(text: &str) -> f64 {
    text_width(text, TEXT).ceil()
}

pub fn shortened(text: &str) -> String {
    let mut letters = text.chars();
    let mut short: String = letters.by_ref().take(LONGEST_LABEL).collect();
    short.extend(letters.next().map(|_| '…'));
    short
}

impl Drawing {
    /// Groups what `draw` adds, under a tooltip. A click on it picks `pick`.
    pub fn group(&mut self, class: &str, pick: Option<usize>, tip: &str, draw: &dyn Fn(&mut Self)) {
        match pick {
            Some(pick) => self.0.open("g", &[("class", &class), ("data-pick", &pick)]),
            None => self.0.open("g", &[("class", &class)]),
        }
        self.0.text("title", &[], tip);
        draw(self);
        self.0.close("g");
    }

    pub fn rect(&mut self, class: &str, [x, y, w, h, radius]: [f64; 5]) {
        self.0.shape(
            "rect",
            &[
                ("class", &class),
                ("x", &x),
                ("y", &y),
                ("width", &w),
                ("height", &h),
                ("rx", &radius),
            ],
        );
    }

    /// A rectangle in the colour of a product or a task.
    pub fn swatch(&mut self, colour: usize, rect: [f64; 5]) {
        self.0.open("g", &[("fill", &format!("var(--load-{})", colour % COLOURS))]);
        self.rect("", rect);
        self.0.close("g");
    }

    pub fn path(&mut self, class: &str, path: &str) {
        self.0.shape("path", &[("class", &class), ("d", &path)]);
    }

    /// Centred on the point, unless the class is `start` or `end`.
    pub fn text(&mut self, class: &str, x: f64, y: f64, text: &str) {
        self.0.text("text", &[("class", &class), ("x", &x), ("y", &y)], text);
    }

    pub fn finish(self, width: f64, height: f64, label: &str) -> String {
        let style = format!("--width:{}rem", width / REM);
        self.0.into_svg(
            width,
            height,
            &[("role", &"img"), ("aria-label", &label), ("style", &style)],
        )
    }
}

/// A bound from a linear program can have more digits than a label has room for.
pub fn spell(value: Value) -> String {
    value.floor().to_string()
}

/// A drawing that scrolls, and keeps in sight what has the class `chosen`.
pub fn figure(label: &'static str, svg: Memo<String>, on_pick: Callback<usize>) -> AnyView {
    let frame = NodeRef::<Div>::new();
    let on_click = move |event: MouseEvent| {
        let picked = event_target::<Element>(&event).closest("[data-pick]").ok().flatten();
        if let Some(pick) = picked.and_then(|it| it.get_attribute("data-pick")?.parse().ok()) {
            on_pick.run(pick);
        }
    };
    Effect::new(move || {
        if let Some(frame) = frame.get() {
            frame.set_inner_html(&svg.read());
            reveal(&frame, ".chosen");
        }
    });
    view! {
        <div class="sheet figure" role="region" tabindex="0" aria-label=label node_ref=frame on:click=on_click />
    }
    .into_any()
}

/// Scrolls `frame`, and nothing around it, until the first match in it is in sight.
pub fn reveal(frame: &Element, selector: &str) {
    let Ok(Some(target)) = frame.query_selector(selector) else { return };
    let (inner, outer) = (target.get_bounding_client_rect(), frame.get_bounding_client_rect());
    let excess = |before: f64, after: f64, margin: f64| match (before < 0.0, after > -16.0) {
        (true, _) => before - margin,
        (_, true) => after + margin,
        _ => 0.0,
    };
    frame.scroll_by_with_x_and_y(
        excess(inner.left() - outer.left(), inner.right() - outer.right(), 80.0),
        excess(inner.top() - outer.top(), inner.bottom() - outer.bottom(), 40.0),
    );
}
