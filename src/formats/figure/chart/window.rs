//! Which times and rows of a chart are in sight.

use crate::schedule::Chart;

/// Times are exact to a millionth, so there is nothing to see below this.
const SHORTEST_SPAN: f64 = 1e-5;
const DEEPEST_ZOOM: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChartWindow {
    pub from: f64,
    pub to: f64,
    /// It has a fraction so that a slow drag adds up.
    pub first_row: f64,
}

impl ChartWindow {
    pub fn whole(chart: &Chart) -> Self {
        let to = if chart.makespan.is_zero() { 1.0 } else { chart.makespan.to_f64() };
        Self { from: 0.0, to, first_row: 0.0 }
    }

    pub fn span(self) -> f64 {
        self.to - self.from
    }

    /// The time `about` stays where it is.
    pub fn zoomed(self, factor: f64, about: f64, chart: &Chart) -> Self {
        let shortest = (Self::whole(chart).to / DEEPEST_ZOOM).max(SHORTEST_SPAN);
        let span = (self.span() / factor).max(shortest);
        let from = about - (about - self.from) * span / self.span();
        Self { from, to: from + span, ..self }.within(chart)
    }

    pub fn panned(self, time: f64, rows: f64, chart: &Chart) -> Self {
        Self { from: self.from + time, to: self.to + time, first_row: self.first_row + rows }
            .within(chart)
    }

    /// Moved, if need be, to have this time in sight.
    pub fn showing(self, time: f64, chart: &Chart) -> Self {
        let is_in_sight = (self.from..=self.to).contains(&time);
        if is_in_sight {
            self
        } else {
            self.panned(time - self.from - self.span() * 0.1, 0.0, chart)
        }
    }

    pub fn within(self, chart: &Chart) -> Self {
        let end = Self::whole(chart).to;
        let span = self.span().min(end);
        let from = self.from.clamp(0.0, end - span);
        // Rounding must not push the makespan out of sight.
        let to = if from >= end - span { end } else { from + span };
        Self { from, to, first_row: self.first_row.clamp(0.0, chart.rows.len() as f64) }
    }
}
