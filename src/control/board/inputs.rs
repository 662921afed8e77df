//! What is known of a board's inputs, and which work they have said to be done.

use std::collections::BTreeSet;

use super::Levels;
use crate::scenario::Wire;

#[derive(Default)]
pub(super) struct Inputs {
    /// Those that the board has been set up for.
    pub wires: Vec<Wire<String>>,
    pub levels: Levels,
    pub done: BTreeSet<String>,
    awaited: BTreeSet<String>,
    /// The wires, by position, that were on at their last reading. Work is done at the second such
    /// reading in a row, so that neither a bouncing contact nor a garbled byte ends it.
    seen_on: BTreeSet<usize>,
}

impl Inputs {
    pub fn new(wires: Vec<Wire<String>>) -> Self {
        Self { wires, ..Self::default() }
    }

    pub fn awaited(&self) -> impl Iterator<Item = &Wire<String>> {
        self.wires.iter().filter(|wire| self.awaited.contains(&wire.to))
    }

    pub fn await_only(&mut self, work: BTreeSet<String>) {
        self.done.retain(|name| work.contains(name));
        self.seen_on.retain(|&at| work.contains(&self.wires[at].to));
        self.awaited = work;
    }

    pub fn read(&mut self, channel: u16, level: bool) {
        self.levels.insert(channel, level);
        for (at, wire) in self.wires.iter().enumerate().filter(|it| it.1.channel == channel) {
            if level == wire.inverted || !self.awaited.contains(&wire.to) {
                self.seen_on.remove(&at);
            } else if !self.seen_on.insert(at) {
                self.done.insert(wire.to.clone());
            }
        }
    }
}
