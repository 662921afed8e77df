//! Taillard's layouts, which are matrices of times.

use super::{Instance, Jobs, Line, Step, check_operations};
use crate::formats::counted;
use crate::scenario::Error;

/// A row for each machine, with a column for each job.
pub fn flow_shop(instance: &Instance) -> Result<Jobs, Error> {
    check_shape(instance, instance.jobs, "job")?;
    let mut jobs: Jobs = vec![Vec::new(); instance.jobs];
    for (row, machine) in instance.rows.iter().zip(1..) {
        for (steps, time) in jobs.iter_mut().zip(row.words()) {
            steps.push(Step::on(machine, time.time()?));
        }
    }
    Ok(jobs)
}

/// A row of times for each job, and then a row of machines for each.
pub fn job_shop(instance: &Instance) -> Result<Jobs, Error> {
    check_shape(instance, instance.machines, "machine")?;
    let (times, machines) = instance.rows.split_at(instance.jobs);
    let job = |(times, machines): (&Line, &Line)| {
        let pairs = machines.words().zip(times.words());
        pairs
            .map(|(machine, time)| Ok(Step::on(instance.machine(machine)?, time.time()?)))
            .collect()
    };
    times.iter().zip(machines).map(job).collect()
}

fn check_shape(instance: &Instance, columns: usize, noun: &str) -> Result<(), Error> {
    check_operations(instance.jobs as u64 * instance.machines as u64)?;
    instance.rows.iter().find(|row| row.len() != columns).map_or(Ok(()), |row| {
        let (found, declared) = (counted(row.len(), "number"), counted(columns, noun));
        Err(row.error(format!("the line has {found}, but the header declares {declared}")))
    })
}
