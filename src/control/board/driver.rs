//! Brings a board's outputs to what is wanted of them, by safe steps only.

use std::collections::{BTreeSet, VecDeque};

use super::line::{Line, Outcome, Traffic};
use super::{Millis, Protocol, Request, Wiring};
use crate::scenario::{Device, Wire};

const TRIES: u32 = 4;
const POLL_EVERY: Millis = 50.0;

/// What a list of requests is for.
#[derive(Clone, Debug, PartialEq)]
enum Purpose {
    Greet,
    Write(BTreeSet<Device>),
    Read(Wire<String>),
    /// Closing all after an alarm. A request that fails does not keep the others from being sent.
    LastTry {
        has_failed: bool,
    },
}

struct Errand {
    purpose: Purpose,
    requests: Vec<Request>,
    answered: usize,
    failures: u32,
}

pub struct Driver {
    /// Why it has halted. Only arming clears it.
    pub alarm: Option<String>,
    line: Line,
    wiring: Wiring,
    is_greeted: bool,
    is_armed: bool,
    wanted: BTreeSet<Device>,
    /// What the board has confirmed to be open. `None` if anything may be.
    confirmed: Option<BTreeSet<Device>>,
    /// Whether all must be closed, whatever was confirmed before.
    must_close: bool,
    errand: Option<Errand>,
    awaited: BTreeSet<String>,
    unread: VecDeque<Wire<String>>,
    next_poll: Millis,
    done: BTreeSet<String>,
}

impl Driver {
    /// For a port that has just been opened.
    pub fn new(protocol: Protocol, wiring: Wiring) -> Self {
        let (alarm, wanted, confirmed, errand, awaited, unread, done) = Default::default();
        Self {
            alarm,
            line: Line::new(protocol),
            wiring,
            is_greeted: false,
            is_armed: false,
            wanted,
            confirmed,
            must_close: true,
            errand,
            awaited,
            unread,
            next_poll: Millis::MIN,
            done,
        }
    }

    pub fn is_armed(&self) -> bool {
        self.is_armed
    }

    /// Whether the board has answered, and nothing is left to write.
    pub fn can_arm(&self) -> bool {
        self.is_greeted && !self.is_armed && !self.is_writing()
    }

    /// Whether the port can be closed with nothing left unsaid.
    pub fn can_let_go(&self) -> bool {
        !self.is_greeted || !self.is_writing()
    }

    pub fn is_writing(&self) -> bool {
        let only_reads = |errand: &Errand| matches!(errand.purpose, Purpose::Read(_));
        self.must_close
            || !self.errand.as_ref().is_none_or(only_reads)
            || self.confirmed.as_ref().is_some_and(|open| *open != self.wanted)
    }

    pub fn confirmed(&self) -> Option<&BTreeSet<Device>> {
        self.confirmed.as_ref()
    }

    pub fn traffic(&self) -> &VecDeque<Traffic> {
        &self.line.traffic
    }

    /// Only this takes another wiring, for what closes one valve may open another.
    pub fn arm(&mut self, wiring: Wiring) {
        if !self.can_arm() {
            return;
        }
        self.alarm = self.line.dialect.misfit(&wiring);
        if self.alarm.is_none() {
            self.must_close = wiring != self.wiring || self.confirmed.is_none();
            (self.wiring, self.is_armed) = (wiring, true);
        }
    }

    /// Disarms, and closes every valve as soon as the line is free.
    pub fn stop(&mut self) {
        self.want(BTreeSet::new(), BTreeSet::new());
        self.is_armed = false;
        if self.errand.take_if(|errand| errand.purpose != Purpose::Greet).is_some() {
            self.confirmed = None;
        }
        self.must_close |= self.is_greeted;
    }

    /// What is to be open, and the work whose inputs are to be watched. It needs arming.
    pub fn want(&mut self, mut open: BTreeSet<Device>, awaited: BTreeSet<String>) {
        if self.is_armed {
            open.retain(|&device| self.wiring.outputs.iter().any(|wire| wire.to == device));
            self.done.retain(|work| awaited.contains(work));
            (self.wanted, self.awaited) = (open, awaited);
        }
    }

