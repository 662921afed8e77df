//! When an analysis gives up.

use web_time::{Duration, Instant};

/// By default each analysis stops after a count of steps, and so has one answer on all machines.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limit {
    deadline: Option<Instant>,
    ignores_steps: bool,
}

impl Limit {
    /// That much time from now, however many steps fit in it.
    pub fn of_time(time: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(time), ignores_steps: true }
    }

    /// For the first of `parts` analyses that have the time left between them.
    pub fn share(self, parts: u32) -> Self {
        Self { deadline: self.time_left().map(|left| Instant::now() + left / parts), ..self }
    }

    pub fn time_left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_reached(self, steps: usize, usual_steps: usize) -> bool {
        (steps > usual_steps && !self.ignores_steps) || self.time_left() == Some(Duration::ZERO)
    }
}
