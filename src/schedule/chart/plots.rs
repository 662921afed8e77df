//! The rows of a chart that show a level or a rate over time.

use serde::{Deserialize, Serialize};

use super::{Chart, Row};
use crate::net::{Net, Replay, Run};
use crate::time::{Decimal, Ticks};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plot {
    pub row: usize,
    pub is_rate: bool,
    /// The corners of its graph, in time order.
    pub points: Vec<(Ticks, Decimal)>,
    /// A storage's capacity, or the highest rate.
    pub limit: Option<Decimal>,
}

impl Chart {
    pub(super) fn add_plots(&mut self, net: &Net, run: &Run, replay: &Replay) {
        for track in &replay.tracks {
            let place = &net.places[track.place];
            let limit = place.level.and_then(|level| level.capacity);
            let (row, points) = (self.rows.len(), track.points.clone());
            self.plots.push(Plot { row, is_rate: false, points, limit });
            self.rows.push(Row { name: place.name.clone(), place: Some(track.place) });
        }
        for (transition, flows) in net.flows(run) {
            let transition = &net.transitions[transition];
            let Some(speed) = transition.speed.filter(|speed| !speed.is_fixed()) else { continue };
            let points =
                flows.iter().flat_map(|it| [(it.from, it.rate), (it.to, it.rate)]).collect();
            let (row, limit) = (self.rows.len(), Some(speed.max));
            self.plots.push(Plot { row, is_rate: true, points, limit });
            self.rows.push(Row { name: format!("{} rate", transition.name), place: None });
        }
    }
}
