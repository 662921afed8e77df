//! What each vessel holds at a moment of a run.

use std::collections::BTreeMap;

use crate::net::{Net, PlaceId, Replay, Role, Vessel};
use crate::scenario::{Load, Plant, UnitId};
use crate::schedule::{Bar, BarKind, Chart};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gauge {
    /// From 0 for empty to 1 for full.
    pub level: f64,
    pub load: Option<Load>,
    pub doing: Option<BarKind>,
    /// The operation or the batch that is there.
    pub label: String,
    pub flows_in: bool,
    pub flows_out: bool,
    pub uses_left: u32,
}

/// What each vessel shows at a time. Before 0 nothing has begun.
pub fn gauges(
    plant: &Plant,
    net: &Net,
    replay: &Replay,
    chart: &Chart,
    time: f64,
) -> BTreeMap<Vessel, Gauge> {
    let role = |place: PlaceId| net.places[place].role;
    let mut gauges: BTreeMap<Vessel, Gauge> = BTreeMap::new();
    for bar in chart.bars.iter().filter(|bar| (bar.from.to_f64()..bar.to.to_f64()).contains(&time))
    {
        match chart.rows[bar.row].place.map(role) {
            Some(Role::Unit(unit)) => {
                _ = gauges.insert(Vessel::Unit(unit), gauge(plant, unit, bar, time))
            }
            Some(Role::Tanks(tank)) => {
                let gauge = gauges.entry(Vessel::Tank(tank)).or_default();
                gauge.level += 1.0 / f64::from(plant.tanks[tank].count);
                (gauge.load, gauge.doing) = (bar.load, Some(BarKind::Stored));
                gauge.label.clone_from(&bar.label);
            }
            _ => {}
        }
    }
    for stay in &replay.stays {
        if let Role::UsesLeft(unit) = role(stay.place)
            && (stay.put_by.is_none() || stay.arrived.to_f64() <= time)
            && (stay.taken_by.is_none() || time < stay.left.to_f64())
        {
            gauges.entry(Vessel::Unit(unit)).or_default().uses_left += stay.tokens;
        }
    }
    gauges
}

fn gauge(plant: &Plant, unit: UnitId, bar: &Bar, time: f64) -> Gauge {
    let progress = (time - bar.from.to_f64()) / (bar.to - bar.from).to_f64();
    let mode = bar.operation.filter(|_| bar.kind == BarKind::Running).map(|it| it.mode(plant));
    let (level, flows_in, flows_out) = match (bar.kind, mode) {
        (_, Some(mode)) if mode.fills.contains(&unit) => (progress, true, false),
        (_, Some(mode)) if mode.empties.contains(&unit) => (1.0 - progress, false, true),
        (_, Some(mode)) => (1.0, !mode.empties.is_empty(), !mode.fills.is_empty()),
        (BarKind::Changeover | BarKind::Down, _) => (0.0, false, false),
        (BarKind::Cleaning, _) => (progress, true, true),
        _ => (1.0, false, false),
    };
    let (load, doing, label) = (bar.load, Some(bar.kind), bar.label.clone());
    Gauge { level, load, doing, label, flows_in, flows_out, uses_left: 0 }
}
