//! A result: its operations, its verifier, and its chart.

mod chart;
mod needless;
mod operations;
#[cfg(test)]
mod tests;
pub mod verify;

use serde::{Deserialize, Serialize};

pub use chart::{Bar, BarKind, Chart, Plot};
pub use operations::{
    Job, Operation, changeovers, read as operations_of, read_so_far as operations_so_far,
};

use crate::net::{Net, Replay, Run};
use crate::scenario::{Model, Scenario};
use crate::time::{Ticks, Value};

/// A run that has been replayed on the net and has passed the verifier.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Schedule {
    pub run: Run,
    /// In order of their starts. A drawn net has none; its chart shows the stays of its tokens.
    pub operations: Vec<Operation>,
    pub makespan: Ticks,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    Unknown,
}

/// How a search ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub schedule: Option<Schedule>,
    pub bound: Value,
    pub nodes: u64,
    pub seconds: f64,
    /// Why there is no schedule, in the user's terms, where a cause can be named.
    pub cause: Option<String>,
}

impl Schedule {
    /// Without work that serves nothing, and with each firing as early as it can be. An error says
    /// which check the run failed.
    pub fn new(scenario: &Scenario, net: &Net, run: Run) -> Result<Self, String> {
        let (whole, replay) = Self::tightened(scenario, net, run)?;
        let mut value = whole.value;
        let is_as_good = |run: &Run| {
            let less = Self::as_timed(scenario, net, run.clone()).ok();
            less.filter(|less| less.value <= value).map(|less| value = less.value).is_some()
        };
        let end = net.periods.map_or(whole.makespan, |periods| periods.horizon);
        match needless::without_needless_work(net, (&whole.run, &replay), end, is_as_good) {
            Some(lean) => Ok(Self::tightened(scenario, net, lean)?.0),
            None => Ok(whole),
        }
    }

    /// For a run that has lost its needless work already.
    pub fn tightened(scenario: &Scenario, net: &Net, run: Run) -> Result<(Self, Replay), String> {
        let replay = net.replay(&run).map_err(|error| error.to_string())?;
        let (run, replay) = net.tightened(&run, &replay).unwrap_or((run, replay));
        Ok((Self::verified(scenario, net, run, &replay)?, replay))
    }

    /// With each firing at its own time, for a run that has in part happened already.
    pub fn as_timed(scenario: &Scenario, net: &Net, run: Run) -> Result<Self, String> {
        let replay = net.replay(&run).map_err(|error| error.to_string())?;
        Self::verified(scenario, net, run, &replay)
    }

    fn verified(scenario: &Scenario, net: &Net, run: Run, replay: &Replay) -> Result<Self, String> {
        let (operations, verdict) = match &scenario.model {
            Model::Plant(plant) => {
                let operations = operations::read(plant, net, &run, replay);
                let verdict = verify::plant(plant, &operations, &run.rates);
                (operations, verdict)
            }
            Model::Drawn(drawn) => (Vec::new(), verify::drawn_run(drawn, &run)),
        };
        let verify::Verdict { makespan, value } = verdict.map_err(|broken| broken.to_string())?;
        // The net may pay for more than the plant does, such as a changeover that nothing follows.
        if value > replay.value {
            return Err(format!("the net values it at {}, the verifier at {value}", replay.value));
        }
        Ok(Self { run, operations, makespan, value })
    }
}

/// "gap 3.2%". It is rounded up, so that an open gap never reads as none.
pub fn gap(best: Value, bound: Value) -> String {
    let share = if best > bound { (best - bound).to_f64() / best.to_f64().abs() } else { 0.0 };
    match (share * 1000.0).ceil() as u32 {
        tenths @ ..10_000 => format!("gap {}.{}%", tenths / 10, tenths % 10),
        _ => "gap open".to_owned(),
    }
}
