//! Ties a run to the wall clock, and to a board if there is one.
//!
//! Every button of the Control view is a method here, and the view shows a `Status` and nothing
//! else of the board. So a test without a browser can hold the rig to these invariants:
//!
//! 1. A valve that is shown open or closed is so on the board. A change that the page has not
//!    caused, or a board that falls silent, shows within a few polls.
//! 2. No valve opens unless the board is armed, and the run or the user wants it open.
//! 3. After any way out, a board that answers has every valve closed. If that is not confirmed,
//!    the page says so.
//! 4. A run that began on a board goes on only on an armed board, and one that began as a
//!    simulation never reaches a board.
//! 5. Arming sets the speed to real time, and a jump of the clock disarms.

mod commands;

use std::collections::BTreeSet;

use super::board::{BoardStatus, Connection, Driver, Millis, SelfTest, TestReport};
use super::clock::Clock;
use super::exchange::{Activity, Advance, State};
use super::log::{Note, NoteKind};
use crate::scenario::Device;
use crate::time::Ticks;

/// How far the clock may run ahead of what has been carried out. Work that is late by less makes
/// up for it by being shorter, so that small delays do not add up.
const MOST_LAG: Millis = 250.0;
/// A longer time between two looks at the clock means that the computer slept or the tab froze.
const LONGEST_CLOCK_GAP: Millis = 3_000.0;

/// What a run drives. Its first start decides that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Simulation,
    Board,
}

#[derive(Default)]
pub struct Rig {
    /// As last reported. `None` until the first plan is made.
    pub state: Option<State>,
    pub board: Connection,
    /// What has become of the board, since these were last taken.
    pub notes: Vec<Note>,
    clock: Clock,
    target: Option<Target>,
    /// The time of the request that the controller is working on.
    asked: Option<Ticks>,
    pending: Advance,
    by_hand: Option<Device>,
    test: Option<SelfTest>,
    last_seen: Option<Millis>,
    /// What the notes last said of the board.
    told: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub is_running: bool,
    /// `None` until the run has begun.
    pub target: Option<Target>,
    pub can_start: bool,
    /// By hand, or with the test of the board.
    pub can_try_valves: bool,
    /// Units of the plant's time for each second.
    pub speed: f64,
    pub board: BoardStatus,
    pub by_hand: Option<Device>,
    pub test: Option<TestReport>,
}

impl Rig {
    pub fn status(&self) -> Status {
        Status {
            is_running: self.is_running(),
            target: self.target,
            can_start: self.can_start(),
            can_try_valves: self.is_idle_and_armed(),
            speed: self.clock.speed,
            board: self.board.status(self.target == Some(Target::Board)),
            by_hand: self.by_hand,
            test: self.test.as_ref().map(|test| test.report.clone()),
        }
    }

    pub fn is_running(&self) -> bool {
        self.clock.is_running
    }

    /// The plant's time, which stops short of what has not been decided yet.
    pub fn time(&self, wall: Millis) -> Ticks {
        let Some(state) = self.state.as_ref().filter(|it| it.has_begun) else { return Ticks::ZERO };
        let time = self.clock.read(wall).max(state.now);
        state.next.map_or(time, |next| time.min(next))
    }

    /// Makes a change, and does what then is due. It returns what to ask of the controller, and
    /// what to send to the board. Call it every few milliseconds, with or without a change.
    pub fn act(
        &mut self,
        wall: Millis,
        change: impl FnOnce(&mut Self),
    ) -> (Option<Advance>, Vec<u8>) {
        self.detect_clock_jump(wall);
        self.follow_board(wall);
        change(self);
        self.follow_board(wall);
        self.hold_clock(wall);
        let advance = self.next_advance(wall);
        self.set_outputs();
        let bytes = self.board.driver.as_mut().map(|driver| driver.poll(wall)).unwrap_or_default();
        self.follow_board(wall);
        self.test.iter_mut().for_each(|test| test.advance(&self.board, wall));
        self.log_board(wall);
        (advance, bytes)
    }

    pub fn hear(&mut self, state: State, wall: Millis) {
        self.hold_clock(wall);
        if state.is_finished {
            self.clock.stop_at(state.now);
        }
        (self.state, self.asked) = (Some(state), None);
        self.set_outputs();
    }

