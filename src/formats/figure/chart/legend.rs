//! The line above the chart that explains the patterns in it.

use super::{ChartFigure, Frame, LEGEND_HEIGHT};
use crate::formats::figure::{Scene, Text};
use crate::net::layout::{Rect, point};
use crate::net::view::text_width;
use crate::schedule::BarKind;

/// The legend keeps this far from the right end, where the makespan is written.
pub const ROOM_FOR_MAKESPAN: f64 = 30.0;
const SWATCH: f64 = 20.0;
const PATTERNED: [BarKind; 6] = [
    BarKind::Blocked,
    BarKind::Stored,
    BarKind::Transfer,
    BarKind::Changeover,
    BarKind::Cleaning,
    BarKind::Down,
];

pub fn kind_name(kind: BarKind) -> &'static str {
    match kind {
        BarKind::Running => "running",
        BarKind::Blocked => "blocked",
        BarKind::Stored => "stored",
        BarKind::Transfer => "transfer",
        BarKind::Changeover => "changeover",
        BarKind::Cleaning => "cleaning",
        BarKind::Down => "down",
    }
}

impl ChartFigure<'_> {
    pub(super) fn draw_legend(&self, scene: &mut Scene, frame: &Frame) {
        let (bars, theme) = (&self.chart.bars, self.theme);
        let kinds = PATTERNED.into_iter().filter(|&kind| bars.iter().any(|bar| bar.kind == kind));
        let mut entries: Vec<_> = kinds.map(|kind| (Some(kind), kind_name(kind))).collect();
        if self.shows_critical && bars.iter().any(|bar| bar.critical) {
            entries.push((None, "critical path"));
        }
        let width = |name: &str, size: f64| SWATCH + 5.0 + text_width(name, size) + size;
        let makespan = text_width(&self.scenario.spell_time(self.chart.makespan), 16.0);
        let end = frame.plot.max.x - ROOM_FOR_MAKESPAN - makespan / 2.0;
        let needed: f64 = entries.iter().map(|(_, name)| width(name, 13.0)).sum();
        let (mut x, size) =
            if frame.plot.min.x + needed <= end { (frame.plot.min.x, 13.0) } else { (6.0, 10.0) };
        let y = LEGEND_HEIGHT / 2.0;
        for (kind, name) in entries {
            if x + width(name, size) - size > end {
                break;
            }
            let swatch = Rect::new(x.round(), y - 7.0, x.round() + SWATCH, y + 7.0);
            match kind {
                Some(kind) => self.draw_bar(scene, swatch, kind, theme.muted),
                None => {
                    self.draw_bar(scene, swatch, BarKind::Running, theme.line);
                    self.underline(scene, swatch);
                }
            }
            let centre = point(x + SWATCH + 5.0 + text_width(name, size) / 2.0, y);
            scene.texts.push(Text::new(name, centre, size, theme.muted));
            x += width(name, size);
        }
    }
}
