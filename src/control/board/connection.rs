//! A board from when its port is opened until the user has heard how it was lost.

use super::{Driver, Levels, Protocol, Wiring};

pub struct Connection {
    /// While the port is open.
    pub driver: Option<Driver>,
    pub(super) protocol: Protocol,
    pub(super) wiring: Wiring,
    /// The port is to be closed once nothing is left to write.
    pub(super) is_leaving: bool,
    pub(super) loss: Option<Loss>,
}

/// The end of a connection after which valves may be open.
pub(super) struct Loss {
    pub was_unplugged: bool,
    /// The valves and channels that were not confirmed closed.
    pub suspects: Vec<String>,
    unclosed: Levels,
}

impl Default for Connection {
    fn default() -> Self {
        let (driver, wiring, is_leaving, loss) = Default::default();
        Self { driver, protocol: Protocol::USUAL_MODBUS, wiring, is_leaving, loss }
    }
}

impl Connection {
    pub fn is_armed(&self) -> bool {
        self.driver.as_ref().is_some_and(Driver::is_armed)
    }

    pub fn can_arm(&self) -> bool {
        !self.is_leaving && self.driver.as_ref().is_some_and(Driver::can_arm)
    }

    /// The same kind of board also has the channels closed that the last one left open, even if
    /// they have left the wiring since.
    pub fn open(&mut self, protocol: Protocol, wiring: Wiring) {
        let is_same_kind = (protocol == Protocol::Firmata) == (self.protocol == Protocol::Firmata);
        let unclosed = self.loss.take().filter(|_| is_same_kind).map(|loss| loss.unclosed);
        let driver = Some(Driver::new(protocol, wiring.clone(), unclosed.unwrap_or_default()));
        *self = Self { driver, protocol, wiring, is_leaving: false, loss: None };
    }

    pub fn rewire(&mut self, wiring: Wiring) {
        if wiring != self.wiring {
            self.driver.iter_mut().for_each(|driver| driver.rewire(wiring.clone()));
            self.wiring = wiring;
        }
    }

    pub fn rewire_and_close(&mut self, wiring: Wiring) {
        self.rewire(wiring);
        self.driver.iter_mut().for_each(Driver::close_all);
    }

    /// Asks for the port to be closed. All valves must have been told to close.
    pub fn leave(&mut self) {
        self.is_leaving = self.driver.is_some();
    }

    pub fn wants_disconnect(&self) -> bool {
        self.is_leaving && self.driver.as_ref().is_some_and(Driver::can_disconnect)
    }

    /// The port has been closed, by the page or by an unplug.
    pub fn lose(&mut self) {
        let (was_unplugged, suspects) = (!self.wants_disconnect(), self.suspects());
        let Some(driver) = self.driver.take() else { return };
        self.is_leaving = false;
        self.loss = (was_unplugged || driver.is_closing() || !suspects.is_empty()).then(|| Loss {
            was_unplugged,
            suspects,
            unclosed: driver.unclosed(),
        });
    }

    /// For a page that has been reloaded, or discarded, while valves may have been open.
    pub fn after_reload() -> Self {
        let loss = Loss { was_unplugged: false, suspects: Vec::new(), unclosed: Levels::new() };
        Self { loss: Some(loss), ..Self::default() }
    }

    /// The user has seen to the valves.
    pub fn dismiss(&mut self) {
        self.loss = None;
    }
}
