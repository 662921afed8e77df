//! What the worker does for `ui::control`: it keeps one run, and advances it when asked.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use crate::control::{self, Advance, ClosedLoop, Reporter, Settings};
use crate::scenario::{Error, Scenario};
use crate::time::{Ticks, Value};

thread_local! {
    static RUN: RefCell<Option<Reporter>> = const { RefCell::new(None) };
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Job {
    Prepare { text: String, horizon: Option<u32> },
    Advance(Advance),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    Progressed(Box<control::Report>),
    Verified(Ending),
    Failed(String),
}

/// A finished run that has passed the verifier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ending {
    pub makespan: Ticks,
    pub value: Value,
    /// `None` if no duration needed correcting.
    pub uncorrected: Option<Ticks>,
    pub breaches: Vec<String>,
}

pub fn work(job: Job, post: &dyn Fn(&Report)) {
    if let Err(error) = RUN.with_borrow_mut(|run| attempt(job, run, post)) {
        post(&Report::Failed(error.to_string()));
    }
}

fn attempt(job: Job, kept: &mut Option<Reporter>, post: &dyn Fn(&Report)) -> Result<(), Error> {
    let reporter = match (job, kept) {
        (Job::Prepare { text, horizon }, kept) => {
            let settings = Settings { horizon, ..Settings::default() };
            kept.insert(Reporter::new(ClosedLoop::new(&Scenario::parse(&text)?, settings)?))
        }
        (Job::Advance(advance), Some(reporter)) => {
            reporter.advance(advance)?;
            reporter
        }
        (Job::Advance(_), None) => return Err(Error::new("no run has been prepared")),
    };
    post(&Report::Progressed(Box::new(reporter.report()?)));
    let run = &reporter.run;
    if run.is_finished()
        && let record = run.record()?
        && let Some(schedule) = record.outcome.schedule
    {
        let uncorrected = run.makespan_uncorrected()?.filter(|_| run.plant.has_deviated);
        let (makespan, value, breaches) = (schedule.makespan, schedule.value, record.breaches);
        post(&Report::Verified(Ending { makespan, value, uncorrected, breaches }));
    }
    Ok(())
}
