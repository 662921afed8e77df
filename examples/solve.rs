//! Solves a file, and prints when each unit works: `cargo run --release --example solve FILE`.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use batchnet::{Options, Problem};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name a scenario, a table of times or a net")?;
    let problem = Problem::from_bytes(&std::fs::read(path)?)?;
    problem.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));

    let options = Options::default().time_limit(Duration::from_secs(10));
    let mut best = None;
    let solution = problem.solve_with(&options, |progress| {
        if std::mem::replace(&mut best, progress.value()) != progress.value() {
            eprintln!("{progress}");
        }
        ControlFlow::Continue(())
    })?;

    println!("{:?}", solution.status());
    for work in solution.operations() {
        let unit = work.unit.unwrap_or_default();
        println!("{:8} to {:8}  {unit:12}  {}", work.start, work.end, work.name);
    }
    Ok(())
}
