//! The continuous part of a result: rates and levels over time.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::Exact;
use crate::formats::cited;
use crate::net::{Net, Run};
use crate::scenario::{Model, Periods, RateId, Scenario};
use crate::time::{Decimal, Ticks};

#[derive(Debug, Serialize, Deserialize)]
pub struct FlowEntry {
    pub unit: String,
    /// What a drawn transition shows in place of that name.
    #[serde(skip)]
    pub label: Option<String>,
    pub from: Exact<Ticks>,
    pub to: Exact<Ticks>,
    pub rate: Exact<Decimal>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct LevelEntry {
    pub storage: String,
    pub time: Exact<Ticks>,
    pub amount: Exact<Decimal>,
}

/// Of the net's continuous transitions. Those after them are a plant's feeds.
fn unit_names(scenario: &Scenario) -> Vec<&str> {
    match &scenario.model {
        Model::Plant(plant) => plant.continuous.iter().map(|unit| unit.name.as_str()).collect(),
        Model::Drawn(net) => {
            let continuous = net.transitions.iter().filter(|it| it.speed.is_some());
            continuous.map(|it| it.name.as_str()).collect()
        }
    }
}

pub fn flows(scenario: &Scenario, net: &Net, run: &Run) -> Vec<FlowEntry> {
    let entries =
        unit_names(scenario).into_iter().zip(net.flows(run)).flat_map(|(unit, (id, flows))| {
            flows.into_iter().map(move |flow| FlowEntry {
                unit: unit.to_owned(),
                label: scenario.plant().is_none().then(|| net.transitions[id].name.clone()),
                from: Exact(flow.from),
                to: Exact(flow.to),
                rate: Exact(flow.rate),
            })
        });
    entries.collect()
}

/// In time order.
pub fn levels(scenario: &Scenario, net: &Net, run: &Run) -> Vec<LevelEntry> {
    let mut entries = Vec::new();
    for track in net.periods.and_then(|_| net.replay(run).ok()).into_iter().flat_map(|it| it.tracks)
    {
        let storage = match &scenario.model {
            Model::Plant(_) => &net.places[track.place].name,
            Model::Drawn(drawn) => &drawn.places[track.place.index()].name,
        };
        entries.extend(track.points.iter().map(|&(time, amount)| LevelEntry {
            storage: storage.clone(),
            time: Exact(time),
            amount: Exact(amount),
        }));
    }
    entries.sort_by_key(|entry| entry.time);
    entries
}

/// The rates of a run. A unit stands still in a period for which none is listed.
pub fn rates(
    (scenario, net, periods): (&Scenario, &Net, Periods),
    flows: &[FlowEntry],
) -> Result<IndexVec<RateId, Decimal>, String> {
    let (names, count) = (unit_names(scenario), periods.count());
    let mut listed = vec![None; names.len() * count];
    for FlowEntry { unit, from: Exact(from), to: Exact(to), rate, .. } in flows {
        let position = names.iter().position(|name| name == unit);
        let position =
            position.ok_or_else(|| format!("there is no continuous unit {}", cited(unit)))?;
        let [first, last] = [from, to].map(|time| time.in_steps_of(periods.length).max(0) as usize);
        if (periods.instant(first), periods.instant(last)) != (*from, *to)
            || first > last
            || last > count
        {
            return Err(format!("the flow of {unit} from {from} to {to} does not fit the periods"));
        }
        let slots = &mut listed[position * count..][first..last];
        if slots.iter_mut().any(|slot| slot.replace(rate.0).is_some()) {
            return Err(format!("{unit} has two rates between {from} and {to}"));
        }
    }
    let feeds = net.continuous_transitions().skip(names.len());
    let feeds = feeds.flat_map(|(_, speed)| std::iter::repeat_n(speed.min, count));
    Ok(listed.into_iter().map(Option::unwrap_or_default).chain(feeds).collect())
}
