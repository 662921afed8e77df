//! The time axis and its grid, drawn by plotters on the page's canvas or into a scene.

use plotters::prelude::*;

use super::{AXIS_HEIGHT, ChartFigure};
use crate::formats::figure::FONT;
use crate::formats::figure::backend::rgb;
use crate::net::view::text_width;
use crate::time::Ticks;

const TICK_SIZE: f64 = 13.0;

impl ChartFigure<'_> {
    /// `None` if the backend has failed.
    pub fn draw_axis(&self, backend: impl DrawingBackend) -> Option<()> {
        let plot = self.frame().plot;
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
