//! One request at a time over a serial line, and what becomes of it.

use std::collections::VecDeque;

use super::protocol::{Codec, Heard, Request, Subject};
use super::{Millis, Protocol};

/// After a fault the line rests, so that what is left of a bad reply is not taken for the next.
const REST: Millis = 50.0;
/// How long after its request was given up a reply is still reckoned with.
const LATEST: Millis = 1_000.0;
const TRAFFIC_KEPT: usize = 200;

/// Bytes on the wire.
#[derive(Clone, Debug, PartialEq)]
pub struct Traffic {
    pub time: Millis,
    pub is_sent: bool,
    pub bytes: Vec<u8>,
}

pub(super) enum Outcome {
    Answered(Request, Vec<u8>),
    Unanswered(Request),
    OutOfRange(Request, String),
    Failed(String),
    Restarted,
}

/// A request whose reply may yet come.
struct Overdue {
    request: Request,
    until: Millis,
    /// Something was written after it, so that its reply would be out of date.
    is_stale: bool,
}

pub(super) struct Line {
    pub codec: Box<dyn Codec>,
    /// The latest, oldest first.
    pub traffic: VecDeque<Traffic>,
    /// Off for routine polls, which would crowd out all else.
    pub records: bool,
    buffer: Vec<u8>,
    /// With the time at which it is given up.
    in_flight: Option<(Request, Millis)>,
    overdue: Vec<Overdue>,
    quiet_until: Millis,
}

impl Line {
    pub fn new(protocol: Protocol) -> Self {
        let (traffic, buffer, in_flight, overdue) = Default::default();
        let (codec, quiet_until) = (protocol.codec(), Millis::MIN);
        Self { codec, traffic, records: true, buffer, in_flight, overdue, quiet_until }
    }

    pub fn is_free(&self, now: Millis) -> bool {
        self.in_flight.is_none() && now >= self.quiet_until
    }

    /// Whether a late reply to another request could pass for the answer to this one. A Modbus
    /// reply does not say which coils it is about.
    pub fn is_ambiguous(&self, request: &Request, now: Millis) -> bool {
        let could_pass = |late: &Overdue| {
            let is_same_question = late.request.bytes == request.bytes && !late.is_stale;
            now < late.until && late.request.topic == request.topic && !is_same_question
        };
        !request.subject.channels_read().is_empty() && self.overdue.iter().any(could_pass)
    }

    /// The bytes to put on the wire.
    pub fn send(&mut self, request: Request, is_first_try: bool, now: Millis) -> Vec<u8> {
        let only_listens = request.subject == Subject::Boot && is_first_try;
        let bytes = if only_listens { Vec::new() } else { request.bytes.clone() };
        if self.codec.gap() > 0.0 {
            // Where silence parts the frames, what has come so far is no part of the answer.
            self.buffer.clear();
        }
        self.overdue.retain(|late| now < late.until);
        let writes = matches!(request.subject, Subject::Write(_));
        self.overdue.iter_mut().for_each(|late| late.is_stale |= writes);
        self.codec.sent(&request);
        self.record(true, &bytes, now);
        let deadline = now + request.timeout;
        self.in_flight = Some((request, deadline));
        bytes
    }

    pub fn hear(&mut self, bytes: &[u8], now: Millis) {
        self.record(false, bytes, now);
        self.buffer.extend(bytes);
    }

    /// How the request in flight has ended, if it has.
    pub fn outcome(&mut self, now: Millis) -> Option<Outcome> {
        if let Some((request, _)) = self.in_flight.take_if(|it| it.0.topic.is_empty()) {
            return Some(Outcome::Answered(request, Vec::new()));
        }
        let outcome = loop {
            match (self.codec.next(&mut self.buffer), self.in_flight.take()) {
                (Some(Heard::Restart), _) => break Outcome::Restarted,
                (Some(Heard::Frame(frame)), Some((request, _)))
                    if frame.starts_with(&request.topic) =>
                {
                    self.settle_overdue(&request, now);
                    break Outcome::Answered(request, frame);
                }
                (Some(Heard::OutOfRange(cause)), Some((request, _))) => {
                    break Outcome::OutOfRange(request, cause);
                }
                (Some(Heard::Fault(cause)), Some((request, _))) => {
                    // It may have been noise, with the reply still to come.
                    self.give_up(&request, now);
                    break Outcome::Failed(cause);
                }
                (None, Some((request, deadline))) if now >= deadline => {
                    self.give_up(&request, now);
                    break Outcome::Unanswered(request);
                }
                (heard, in_flight) => {
                    self.in_flight = in_flight;
                    heard?;
                }
            }
        };
        let rest = if matches!(outcome, Outcome::Answered(..)) { 0.0 } else { REST };
        self.quiet_until = now + rest + self.codec.gap();
        Some(outcome)
    }

    fn give_up(&mut self, request: &Request, now: Millis) {
        let request = request.clone();
        self.overdue.push(Overdue { request, until: now + LATEST, is_stale: false });
    }

    /// A board answers in order. So an answer that is surely to `request` ends all waiting, and
    /// after one that may be to an earlier try, it is that of `request` which is still to come.
    fn settle_overdue(&mut self, request: &Request, now: Millis) {
        match self.overdue.iter().position(|late| late.request.topic == request.topic) {
            None => self.overdue.clear(),
            Some(earlier) => {
                self.overdue.drain(..=earlier);
                self.give_up(request, now);
            }
        }
    }

    /// The pieces of one reply show as one entry.
    fn record(&mut self, is_sent: bool, bytes: &[u8], time: Millis) {
        match self.traffic.back_mut() {
            _ if bytes.is_empty() || !self.records => {}
            Some(last) if !is_sent && !last.is_sent && last.bytes.len() < 256 => {
                last.bytes.extend(bytes)
            }
            _ => self.traffic.push_back(Traffic { time, is_sent, bytes: bytes.to_vec() }),
        }
        if self.traffic.len() > TRAFFIC_KEPT {
            self.traffic.pop_front();
        }
    }
}