    /// The work whose input has said that it is done, since the last call.
    pub fn take_done(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.done)
    }

    /// The first request that closes all, for a page that cannot wait for any answer.
    pub fn farewell(&self) -> Vec<u8> {
        let requests = self.line.dialect.write(&self.wiring.levels(|_| false), None);
        requests.into_iter().next().map(|request| request.bytes).unwrap_or_default()
    }

    pub fn hear(&mut self, bytes: &[u8], now: Millis) {
        self.line.hear(bytes, now);
    }

    /// The bytes to send now. Call it after each other call, and every few milliseconds.
    pub fn poll(&mut self, now: Millis) -> Vec<u8> {
        while let Some(outcome) = self.line.outcome(now) {
            match outcome {
                Outcome::Answered(frame) => self.go_on(&frame),
                Outcome::Failed(cause) => self.try_again(cause),
                Outcome::Restarted => self.halt("it has restarted".to_owned()),
            }
        }
        while self.line.is_free(now) {
            self.errand = self.errand.take().or_else(|| self.next_errand(now));
            let Some(errand) = &self.errand else { break };
            match errand.requests.get(errand.answered) {
                Some(request) => return self.line.send(request.clone(), errand.failures == 0, now),
                None => self.complete(),
            }
        }
        Vec::new()
    }

    fn next_errand(&mut self, now: Millis) -> Option<Errand> {
        if !self.is_greeted {
            let greeting = self.alarm.is_none().then(|| self.line.dialect.greeting())?;
            return Some(Errand::new(Purpose::Greet, greeting));
        }
        if std::mem::take(&mut self.must_close) {
            self.confirmed = None;
            return Some(self.write(BTreeSet::new()));
        }
        let open = self.confirmed.as_ref()?;
        if *open != self.wanted {
            // Valves close before others open.
            let closes = !open.is_subset(&self.wanted);
            return Some(self.write(if closes {
                open & &self.wanted
            } else {
                self.wanted.clone()
            }));
        }
        if self.unread.is_empty() && now >= self.next_poll {
            self.unread.extend(self.wiring.inputs.iter().cloned());
            self.next_poll = now + POLL_EVERY;
        }
        self.unread.retain(|wire| self.awaited.contains(&wire.to));
        let wire = self.unread.pop_front()?;
        let request = self.line.dialect.read(wire.channel, wire.inverted);
        Some(Errand::new(Purpose::Read(wire), vec![request]))
    }

    fn write(&self, open: BTreeSet<Device>) -> Errand {
        let levels = |open: &BTreeSet<Device>| self.wiring.levels(|device| open.contains(device));
        let known = self.confirmed.as_ref().map(levels);
        let requests = self.line.dialect.write(&levels(&open), known.as_ref());
        Errand::new(Purpose::Write(open), requests)
    }

    fn go_on(&mut self, answer: &[u8]) {
        let Some(errand) = &mut self.errand else { return };
        errand.answered += 1;
        if let Purpose::Read(wire) = &errand.purpose
            && self.line.dialect.level_in(answer, wire.channel) != wire.inverted
            && self.awaited.contains(&wire.to)
        {
            self.done.insert(wire.to.clone());
        }
        if errand.answered == errand.requests.len() {
            self.complete();
        }
    }

    fn complete(&mut self) {
        match self.errand.take().map(|errand| errand.purpose) {
            Some(Purpose::Greet) => {
                self.is_greeted = true;
                if let Some(misfit) = self.line.dialect.misfit(&self.wiring) {
                    self.halt(misfit);
                }
            }
            Some(Purpose::Write(open)) => self.confirmed = Some(open),
            Some(Purpose::LastTry { has_failed: false }) => self.confirmed = Some(BTreeSet::new()),
            _ => {}
        }
    }

    fn try_again(&mut self, cause: String) {
        let Some(errand) = &mut self.errand else { return };
        errand.failures += 1;
        match &mut errand.purpose {
            Purpose::LastTry { has_failed } => {
                (*has_failed, errand.answered) = (true, errand.answered + 1)
            }
            _ if errand.failures == TRIES => self.halt(cause),
            Purpose::Greet => {}
            // A write that is not confirmed is made again, and not just checked again.
            Purpose::Write(_) | Purpose::Read(_) => errand.answered = 0,
        }
    }

    fn halt(&mut self, cause: String) {
        self.stop();
        self.alarm.get_or_insert(cause);
        (self.confirmed, self.must_close) = (None, false);
        let purpose = Purpose::LastTry { has_failed: false };
        self.errand = self.is_greeted.then(|| Errand { purpose, ..self.write(BTreeSet::new()) });
    }
}

impl Errand {
    fn new(purpose: Purpose, requests: Vec<Request>) -> Self {
        Self { purpose, requests, answered: 0, failures: 0 }
    }
}
