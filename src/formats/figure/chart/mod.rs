//! Draws a Gantt chart: its frame here, and its axis, bars and legend in the modules below.

mod axis;
mod bars;
mod legend;
mod patterns;
mod plots;
mod window;

pub use legend::kind_name;
pub use window::ChartWindow;

use super::{Layer, Scene, Shape, Style, Text, Theme};
use crate::net::PlaceId;
use crate::net::layout::{Rect, point};
use crate::net::view::{Filling, text_width};
use crate::scenario::{Point, Scenario};
use crate::schedule::{Bar, Chart};

const LEGEND_HEIGHT: f64 = 26.0;
const AXIS_HEIGHT: f64 = 24.0;
const TEXT_SIZE: f64 = 14.0;
/// Rows that would be lower than this scroll instead.
const LOWEST_ROW: f64 = 11.0;
const USUAL_ROW: f64 = 36.0;
const TALLEST_ROW: f64 = 64.0;

pub struct ChartFigure<'a> {
    pub scenario: &'a Scenario,
    pub chart: &'a Chart,
    pub size: Point,
    pub theme: &'a Theme,
    pub window: ChartWindow,
    /// What comes after this time is only hinted at.
    pub cursor: Option<f64>,
    /// As the net shows them. Without them, graphs are read at the cursor, or else at their ends.
    pub levels: Option<&'a [Filling]>,
    /// Leaves out what is too small to see, as a screen may and a file may not.
    pub thins_out: bool,
    pub shows_critical: bool,
    pub is_lit: &'a dyn Fn(&Bar) -> bool,
    /// The rows of this place are lit.
    pub lit_place: Option<PlaceId>,
}

/// Where times and rows are on the screen.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub plot: Rect,
    pub row_height: f64,
    pub window: ChartWindow,
}

impl Frame {
    pub fn x(&self, time: f64) -> f64 {
        self.plot.min.x + (time - self.window.from) / self.window.span() * self.plot.size().x
    }

    pub fn time(&self, x: f64) -> f64 {
        self.window.from + (x - self.plot.min.x) / self.plot.size().x * self.window.span()
    }

    pub fn rows_shown(&self) -> usize {
        (self.plot.size().y / self.row_height).round() as usize
    }

    /// `None` for a row that is scrolled out of sight.
    pub fn row(&self, row: usize) -> Option<Rect> {
        let shown = row.checked_sub(self.window.first_row as usize)?;
        let top = self.plot.min.y + shown as f64 * self.row_height;
        let rect = Rect::new(self.plot.min.x, top, self.plot.max.x, top + self.row_height);
        (shown < self.rows_shown()).then_some(rect)
    }

    /// The part of a bar that is in sight, and never too thin to see.
    pub fn bar(&self, bar: &Bar) -> Option<Rect> {
        let (row, from, to) = (self.row(bar.row)?, bar.from.to_f64(), bar.to.to_f64());
        let left = self.x(from).max(row.min.x);
        let right = self.x(to).min(row.max.x).max(left + 1.5);
        let gap = (self.row_height * 0.14).round().max(1.0);
        let rect = Rect::new(left, row.min.y + gap, right, row.max.y - gap);
        (to >= self.window.from && from <= self.window.to).then_some(rect)
    }
}

impl<'a> ChartFigure<'a> {
    pub fn whole(scenario: &'a Scenario, chart: &'a Chart, size: Point, theme: &'a Theme) -> Self {
        Self {
            scenario,
            chart,
            size,
            theme,
            window: ChartWindow::whole(chart),
            cursor: None,
            levels: None,
            thins_out: true,
            shows_critical: true,
            is_lit: &|_| false,
            lit_place: None,
        }
    }

    /// The height at which a chart is comfortable to read.
    pub fn height_for(chart: &Chart) -> f64 {
        Self::height_of_rows(chart.rows.len())
    }

    pub fn height_of_rows(rows: usize) -> f64 {
        LEGEND_HEIGHT + rows.max(1) as f64 * USUAL_ROW + AXIS_HEIGHT
    }

    pub fn frame(&self) -> Frame {
        let room = (self.size.y - LEGEND_HEIGHT - AXIS_HEIGHT).max(LOWEST_ROW);
        let rows = (self.chart.rows.len().max(1) as f64).min((room / LOWEST_ROW).floor());
        let row_height = (room / rows).floor().min(TALLEST_ROW);
        let names = self.chart.rows.iter().map(|row| text_width(&row.name, text_size(row_height)));
        let left = (names.fold(0.0, f64::max).min(self.size.x * 0.25) + 20.0).round();
        let readings = self.chart.plots.iter().map(plots::reading_width).fold(0.0, f64::max);
        let right = (self.size.x - 22.0 - readings).round().max(left + 1.0);
        let plot = Rect::new(left, LEGEND_HEIGHT, right, LEGEND_HEIGHT + rows * row_height);
        let last_first = (self.chart.rows.len() as f64 - rows).max(0.0);
        let window =
            ChartWindow { first_row: self.window.first_row.min(last_first), ..self.window };
        Frame { plot, row_height, window }
    }

