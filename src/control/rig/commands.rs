//! What a user can do to a rig. Each command checks for itself whether it is allowed.

use super::{Rig, Target};
use crate::control::board::{Driver, Millis, SelfTest};
use crate::control::clock::Clock;
use crate::control::log::{Note, NoteKind};
use crate::net::Run;
use crate::scenario::{Device, Event};

impl Rig {
    pub(super) fn can_start(&self) -> bool {
        let has_board = self.board.is_armed() || self.target != Some(Target::Board);
        let has_work = self.state.as_ref().is_some_and(|state| !state.is_finished);
        has_board && has_work && !self.is_testing()
    }

    fn is_testing(&self) -> bool {
        self.test.as_ref().is_some_and(SelfTest::is_running)
    }

    pub(super) fn is_idle_and_armed(&self) -> bool {
        self.board.is_armed() && !self.is_running() && !self.is_testing()
    }

    pub fn set_speed(&mut self, speed: f64, wall: Millis) {
        self.clock.set_speed(speed, wall);
    }

    pub fn start(&mut self, wall: Millis) {
        if self.can_start() {
            let target = if self.board.is_armed() { Target::Board } else { Target::Simulation };
            self.target.get_or_insert(target);
            self.by_hand = None;
            self.clock.start(wall);
        }
    }

    /// The valves close meanwhile, since the plant does not stop with the clock.
    pub fn pause(&mut self, wall: Millis) {
        self.clock.stop_at(self.time(wall));
    }

    /// Pauses, disarms and closes every valve. The run is kept.
    pub fn stop(&mut self, wall: Millis) {
        self.pause(wall);
        if self.board.is_armed() {
            let text = "Stopped: all valves are told to close".to_owned();
            self.notes.push(Note { time: self.time(wall), kind: NoteKind::Board, text });
        }
        self.board.driver.iter_mut().for_each(Driver::close_all);
    }

    /// Stops for good, as the controller has failed.
    pub fn abandon(&mut self, wall: Millis) {
        self.stop(wall);
        self.asked = None;
        self.state.iter_mut().for_each(|state| state.is_finished = true);
    }

    /// Forgets the run, after stopping a board that is armed.
    pub fn reset(&mut self, wall: Millis) {
        if self.board.is_armed() {
            self.stop(wall);
        }
        self.clock = Clock::at_speed(self.clock.speed);
        (self.state, self.target, self.asked, self.pending) = Default::default();
    }

    /// A simulation that has begun must be reset first: the real plant has not done what it has.
    pub fn arm(&mut self, real_time: f64, wall: Millis) {
        if self.board.can_arm() && self.target != Some(Target::Simulation) {
            self.board.driver.iter_mut().for_each(Driver::arm);
            self.clock.set_speed(real_time, wall);
        }
    }

    pub fn disconnect(&mut self, wall: Millis) {
        self.stop(wall);
        self.board.leave();
    }

    /// Opens one valve, or none, while the rig is armed and not running.
    pub fn open_by_hand(&mut self, device: Option<Device>) {
        self.by_hand = device.filter(|_| self.is_idle_and_armed());
    }

    pub fn test_board(&mut self) {
        if self.is_idle_and_armed() {
            (self.by_hand, self.test) = (None, Some(SelfTest::new(&self.board)));
        }
    }

    /// A schedule to start from, if it is better than the controller's own.
    pub fn offer(&mut self, run: Run) {
        if self.target.is_none() {
            self.pending.offer = Some(run);
        }
    }

    pub fn inject(&mut self, event: Event) {
        self.pending.events.push(event);
    }
}
