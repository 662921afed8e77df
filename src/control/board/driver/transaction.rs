//! Which requests the driver makes next, and what it makes of their outcomes.

use std::collections::{BTreeSet, VecDeque};

use super::{Driver, TRIES};
use crate::control::board::inputs::Inputs;
use crate::control::board::line::Outcome;
use crate::control::board::protocol::{Request, Subject};
use crate::control::board::{Levels, Millis};
use crate::scenario::Device;

/// The pauses between two readings of the whole board, and of the inputs that work waits for.
const POLL_EVERY: Millis = 500.0;
const SENSE_EVERY: Millis = 25.0;
/// After so many failed rounds, closing matters more than sparing channels that are not ours.
const FORCE_AFTER: u32 = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Handshake,
    /// One round of closing all. A write that fails does not keep the others from being sent.
    Close,
    /// Has exactly these open.
    Switch(BTreeSet<Device>),
    Poll,
    Sense,
}

pub struct Transaction {
    pub purpose: Purpose,
    requests: VecDeque<Request>,
    faults: u32,
    /// What has gone wrong in a round of closing.
    flaw: Option<String>,
}

impl Request {
    pub fn writes_any_of(&self, channels: &Levels) -> bool {
        matches!(&self.subject, Subject::Write(own) if own.keys().any(|it| channels.contains_key(it)))
    }
}

impl Driver {
    /// The bytes to send now. Call it after each other call, and every few milliseconds.
    pub fn poll(&mut self, now: Millis) -> Vec<u8> {
        while let Some(outcome) = self.line.outcome(now) {
            self.take_in(outcome, now);
        }
        if !self.line.is_free(now) {
            return Vec::new();
        }
        let is_writing = self.is_writing();
        self.transaction.take_if(|it| match &it.purpose {
            Purpose::Poll | Purpose::Sense => is_writing,
            Purpose::Switch(open) => !open.is_subset(&self.wanted),
            Purpose::Handshake | Purpose::Close => false,
        });
        while self.transaction.as_ref().is_none_or(|it| it.requests.is_empty()) {
            self.complete(now);
            let Some(purpose) = self.next_purpose(now) else { return Vec::new() };
            let requests = self.requests_for(&purpose);
            self.transaction = Some(Transaction { purpose, requests, faults: 0, flaw: None });
        }
        let Some(Transaction { purpose, requests, faults, .. }) = &self.transaction else {
            return Vec::new();
        };
        if self.line.is_ambiguous(&requests[0], now) {
            return Vec::new();
        }
        if let Subject::Write(levels) = &requests[0].subject {
            self.outputs.write(levels);
        }
        self.line.records = *faults > 0 || !matches!(purpose, Purpose::Poll | Purpose::Sense);
        self.line.send(requests[0].clone(), *faults == 0, now)
    }

    fn next_purpose(&self, now: Millis) -> Option<Purpose> {
        Some(match self.closing {
            _ if !self.has_handshake => Purpose::Handshake,
            Some(faults) if faults < TRIES || now >= self.next_poll => Purpose::Close,
            Some(_) => return None,
            // Valves close before others open.
            None if !self.open.is_subset(&self.wanted) => {
                Purpose::Switch(&self.open & &self.wanted)
            }
            None if self.is_writing() => Purpose::Switch(self.wanted.clone()),
            None if now >= self.next_poll => Purpose::Poll,
            None if now >= self.next_sensing && self.inputs.awaited().next().is_some() => {
                Purpose::Sense
            }
            None => return None,
        })
    }

    /// For the channels that the board has.
    fn levels_with(&self, open: &BTreeSet<Device>) -> Levels {
        let mut levels = self.outputs.levels(&self.wiring, open);
        levels.retain(|&channel, _| self.line.codec.has_output(channel));
        levels
    }

    pub(super) fn closed_levels(&self) -> Levels {
        self.levels_with(&BTreeSet::new())
    }

    pub(super) fn write_closed(&self, is_urgent: bool) -> Vec<Request> {
        self.line.codec.write(&self.closed_levels(), is_urgent)
    }

    fn read(&self, levels: &Levels) -> Vec<Request> {
        self.line.codec.read_outputs(&levels.keys().copied().collect::<Vec<_>>())
    }

    fn requests_for(&mut self, purpose: &Purpose) -> VecDeque<Request> {
        let sense = |wire| self.line.codec.read_input(wire);
        match purpose {
            Purpose::Handshake => self.line.codec.handshake().into(),
            Purpose::Sense => self.inputs.awaited().flat_map(sense).collect(),
            Purpose::Poll => {
                let inputs = self.inputs.wires.iter().flat_map(sense);
                self.read(&self.closed_levels()).into_iter().chain(inputs).collect()
            }
            Purpose::Close => {
                self.inputs = Inputs::new(self.wiring.inputs.clone());
                let setup = self.line.codec.set_inputs(&self.wiring);
                self.outputs.retired.retain(|&channel, _| self.line.codec.has_output(channel));
                self.outputs.expected = self.closed_levels();
                let writes = self.write_closed(self.closing >= Some(FORCE_AFTER));
                setup.into_iter().chain(writes).chain(self.read(&self.outputs.expected)).collect()
            }
            Purpose::Switch(open) => {
                let levels = self.levels_with(open);
                let mut changes = self.outputs.unconfirmed(&levels);
                changes.extend(
                    levels.iter().filter(|(at, it)| self.outputs.expected.get(at) != Some(it)),
                );
                let mut writes = self.line.codec.write(&levels, true);
                writes.retain(|write| write.writes_any_of(&changes));
                (self.open, self.is_settled) = (&self.open | open, false);
                self.outputs.expected = levels;
                writes.into_iter().chain(self.read(&changes)).collect()
            }
        }
    }

