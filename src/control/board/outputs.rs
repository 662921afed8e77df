//! What is known of a board's outputs.
//!
//! It is kept by channel, and a valve's position is worked out from that and the wiring. So no
//! change of the wiring can make the page claim what the board has not said.

use std::collections::BTreeSet;

use super::{Levels, Wiring};
use crate::scenario::Device;

/// Of a valve, as the board last confirmed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Closed,
    Unknown,
    Open,
}

impl Position {
    pub fn name(self) -> &'static str {
        match self {
            Self::Closed => "closed",
            Self::Unknown => "unknown",
            Self::Open => "open",
        }
    }
}

#[derive(Default)]
pub(super) struct Outputs {
    /// The levels that the board should have.
    pub expected: Levels,
    /// Channels that were taken out of the wiring before they were seen closed, each with the
    /// level that closes it.
    pub retired: Levels,
    confirmed: Levels,
    last_read: Levels,
    /// The channels that the board has ever answered for.
    present: BTreeSet<u16>,
}

impl Outputs {
    /// `unclosed` is what the last connection left behind.
    pub fn new(unclosed: Levels, wiring: &Wiring) -> Self {
        let mut outputs = Self { present: unclosed.keys().copied().collect(), ..Self::default() };
        outputs.rewire(unclosed, wiring);
        outputs
    }

    /// With these valves open, and all else closed.
    pub fn levels(&self, wiring: &Wiring, open: &BTreeSet<Device>) -> Levels {
        let wired =
            wiring.outputs.iter().map(|it| (it.channel, open.contains(&it.to) != it.inverted));
        self.retired.clone().into_iter().chain(wired).collect()
    }

    /// Those of `levels` that the board has not confirmed.
    pub fn unconfirmed(&self, levels: &Levels) -> Levels {
        let mut levels = levels.clone();
        levels.retain(|channel, level| self.confirmed.get(channel) != Some(level));
        levels
    }

    /// The channels of the board that may be open, each with the level that closes it.
    pub fn unclosed(&self, wiring: &Wiring) -> Levels {
        let mut levels = self.unconfirmed(&self.levels(wiring, &BTreeSet::new()));
        levels.retain(|channel, _| self.is_present(*channel));
        levels
    }

    pub fn is_present(&self, channel: u16) -> bool {
        self.present.contains(&channel)
    }

    /// `unclosed` is of the wiring before.
    pub fn rewire(&mut self, unclosed: Levels, wiring: &Wiring) {
        let is_wired = |channel: &u16| wiring.outputs.iter().any(|wire| wire.channel == *channel);
        self.retired = unclosed;
        self.retired.retain(|channel, _| !is_wired(channel));
        for levels in [&mut self.confirmed, &mut self.expected, &mut self.last_read] {
            levels.retain(|channel, _| is_wired(channel) || self.retired.contains_key(channel));
        }
    }

    /// A valve with several channels is open if any of them is.
    pub fn position(&self, wiring: &Wiring, device: Device) -> Option<Position> {
        let wires = wiring.outputs.iter().filter(|wire| wire.to == device);
        let positions = wires.map(|wire| match self.confirmed.get(&wire.channel) {
            None => Position::Unknown,
            Some(&level) if level == wire.inverted => Position::Closed,
            Some(_) => Position::Open,
        });
        positions.max()
    }

    /// What a write may change is unknown from the moment that it is sent.
    pub fn write(&mut self, levels: &Levels) {
        for channel in self.unconfirmed(levels).keys() {
            self.confirmed.remove(channel);
            self.last_read.remove(channel);
        }
    }

    /// Whether the reading is as expected. One that is not counts only when it comes twice, for
    /// Firmata has no checksum.
    pub fn read(&mut self, channel: u16, level: Option<bool>) -> bool {
        self.confirmed.remove(&channel);
        let before = self.last_read.remove(&channel);
        let expected = self.expected.get(&channel).copied();
        let Some(level) = level else { return expected.is_none() };
        self.present.insert(channel);
        self.last_read.insert(channel, level);
        if [expected, before].contains(&Some(level)) {
            self.confirmed.insert(channel, level);
        }
        if expected == Some(level) && self.retired.get(&channel) == Some(&level) {
            self.retired.remove(&channel);
            self.expected.remove(&channel);
            self.confirmed.remove(&channel);
        }
        expected.is_none_or(|expected| expected == level)
    }

    /// After a fault, nothing that was confirmed is sure any more.
    pub fn forget(&mut self) {
        self.confirmed.clear();
        self.last_read.clear();
    }
}
