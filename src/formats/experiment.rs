//! A controlled run as text: the events that a user made happen and the plan that it started from,
//! for the scenario and for links.

use super::edit::{Draft, Node, Path};
use super::link::{self, Target};
use crate::net::{Firing, Run};
use crate::scenario::{Device, Event, Plant};
use crate::time::{Decimal, Ticks};

/// No run depends on these keys of a scenario.
const IDLE_KEYS: [&str; 6] = ["name", "description", "assumed", "output", "valve", "junction"];
const EVENTS: &str = "event";

/// All that a run depends on: the scenario without its title, wiring, piping and formatting.
pub fn run_inputs(text: &str) -> Option<Node> {
    let tree = Draft::parse(text)?.tree();
    let kept = tree.entries().iter().filter(|(key, _)| !IDLE_KEYS.contains(&key.as_str()));
    let entry = |(key, node): &(String, Node)| match key.as_str() {
        "input" => {
            let work = node.items().iter().filter_map(|input| input.get("operation").cloned());
            (key.clone(), Node::List(work.collect()))
        }
        _ => (key.clone(), node.clone()),
    };
    let mut entries: Vec<_> = kept.map(entry).collect();
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    Some(Node::Table(entries))
}

/// As an `[[event]]` of the scenario.
pub fn event_table(plant: &Plant, at: Ticks, event: &Event) -> Node {
    let name = |device| Node::text(plant.device_name(device));
    let keys = match *event {
        Event::Retime(ref work, time) => {
            vec![("operation", Node::text(work)), ("time", Node::number(time))]
        }
        Event::Rush(product, batches) => {
            let count = (batches != 1).then(|| ("batches", Node::number(batches)));
            [("rush", Node::text(&plant.products[product].name))].into_iter().chain(count).collect()
        }
        Event::Fail(device) => vec![("fail", name(device))],
        Event::Misread(unit) => vec![("misread", name(Device::Unit(unit)))],
        Event::Repair(device) => vec![("repair", name(device))],
    };
    let keys = [("at", Node::number(at))].into_iter().chain(keys);
    Node::Table(keys.map(|(key, value)| (key.to_owned(), value)).collect())
}

/// The scenario `text` with these events after its own.
pub fn with_events(text: &str, events: &[Node]) -> Option<String> {
    let mut draft = Draft::parse(text)?;
    events.iter().for_each(|event| draft.push(&Path::default().key(EVENTS), event));
    Some(draft.to_string())
}

pub fn encode_events(events: &[Node]) -> Option<String> {
    with_events("", events).filter(|_| !events.is_empty()).map(|text| link::encode(&text))
}

/// Whether they fit the scenario shows when it is read with them.
pub fn decode_events(value: &str) -> Option<Vec<Node>> {
    Some(Draft::parse(&inflated(value)?)?.tree().get(EVENTS)?.items().to_vec())
}

/// A line of rates, and a line for each firing with the time since the one before.
pub fn encode_plan(run: &Run) -> String {
    let rates: Vec<String> = run.rates.iter().map(Decimal::to_string).collect();
    let (mut text, mut before) = (rates.join(" ") + "\n", Ticks::ZERO);
    for firing in &run.firings {
        text += &format!("{} {}\n", firing.transition.index(), firing.time - before);
        before = firing.time;
    }
    link::encode(&text)
}

/// Whether it is a schedule of the scenario shows when it is offered.
pub fn decode_plan(value: &str) -> Option<Run> {
    let text = inflated(value)?;
    let (mut lines, mut time) = (text.lines(), Ticks::ZERO);
    let rates = lines.next()?.split_whitespace().map(|rate| rate.parse::<Decimal>().ok());
    let rates = rates.collect::<Option<_>>()?;
    let firing = |line: &str| {
        let (transition, wait) = line.split_once(' ')?;
        time += wait.parse::<Ticks>().ok()?;
        Some(Firing { transition: (transition.parse::<u32>().ok()? as usize).into(), time })
    };
    Some(Run { firings: lines.map(firing).collect::<Option<_>>()?, rates })
}

fn inflated(value: &str) -> Option<String> {
    match link::decode(value).ok()??.target {
        Target::Scenario(text) => Some(text),
        Target::Example(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::EngineName;
    use crate::testing::{example, solved};

    #[test]
    fn titles_wiring_and_comments_are_no_inputs_of_a_run() {
        let text = example("beer");
        let wired = format!("{text}\n# A remark\n[[output]]\nvalve = \"v1\"\nchannel = 4\n");
        assert_eq!(run_inputs(&wired.replace("Beer filtration", "Ale")), run_inputs(&text));
        assert_ne!(run_inputs(&text.replace("time = 5", "time = 6")), run_inputs(&text));
    }

    #[test]
    fn a_plan_with_its_rates_survives_a_link() {
        let run = solved(&example("xy-router"), EngineName::Auto).schedule.unwrap().run;
        assert_eq!(decode_plan(&encode_plan(&run)), Some(run));
        assert_eq!(decode_plan(&link::encode("\n1 x\n")), None);
    }
}
