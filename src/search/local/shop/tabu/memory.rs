//! What recent moves undid, and so may not come back yet.

use crate::intervals::{MachineId, Op};

const BITS: u32 = 13;

/// A hash table without keys: a collision forbids an innocent move, which does no harm.
pub struct Memory {
    expiries: Vec<u32>,
    now: u32,
}

impl Memory {
    pub fn new() -> Self {
        Self { expiries: vec![0; 1 << BITS], now: 0 }
    }

    fn slot(first: u32, second: u32) -> usize {
        let mixed = (first.wrapping_mul(0x9E37_79B1) ^ second).wrapping_mul(0x85EB_CA6B);
        (mixed >> (32 - BITS)) as usize
    }

    pub fn tick(&mut self) {
        self.now += 1;
        if self.now > u32::MAX / 2 {
            self.clear();
        }
    }

    pub fn clear(&mut self) {
        self.expiries.fill(0);
        self.now = 0;
    }

    pub fn forbid_order(&mut self, first: Op, second: Op, tenure: usize) {
        self.expiries[Self::slot(first.0, second.0)] = self.now + tenure as u32;
    }

    pub fn forbids_order(&self, first: Op, second: Op) -> bool {
        self.expiries[Self::slot(first.0, second.0)] > self.now
    }

    pub fn forbid_machine(&mut self, op: Op, machine: MachineId, tenure: usize) {
        self.expiries[Self::slot(op.0, !machine.0)] = self.now + tenure as u32;
    }

    pub fn forbids_machine(&self, op: Op, machine: MachineId) -> bool {
        self.expiries[Self::slot(op.0, !machine.0)] > self.now
    }
}
