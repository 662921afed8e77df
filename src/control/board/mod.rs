//! Valve boards as bytes in and bytes out: two protocols, and one driver that keeps both safe.

mod connection;
mod driver;
mod firmata;
mod inputs;
mod line;
pub(super) mod modbus;
mod outputs;
mod protocol;
mod self_test;
mod status;
mod wiring;

pub use connection::Connection;
pub use driver::Driver;
pub use line::Traffic;
pub use outputs::Position;
pub use protocol::{Parity, Protocol};
pub use self_test::{SelfTest, TestReport};
pub use status::BoardStatus;
pub use wiring::{Wiring, natural_order};

/// A time on the wall clock.
pub type Millis = f64;

/// Channels in order, each with whether it is high.
type Levels = std::collections::BTreeMap<u16, bool>;

/// "01 0F 00".
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
