//! The time axis and its grid, drawn by plotters on the page's canvas or into a scene.

use std::convert::Infallible;

use plotters::prelude::*;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};

use super::{AXIS_HEIGHT, ChartFigure};
use crate::formats::figure::{Colour, FONT, Layer, Scene, Shape, Style, Text};
use crate::net::layout::point;
use crate::net::view::text_width;
use crate::time::Ticks;

const TICK_SIZE: f64 = 13.0;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl ChartFigure<'_> {
    /// `None` if the backend has failed.
    pub fn draw_axis(&self, backend: impl DrawingBackend) -> Option<()> {
        let plot = self.frame().plot;
        let rgb = |Colour([red, green, blue])| RGBColor(red, green, blue);
        let corner = (plot.min.x as i32, plot.min.y as i32);
        let size = (plot.size().x as i32 + 1, (plot.size().y + AXIS_HEIGHT) as i32);
        let area = backend.into_drawing_area().shrink(corner, size);
        let mut axes = ChartBuilder::on(&area)
            .x_label_area_size(AXIS_HEIGHT as i32)
            .build_cartesian_2d(self.window.from..self.window.to, 0.0..1.0)
            .ok()?;
        let decimals = (1.5 - self.window.span().log10()).max(0.0) as usize;
        let widest = text_width(&format!("{:.decimals$}", self.window.to), TICK_SIZE);
        axes.configure_mesh()
            .disable_y_mesh()
            .x_labels(((plot.size().x / (widest + 24.0)) as usize).clamp(2, 20))
            .x_label_formatter(&|&time| Ticks::rounded(time).to_string())
            .x_label_style((FONT, TICK_SIZE).into_font().color(&rgb(self.theme.muted)))
            .max_light_lines(0)
            .bold_line_style(rgb(self.theme.tint(self.theme.line, 0.7)))
            .axis_style(rgb(self.theme.muted))
            .set_all_tick_mark_size(4)
            .draw()
            .ok()
    }
}

impl DrawingBackend for &mut Scene {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.size.x as u32, self.size.y as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_line((x, y), (x + 1, y), &colour)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        let [from, to] = [from, to].map(|(x, y)| point(f64::from(x) + 0.5, f64::from(y) + 0.5));
        let stroke = Style::stroke(Colour(style.color().rgb.into()), style.stroke_width().into());
        self.add(Layer::Ground, stroke, Shape::Line(from, to));
        Ok(())
    }

    /// The labels of a bottom axis hang from the point that they are given.
    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let centre = point(at.0.into(), f64::from(at.1) + style.size() / 2.0);
        self.texts.push(Text::new(text, centre, style.size(), Colour(style.color().rgb.into())));
        Ok(())
    }
}