    fn detect_clock_jump(&mut self, wall: Millis) {
        let absence = wall - self.last_seen.replace(wall).unwrap_or(wall);
        match self.board.driver.as_mut().filter(|_| absence > LONGEST_CLOCK_GAP) {
            Some(driver) if driver.is_armed() => {
                let seconds = absence / 1e3;
                driver.halt(format!(
                    "it was left alone for {seconds:.0} s, while this computer or tab slept"
                ));
            }
            Some(driver) => driver.invalidate_outputs(),
            None => {}
        }
    }

    /// Whatever has disarmed the board ends all that was driving it.
    fn follow_board(&mut self, wall: Millis) {
        if !self.board.is_armed() {
            self.by_hand = None;
            if self.target == Some(Target::Board) {
                self.pause(wall);
            }
        }
    }

    fn log_board(&mut self, wall: Millis) {
        let BoardStatus { is_connected, is_closed, is_armed, trouble, words, .. } =
            self.board.status(false);
        let (kind, text) = match trouble {
            // A fault is told once, and then how it has ended.
            Some(_) if is_closed => (NoteKind::Alarm, words),
            Some(trouble) if !self.told.starts_with(&trouble) => (NoteKind::Alarm, trouble),
            None if is_armed || is_closed => (NoteKind::Board, words),
            None if !is_connected && !self.told.is_empty() => {
                (NoteKind::Board, "No board is connected.".to_owned())
            }
            _ => return,
        };
        if text != self.told {
            let (time, line) = (self.time(wall), text.trim_end_matches('.').to_owned());
            self.notes.push(Note { time, kind, text: line });
            self.told = text;
        }
    }

    fn hold_clock(&mut self, wall: Millis) {
        let Some(state) = &self.state else { return };
        let driver = self.board.driver.as_ref().filter(|driver| driver.is_armed());
        let written = driver.is_some_and(Driver::is_writing).then_some(state.now);
        if let Some(awaited) = self.asked.or(written).or(driver.and(state.next)) {
            self.clock.hold(awaited, MOST_LAG, wall);
        }
    }

    /// A run on a board goes from instant to instant, and writes each before it asks for the next.
    fn next_advance(&mut self, wall: Millis) -> Option<Advance> {
        let (mut time, is_running) = (self.time(wall), self.is_running());
        let state = self.state.as_ref().filter(|_| self.asked.is_none())?;
        if let Some(driver) = self.board.driver.as_mut().filter(|driver| driver.is_armed()) {
            let done = driver.take_done();
            let is_done = |work: &&Activity| work.awaits_input && done.contains(&work.name);
            self.pending.done.extend(state.running.iter().filter(is_done).map(|work| work.step));
            if driver.is_writing() {
                return None;
            }
        }
        let is_due = is_running && (!state.has_begun || state.next == Some(time));
        if !is_due && self.pending == Advance::default() {
            return None;
        }
        let listens = self.target == Some(Target::Board);
        if state.has_begun && !self.pending.events.is_empty() {
            // That instant is over, and in a replay the event would come before its firings.
            let after = state.now + self.clock.resolution();
            time = time.max(state.next.map_or(after, |next| after.min(next)));
        } else if state.has_begun && is_running && !listens {
            time = time.max(self.clock.read(wall));
        }
        self.asked = Some(time);
        let is_preview = self.target.is_none();
        Some(Advance { time, listens, is_preview, ..std::mem::take(&mut self.pending) })
    }

    /// Work that ends by the time asked for closes its valves without waiting for the controller.
    fn set_outputs(&mut self) {
        let (time, is_running) = (self.asked.unwrap_or_default(), self.is_running());
        let Some(driver) = &mut self.board.driver else { return };
        let running = self.state.iter().filter(|_| is_running).flat_map(|it| &it.running);
        let running = running.filter(|work| work.end.is_none_or(|end| end > time));
        let tried = self.by_hand.or(self.test.as_ref().and_then(SelfTest::open));
        let open = running.clone().flat_map(|work| &work.devices).copied().chain(tried);
        let awaited = running.filter(|work| work.awaits_input && self.asked.is_none());
        driver.want(open.collect(), awaited.map(|it| it.name.clone()).collect::<BTreeSet<_>>());
    }
}
