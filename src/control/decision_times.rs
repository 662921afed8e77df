//! The time that decisions take. It is only reported, and never steers one.

use serde::{Deserialize, Serialize};
use web_time::{Duration, Instant};

/// How long the controller has taken. Each firing is one decision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DecisionTimes {
    pub decisions: u32,
    pub total: Duration,
    pub longest: Duration,
    since_last: Duration,
}

impl DecisionTimes {
    pub(super) fn add(&mut self, since: Instant, has_decided: bool) {
        let spent = since.elapsed();
        (self.total, self.since_last) = (self.total + spent, self.since_last + spent);
        self.longest = self.longest.max(self.since_last);
        if has_decided {
            (self.decisions, self.since_last) = (self.decisions + 1, Duration::ZERO);
        }
    }

    /// The mean and the longest time of a decision.
    pub fn milliseconds(&self) -> (f64, f64) {
        let mean = self.total.as_secs_f64() / f64::from(self.decisions.max(1));
        (1e3 * mean, 1e3 * self.longest.as_secs_f64())
    }
}
