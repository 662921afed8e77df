//! The bars of a plant: each stay of a token shows on the equipment that it holds.

use std::collections::BTreeMap;

use super::rows::{Batch, Group};
use super::{Bar, BarKind};
use crate::net::{Net, Phase, PlaceId, Replay, Role, Run, Setup, Stay, Vessel};
use crate::scenario::{Filled, Load, Plant, ResourceId, UnitId};
use crate::schedule::operations::{self, Job, Operation};
use crate::time::Ticks;

/// Of a larger pool, a step shows one bar however many members it holds.
const MEMBERS_SHOWN: u32 = 12;

/// In the order of the rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Vessel(Vessel),
    Resource(ResourceId),
    /// Work that holds no equipment is shown under its product or task.
    Nothing(Option<Load>),
}

struct Painter<'a> {
    plant: &'a Plant,
    net: &'a Net,
    groups: BTreeMap<Holder, Group>,
}

/// A bar that lacks only its kind and times.
struct Subject {
    bar: Bar,
    batch: Option<Batch>,
}

pub fn groups(
    plant: &Plant,
    net: &Net,
    run: &Run,
    replay: &Replay,
    critical: &[bool],
    end: Ticks,
) -> Vec<Group> {
    let mut painter = Painter::new(plant, net);
    let batches = operations::batches(plant, net, run, replay);
    // What the batch that each firing moves has filled.
    let mut filled = vec![Filled::new(); run.firings.len()];
    for ((stay, batch), &critical) in replay.stays.iter().zip(batches).zip(critical) {
        let role = net.places[stay.place].role;
        let operation = operations::operation(plant, net, run, stay, batch);
        if let Some(subject) = subject(plant, net, stay, batch, operation, critical) {
            let carried = stay.put_by.filter(|_| batch.is_some());
            let before = carried.map(|firing| filled[firing].clone()).unwrap_or_default();
            let after = painter.paint(&subject, stay, role, before);
            if let Some(firing) = stay.taken_by.filter(|_| batch.is_some()) {
                filled[firing] = after;
            }
        }
    }
    for (place, unit) in net.places.iter_enumerated().filter_map(|(id, place)| match place.role {
        Role::UntilDown(unit) => Some((id, unit)),
        _ => None,
    }) {
        painter.paint_down(unit, net.places[place].release, place, end);
    }
    painter.groups.into_values().map(trim_changeovers).collect()
}

fn subject(
    plant: &Plant,
    net: &Net,
    stay: &Stay,
    batch: Option<u32>,
    operation: Option<Operation>,
    critical: bool,
) -> Option<Subject> {
    let named = operation.map(|operation| operation.name(plant));
    let (label, detail, load, batch) = match net.places[stay.place].role {
        Role::Step { lane, step, .. } => {
            let (id, batch) = (net.lanes[lane].product, batch?);
            let (product, number) = (&plant.products[id], batch + 1);
            let (short, long) = match product.batches {
                1 => (product.name.clone(), product.name.clone()),
                _ => (
                    format!("{} {number}", product.name),
                    format!("{}, batch {number}", product.name),
                ),
            };
            let own = operation.and_then(|operation| operation.mode(plant).operation);
            let label = own.map_or(short, |own| plant.operations[own].name.clone());
            let detail = match named {
                Some(name) => format!("{long}, step {}: {name}", step + 1),
                None => format!("{long}, after step {}", step + 1),
            };
            (label, detail, Some(Load::Product(id)), Some((id, batch)))
        }
        Role::Task { task, .. } => (named.clone()?, named?, Some(Load::Task(task)), None),
        Role::Cleaning(_) => (named.clone()?, named?, None, None),
        Role::Setup(_, Setup::Changing(load)) => {
            (String::new(), format!("changeover to {}", plant.load_name(load)), Some(load), None)
        }
        _ => return None,
    };
    let bar = Bar { label, detail, load, operation, critical, ..Bar::blank(stay.place) };
    Some(Subject { bar, batch })
}

impl<'a> Painter<'a> {
    fn new(plant: &'a Plant, net: &'a Net) -> Self {
        let groups = net.places.iter_enumerated().filter_map(|(id, place)| {
            let holder = match place.role {
                Role::Unit(unit) => Holder::Vessel(Vessel::Unit(unit)),
                Role::Tanks(tank) => Holder::Vessel(Vessel::Tank(tank)),
                Role::Resource(resource) => Holder::Resource(resource),
                _ => return None,
            };
            Some((holder, Group::new(&place.name, Some(id), true)))
        });
        Self { plant, net, groups: groups.collect() }
    }

