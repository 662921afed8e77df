//! Firmata, as an Arduino with the stock StandardFirmata speaks it. A channel is a pin.

use std::collections::{BTreeMap, BTreeSet};

use super::protocol::{Codec, Heard, Request, Subject};
use super::{Levels, Millis, Wiring};
use crate::scenario::Wire;

/// The boot loader and the firmware blink it at each connection.
pub const LED_PIN: u16 = 13;
pub const BAUD: u32 = 57_600;

const PORT: u8 = 0x90;
const REPORT_PORT: u8 = 0xD0;
const SET_MODE: u8 = 0xF4;
const VERSION: u8 = 0xF9;
const SYSEX: u8 = 0xF0;
const END_SYSEX: u8 = 0xF7;
const ASK_CAPABILITIES: u8 = 0x6B;
const CAPABILITIES: u8 = 0x6C;
const ASK_PIN: u8 = 0x6D;
const PIN: u8 = 0x6E;
const END_OF_PIN: u8 = 0x7F;

const INPUT: u8 = 0x00;
const OUTPUT: u8 = 0x01;
const PULL_UP: u8 = 0x0B;

/// Opening the port resets the board, which is silent for about two seconds.
const BOOT_TIMEOUT: Millis = 3_000.0;
const TIMEOUT: Millis = 500.0;
/// A pin's number must fit a data byte.
const MOST_PINS: usize = 128;
const LONGEST_FRAME: usize = 4_096;

#[derive(Default)]
pub struct Firmata {
    version: (u8, u8),
    /// The modes that each pin can have, once the board has told them.
    modes: Vec<Vec<u8>>,
    /// The pins that the board has said to be outputs. Setting the mode again would make it
    /// report a high pin as low.
    outputs: BTreeSet<u16>,
    inputs: BTreeSet<u16>,
    /// The pins last written high. A write sets the whole of a port.
    high: BTreeSet<u16>,
}

impl Firmata {
    fn can(&self, pin: u16, mode: u8) -> bool {
        self.modes.get(usize::from(pin)).is_some_and(|modes| modes.contains(&mode))
    }

    /// An inverted input is pulled up, so that a loose wire does not say "done".
    fn make_input(&self, wire: &Wire<String>) -> [u8; 3] {
        let is_pulled = wire.inverted && self.can(wire.channel, PULL_UP);
        [SET_MODE, wire.channel as u8, if is_pulled { PULL_UP } else { INPUT }]
    }

    fn input_mismatch(&self, wire: &Wire<String>, wiring: &Wiring) -> Option<String> {
        let pin = wire.channel;
        if !self.can(pin, INPUT) || wiring.outputs.iter().any(|output| output.channel == pin) {
            return Some(format!("it has no free input on pin {pin}"));
        }
        (wire.inverted && !self.can(pin, PULL_UP))
            .then(|| format!("the inverted input on pin {pin} needs StandardFirmata 2.5 or later"))
    }
}

fn request(bytes: Vec<u8>, topic: &[u8], subject: Subject) -> Request {
    Request { bytes, subject, topic: topic.to_vec(), timeout: TIMEOUT }
}

fn ask_pin(pin: u16) -> [u8; 4] {
    [SYSEX, ASK_PIN, pin as u8, END_SYSEX]
}

impl Codec for Firmata {
    fn handshake(&self) -> Vec<Request> {
        let version = request(vec![VERSION], &[VERSION], Subject::Boot);
        let ask = vec![SYSEX, ASK_CAPABILITIES, END_SYSEX];
        let pins = request(ask, &[SYSEX, CAPABILITIES], Subject::Setup);
        vec![
            Request { timeout: BOOT_TIMEOUT, ..version },
            Request { timeout: 2.0 * TIMEOUT, ..pins },
        ]
    }

    fn description(&self) -> String {
        format!("Firmata {}.{}", self.version.0, self.version.1)
    }