    fn complete(&mut self, now: Millis) {
        let Some(Transaction { purpose, flaw, .. }) = self.transaction.take() else { return };
        match (purpose, flaw) {
            (Purpose::Handshake, _) => self.has_handshake = true,
            (Purpose::Close, None) => {
                (self.closing, self.open, self.is_settled) = (None, BTreeSet::new(), true)
            }
            (Purpose::Close, Some(cause)) => {
                self.count_closing_fault(cause);
                self.next_poll = now + POLL_EVERY;
            }
            (Purpose::Switch(open), _) => (self.open, self.is_settled) = (open, true),
            (Purpose::Poll, _) => self.next_poll = now + POLL_EVERY,
            (Purpose::Sense, _) => self.next_sensing = now + SENSE_EVERY,
        }
    }

    fn take_in(&mut self, outcome: Outcome, now: Millis) {
        match outcome {
            Outcome::Answered(request, frame) => {
                self.has_answered |= !frame.is_empty();
                match self.take_levels(&request, &frame) {
                    Err(cause) => self.try_again(cause),
                    Ok(()) => _ = self.transaction.as_mut().map(|it| it.requests.pop_front()),
                }
            }
            Outcome::OutOfRange(request, _) if self.line.codec.narrow(&request) => {
                self.has_answered = true;
                return self.start_over();
            }
            Outcome::Unanswered(request) => self.on_line_fault(self.silence(&request)),
            Outcome::OutOfRange(_, cause) | Outcome::Failed(cause) => self.on_line_fault(cause),
            Outcome::Restarted => self.halt("it has restarted".to_owned()),
        }
        if self.transaction.as_ref().is_some_and(|it| it.requests.is_empty()) {
            self.complete(now);
        }
    }

    fn take_levels(&mut self, request: &Request, frame: &[u8]) -> Result<(), String> {
        let levels = self.line.codec.levels_in(request, frame);
        match &request.subject {
            Subject::Outputs(channels) => {
                let mut wrong = channels.clone();
                wrong.retain(|channel| !self.outputs.read(*channel, levels.get(channel).copied()));
                wrong.first().map_or(Ok(()), |channel| {
                    Err(format!("channel {channel} differs from what was written"))
                })
            }
            &Subject::Input(channel) => {
                let level = levels.get(&channel).ok_or("a reply makes no sense")?;
                self.inputs.read(channel, *level);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn silence(&self, request: &Request) -> String {
        let first = match &request.subject {
            Subject::Write(levels) => levels.keys().next(),
            Subject::Outputs(channels) => channels.first(),
            _ => None,
        };
        match first.filter(|&&channel| !self.outputs.is_present(channel)) {
            _ if !self.has_answered => format!("it does not answer ({})", self.line.codec.advice()),
            Some(channel) => format!("it does not answer for channel {channel}, which it may lack"),
            None => "it does not answer".to_owned(),
        }
    }

    fn on_line_fault(&mut self, cause: String) {
        self.outputs.forget();
        self.inputs.levels.clear();
        // A round of closing makes all its writes, but spends no more time on reading.
        if let Some(Transaction { purpose: Purpose::Close, requests, .. }) = &mut self.transaction {
            let mut is_first = true;
            requests.retain(|it| {
                std::mem::take(&mut is_first) || it.subject.channels_read().is_empty()
            });
        }
        self.try_again(cause);
    }

    fn try_again(&mut self, cause: String) {
        let Some(transaction) = &mut self.transaction else { return };
        transaction.faults += 1;
        match transaction.purpose {
            Purpose::Close => {
                transaction.flaw.get_or_insert(cause);
                transaction.requests.pop_front();
            }
            Purpose::Handshake if transaction.faults == TRIES => self.raise_alarm(cause),
            Purpose::Handshake => {}
            _ if transaction.faults == TRIES => {
                self.raise_alarm(cause);
                self.close_all();
            }
            // A write that is not confirmed is made again, and not just checked again.
            Purpose::Switch(_) => self.start_over(),
            Purpose::Poll | Purpose::Sense => {}
        }
    }

    fn start_over(&mut self) {
        if let Some(old) = self.transaction.take() {
            let requests = self.requests_for(&old.purpose);
            self.transaction = Some(Transaction { requests, ..old });
        }
    }

    fn count_closing_fault(&mut self, cause: String) {
        let faults = self.closing.map_or(0, |faults| faults.saturating_add(1));
        if faults == TRIES {
            self.raise_alarm(cause);
            self.want(BTreeSet::new(), BTreeSet::new());
            self.is_armed = false;
        }
        self.closing = Some(faults);
    }
}