    /// All but the axis, which goes under it.
    pub fn scene(&self) -> Scene {
        let (mut scene, frame) = (Scene::new(self.size), self.frame());
        self.draw_rows(&mut scene, &frame);
        self.draw_bars(&mut scene, &frame);
        self.draw_plots(&mut scene, &frame);
        self.draw_legend(&mut scene, &frame);
        self.draw_times(&mut scene, &frame);
        scene
    }

    /// The position in `Chart::bars` of the bar at or just beside a point.
    pub fn bar_at(&self, at: Point) -> Option<usize> {
        let frame = self.frame();
        let near = self.chart.bars.iter().enumerate().filter_map(|(index, bar)| {
            let rect = frame.bar(bar).filter(|rect| rect.grown(3.0).contains(at))?;
            Some((index, (at.x - rect.centre().x).abs() - rect.size().x / 2.0))
        });
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    /// The row whose name is at a point.
    pub fn name_at(&self, at: Point) -> Option<usize> {
        let frame = self.frame();
        let is_beside = |row: Rect| at.x < row.min.x && (row.min.y..row.max.y).contains(&at.y);
        (0..self.chart.rows.len()).find(|&row| frame.row(row).is_some_and(is_beside))
    }

    fn draw_rows(&self, scene: &mut Scene, frame: &Frame) {
        let (theme, size) = (self.theme, text_size(frame.row_height));
        for (index, row) in self.chart.rows.iter().enumerate() {
            let Some(rect) = frame.row(index) else { continue };
            if row.place.is_some() && row.place == self.lit_place {
                let band = Shape::Rect(Rect { min: point(0.0, rect.min.y), ..rect });
                scene.add(Layer::Ground, Style::fill(theme.tint(theme.accent, 0.16)), band);
            }
            let name = cut_to(&row.name, size, rect.min.x - 14.0);
            scene.crowded += usize::from(name != row.name);
            let centre = point(rect.min.x - 9.0 - text_width(&name, size) / 2.0, rect.centre().y);
            scene.texts.push(Text::new(name, centre, size, theme.ink));
        }
        let (shown, all) = (frame.rows_shown() as f64, self.chart.rows.len() as f64);
        if shown < all {
            let y = |row: f64| frame.plot.min.y + frame.plot.size().y * row / all;
            let (x, first) = (self.size.x - 8.0, frame.window.first_row);
            let thumb = Rect::new(x, y(first), x + 4.0, y(first + shown) + 2.0);
            scene.add(Layer::Top, Style::fill(theme.muted), Shape::Rect(thumb));
        }
    }

    /// The lines of the makespan and the cursor.
    fn draw_times(&self, scene: &mut Scene, frame: &Frame) {
        let in_sight = |time: &f64| (self.window.from..=self.window.to).contains(time);
        let (top, bottom) = (frame.plot.min.y, frame.plot.max.y);
        let line = |x: f64| Shape::Line(point(x, top - 3.0), point(x, bottom));
        if let Some(x) = Some(self.chart.makespan.to_f64()).filter(in_sight).map(|t| frame.x(t)) {
            scene.add(Layer::Marks, Style::stroke(self.theme.ink, 1.0), line(x.round() + 0.5));
            let words = self.scenario.spell_time(self.chart.makespan);
            let text = Text::new(words, Point::default(), TEXT_SIZE, self.theme.ink).bold(true);
            let x = x.min(self.size.x - text.extent().x / 2.0 - 2.0);
            if x > frame.plot.max.x - legend::ROOM_FOR_MAKESPAN {
                scene.texts.push(text.at(point(x, LEGEND_HEIGHT / 2.0)));
            }
        }
        if let Some(x) = self.cursor.filter(in_sight).map(|time| frame.x(time)) {
            let foot = [
                point(x, bottom - 2.0),
                point(x - 6.0, bottom + 6.0),
                point(x + 6.0, bottom + 6.0),
            ];
            scene.add(Layer::Top, Style::stroke(self.theme.accent, 2.0), line(x));
            scene.add(Layer::Top, Style::fill(self.theme.accent), Shape::Triangle(foot));
        }
    }
}

fn text_size(row_height: f64) -> f64 {
    (row_height * 0.42).max(TEXT_SIZE).min(row_height - 1.0).min(18.0).floor()
}

fn cut_to(text: &str, size: f64, room: f64) -> String {
    let (mut width, is_too_long) = (size, text_width(text, size) > room);
    let fits = |letter: &char| {
        width += text_width(letter.encode_utf8(&mut [0; 4]), size);
        width <= room
    };
    if is_too_long {
        text.chars().take_while(fits).chain(['…']).collect()
    } else {
        text.to_owned()
    }
}