    fn advice(&self) -> &'static str {
        "check that it runs StandardFirmata"
    }

    fn mismatch(&self, wiring: &Wiring) -> Option<String> {
        let outputs = (0..self.modes.len() as u16).filter(|&pin| self.can(pin, OUTPUT)).count();
        if let Some(wire) = wiring.outputs.iter().find(|wire| !self.can(wire.channel, OUTPUT)) {
            let (pin, wanted) = (wire.channel, wiring.outputs.len());
            return Some(format!(
                "it has no output on pin {pin} ({wanted} are wired, and it has {outputs})"
            ));
        }
        wiring.inputs.iter().find_map(|wire| self.input_mismatch(wire, wiring))
    }

    fn has_output(&self, pin: u16) -> bool {
        self.can(pin, OUTPUT) && !self.inputs.contains(&pin)
    }

    /// Every pin boots as an output that is driven low, against the sensor that is wired to it.
    fn set_inputs(&mut self, wiring: &Wiring) -> Option<Request> {
        let is_free =
            |pin| self.can(pin, INPUT) && wiring.outputs.iter().all(|it| it.channel != pin);
        let wires: Vec<_> = wiring.inputs.iter().filter(|wire| is_free(wire.channel)).collect();
        self.inputs = wires.iter().map(|wire| wire.channel).collect();
        (self.outputs, self.high) = (&self.outputs - &self.inputs, &self.high - &self.inputs);
        let bytes: Vec<u8> = wires.iter().flat_map(|wire| self.make_input(wire)).collect();
        (!bytes.is_empty()).then(|| request(bytes, &[], Subject::Setup))
    }

    /// Whole ports are written: old firmware ignores a write to one pin, and neither a reset nor a
    /// change of mode clears an output.
    fn write(&self, levels: &Levels, _: bool) -> Vec<Request> {
        let unset = levels.keys().filter(|pin| !self.outputs.contains(pin));
        let mut bytes: Vec<u8> = unset.flat_map(|&pin| [SET_MODE, pin as u8, OUTPUT]).collect();
        let is_high = |pin| levels.get(&pin).copied().unwrap_or(self.high.contains(&pin));
        let bits = |port: u16| (0..8).map(|bit| u8::from(is_high(8 * port + bit)) << bit).sum();
        let ports: BTreeMap<u16, u8> = levels.keys().map(|pin| (pin / 8, bits(pin / 8))).collect();
        for (port, bits) in ports {
            bytes.extend([PORT | port as u8, bits & 0x7F, bits >> 7]);
        }
        let write = request(bytes, &[], Subject::Write(levels.clone()));
        Vec::from_iter((!levels.is_empty()).then_some(write))
    }

    fn read_outputs(&self, pins: &[u16]) -> Vec<Request> {
        let read = |&pin: &u16| {
            request(ask_pin(pin).into(), &[SYSEX, PIN, pin as u8], Subject::Outputs(vec![pin]))
        };
        pins.iter().map(read).collect()
    }

    /// A pin that is no input is reported as low, so its mode is confirmed first. Switching a
    /// port's reports on makes it report at once.
    fn read_input(&self, wire: &Wire<String>) -> Vec<Request> {
        if !self.inputs.contains(&wire.channel) {
            return Vec::new();
        }
        let (set_mode, port) = (self.make_input(wire), (wire.channel / 8) as u8);
        let confirm = [&set_mode[..], &ask_pin(wire.channel)].concat();
        let report = vec![REPORT_PORT | port, 1, REPORT_PORT | port, 0];
        vec![
            request(confirm, &[SYSEX, PIN, set_mode[1], set_mode[2]], Subject::Setup),
            request(report, &[PORT | port], Subject::Input(wire.channel)),
        ]
    }

    fn sent(&mut self, request: &Request) {
        if let Subject::Write(levels) = &request.subject {
            self.high.retain(|pin| !levels.contains_key(pin));
            self.high.extend(levels.iter().filter(|it| *it.1).map(|it| it.0));
        }
    }

    fn levels_in(&mut self, request: &Request, answer: &[u8]) -> Levels {
        match (&request.subject, answer) {
            (Subject::Outputs(pins), &[SYSEX, PIN, _, OUTPUT, level @ 0..=1, END_SYSEX]) => {
                self.outputs.insert(pins[0]);
                return [(pins[0], level == 1)].into();
            }
            (Subject::Outputs(pins), _) => _ = self.outputs.remove(&pins[0]),
            (&Subject::Input(pin), &[_, low, top]) => {
                return [(pin, (low | top << 7) >> (pin % 8) & 1 == 1)].into();
            }
            _ => {}
        }
        Levels::new()
    }

    /// Only the first byte of a frame has its top bit set, so a broken one is simply skipped.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Option<Heard> {
        let is_command = |byte: &u8| byte & 0x80 != 0;
        let frame: Vec<u8> = loop {
            buffer.drain(..buffer.iter().position(is_command).unwrap_or(buffer.len()));
            let is_sysex = *buffer.first()? == SYSEX;
            match buffer[1..].iter().position(is_command).map(|data| data + 1) {
                Some(end) if is_sysex && buffer[end] == END_SYSEX => {
                    break buffer.drain(..=end).collect();
                }
                end if !is_sysex && end.unwrap_or(buffer.len()) >= 3 => {
                    break buffer.drain(..3).collect();
                }
                Some(end) => drop(buffer.drain(..end)),
                None if buffer.len() > LONGEST_FRAME => buffer.clear(),
                None => return None,
            }
        };
        match frame[..] {
            [VERSION, ..] if !self.modes.is_empty() => {
                (self.outputs, self.high) = Default::default();
                return Some(Heard::Restart);
            }
            [VERSION, major, minor] => self.version = (major, minor),
            [SYSEX, CAPABILITIES, ref pins @ .., END_SYSEX] => {
                let pins = pins.split(|&byte| byte == END_OF_PIN).take(MOST_PINS);
                self.modes = pins.map(|pairs| pairs.iter().step_by(2).copied().collect()).collect();
            }
            _ => {}
        }
        Some(Heard::Frame(frame))
    }

    fn gap(&self) -> Millis {
        0.0
    }

    fn write_time(&self) -> Millis {
        0.0
    }
}
