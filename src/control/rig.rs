//! Ties a run to the wall clock, and to a board if there is one.
//!
//! The plant's time is worked out from the wall clock, never by counting calls. It waits only if
//! the controller or the board falls far behind.

use std::collections::BTreeSet;

use super::board::{Driver, Millis, Wiring};
use super::exchange::{Activity, Advance, State};
use crate::scenario::{Device, Event};
use crate::time::Ticks;

/// How far the clock may run ahead of what has been carried out. Work that is late by less makes
/// up for it by being shorter, so that small delays do not add up.
const MOST_LAG: Millis = 250.0;

#[derive(Default)]
pub struct Rig {
    /// As last reported. `None` until the first plan is made.
    pub state: Option<State>,
    pub driver: Option<Driver>,
    is_running: bool,
    /// Units of the plant's time for each second.
    speed: f64,
    /// A time on the wall clock, and the plant's time then.
    origin: (Millis, f64),
    /// The plant's time when it last started or went on.
    started_at: f64,
    /// The time of the request that the controller is working on.
    asked: Option<Ticks>,
    unasked: Advance,
    /// What the last request said of inputs. `None` before the first.
    listened: Option<bool>,
    by_hand: Option<Device>,
}

impl Rig {
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    pub fn is_armed(&self) -> bool {
        self.driver.as_ref().is_some_and(Driver::is_armed)
    }

    /// Whether the run has left its first plan.
    pub fn has_begun(&self) -> bool {
        self.listened.is_some()
    }

    pub fn by_hand(&self) -> Option<Device> {
        self.by_hand
    }

    fn clock(&self, wall: Millis) -> f64 {
        let elapsed = if self.is_running { wall - self.origin.0 } else { 0.0 };
        self.origin.1 + self.speed * elapsed / 1e3
    }

    /// The clock to about a thousandth of a second, which is as exact as it can be.
    fn reading(&self, wall: Millis) -> Ticks {
        let step = 10_f64.powf((self.speed.log10().floor() - 3.0).clamp(-6.0, 0.0));
        Ticks::rounded((self.clock(wall) / step + 1e-6).floor() * step)
    }

    /// The plant's time, which stops short of what has not been decided yet.
    pub fn time(&self, wall: Millis) -> Ticks {
        let Some(state) = &self.state else { return Ticks::ZERO };
        let time = self.reading(wall).max(state.now);
        state.next.map_or(time, |next| time.min(next))
    }

    pub fn set_speed(&mut self, speed: f64, wall: Millis) {
        (self.origin, self.speed) = ((wall, self.clock(wall)), speed);
    }

    pub fn start(&mut self, wall: Millis) {
        self.origin = (wall, self.clock(wall));
        self.started_at = self.origin.1;
        (self.is_running, self.by_hand) = (self.state.is_some(), None);
    }

    /// The valves close meanwhile, since the plant does not stop with the clock.
    pub fn pause(&mut self, wall: Millis) {
        (self.origin, self.is_running) = ((wall, self.time(wall).to_f64()), false);
    }

    /// Pauses, disarms and closes every valve.
    pub fn stop(&mut self, wall: Millis) {
        self.pause(wall);
        self.by_hand = None;
        self.driver.iter_mut().for_each(Driver::stop);
    }

    /// Stops, and forgets the run.
    pub fn reset(&mut self, wall: Millis) {
        if self.is_armed() {
            self.stop(wall);
        }
        *self = Self { driver: self.driver.take(), speed: self.speed, ..Self::default() };
    }

    pub fn arm(&mut self, wiring: Wiring) {
        if let Some(driver) = &mut self.driver {
            driver.arm(wiring);
        }
    }

    /// The next board starts closed and disarmed, whatever this one had open.
    pub fn unplug(&mut self, wall: Millis) {
        if self.is_armed() {
            self.stop(wall);
        }
        self.driver = None;
    }

    /// Opens one valve, or none, while the rig is armed and not running.
    pub fn open_by_hand(&mut self, device: Option<Device>) {
        self.by_hand = device.filter(|_| self.is_armed() && !self.is_running);
    }

    pub fn befall(&mut self, event: Event) {
        self.unasked.events.push(event);
    }

    pub fn hear(&mut self, state: State, wall: Millis) {
        self.hold_clock(wall);
        if state.is_finished {
            (self.is_running, self.origin) = (false, (wall, state.now.to_f64()));
        }
        (self.state, self.asked) = (Some(state), None);
        self.set_outputs(Ticks::ZERO);
    }

    /// What to ask of the controller now, and what to send to the board.
    pub fn poll(&mut self, wall: Millis) -> (Option<Advance>, Vec<u8>) {
        self.hold_clock(wall);
        let advance = self.next_advance(wall);
        self.set_outputs(self.asked.unwrap_or_default());
        let was_armed = self.is_armed();
        let bytes = self.driver.as_mut().map(|driver| driver.poll(wall)).unwrap_or_default();
        if was_armed && !self.is_armed() {
            self.pause(wall);
            self.by_hand = None;
        }
        (advance, bytes)
    }

    fn hold_clock(&mut self, wall: Millis) {
        let Some(state) = &self.state else { return };
        let is_writing = self.is_armed() && self.driver.as_ref().is_some_and(Driver::is_writing);
        let next = state.next.filter(|_| self.is_armed());
        if let Some(awaited) = self.asked.or(is_writing.then_some(state.now)).or(next) {
            let limit = awaited.to_f64().max(self.started_at) + self.speed * MOST_LAG / 1e3;
            if self.is_running && self.clock(wall) > limit {
                self.origin = (wall, limit);
            }
        }
    }

    /// An armed rig goes from instant to instant, and writes each before it asks for the next.
    fn next_advance(&mut self, wall: Millis) -> Option<Advance> {
        let (is_armed, time, reading) = (self.is_armed(), self.time(wall), self.reading(wall));
        let state = self.state.as_ref().filter(|_| self.asked.is_none())?;
        if let Some(driver) = self.driver.as_mut().filter(|_| is_armed) {
            let done = driver.take_done();
            let is_done = |work: &&Activity| work.awaits_input && done.contains(&work.name);
            self.unasked.done.extend(state.running.iter().filter(is_done).map(|work| work.step));
            if driver.is_writing() {
                return None;
            }
        }
        let is_due =
            self.is_running && (state.next == Some(time) || self.listened != Some(is_armed));
        if !is_due && self.unasked == Advance::default() {
            return None;
        }
        let skips_ahead = self.is_running && !is_armed && self.unasked.events.is_empty();
        let time = if skips_ahead { reading.max(time) } else { time };
        let listens = if self.is_running { is_armed } else { self.listened.unwrap_or(is_armed) };
        (self.asked, self.listened) = (Some(time), Some(listens));
        Some(Advance { time, listens, ..std::mem::take(&mut self.unasked) })
    }

    /// Work that ends by `time` closes its valves without waiting for the controller.
    fn set_outputs(&mut self, time: Ticks) {
        let Some(driver) = &mut self.driver else { return };
        let running = self.state.iter().filter(|_| self.is_running).flat_map(|it| &it.running);
        let running = running.filter(|work| work.end.is_none_or(|end| end > time));
        let open = running.clone().flat_map(|work| &work.devices).copied().chain(self.by_hand);
        let awaited = running.filter(|work| work.awaits_input && self.asked.is_none());
        driver.want(open.collect(), awaited.map(|it| it.name.clone()).collect::<BTreeSet<_>>());
    }
}
