//! The plant's time, worked out from the wall clock and never by counting calls.

use super::board::Millis;
use crate::time::Ticks;

#[derive(Clone, Copy)]
pub struct Clock {
    /// Units of the plant's time for each second.
    pub speed: f64,
    pub is_running: bool,
    /// A time on the wall clock, and the plant's time then.
    origin: (Millis, f64),
    /// The plant's time when it last started or went on.
    started_at: f64,
}

impl Default for Clock {
    fn default() -> Self {
        Self::at_speed(1.0)
    }
}

impl Clock {
    pub fn at_speed(speed: f64) -> Self {
        Self { speed, is_running: false, origin: (0.0, 0.0), started_at: 0.0 }
    }

    fn exact(&self, wall: Millis) -> f64 {
        let elapsed = if self.is_running { wall - self.origin.0 } else { 0.0 };
        self.origin.1 + self.speed * elapsed / 1e3
    }

    /// A power of ten that passes in about a thousandth of a second.
    pub fn resolution(&self) -> Ticks {
        Ticks::rounded(10_f64.powf((self.speed.log10().floor() - 3.0).clamp(-6.0, 0.0)))
    }

    pub fn read(&self, wall: Millis) -> Ticks {
        let step = self.resolution().to_f64();
        Ticks::rounded((self.exact(wall) / step + 1e-6).floor() * step)
    }

    pub fn set_speed(&mut self, speed: f64, wall: Millis) {
        (self.origin, self.speed) = ((wall, self.exact(wall)), speed);
    }

    pub fn start(&mut self, wall: Millis) {
        self.origin = (wall, self.exact(wall));
        (self.started_at, self.is_running) = (self.origin.1, true);
    }

    pub fn stop_at(&mut self, time: Ticks) {
        (self.origin.1, self.is_running) = (time.to_f64(), false);
    }

    /// Keeps it from running more than `lag` past `time`.
    pub fn hold(&mut self, time: Ticks, lag: Millis, wall: Millis) {
        let limit = time.to_f64().max(self.started_at) + self.speed * lag / 1e3;
        if self.is_running && self.exact(wall) > limit {
            self.origin = (wall, limit);
        }
    }
}

/// The speed at which the plant's time is the wall clock's, if its unit is a known one.
pub fn real_time(unit: &str) -> Option<f64> {
    let seconds = match unit.trim().to_lowercase().as_str() {
        "ms" | "millisecond" | "milliseconds" => 0.001,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3_600.0,
        "d" | "day" | "days" => 86_400.0,
        _ => return None,
    };
    Some(1.0 / seconds)
}
