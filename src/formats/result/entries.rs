//! A schedule's operations with names in place of ids, and counts from 1.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Exact;
use crate::net::{Net, Replay};
use crate::scenario::{DrawnNet, Model, Plant, Scenario, UnitId, ValveId};
use crate::schedule::{Job, Operation, Schedule};
use crate::time::Ticks;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub product: Option<String>,
    pub batch: Option<u32>,
    pub step: Option<usize>,
    pub name: Option<String>,
    pub unit: Option<String>,
    pub start: Exact<Ticks>,
    pub end: Exact<Ticks>,
    pub(super) leave: Option<Exact<Ticks>>,
    /// Only where there is a choice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) route: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) option: Option<usize>,
    /// How many tokens of a drawn net made this stay together, if several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tokens: Option<u32>,
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    devices: Vec<String>,
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    open: Vec<String>,
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    closed: Vec<String>,
    /// For people, in place of `name` and `unit`: a place's label, and the units of work that has
    /// no one unit of its own.
    #[serde(skip)]
    pub(super) label: Option<String>,
    #[serde(skip)]
    vessels: Option<String>,
}

/// In order of their starts.
pub fn entries(scenario: &Scenario, net: &Net, schedule: &Schedule) -> Vec<Entry> {
    match &scenario.model {
        Model::Plant(plant) => schedule.operations.iter().map(|it| Entry::of(plant, it)).collect(),
        Model::Drawn(drawn) => {
            net.replay(&schedule.run).map(|replay| stays(drawn, &replay)).unwrap_or_default()
        }
    }
}

/// What a drawn net has for operations: the stays of tokens in places with a delay.
pub(super) fn stays(drawn: &DrawnNet, replay: &Replay) -> Vec<Entry> {
    let mut stays = replay.stays.clone();
    stays.retain(|stay| stay.put_by.is_some() && stay.usable > stay.arrived);
    stays.sort_by_key(|stay| stay.put_by);
    let entries = stays.iter().map(|stay| Entry {
        name: Some(drawn.places[stay.place.index()].name.clone()),
        label: drawn.places[stay.place.index()].label.clone(),
        start: Exact(stay.arrived),
        end: Exact(stay.usable),
        leave: Some(Exact(stay.left.max(stay.usable))),
        tokens: (stay.tokens > 1).then_some(stay.tokens),
        ..Entry::default()
    });
    entries.collect()
}

impl Entry {
    pub const COLUMNS: [&str; 8] =
        ["product", "batch", "step", "name", "unit", "start", "end", "leave"];

    pub(super) fn of(plant: &Plant, operation: &Operation) -> Self {
        let unit_name = |&unit: &UnitId| plant.units[unit].name.clone();
        let valve_name = |&valve: &ValveId| plant.valves[valve].clone();
        let mut entry = Self {
            name: Some(operation.name(plant)),
            unit: operation.unit(plant).as_ref().map(unit_name),
            start: Exact(operation.start),
            end: Exact(operation.end),
            leave: Some(Exact(operation.leave)),
            option: (operation.job.options(plant).len() > 1).then_some(operation.option + 1),
            ..Self::default()
        };
        if entry.unit.is_none() {
            let mode = operation.mode(plant);
            let held = mode.empties.iter().chain(&mode.uses).chain(&mode.fills).unique();
            entry.vessels = Some(held.map(unit_name).join(" + "));
        }
        if let Job::Step { product, batch, route, step } = operation.job {
            let product = &plant.products[product];
            entry.product = Some(product.name.clone());
            (entry.batch, entry.step) = (Some(batch + 1), Some(step + 1));
            entry.route = (product.routes.len() > 1).then_some(route + 1);
        }
        if let Some(named) = operation.mode(plant).operation.map(|id| &plant.operations[id]) {
            entry.devices = named.devices.iter().map(unit_name).collect();
            entry.open = named.open.iter().map(valve_name).collect();
            entry.closed = named.closed.iter().map(valve_name).collect();
        }
        entry
    }

    pub fn leave(&self) -> Ticks {
        self.leave.unwrap_or(self.end).0
    }

    /// Its values under `COLUMNS`, with the user's names passed through `escape`.
    pub fn cells(&self, escape: fn(&str) -> String) -> [String; 8] {
        let text = |name: &Option<String>| name.as_deref().map(escape).unwrap_or_default();
        [
            text(&self.product),
            self.batch.map(|batch| batch.to_string()).unwrap_or_default(),
            self.step.map(|step| step.to_string()).unwrap_or_default(),
            text(if self.label.is_some() { &self.label } else { &self.name }),
            text(if self.unit.is_some() { &self.unit } else { &self.vessels }),
            self.start.0.to_string(),
            self.end.0.to_string(),
            self.leave().to_string(),
        ]
    }
}
