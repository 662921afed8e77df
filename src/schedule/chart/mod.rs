//! A schedule as rows of bars: what the Gantt chart, its table and its exports all show.

mod critical;
mod drawn;
mod plant;
mod plots;
mod rows;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use plots::Plot;

use super::{Operation, Schedule};
use crate::net::{Net, PlaceId, Replay, Run};
use crate::scenario::{Load, Scenario};
use crate::time::Ticks;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Chart {
    pub rows: Vec<Row>,
    /// By row, then by start. The bars of a row do not overlap.
    pub bars: Vec<Bar>,
    /// Their rows come after those of the bars.
    pub plots: Vec<Plot>,
    /// With a horizon, that.
    pub makespan: Ticks,
}

/// A unit, or one tank or member of a pool.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    /// The place that holds its token while it is free.
    pub place: Option<PlaceId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bar {
    pub row: usize,
    pub kind: BarKind,
    pub from: Ticks,
    pub to: Ticks,
    /// Short, for the bar itself: "red", "red 2", "o3".
    pub label: String,
    /// For a tooltip or a table: "red, batch 2, step 1".
    pub detail: String,
    /// The product or task whose colour it has.
    pub load: Option<Load>,
    /// Where its token is meanwhile.
    pub place: PlaceId,
    pub operation: Option<Operation>,
    /// It lies on a chain of causes without slack that ends at the makespan.
    pub critical: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BarKind {
    Running,
    /// Finished, and still in the unit.
    Blocked,
    /// In a tank, or in a unit that it has filled.
    Stored,
    Transfer,
    Changeover,
    Cleaning,
    Down,
}

impl Bar {
    fn blank(place: PlaceId) -> Self {
        Self {
            row: 0,
            kind: BarKind::Running,
            from: Ticks::ZERO,
            to: Ticks::ZERO,
            label: String::new(),
            detail: String::new(),
            load: None,
            place,
            operation: None,
            critical: false,
        }
    }
}

impl Chart {
    /// `replay` is that of the schedule's run.
    pub fn new(scenario: &Scenario, net: &Net, schedule: &Schedule, replay: &Replay) -> Self {
        let end = net.periods.map_or(schedule.makespan, |periods| periods.horizon);
        Self::of_run(scenario, net, &schedule.run, replay, end)
    }

    /// Of a run that need not have reached the goal, up to `end`.
    pub fn of_run(scenario: &Scenario, net: &Net, run: &Run, replay: &Replay, end: Ticks) -> Self {
        let critical = match net.periods {
            Some(_) => vec![false; replay.stays.len()],
            None => critical::stays(net, run, replay, end),
        };
        let groups = match scenario.plant() {
            Some(plant) => plant::groups(plant, net, run, replay, &critical, end),
            None => drawn::groups(net, run, replay, &critical),
        };
        let mut chart = Self { makespan: end, ..Self::default() };
        groups.into_iter().for_each(|group| group.spread(&mut chart));
        chart.add_plots(net, run, replay);
        chart
    }
}
