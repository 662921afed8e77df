//! Copies a scene onto a canvas.

use std::f64::consts::{FRAC_PI_2, TAU};

use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d as Context, HtmlCanvasElement};

use crate::formats::figure::{Colour, FONT, Scene, Shape, Style, Text};
use crate::scenario::Point;

/// Gives the canvas `density` of its own pixels for each of the page's, and wipes it.
pub fn cleared(
    canvas: &HtmlCanvasElement,
    size: Point,
    density: f64,
    paper: Colour,
) -> Option<Context> {
    let [width, height] = [size.x, size.y].map(|side| (side * density).round().max(1.0) as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: Context = canvas.get_context("2d").ok()??.dyn_into().ok()?;
    context.set_transform(density, 0.0, 0.0, density, 0.0, 0.0).ok()?;
    context.set_fill_style_str(&paper.to_string());
    context.fill_rect(0.0, 0.0, size.x + 1.0, size.y + 1.0);
    Some(context)
}

pub fn paint(context: &Context, scene: &Scene) {
    for batch in scene.batches() {
        draw(context, batch.style, &batch.shapes);
    }
    write(context, &scene.texts);
}

pub fn draw(context: &Context, style: Style, shapes: &[Shape]) {
    if let Some(colour) = style.fill {
        context.set_fill_style_str(&colour.to_string());
    }
    if let Some(colour) = style.stroke {
        context.set_stroke_style_str(&colour.to_string());
        context.set_line_width(style.width());
    }
    // Browsers have fast ways to draw one rectangle, circle or line, but not a path of many.
    for shape in shapes {
        if let (Shape::Rect(rect), None) = (shape, style.stroke) {
            context.fill_rect(rect.min.x, rect.min.y, rect.size().x, rect.size().y);
            continue;
        }
        context.begin_path();
        trace(context, shape);
        if style.fill.is_some() {
            context.fill();
        }
        if style.stroke.is_some() {
            context.stroke();
        }
    }
}

fn trace(context: &Context, shape: &Shape) {
    let arc = |centre: Point, radius: f64, fraction: f64| {
        let (start, end) = (-FRAC_PI_2, fraction * TAU - FRAC_PI_2);
        context.arc(centre.x, centre.y, radius.max(0.0), start, end).ok();
    };
    match *shape {
        Shape::Circle(centre, radius) => arc(centre, radius, 1.0),
        Shape::Sweep(centre, radius, fraction) => arc(centre, radius, fraction),
        Shape::Rect(rect) => context.rect(rect.min.x, rect.min.y, rect.size().x, rect.size().y),
        Shape::Line(from, to) => {
            context.move_to(from.x, from.y);
            context.line_to(to.x, to.y);
        }
        Shape::Curve(curve) => {
            let [from, a, b, to] = curve.0;
            context.move_to(from.x, from.y);
            context.bezier_curve_to(a.x, a.y, b.x, b.y, to.x, to.y);
        }
        Shape::Triangle(corners) => {
            corners.iter().for_each(|corner| context.line_to(corner.x, corner.y));
            context.close_path();
        }
    }
}

pub fn write(context: &Context, texts: &[Text]) {
    let look = |text: &Text| (text.size as u32, text.is_bold, text.colour);
    let mut texts: Vec<&Text> = texts.iter().collect();
    texts.sort_by_key(|text| look(text));
    context.set_text_align("center");
    context.set_text_baseline("alphabetic");
    for alike in texts.chunk_by(|a, b| look(a) == look(b)) {
        let (size, is_bold, colour) = look(alike[0]);
        context.set_font(&format!("{} {size}px {FONT}", if is_bold { "bold" } else { "normal" }));
        context.set_fill_style_str(&colour.to_string());
        for text in alike {
            // A wider font than expected is squeezed, so that labels still cannot overlap.
            let (at, room) = (text.baseline(), text.extent().x + 3.0);
            context.fill_text_with_max_width(&text.text, at.x, at.y, room).ok();
        }
    }
}
