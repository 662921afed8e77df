//! One request at a time over a serial line, and what becomes of it.

use std::collections::VecDeque;

use super::{Dialect, Heard, Millis, Protocol, Request};

/// After a fault the line rests, so that what is left of a bad reply is not taken for the next.
const REST: Millis = 50.0;
const TRAFFIC_KEPT: usize = 200;

/// Bytes on the wire.
#[derive(Clone, Debug, PartialEq)]
pub struct Traffic {
    pub time: Millis,
    pub is_sent: bool,
    pub bytes: Vec<u8>,
}

pub enum Outcome {
    Answered(Vec<u8>),
    Failed(String),
    Restarted,
}

pub struct Line {
    pub dialect: Box<dyn Dialect>,
    /// The latest, oldest first.
    pub traffic: VecDeque<Traffic>,
    buffer: Vec<u8>,
    /// With the time at which it is given up.
    in_flight: Option<(Request, Millis)>,
    quiet_until: Millis,
}

impl Line {
    pub fn new(protocol: Protocol) -> Self {
        let (traffic, buffer, in_flight) = Default::default();
        Self { dialect: protocol.dialect(), traffic, buffer, in_flight, quiet_until: Millis::MIN }
    }

    pub fn is_free(&self, now: Millis) -> bool {
        self.in_flight.is_none() && now >= self.quiet_until
    }

    /// The bytes to put on the wire.
    pub fn send(&mut self, request: Request, is_first_try: bool, now: Millis) -> Vec<u8> {
        let is_silent = request.listens_first && is_first_try;
        let bytes = if is_silent { Vec::new() } else { request.bytes.clone() };
        if self.dialect.gap() > 0.0 {
            // Where silence parts the frames, what has come so far is no part of the answer.
            self.buffer.clear();
        }
        self.record(true, &bytes, now);
        let deadline = now + request.patience;
        self.in_flight = Some((request, deadline));
        bytes
    }

    pub fn hear(&mut self, bytes: &[u8], now: Millis) {
        self.record(false, bytes, now);
        self.buffer.extend(bytes);
    }

    /// How the request in flight has ended, if it has.
    pub fn outcome(&mut self, now: Millis) -> Option<Outcome> {
        let outcome = loop {
            match (self.dialect.next(&mut self.buffer), &self.in_flight) {
                (Some(Heard::Restart), _) => break Outcome::Restarted,
                (Some(Heard::Fault(cause)), Some(_)) => break Outcome::Failed(cause),
                (Some(Heard::Frame(frame)), Some((request, _)))
                    if frame.starts_with(&request.topic) =>
                {
                    break match request.expected.as_ref().is_none_or(|right| *right == frame) {
                        true => Outcome::Answered(frame),
                        false => Outcome::Failed("its outputs differ from what was written".into()),
                    };
                }
                (Some(_), _) => {}
                (None, Some((_, deadline))) if now >= *deadline => {
                    break Outcome::Failed("it does not answer".to_owned());
                }
                (None, _) => return None,
            }
        };
        let rest = if matches!(outcome, Outcome::Answered(_)) { 0.0 } else { REST };
        (self.in_flight, self.quiet_until) = (None, now + rest + self.dialect.gap());
        Some(outcome)
    }

    /// The pieces of one reply show as one entry.
    fn record(&mut self, is_sent: bool, bytes: &[u8], time: Millis) {
        match self.traffic.back_mut() {
            _ if bytes.is_empty() => {}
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
