//! Valve boards as bytes in and bytes out: two protocols, and one driver that keeps both safe.

mod driver;
mod firmata;
mod line;
pub(super) mod modbus;
mod wiring;

pub use driver::Driver;
pub use line::Traffic;
pub use wiring::{Wiring, natural_order};

/// A time on the wall clock.
pub type Millis = f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Modbus { unit: u8, baud: u32 },
    Firmata,
}

impl Protocol {
    pub fn baud(self) -> u32 {
        match self {
            Self::Modbus { baud, .. } => baud,
            Self::Firmata => firmata::BAUD,
        }
    }

    fn dialect(self) -> Box<dyn Dialect> {
        match self {
            Self::Modbus { unit, baud } => Box::new(modbus::Modbus::new(unit, baud)),
            Self::Firmata => Box::new(firmata::Firmata::default()),
        }
    }
}

/// Channels in order, each with whether it is high.
type Levels = std::collections::BTreeMap<u16, bool>;

/// Bytes to send, and the reply that they call for.
#[derive(Clone, Debug)]
struct Request {
    bytes: Vec<u8>,
    /// A frame that begins like this answers it. Any other is left over from an earlier request.
    topic: Vec<u8>,
    /// The whole answer, where only one is right.
    expected: Option<Vec<u8>>,
    patience: Millis,
    /// The first try sends nothing, since the board may speak by itself.
    listens_first: bool,
}

/// What some bytes from the board amount to.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Heard {
    Frame(Vec<u8>),
    /// The board has started afresh, and has lost its outputs.
    Restart,
    Fault(String),
}

trait Dialect {
    fn greeting(&self) -> Vec<Request>;

    /// Why the greeted board cannot serve this wiring, if it cannot.
    fn misfit(&self, wiring: &Wiring) -> Option<String>;

    /// Sets the outputs and reads them back. `known` is what they were, if that is certain.
    fn write(&self, levels: &Levels, known: Option<&Levels>) -> Vec<Request>;

    /// Asks for an input. An inverted one is low when it is active.
    fn read(&self, channel: u16, inverted: bool) -> Request;

    fn level_in(&self, answer: &[u8], channel: u16) -> bool;

    /// Takes the first whole frame off the buffer.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Option<Heard>;

    /// How long the line must be silent between frames.
    fn gap(&self) -> Millis;
}

/// "01 0F 00".
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
