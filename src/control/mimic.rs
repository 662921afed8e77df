//! A plant as a control room shows it: its vessels in the order of the flow, and what each holds.

use std::collections::{BTreeMap, BTreeSet};

use crate::net::{Net, PlaceId, Replay, Role, Vessel};
use crate::scenario::{Load, Mode, Plant, Storage, UnitId};
use crate::schedule::{Bar, BarKind, Chart};

/// A larger flow sheet would not fit above the net.
const MOST_STAGES: usize = 5;
const MOST_ABREAST: usize = 3;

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

/// The vessels by stage, if batches flow one way through few of them.
pub fn stages(plant: &Plant) -> Option<Vec<Vec<Vessel>>> {
    let tanks = plant.tanks.indices().map(Vessel::Tank);
    let vessels = plant.units.indices().map(Vessel::Unit).chain(tanks);
    let mut ranks: BTreeMap<Vessel, usize> = vessels.map(|vessel| (vessel, 0)).collect();
    (ranks.len() <= MOST_STAGES * MOST_ABREAST).then_some(())?;
    let pipes = pipes(plant);
    while let Some(&(from, to)) = pipes.iter().find(|(from, to)| ranks[to] <= ranks[from]) {
        ranks.insert(to, Some(ranks[&from] + 1).filter(|&rank| rank < MOST_STAGES)?);
    }
    let mut stages = vec![Vec::new(); ranks.values().max()? + 1];
    ranks.into_iter().for_each(|(vessel, rank)| stages[rank].push(vessel));
    (stages.len() > 1 && stages.iter().all(|it| it.len() <= MOST_ABREAST)).then_some(stages)
}

fn pipes(plant: &Plant) -> BTreeSet<(Vessel, Vessel)> {
    let mut pipes = BTreeSet::new();
    for route in plant.products.iter().flat_map(|product| &product.routes) {
        for step in &route.steps {
            let next = step.before.iter().flat_map(|&next| &route.steps[next].options);
            let onward: BTreeSet<Vessel> = next.filter_map(|it| way(it).next()).collect();
            for mode in &step.options {
                let tank = match mode.unit.map(|unit| plant.units[unit].storage) {
                    Some(Storage::Tanks(tank)) if !onward.is_empty() => Some(Vessel::Tank(tank)),
                    _ => None,
                };
                let way: Vec<Vessel> = way(mode).chain(tank).collect();
                pipes.extend(way.windows(2).map(|pair| (pair[0], pair[1])));
                pipes.extend(
                    way.last().iter().flat_map(|&&last| onward.iter().map(move |&to| (last, to))),
                );
            }
        }
    }
    pipes.retain(|(from, to)| from != to);
    pipes
}

/// The vessels that a batch passes in one step.
fn way(mode: &Mode) -> impl Iterator<Item = Vessel> {
    let through = mode.uses.iter().filter(|_| mode.unit.is_none()).chain(&mode.unit);
    mode.empties.iter().chain(through).chain(&mode.fills).copied().map(Vessel::Unit)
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
        (BarKind::Cleaning, _) => (progress, false, false),
        _ => (1.0, false, false),
    };
    let (load, doing, label) = (bar.load, Some(bar.kind), bar.label.clone());
    Gauge { level, load, doing, label, flows_in, flows_out, uses_left: 0 }
}
