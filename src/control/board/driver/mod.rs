//! Brings a board's outputs to what is wanted of them, by safe steps only, and keeps watching them.

mod transaction;

use std::collections::{BTreeSet, VecDeque};

use super::inputs::Inputs;
use super::line::{Line, Traffic};
use super::outputs::{Outputs, Position};
use super::{Levels, Millis, Protocol, Wiring};
use crate::scenario::{Device, Wire};
use transaction::{Purpose, Transaction};

/// So many faults in one transaction raise the alarm.
const TRIES: u32 = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alarm {
    pub cause: String,
    pub was_armed: bool,
}

pub struct Driver {
    /// Arming clears it, and so does another wiring.
    pub alarm: Option<Alarm>,
    line: Line,
    wiring: Wiring,
    outputs: Outputs,
    inputs: Inputs,
    has_handshake: bool,
    has_answered: bool,
    is_armed: bool,
    wanted: BTreeSet<Device>,
    /// What may be open since all were closed, and whether exactly that is confirmed.
    open: BTreeSet<Device>,
    is_settled: bool,
    /// The faults so far, from when all are to close until the board confirms that.
    closing: Option<u32>,
    transaction: Option<Transaction>,
    next_poll: Millis,
    next_sensing: Millis,
}

impl Driver {
    /// For a port that has just been opened. `unclosed` is what the last connection left behind.
    pub fn new(protocol: Protocol, wiring: Wiring, unclosed: Levels) -> Self {
        Self {
            alarm: None,
            line: Line::new(protocol),
            outputs: Outputs::new(unclosed, &wiring),
            wiring,
            inputs: Inputs::default(),
            has_handshake: false,
            has_answered: false,
            is_armed: false,
            wanted: BTreeSet::new(),
            open: BTreeSet::new(),
            is_settled: true,
            closing: Some(0),
            transaction: None,
            next_poll: Millis::MIN,
            next_sensing: Millis::MIN,
        }
    }

    pub fn is_armed(&self) -> bool {
        self.is_armed
    }

    pub fn is_closing(&self) -> bool {
        self.closing.is_some()
    }

    pub fn can_arm(&self) -> bool {
        let has_outputs = !self.wiring.outputs.is_empty();
        has_outputs && !self.is_armed && !self.is_closing() && self.mismatch().is_none()
    }

    /// Whether all is closed, or has been tried often enough.
    pub fn can_disconnect(&self) -> bool {
        !self.has_handshake || self.closing.is_none_or(|faults| faults >= TRIES)
    }

    /// Whether the board has yet to confirm what is wanted of it.
    pub fn is_writing(&self) -> bool {
        self.is_closing() || !self.is_settled || self.open != self.wanted
    }

    /// Whether every output was last read as it was written.
    pub fn is_confirmed(&self) -> bool {
        self.outputs.unconfirmed(&self.outputs.expected).is_empty()
    }

    pub fn mismatch(&self) -> Option<String> {
        self.has_handshake.then(|| self.line.codec.mismatch(&self.wiring))?
    }

    pub fn description(&self) -> String {
        self.line.codec.description()
    }

    /// `None` for a device without a channel.
    pub fn position(&self, device: Device) -> Option<Position> {
        self.outputs.position(&self.wiring, device)
    }

    /// Whether an input says "done", if it has been read.
    pub fn is_on(&self, input: &Wire<String>) -> Option<bool> {
        self.inputs.levels.get(&input.channel).map(|&level| level != input.inverted)
    }

    /// The channels that may be open, each with the level that closes it.
    pub fn unclosed(&self) -> Levels {
        self.outputs.unclosed(&self.wiring)
    }

    pub fn traffic(&self) -> &VecDeque<Traffic> {
        &self.line.traffic
    }

    /// This writes nothing, since what closes one valve may open another, and the wiring may come
    /// from a link or be half typed. The positions follow it at once, and so does the next closing.
    pub fn rewire(&mut self, wiring: Wiring) {
        if self.is_armed {
            self.close_all();
        }
        self.outputs.rewire(self.unclosed(), &wiring);
        (self.wiring, self.alarm, self.next_poll) = (wiring, None, Millis::MIN);
        self.closing = self.closing.map(|_| 0);
        self.transaction.take_if(|it| it.purpose != Purpose::Handshake);
    }

    /// Nothing opens until all have been closed once more, by the wiring as it is now.
    pub fn arm(&mut self) {
        if self.can_arm() {
            self.close_all();
            (self.is_armed, self.alarm) = (true, None);
        }
    }

    /// The one way out. It disarms, and closes every valve until the board confirms that.
    pub fn close_all(&mut self) {
        self.want(BTreeSet::new(), BTreeSet::new());
        (self.is_armed, self.closing, self.next_poll) = (false, Some(0), Millis::MIN);
        self.transaction.take_if(|it| it.purpose != Purpose::Handshake);
    }

    /// Closes all for a fault, after which the outputs may be anything.
    pub fn halt(&mut self, cause: String) {
        self.raise_alarm(cause);
        self.outputs.forget();
        self.close_all();
    }

    fn raise_alarm(&mut self, cause: String) {
        self.alarm.get_or_insert(Alarm { cause, was_armed: self.is_armed });
    }

    /// The outputs may have changed while nobody was looking.
    pub fn invalidate_outputs(&mut self) {
        self.outputs.forget();
    }

    /// The writes of `close_all`, for a page that cannot wait for any answer, and the time to leave
    /// before each. Those that close what may be open come first.
    pub fn shutdown_writes(&mut self) -> (Vec<Vec<u8>>, Millis) {
        self.close_all();
        let (mut writes, unclosed) = (self.write_closed(true), self.unclosed());
        writes.sort_by_key(|write| !write.writes_any_of(&unclosed));
        self.outputs.write(&self.closed_levels());
        (writes.into_iter().map(|write| write.bytes).collect(), self.line.codec.write_time())
    }

    /// What is to be open, and the work whose inputs are to be watched. It needs arming.
    pub fn want(&mut self, mut open: BTreeSet<Device>, awaited: BTreeSet<String>) {
        if self.is_armed {
            open.retain(|&device| self.wiring.outputs.iter().any(|wire| wire.to == device));
            self.wanted = open;
            self.inputs.await_only(awaited);
        }
    }

    /// The work whose input has said that it is done, since the last call.
    pub fn take_done(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.inputs.done)
    }

    pub fn hear(&mut self, bytes: &[u8], now: Millis) {
        self.line.hear(bytes, now);
    }
}
