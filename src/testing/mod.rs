//! What the tests of several modules share.

pub mod oracle;

use std::path::PathBuf;

use crate::net::{Net, compile};
use crate::scenario::Scenario;
use crate::schedule::{Outcome, Status};
use crate::search::{Budget, EngineName, solve};

/// A valid scenario and its net.
pub fn compiled(text: &str) -> (Scenario, Net) {
    let scenario = Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let net = compile(&scenario).unwrap_or_else(|error| panic!("{error}\n{text}"));
    (scenario, net)
}

/// The outcome within a node budget, so that a test is the same on any machine.
pub fn solved(text: &str, engine: EngineName) -> Outcome {
    let (scenario, net) = compiled(text);
    let budget = Budget { nodes: Some(20_000_000), ..Budget::default() };
    solve(&scenario, &net, engine, budget, &mut ())
        .unwrap_or_else(|error| panic!("{}: {error}\n{text}", engine.name()))
}

/// The proven optimum as it prints, or "infeasible".
pub fn optimum(text: &str, engine: EngineName) -> String {
    let outcome = solved(text, engine);
    match (outcome.status, outcome.schedule) {
        (Status::Optimal, Some(schedule)) => schedule.value.to_string(),
        (Status::Infeasible, None) => "infeasible".to_owned(),
        (status, _) => panic!("{} ended as {status:?}\n{text}", engine.name()),
    }
}

/// The text of a built-in example.
pub fn example(name: &str) -> String {
    let path = format!("{}/static/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).expect("the example exists")
}

/// A path among the public test files. A test that needs them is ignored unless asked for.
pub fn public_data(relative: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("BATCHNET_DATA").expect("BATCHNET_DATA is set")).join(relative)
}
