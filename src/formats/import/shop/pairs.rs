//! The OR-Library layout: for each job a line of `machine time` pairs, in route order.

use super::{Instance, Jobs, Line, Step, Word, check_operations};
use crate::formats::counted;
use crate::scenario::Error;

pub fn read(instance: &Instance, warnings: &mut Vec<String>) -> Result<Jobs, Error> {
    check_operations(instance.rows.iter().map(|row| row.len() as u64 / 2).sum())?;
    let jobs: Jobs =
        instance.rows.iter().map(|&row| job(instance, row)).collect::<Result<_, _>>()?;
    let machines = counted(instance.machines, "machine");
    let odd: Vec<usize> =
        (0..jobs.len()).filter(|&it| jobs[it].len() != instance.machines).collect();
    // Some collections have routes of any length. A lone one among full routes is damage.
    match odd[..] {
        [] => {}
        [job] => {
            let steps = counted(jobs[job].len(), "step");
            let message =
                format!("job {} has {steps}, but the header declares {machines}", job + 1);
            let hint = "in this layout a job has one pair of machine and time for each machine";
            return Err(instance.rows[job].error(message).hint(hint));
        }
        _ => warnings.push(format!(
            "{} jobs do not have one step for each of the {machines}; they were read as written",
            odd.len()
        )),
    }
    Ok(jobs)
}

fn job(instance: &Instance, row: Line) -> Result<Vec<Step>, Error> {
    let words: Vec<Word> = row.words().collect();
    let step = |pair: &[Word]| match pair {
        [machine, time] => Ok(Step::on(instance.machine(*machine)?, time.time()?)),
        _ => Err(pair[0].error("the line ends with a machine that has no time".into())),
    };
    words.chunks(2).map(step).collect()
}
