//! A schedule for a spreadsheet: a row for each operation and changeover, and below them any flows.

use itertools::Itertools;

use super::entries::stays;
use super::flows::{FlowEntry, flows};
use super::{Entry, Exact};
use crate::net::{Net, Replay, Run};
use crate::scenario::{Model, Plant, Scenario};
use crate::schedule::{Job, Operation, Schedule, changeovers, operations_so_far};

/// They follow `Entry::COLUMNS`.
const FURTHER_COLUMNS: [&str; 4] = ["kind", "uses", "step_name", "id"];

#[derive(Default)]
struct Row {
    entry: Entry,
    kind: &'static str,
    uses: String,
    step_name: String,
    id: String,
}

pub fn csv(scenario: &Scenario, net: &Net, schedule: &Schedule) -> String {
    let replay = net.replay(&schedule.run).expect("a schedule has been replayed");
    csv_of_run(scenario, net, &schedule.run, &replay)
}

/// Of any run, finished or not.
pub fn csv_of_run(scenario: &Scenario, net: &Net, run: &Run, replay: &Replay) -> String {
    let rows = match &scenario.model {
        Model::Plant(plant) => plant_rows(plant, net, run, replay),
        Model::Drawn(drawn) => {
            let id = |entry: &Entry| entry.name.clone().unwrap_or_default();
            let row = |entry| Row { id: id(&entry), entry, kind: "stay", ..Row::default() };
            stays(drawn, replay).into_iter().map(row).collect()
        }
    };
    let mut text = Entry::COLUMNS.iter().chain(&FURTHER_COLUMNS).join(",") + "\r\n";
    for Row { entry, kind, uses, step_name, id } in rows {
        let further = [kind, &uses, &step_name, &id].map(csv_text);
        text += &entry.cells(csv_text).iter().chain(&further).join(",");
        text += "\r\n";
    }
    if net.periods.is_some() {
        text += "\r\nunit,from,to,rate\r\n";
        for FlowEntry { unit, label, from, to, rate } in flows(scenario, net, run) {
            let unit = csv_text(&label.unwrap_or(unit));
            text += &format!("{unit},{},{},{}\r\n", from.0, to.0, rate.0);
        }
    }
    csv_file(text)
}

fn plant_rows(plant: &Plant, net: &Net, run: &Run, replay: &Replay) -> Vec<Row> {
    let changes = changeovers(net, replay).map(|change| {
        let mut row = Row { kind: "changeover", ..Row::default() };
        row.entry.name = Some(format!("changeover to {}", plant.load_name(change.to)));
        row.entry.unit = Some(plant.units[change.unit].name.clone());
        (row.entry.start, row.entry.end) = (Exact(change.start), Exact(change.end));
        row
    });
    let operations = operations_so_far(plant, net, run, replay);
    let rows = operations.iter().map(|operation| operation_row(plant, operation)).chain(changes);
    rows.sorted_by_key(|row| row.entry.start).collect()
}

fn operation_row(plant: &Plant, operation: &Operation) -> Row {
    let (kind, step_name) = match operation.job {
        Job::Step { product, route, step, .. } => {
            ("step", plant.products[product].routes[route].steps[step].name.clone())
        }
        Job::Task(_) => ("task", None),
        Job::Cleaning(_) => ("cleaning", None),
    };
    let mode = operation.mode(plant);
    // Without a unit of its own, it has these under `unit`.
    let units = mode.empties.iter().chain(&mode.uses).chain(&mode.fills).unique();
    let units = units.filter(|_| operation.unit(plant).is_some());
    let pools = mode.resources.iter().map(|&(pool, count)| match count {
        1 => plant.resources[pool].name.clone(),
        _ => format!("{count} x {}", plant.resources[pool].name),
    });
    let uses = units.map(|&unit| plant.units[unit].name.clone()).chain(pools).join(" + ");
    let (entry, step_name) = (Entry::of(plant, operation), step_name.unwrap_or_default());
    Row { entry, kind, uses, step_name, ..Row::default() }
}

/// Without a byte-order mark, Excel reads a file in the local code page.
pub fn csv_file(text: String) -> String {
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// A spreadsheet would run a cell that begins like a formula. An apostrophe keeps it text.
pub fn csv_text(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
