//! The flexible layout. A job's line has its number of steps, then for each step the number of
//! machines that can do it, and that many `machine time` pairs.

use super::{Instance, Jobs, Line, Step, check_operations};
use crate::formats::counted;
use crate::scenario::Error;

pub fn read(instance: &Instance) -> Result<Jobs, Error> {
    let mut operations = 0;
    let job = |&row: &Line| {
        let steps = job(instance, row)?;
        operations += steps.len() as u64;
        check_operations(operations).map(|()| steps)
    };
    instance.rows.iter().map(job).collect()
}

fn job(instance: &Instance, row: Line) -> Result<Vec<Step>, Error> {
    let mut words = row.words();
    let mut next = || {
        let hint = "a header of three numbers stands for a flexible shop";
        words.next().ok_or_else(|| row.error("the line ends before its job does".into()).hint(hint))
    };
    let mut steps = Vec::new();
    for _ in 0..next()?.count("a job's number of steps")? {
        let mut step = Step::default();
        for _ in 0..next()?.count("a step's number of machines")? {
            step.options.push((instance.machine(next()?)?, next()?.time()?));
        }
        steps.push(step);
    }
    match words.next() {
        Some(word) => {
            Err(word.error(format!("the line goes on after its {}", counted(steps.len(), "step"))))
        }
        None => Ok(steps),
    }
}
