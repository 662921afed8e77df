//! Boards in memory, as the protocol texts describe them. The browser tests use real peers.

use std::collections::BTreeSet;

use crate::control::board::Protocol;
use crate::control::board::modbus::crc;

pub const MODBUS: Protocol = Protocol::Modbus { unit: 1, baud: 9_600 };

pub struct Board {
    pub protocol: Protocol,
    pub channels: u16,
    pub high: BTreeSet<u16>,
    pub high_inputs: BTreeSet<u16>,
    /// A relay that does not pull in.
    pub dead: Option<u16>,
    /// The high outputs after each write.
    pub written: Vec<BTreeSet<u16>>,
}

impl Board {
    pub fn new(protocol: Protocol, channels: u16) -> Self {
        let (high, high_inputs, dead, written) = Default::default();
        Self { protocol, channels, high, high_inputs, dead, written }
    }

    pub fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        match self.protocol {
            Protocol::Modbus { .. } => self.modbus(request),
            Protocol::Firmata => self.firmata(request),
        }
    }

    fn set(&mut self, channel: u16, is_high: bool) {
        self.high.remove(&channel);
        self.high.extend((is_high && self.dead != Some(channel)).then_some(channel));
    }

    fn modbus(&mut self, request: &[u8]) -> Vec<u8> {
        assert_eq!(crc(request), 0);
        let [first, count] = [2, 4].map(|at| u16::from_be_bytes([request[at], request[at + 1]]));
        let mut reply = request[..2].to_vec();
        if first + count > self.channels {
            reply = vec![request[0], request[1] | 0x80, 2];
        } else if request[1] == 0x0F {
            for bit in 0..count {
                self.set(first + bit, request[7 + usize::from(bit / 8)] >> (bit % 8) & 1 == 1);
            }
            self.written.push(self.high.clone());
            reply.extend(&request[2..6]);
        } else {
            let high = if request[1] == 1 { &self.high } else { &self.high_inputs };
            reply.push(count.div_ceil(8) as u8);
            reply.extend((first..first + count).step_by(8).map(|at| byte(high, at, first + count)));
        }
        [&reply[..], &crc(&reply).to_le_bytes()].concat()
    }

    fn firmata(&mut self, mut request: &[u8]) -> Vec<u8> {
        let (mut reply, mut has_written) = (Vec::new(), false);
        while !request.is_empty() {
            let (length, answer) = match *request {
                [0xF9, ..] => (1, vec![0xF9, 2, 5]),
                [0xF0, 0x6B, ..] => {
                    let pin =
                        |pin| if pin < 2 { vec![0x7F] } else { vec![0, 1, 11, 1, 1, 1, 0x7F] };
                    (
                        3,
                        [0xF0, 0x6C]
                            .into_iter()
                            .chain((0..self.channels).flat_map(pin))
                            .chain([0xF7])
                            .collect(),
                    )
                }
                [0xF0, 0x6D, pin, ..] => {
                    (4, vec![0xF0, 0x6E, pin, 1, self.high.contains(&pin.into()).into(), 0xF7])
                }
                [0xF4, ..] => (3, Vec::new()),
                [port @ 0xD0..=0xDF, ..] => {
                    let bits = byte(&self.high_inputs, u16::from(port & 15) * 8, self.channels);
                    (2, vec![0x90 | port & 15, bits & 0x7F, bits >> 7])
                }
                [port @ 0x90..=0x9F, low, top, ..] => {
                    for bit in 0..8 {
                        self.set(u16::from(port & 15) * 8 + bit, (low | top << 7) >> bit & 1 == 1);
                    }
                    has_written = true;
                    (3, Vec::new())
                }
                _ => panic!("not Firmata: {request:02X?}"),
            };
            request = &request[length..];
            reply.extend(answer);
        }
        self.written.extend(has_written.then(|| self.high.clone()));
        reply
    }
}

/// The eight channels from `first`, as far as they are below `end`.
fn byte(high: &BTreeSet<u16>, first: u16, end: u16) -> u8 {
    high.range(first..end.min(first + 8).max(first)).map(|channel| 1 << (channel - first)).sum()
}
