//! Boards in memory, with the quirks of real ones. The browser tests use real peers.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::board::modbus::crc;
use crate::control::board::{Parity, Protocol};

const INPUT: u8 = 0;
const OUTPUT: u8 = 1;
const ANALOG: u8 = 2;
const PULL_UP: u8 = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Make {
    /// As the protocol says. It refuses a request that goes past its last coil.
    Modbus,
    /// It has the bytes of a request for more than eight coils the other way round.
    Waveshare,
    /// At address 255, and silent unless a request is for the eight channels from 0.
    LcTechnology,
    /// Without pull-ups.
    Firmata24,
    Firmata25,
}

pub const BOTH: [Make; 2] = [Make::Modbus, Make::Firmata25];

pub struct Board {
    pub make: Make,
    pub channels: u16,
    pub high: BTreeSet<u16>,
    /// The levels that sensors drive. An input without one is low, unless it is pulled up.
    pub sensors: BTreeMap<u16, bool>,
    /// A relay that does not pull in.
    pub dead: Option<u16>,
    /// The high outputs after each write.
    pub written: Vec<BTreeSet<u16>>,
    pub modes: BTreeMap<u16, u8>,
    /// What the firmware believes its pins to be, which a change of mode resets.
    believed_high: BTreeSet<u16>,
}

impl Make {
    pub fn protocol(self) -> Protocol {
        match self {
            Self::Modbus | Self::Waveshare => Protocol::USUAL_MODBUS,
            Self::LcTechnology => Protocol::Modbus { unit: 255, baud: 9_600, parity: Parity::None },
            Self::Firmata24 | Self::Firmata25 => Protocol::Firmata,
        }
    }
}

impl Board {
    pub fn new(make: Make) -> Self {
        let (high, sensors, dead, written, modes, believed_high) = Default::default();
        let channels = if make == Make::LcTechnology { 8 } else { 32 };
        Self { make, channels, high, sensors, dead, written, modes, believed_high }
    }

    /// After a loss of power. Returns what it then says by itself.
    pub fn restart(&mut self) -> Vec<u8> {
        (self.high, self.modes, self.believed_high) = Default::default();
        if self.make.protocol() == Protocol::Firmata { self.version() } else { Vec::new() }
    }

    pub fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        match self.make.protocol() {
            Protocol::Modbus { unit, .. } if request[0] == unit => self.modbus(request),
            Protocol::Modbus { .. } => Vec::new(),
            Protocol::Firmata => self.firmata(request),
        }
    }

    fn set(&mut self, channel: u16, is_high: bool) {
        for set in [&mut self.high, &mut self.believed_high] {
            set.remove(&channel);
            set.extend((is_high && self.dead != Some(channel)).then_some(channel));
        }
    }

    fn modbus(&mut self, request: &[u8]) -> Vec<u8> {
        assert_eq!(crc(request), 0);
        let [first, count] = [2, 4].map(|at| u16::from_be_bytes([request[at], request[at + 1]]));
        let (mut reply, bytes) = (request[..2].to_vec(), usize::from(count.div_ceil(8)));
        let is_reversed = self.make == Make::Waveshare;
        let byte_of = |bit: u16| {
            if is_reversed { bytes - 1 - usize::from(bit / 8) } else { usize::from(bit / 8) }
        };
        if self.make == Make::LcTechnology && (first, count) != (0, 8) {
            return Vec::new();
        } else if first + count > self.channels {
            reply = vec![request[0], request[1] | 0x80, 2];
        } else if request[1] == 0x0F {
            (0..count).for_each(|bit| {
                self.set(first + bit, request[7 + byte_of(bit)] >> (bit % 8) & 1 == 1)
            });
            self.written.push(self.high.clone());
            reply.extend(&request[2..6]);
        } else {
            let mut packed = vec![0; bytes];
            for (bit, channel) in (0..count).zip(first..) {
                let is_high = if request[1] == 1 {
                    self.high.contains(&channel)
                } else {
                    self.sensors.get(&channel) == Some(&true)
                };
                packed[byte_of(bit)] |= u8::from(is_high) << (bit % 8);
            }
            reply.extend([bytes as u8].into_iter().chain(packed));
        }
        [&reply[..], &crc(&reply).to_le_bytes()].concat()
    }

    fn version(&self) -> Vec<u8> {
        vec![0xF9, 2, if self.make == Make::Firmata24 { 4 } else { 5 }]
    }

    /// Digital pins start as outputs, and those from 14 on as analog inputs.
    fn mode(&self, pin: u16) -> u8 {
        self.modes.get(&pin).copied().unwrap_or(if pin < 14 { OUTPUT } else { ANALOG })
    }

    fn capabilities(&self) -> Vec<u8> {
        let pull_up = if self.make == Make::Firmata24 { &[][..] } else { &[PULL_UP, 1] };
        let pin = |pin| {
            if pin < 2 { vec![0x7F] } else { [&[INPUT, 1, OUTPUT, 1], pull_up, &[0x7F]].concat() }
        };
        [0xF0, 0x6C].into_iter().chain((0..self.channels).flat_map(pin)).chain([0xF7]).collect()
    }

    /// A pin that is no input is reported as low.
    fn report(&self, port: u8) -> Vec<u8> {
        let is_high = |pin| match self.mode(pin) {
            mode @ (INPUT | PULL_UP) => self.sensors.get(&pin).copied().unwrap_or(mode == PULL_UP),
            _ => false,
        };
        let bits: u8 = (0..8).map(|bit| u8::from(is_high(8 * u16::from(port) + bit)) << bit).sum();
        vec![0x90 | port, bits & 0x7F, bits >> 7]
    }

    fn firmata(&mut self, mut request: &[u8]) -> Vec<u8> {
        let (mut reply, mut has_written) = (Vec::new(), false);
        while !request.is_empty() {
            let (length, answer) = match *request {
                [0xF9, ..] => (1, self.version()),
                [0xF0, 0x6B, ..] => (3, self.capabilities()),
                [0xF0, 0x6D, pin, ..] => {
                    let state = self.believed_high.contains(&pin.into());
                    (4, vec![0xF0, 0x6E, pin, self.mode(pin.into()), state.into(), 0xF7])
                }
                [0xF4, pin, mode, ..] => {
                    self.modes.insert(pin.into(), mode);
                    self.believed_high.remove(&pin.into());
                    self.high.retain(|&other| other != u16::from(pin) || mode == OUTPUT);
                    (3, Vec::new())
                }
                [port @ 0xD0..=0xDF, on, ..] => {
                    (2, if on == 1 { self.report(port & 15) } else { Vec::new() })
                }
                [port @ 0x90..=0x9F, low, top, ..] => {
                    for (bit, pin) in (0..8).zip(u16::from(port & 15) * 8..) {
                        if self.mode(pin) == OUTPUT {
                            self.set(pin, (low | top << 7) >> bit & 1 == 1);
                        }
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
