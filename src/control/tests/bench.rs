//! A rig, its controller and a board, on a clock that the test turns.

use std::collections::VecDeque;

use super::boards::{Board, Make};
use crate::control::board::{Millis, Wiring, hex};
use crate::control::{Advance, ClosedLoop, Reporter, Rig, Settings};
use crate::scenario::{Event, Scenario};
use crate::time::Ticks;

/// What the cable makes of a reply: pieces, each with its delay.
pub type Cable = Box<dyn FnMut(Vec<u8>) -> Vec<(Millis, Vec<u8>)>>;

pub struct Bench {
    pub rig: Rig,
    pub reporter: Reporter,
    pub board: Board,
    pub cable: Cable,
    /// Requests do not reach the board.
    pub is_deaf: bool,
    pub now: Millis,
    /// The time between two looks at the clock.
    pub tick: Millis,
    pub sent: Vec<String>,
    /// When the board's outputs were last written, by write.
    pub write_times: Vec<Millis>,
    /// The events that were passed to the controller.
    pub events: Vec<(Ticks, Event)>,
    pub wiring: Wiring,
    fresh: ClosedLoop,
    under_way: VecDeque<(Millis, Vec<u8>)>,
    asked: Option<Advance>,
}

impl Bench {
    /// Not plugged in, with a second for each unit of time.
    pub fn unplugged(text: &str, make: Make, settings: Settings) -> Self {
        let scenario = Scenario::parse(text).unwrap();
        let fresh = ClosedLoop::new(&scenario, settings).unwrap();
        let mut bench = Self {
            rig: Rig::default(),
            reporter: Reporter::new(fresh.clone()),
            board: Board::new(make),
            cable: Box::new(|reply| vec![(0.0, reply)]),
            is_deaf: false,
            now: 0.0,
            tick: 5.0,
            sent: Vec::new(),
            write_times: Vec::new(),
            events: Vec::new(),
            wiring: Wiring::new(scenario.plant().unwrap(), make.protocol()),
            fresh,
            under_way: VecDeque::new(),
            asked: None,
        };
        bench.new_run();
        bench
    }

    /// Plugged in. The board has been asked nothing yet.
    pub fn new(text: &str, make: Make) -> Self {
        let mut bench = Self::unplugged(text, make, Settings::default());
        bench.plug_in();
        bench
    }

    pub fn armed(text: &str, make: Make) -> Self {
        let mut bench = Self::new(text, make);
        bench.wait(4_000.0);
        bench.arm();
        bench
    }

    pub fn running(text: &str, make: Make) -> Self {
        let mut bench = Self::armed(text, make);
        bench.rig.start(bench.now);
        bench
    }

    pub fn new_run(&mut self) {
        (self.reporter, self.asked) = (Reporter::new(self.fresh.clone()), None);
        self.rig.reset(self.now);
        self.rig.hear(self.reporter.report().unwrap().state, self.now);
    }

    pub fn plug_in(&mut self) {
        self.under_way.clear();
        self.rig.board.open(self.board.make.protocol(), self.wiring.clone());
    }

    pub fn arm(&mut self) {
        self.rig.arm(1.0, self.now);
        assert!(self.rig.board.is_armed(), "{}", self.words());
        self.wait(300.0);
    }

    pub fn rewire(&mut self, change: impl FnOnce(&mut Wiring)) {
        change(&mut self.wiring);
        self.rig.board.rewire(self.wiring.clone());
    }

    /// What the bar across the page says.
    pub fn words(&self) -> String {
        self.rig.status().board.words
    }

    pub fn high(&self) -> Vec<u16> {
        self.board.high.iter().copied().collect()
    }

    pub fn restart_board(&mut self) {
        self.under_way = [(self.now, self.board.restart())].into();
    }

    /// The page goes away, and only what it sends at once arrives.
    pub fn shut_down(&mut self) {
        let (writes, _) =
            self.rig.board.driver.as_mut().map(|it| it.shutdown_writes()).unwrap_or_default();
        writes.iter().filter(|_| !self.is_deaf).for_each(|write| _ = self.board.answer(write));
    }

    pub fn wait(&mut self, time: Millis) {
        let end = self.now + time;
        while self.now < end {
            self.now += self.tick;
            while self.turn(|_| {}) {}
        }
    }

    pub fn finish(&mut self) {
        for _ in 0..10_000 {
            if !self.rig.is_running() {
                return self.wait(10_000.0);
            }
            self.wait(100.0);
        }
        panic!("the run does not end");
    }

    /// One call of the rig, as the page makes it. Returns whether anything happened.
    pub fn turn(&mut self, change: impl FnOnce(&mut Rig)) -> bool {
        let now = self.now;
        let arrives = self.under_way.front().is_some_and(|piece| piece.0 <= now);
        let piece = arrives.then(|| self.under_way.pop_front()).flatten();
        let state = self.asked.take().map(|advance| {
            self.events.extend(advance.events.iter().map(|event| (advance.time, event.clone())));
            self.reporter.advance(advance).unwrap();
            self.reporter.report().unwrap().state
        });
        let has_news = arrives || state.is_some();
        let bytes;
        (self.asked, bytes) = self.rig.act(now, |rig| {
            piece.iter().zip(&mut rig.board.driver).for_each(|(piece, it)| it.hear(&piece.1, now));
            state.into_iter().for_each(|state| rig.hear(state, now));
            change(rig);
        });
        if !bytes.is_empty() && !self.is_deaf {
            self.sent.push(hex(&bytes));
            let reply = Some(self.board.answer(&bytes)).filter(|reply| !reply.is_empty());
            let pieces = reply.map(&mut self.cable).unwrap_or_default();
            self.under_way.extend(pieces.into_iter().map(|(delay, it)| (now + delay, it)));
            self.write_times.resize(self.board.written.len(), now);
        }
        if self.rig.board.wants_disconnect() {
            self.rig.board.lose();
        }
        has_news || self.asked.is_some() || !bytes.is_empty()
    }
}