    /// Returns what the batch has filled afterwards.
    fn paint(&mut self, subject: &Subject, stay: &Stay, role: Role, filled: Filled) -> Filled {
        if let Some(operation) = subject.bar.operation {
            return self.paint_operation(subject, operation, stay, &filled);
        }
        let whole = (stay.arrived, stay.left);
        match role {
            Role::Setup(unit, _) => {
                self.on_unit(unit, subject, BarKind::Changeover, (stay.arrived, stay.usable))
            }
            Role::Step { lane, step, option: Some(option), phase: Phase::Blocked } => {
                let lane = self.net.lanes[lane];
                let steps = &self.plant.products[lane.product].routes[lane.route].steps;
                if let Some(unit) = steps[step].options[option].unit {
                    self.on_unit(unit, subject, BarKind::Blocked, whole);
                }
            }
            Role::Step { phase: Phase::InTank(tank), .. } => {
                self.add(Holder::Vessel(Vessel::Tank(tank)), subject, BarKind::Stored, whole);
            }
            Role::Step { phase: Phase::Moving { from, to }, .. } => {
                for vessel in from.into_iter().chain(to) {
                    self.add(Holder::Vessel(vessel), subject, BarKind::Transfer, whole);
                }
            }
            _ => {}
        }
        filled.iter().for_each(|&unit| self.on_unit(unit, subject, BarKind::Stored, whole));
        filled
    }

    fn paint_operation(
        &mut self,
        subject: &Subject,
        operation: Operation,
        stay: &Stay,
        before: &Filled,
    ) -> Filled {
        let mode = operation.mode(self.plant);
        let is_cleaning = matches!(operation.job, Job::Cleaning(_));
        let kind = if is_cleaning { BarKind::Cleaning } else { BarKind::Running };
        let (work, rest) = ((operation.start, operation.end), (operation.end, stay.left));
        let mut units: Vec<_> =
            mode.units().chain(mode.empties.clone()).chain(operation.unit(self.plant)).collect();
        units.sort();
        units.dedup();
        units.iter().for_each(|&unit| self.on_unit(unit, subject, kind, work));
        for &(resource, count) in &mode.resources {
            let shown =
                if self.plant.resources[resource].count > MEMBERS_SHOWN { 1 } else { count };
            (0..shown).for_each(|_| self.add(Holder::Resource(resource), subject, kind, work));
        }
        if units.is_empty() {
            self.add(Holder::Nothing(subject.bar.load), subject, kind, work);
        }
        if let Some(unit) = mode.unit {
            self.on_unit(unit, subject, BarKind::Blocked, (operation.end, operation.leave));
        }
        let after = mode.filled_after(before).unwrap_or_default();
        for &unit in &after {
            let from = if units.contains(&unit) { rest.0 } else { work.0 };
            self.on_unit(unit, subject, BarKind::Stored, (from, rest.1));
        }
        after
    }

    fn paint_down(&mut self, unit: UnitId, from: Ticks, place: PlaceId, makespan: Ticks) {
        let windows = &self.plant.units[unit].down;
        let to = windows[windows.partition_point(|window| window.0 < from)].1;
        let detail = format!("{} is down", self.plant.units[unit].name);
        let subject = Subject { bar: Bar { detail, ..Bar::blank(place) }, batch: None };
        self.on_unit(unit, &subject, BarKind::Down, (from, to.min(makespan)));
    }

    fn on_unit(&mut self, unit: UnitId, subject: &Subject, kind: BarKind, span: (Ticks, Ticks)) {
        self.add(Holder::Vessel(Vessel::Unit(unit)), subject, kind, span);
    }

    fn add(
        &mut self,
        holder: Holder,
        subject: &Subject,
        kind: BarKind,
        (from, to): (Ticks, Ticks),
    ) {
        let is_work = matches!(kind, BarKind::Running | BarKind::Cleaning);
        if from >= to && !is_work {
            return;
        }
        let is_wait = matches!(kind, BarKind::Blocked | BarKind::Stored);
        let critical = subject.bar.critical && !is_wait;
        let name = subject.bar.load.map_or("", |load| self.plant.load_name(load));
        let group = self.groups.entry(holder).or_insert_with(|| Group::new(name, None, false));
        group.bars.push((Bar { kind, from, to, critical, ..subject.bar.clone() }, subject.batch));
    }
}

/// Drops a changeover that no batch follows, and hides what a cleaning or a down window covers.
fn trim_changeovers(mut group: Group) -> Group {
    let (changeovers, mut bars): (Vec<_>, Vec<_>) =
        group.bars.into_iter().partition(|(bar, _)| bar.kind == BarKind::Changeover);
    bars.sort_by_key(|(bar, _)| (bar.from, bar.to));
    let last_visit = bars.iter().rfind(|(bar, _)| bar.load.is_some()).map(|(bar, _)| bar.from);
    let mut pieces = Vec::new();
    for (changeover, _) in changeovers.into_iter().filter(|(bar, _)| Some(bar.to) <= last_visit) {
        let later = &bars[bars.partition_point(|(bar, _)| bar.to <= changeover.from)..];
        let covers = later.iter().map(|(bar, _)| (bar.from, bar.to));
        let mut from = changeover.from;
        let end = (changeover.to, changeover.to);
        for cover in covers.take_while(|cover| cover.0 < changeover.to).chain([end]) {
            if from < cover.0 {
                pieces.push((Bar { from, to: cover.0, ..changeover.clone() }, None));
            }
            from = cover.1;
        }
    }
    bars.append(&mut pieces);
    group.bars = bars;
    group
}
