mod drawn;
mod instants;
mod rules;

use super::{Rule, Verdict, Violation};
use crate::scenario::{Plant, Scenario};
use crate::schedule::{Job, Operation};
use crate::time::Decimal;

fn scenario(text: &str) -> Scenario {
    Scenario::parse(&format!("format = 1\n{text}")).unwrap_or_else(|error| panic!("{error}"))
}

/// Reads entries such as `a.1.2 0 3 4; dry 3 5; clean:u 5 6; rate 2`: the product, batch and step,
/// or a task, or a cleaning, then its start, its end and, if it differs, when it leaves.
fn check(plant: &str, schedule: &str) -> Result<Verdict, Violation> {
    let scenario = scenario(plant);
    let plant = scenario.plant().unwrap();
    let (mut operations, mut rates) = (Vec::new(), index_vec::IndexVec::new());
    for (name, times) in schedule.split(';').filter_map(|entry| entry.trim().split_once(' ')) {
        let times: Vec<Decimal> = times.split(' ').map(|time| time.parse().unwrap()).collect();
        if name == "rate" {
            rates.push(times[0]);
        } else {
            let (start, end, leave) = (times[0], times[1], times[times.len() - 1]);
            operations.push(Operation { job: job(plant, name), option: 0, start, end, leave });
        }
    }
    super::plant(plant, &operations, &rates)
}

fn job(plant: &Plant, name: &str) -> Job {
    if let [product, batch, step] = name.split('.').collect::<Vec<_>>()[..] {
        let product = plant.products.position(|known| known.name == product).unwrap();
        let (batch, step): (u32, usize) = (batch.parse().unwrap(), step.parse().unwrap());
        Job::Step { product, batch: batch - 1, route: 0, step: step - 1 }
    } else if let Some(unit) = name.strip_prefix("clean:") {
        Job::Cleaning(plant.cleanings.position(|it| plant.units[it.unit].name == unit).unwrap())
    } else {
        Job::Task(plant.tasks.position(|task| task.name == name).unwrap())
    }
}

#[track_caller]
fn value(plant: &str, schedule: &str) -> String {
    check(plant, schedule).unwrap().value.to_string()
}

/// The schedule is valid, and each edit of it breaks the given rule.
#[track_caller]
fn edits_break(plant: &str, schedule: &str, edits: &[(&str, &str, Rule)]) {
    value(plant, schedule);
    for &(old, new, rule) in edits {
        assert!(schedule.contains(old), "{old}");
        let outcome = check(plant, &schedule.replacen(old, new, 1));
        assert_eq!(outcome.as_ref().map_err(|broken| broken.rule), Err(rule), "{new}: {outcome:?}");
    }
}
