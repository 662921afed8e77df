//! A search: a request comes in, and reports stream out.

use web_time::{Duration, Instant};

use super::messages::{Ending, Report, Request};
use super::post;
use crate::net::{Run, compile};
use crate::scenario::{Error, Scenario};
use crate::schedule::Schedule;
use crate::search::{Budget, Observer, Progress, solve};

pub fn work(request: Request) {
    post(&search(request).map_or_else(|error| Report::Refused(error.to_string()), Report::Ended));
}

fn search(request: Request) -> Result<Ending, Error> {
    let scenario = Scenario::parse(&request.text)?;
    let net = compile(&scenario)?;
    let mut reporter = Reporter { unsent: None, quiet_until: Instant::now() };
    let outcome = solve(&scenario, &net, request.engine, Budget::default(), &mut reporter)?;
    let best = outcome.schedule.map(|schedule| schedule.value);
    let progress =
        Progress { best, bound: outcome.bound, nodes: outcome.nodes, seconds: outcome.seconds };
    reporter.send(progress);
    Ok(Ending { status: outcome.status, cause: outcome.cause })
}

/// Passes on progress and better runs, but no faster than the page can draw them.
struct Reporter {
    unsent: Option<Run>,
    quiet_until: Instant,
}

impl Reporter {
    const PAUSE: Duration = Duration::from_millis(80);
    /// The page checks and lays out each run that it gets, which takes longer for a long one.
    const PAUSE_PER_FIRING: Duration = Duration::from_micros(50);

    fn send(&mut self, progress: Progress) {
        let run = self.unsent.take();
        if let Some(run) = &run {
            let pause = Self::PAUSE.max(Self::PAUSE_PER_FIRING * run.firings.len() as u32);
            self.quiet_until = Instant::now() + pause;
        }
        post(&Report::Progressed { progress, run });
    }
}

impl Observer for Reporter {
    fn improved(&mut self, schedule: &Schedule) {
        self.unsent = Some(schedule.run.clone());
    }

    fn progressed(&mut self, progress: Progress) {
        if Instant::now() >= self.quiet_until {
            self.send(progress);
        }
    }
}
