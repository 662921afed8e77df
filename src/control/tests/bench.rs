//! A rig, its controller and a board, on a clock that the test turns.

use std::collections::VecDeque;

use super::COUNTED;
use super::boards::Board;
use crate::control::board::{Driver, Millis, Protocol, Wiring, hex};
use crate::control::{ClosedLoop, Reporter, Rig};
use crate::scenario::Scenario;

/// What the cable makes of a reply: pieces, each with its delay.
pub type Cable = Box<dyn FnMut(Vec<u8>) -> Vec<(Millis, Vec<u8>)>>;

pub struct Bench {
    pub rig: Rig,
    pub reporter: Reporter,
    pub board: Board,
    pub cable: Cable,
    pub now: Millis,
    /// The time between two looks at the clock.
    pub tick: Millis,
    pub sent: Vec<String>,
    /// When the board's outputs were last written, by write.
    pub write_times: Vec<Millis>,
    wiring: Wiring,
    under_way: VecDeque<(Millis, Vec<u8>)>,
}

impl Bench {
    /// Plugged in, with a second for each unit of time.
    pub fn new(text: &str, protocol: Protocol) -> Self {
        let scenario = Scenario::parse(text).unwrap();
        let mut reporter = Reporter::new(ClosedLoop::new(&scenario, COUNTED).unwrap());
        let mut rig = Rig::default();
        rig.set_speed(1.0, 0.0);
        rig.hear(reporter.report().state, 0.0);
        let mut bench = Self {
            rig,
            reporter,
            board: Board::new(protocol, 32),
            cable: Box::new(|reply| vec![(0.0, reply)]),
            now: 0.0,
            tick: 5.0,
            sent: Vec::new(),
            write_times: Vec::new(),
            wiring: Wiring::new(scenario.plant().unwrap(), protocol),
            under_way: VecDeque::new(),
        };
        bench.plug_in();
        bench
    }

    pub fn armed(text: &str, protocol: Protocol) -> Self {
        let mut bench = Self::new(text, protocol);
        bench.wait(4_000.0);
        bench.arm();
        bench
    }

    pub fn running(text: &str, protocol: Protocol) -> Self {
        let mut bench = Self::armed(text, protocol);
        bench.rig.start(bench.now);
        bench
    }

    pub fn plug_in(&mut self) {
        self.rig.driver = Some(Driver::new(self.board.protocol, self.wiring.clone()));
    }

    pub fn arm(&mut self) {
        self.rig.arm(self.wiring.clone());
        assert!(self.rig.is_armed(), "{:?}", self.alarm());
    }

    pub fn alarm(&self) -> Option<&str> {
        self.rig.driver.as_ref()?.alarm.as_deref()
    }

    pub fn high(&self) -> Vec<u16> {
        self.board.high.iter().copied().collect()
    }

    pub fn deliver(&mut self, bytes: Vec<u8>) {
        self.under_way.push_back((self.now, bytes));
    }

    pub fn wait(&mut self, time: Millis) {
        let end = self.now + time;
        while self.now < end {
            self.now += self.tick;
            while self.turn() {}
        }
    }

    pub fn finish(&mut self) {
        for _ in 0..10_000 {
            if !self.rig.is_running() {
                return self.wait(3_000.0);
            }
            self.wait(100.0);
        }
        panic!("the run does not end");
    }

    /// Whether anything happened.
    fn turn(&mut self) -> bool {
        let arrives = self.under_way.front().is_some_and(|piece| piece.0 <= self.now);
        if arrives && let Some((_, bytes)) = self.under_way.pop_front() {
            self.rig.driver.iter_mut().for_each(|driver| driver.hear(&bytes, self.now));
        }
        let (advance, bytes) = self.rig.poll(self.now);
        if !bytes.is_empty() {
            self.sent.push(hex(&bytes));
            let pieces = (self.cable)(self.board.answer(&bytes));
            self.under_way.extend(pieces.into_iter().map(|(delay, it)| (self.now + delay, it)));
            self.write_times.resize(self.board.written.len(), self.now);
        }
        let Some(advance) = advance else { return arrives || !bytes.is_empty() };
        self.reporter.advance(advance).unwrap();
        self.rig.hear(self.reporter.report().state, self.now);
        true
    }
}
