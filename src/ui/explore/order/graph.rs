//! Draws the tasks of a run with a row for each batch, and each to the right of its causes.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::net::view::colour_of;
use crate::schedule::{BarKind, Job};
use crate::search::teaching::{Task, partial_order};
use crate::time::Ticks;
use crate::ui::explore::drawing::{Drawing, POINT_RIGHT, shortened, width_of};
use crate::ui::state::Playback;

pub const MOST_FIRINGS: usize = 1000;
const HEIGHT: f64 = 42.0;
const ROW: f64 = 62.0;
const GAP: f64 = 38.0;
const MARGIN: f64 = 10.0;

pub struct Graph {
    pub tasks: Vec<Task>,
    pub looks: Vec<Look>,
}

pub struct Look {
    pub name: String,
    pub end: Ticks,
    colour: Option<usize>,
    column: usize,
    row: usize,
}

impl Graph {
    /// `None` for a run that is too long.
    pub fn new(playback: Arc<Playback>) -> Option<Self> {
        let Playback { compiled, run, replay, chart } = &*playback;
        if run.firings.len() > MOST_FIRINGS {
            return None;
        }
        let tasks = partial_order(&compiled.net, run, replay);
        let (mut looks, mut lanes) = (Vec::<Look>::new(), Vec::new());
        let mut taken = BTreeSet::new();
        for Task { stay, after, .. } in &tasks {
            let mut bars = chart.bars.iter().filter(|bar| bar.kind != BarKind::Blocked);
            let bar = bars.find(|bar| (bar.place, bar.from) == (stay.place, stay.arrived));
            let (load, operation) =
                (bar.and_then(|bar| bar.load), bar.and_then(|it| it.operation.as_ref()));
            let colour =
                compiled.scenario.plant().zip(load).map(|(plant, load)| colour_of(plant, load));
            let column = after.iter().map(|&cause| looks[cause].column + 1).max().unwrap_or(0);
            let batch = operation.and_then(|operation| match operation.job {
                Job::Step { batch, .. } => Some(batch),
                Job::Task(_) | Job::Cleaning(_) => None,
            });
            // Work outside a recipe has no row of its own. Tasks that meet in a row split it.
            let owner = batch.map_or((usize::MAX, 0), |batch| (colour.unwrap_or(0), batch));
            let mut lane = (owner, 0);
            while !taken.insert((lane, column)) {
                lane.1 += 1;
            }
            lanes.push(lane);
            let mut name = compiled.net.places[stay.place].name.clone();
            name.extend(batch.filter(|&batch| batch > 0).map(|batch| format!(" ({})", batch + 1)));
            looks.push(Look {
                name,
                end: bar.map_or(stay.usable, |bar| bar.to),
                colour,
                column,
                row: 0,
            });
        }
        let rows: Vec<_> = lanes.iter().collect::<BTreeSet<_>>().into_iter().collect();
        for (look, lane) in looks.iter_mut().zip(&lanes) {
            look.row = rows.partition_point(|&other| other < lane);
        }
        Some(Self { tasks, looks })
    }

    fn times(&self, at: usize) -> String {
        let Task { stay, slack, .. } = &self.tasks[at];
        let slack = if slack.is_zero() { String::new() } else { format!(", slack {slack}") };
        format!("{}–{}{slack}", stay.arrived, self.looks[at].end)
    }

    pub fn draw(&self, chosen: Option<usize>) -> String {
        let Self { tasks, looks } = self;
        let mut widths = vec![0.0; looks.iter().map(|look| look.column + 1).max().unwrap_or(0)];
        for (at, look) in looks.iter().enumerate() {
            let text = width_of(&shortened(&look.name)).max(width_of(&self.times(at)));
            widths[look.column] = (text + 30.0).max(widths[look.column]);
        }
        let mut lefts = vec![MARGIN];
        widths.iter().for_each(|width| lefts.push(lefts[lefts.len() - 1] + width + GAP));
        let corner = |at: usize| (lefts[looks[at].column], MARGIN + looks[at].row as f64 * ROW);
        let (mut drawing, mut edges) = (Drawing::default(), [String::new(), String::new()]);
        for (at, task) in tasks.iter().enumerate() {
            for &cause in &task.after {
                let ((from, start), (x, end)) = (corner(cause), corner(at));
                let (from, start) = (from + widths[looks[cause].column], start + HEIGHT / 2.0);
                // Arrows from other rows arrive above or below the middle, so that heads stay apart.
                let end = end + HEIGHT / 2.0 + (start - HEIGHT / 2.0 - end).clamp(-11.0, 11.0);
                let bend = (from + x) / 2.0;
                let is_tight = task.slack.is_zero()
                    && tasks[cause].slack.is_zero()
                    && looks[cause].end == task.stay.arrived;
                let edge = format!(
                    "M{from} {start}C{bend} {start} {} {end} {} {end}H{x}{POINT_RIGHT}",
                    bend - 6.0,
                    x - 7.0
                );
                edges[usize::from(is_tight)].push_str(&edge);
            }
        }
        drawing.path("edge", &edges[0]);
        drawing.path("edge critical", &edges[1]);
        for (at, look) in looks.iter().enumerate() {
            let ((x, y), width) = (corner(at), widths[look.column]);
            let critical = if tasks[at].slack.is_zero() { " critical" } else { "" };
            let class =
                format!("task{critical}{}", if chosen == Some(at) { " chosen" } else { "" });
            drawing.group(&class, Some(at), &look.name, &|drawing| {
                drawing.rect("box", [x, y, width, HEIGHT, 6.0]);
                if let Some(colour) = look.colour {
                    let stripe = [x + 5.0, y + 6.0, 6.0, HEIGHT - 12.0, 3.0];
                    drawing.swatch(colour, stripe);
                }
                drawing.text("name", x + width / 2.0 + 5.0, y + 13.0, &shortened(&look.name));
                drawing.text("", x + width / 2.0 + 5.0, y + 30.0, &self.times(at));
            });
        }
        let bottom = (0..tasks.len()).map(|at| corner(at).1).fold(0.0, f64::max) + HEIGHT + MARGIN;
        let right = (lefts[widths.len()] - GAP).max(0.0) + MARGIN;
        drawing.finish(right, bottom, &format!("Partial order of {} tasks", tasks.len()))
    }
}
