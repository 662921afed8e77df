//! The kinds of board, and what the driver needs of each.

use super::{Levels, Millis, Wiring, firmata, modbus};
use crate::scenario::Wire;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Modbus { unit: u8, baud: u32, parity: Parity },
    Firmata,
}

/// What follows the eight data bits of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    None,
    Even,
    Odd,
    /// No parity, and a second stop bit in its place, as the Modbus standard has it.
    TwoStopBits,
}

impl Protocol {
    /// How most relay boards leave the factory.
    pub const USUAL_MODBUS: Self = Self::Modbus { unit: 1, baud: 9_600, parity: Parity::None };

    /// The baud rate and the parity to open the port with.
    pub fn port_settings(self) -> (u32, Parity) {
        match self {
            Self::Modbus { baud, parity, .. } => (baud, parity),
            Self::Firmata => (firmata::BAUD, Parity::None),
        }
    }

    pub(super) fn codec(self) -> Box<dyn Codec> {
        match self {
            Self::Modbus { unit, baud, .. } => Box::new(modbus::Modbus::new(unit, baud)),
            Self::Firmata => Box::new(firmata::Firmata::default()),
        }
    }
}

/// Bytes to send, and the reply that they call for.
#[derive(Clone, Debug)]
pub(super) struct Request {
    pub bytes: Vec<u8>,
    pub subject: Subject,
    /// A frame that begins like this answers it. Empty if the board sends no answer.
    pub topic: Vec<u8>,
    pub timeout: Millis,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    /// The board may also say this by itself, so the first try only listens.
    Boot,
    Setup,
    Write(Levels),
    Outputs(Vec<u16>),
    Input(u16),
}

/// What some bytes from the board amount to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Heard {
    Frame(Vec<u8>),
    /// The board has started afresh, and has lost its outputs.
    Restart,
    /// The board lacks some of the channels that were asked for.
    OutOfRange(String),
    Fault(String),
}

/// Turns levels into frames and back, and keeps what it has learned of the board.
pub(super) trait Codec {
    fn handshake(&self) -> Vec<Request>;

    /// What the board has told of itself.
    fn description(&self) -> String;

    /// What to try if the board has never answered.
    fn advice(&self) -> &'static str;

    /// Why the board cannot serve this wiring, by what it said in the handshake.
    fn mismatch(&self, wiring: &Wiring) -> Option<String>;

    /// Whether the channel may be there, and be an output.
    fn has_output(&self, channel: u16) -> bool;

    /// Makes these channels inputs, on a board where a channel can be either.
    fn set_inputs(&mut self, _wiring: &Wiring) -> Option<Request> {
        None
    }

    /// Leaves all other channels as they are. Where it cannot know how they are, it writes only if
    /// `is_urgent`.
    fn write(&self, levels: &Levels, is_urgent: bool) -> Vec<Request>;

    fn read_outputs(&self, channels: &[u16]) -> Vec<Request>;

    fn read_input(&self, wire: &Wire<String>) -> Vec<Request>;

    /// Hears that a request is on its way.
    fn sent(&mut self, request: &Request);

    /// The levels in an answer. A channel that is left out is not set up as it should be.
    fn levels_in(&mut self, request: &Request, answer: &[u8]) -> Levels;

    /// Whether a request that was out of range will be made for fewer channels from now on.
    fn narrow(&mut self, _request: &Request) -> bool {
        false
    }

    /// Takes the first whole frame off the buffer.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Option<Heard>;

    /// How long the line must be silent between frames.
    fn gap(&self) -> Millis;

    /// About how long a write and its answer keep the line.
    fn write_time(&self) -> Millis;
}

impl Subject {
    pub fn channels_read(&self) -> &[u16] {
        match self {
            Self::Outputs(channels) => channels,
            Self::Input(channel) => std::slice::from_ref(channel),
            _ => &[],
        }
    }
}
