//! Firmata, as an Arduino with the stock StandardFirmata speaks it. A channel is a pin.

use std::collections::BTreeMap;

use super::{Dialect, Heard, Levels, Millis, Request, Wiring};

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
const BOOT_PATIENCE: Millis = 3_000.0;
const PATIENCE: Millis = 500.0;
/// A pin's number must fit a data byte.
const MOST_PINS: usize = 128;
const LONGEST_FRAME: usize = 4_096;

#[derive(Default)]
pub struct Firmata {
    /// The modes of each pin, once the board has told them.
    modes: Vec<Vec<u8>>,
}

impl Firmata {
    fn can(&self, pin: u16, mode: u8) -> bool {
        self.modes.get(usize::from(pin)).is_some_and(|modes| modes.contains(&mode))
    }
}

fn request(bytes: Vec<u8>, topic: &[u8]) -> Request {
    let topic = topic.to_vec();
    Request { bytes, topic, expected: None, patience: PATIENCE, listens_first: false }
}

fn input_mode(inverted: bool) -> u8 {
    if inverted { PULL_UP } else { INPUT }
}

impl Dialect for Firmata {
    fn greeting(&self) -> Vec<Request> {
        let version = request(vec![VERSION], &[VERSION]);
        let pins = request(vec![SYSEX, ASK_CAPABILITIES, END_SYSEX], &[SYSEX, CAPABILITIES]);
        vec![
            Request { patience: BOOT_PATIENCE, listens_first: true, ..version },
            Request { patience: 2.0 * PATIENCE, ..pins },
        ]
    }

    fn misfit(&self, wiring: &Wiring) -> Option<String> {
        let is_output = |pin| wiring.outputs.iter().any(|wire| wire.channel == pin);
        let outputs = (0..self.modes.len() as u16).filter(|&pin| self.can(pin, OUTPUT)).count();
        if let Some(wire) = wiring.outputs.iter().find(|wire| !self.can(wire.channel, OUTPUT)) {
            let (pin, wanted) = (wire.channel, wiring.outputs.len());
            return Some(format!(
                "it has no output on pin {pin} ({wanted} are wired, and it has {outputs})"
            ));
        }
        let is_usable = |pin, inverted| self.can(pin, input_mode(inverted)) && !is_output(pin);
        let unusable = wiring.inputs.iter().find(|wire| !is_usable(wire.channel, wire.inverted));
        unusable.map(|wire| format!("it has no free input on pin {}", wire.channel))
    }

    /// Whole ports are written: old firmware ignores a write to one pin, and neither a reset nor a
    /// change of mode clears an output.
    fn write(&self, levels: &Levels, known: Option<&Levels>) -> Vec<Request> {
        let pins =
            || levels.iter().filter(|it| self.can(*it.0, OUTPUT)).map(|(&pin, &high)| (pin, high));
        let (mut bytes, mut ports) = (Vec::new(), BTreeMap::<u8, u8>::new());
        for (pin, high) in pins() {
            *ports.entry((pin / 8) as u8).or_default() |= u8::from(high) << (pin % 8);
            if known.is_none() {
                bytes.extend([SET_MODE, pin as u8, OUTPUT]);
            }
        }
        bytes.extend(ports.iter().flat_map(|(port, bits)| [PORT | port, bits & 0x7F, bits >> 7]));
        let changed = pins().filter(|(pin, high)| known.is_none_or(|it| it.get(pin) != Some(high)));
        let check = |(pin, high): (u16, bool)| {
            let pin = pin as u8;
            let bytes =
                [&std::mem::take(&mut bytes)[..], &[SYSEX, ASK_PIN, pin, END_SYSEX]].concat();
            let expected = Some(vec![SYSEX, PIN, pin, OUTPUT, high.into(), END_SYSEX]);
            Request { expected, ..request(bytes, &[SYSEX, PIN, pin]) }
        };
        changed.map(check).collect()
    }

    /// Switching a port's reports on makes it report at once.
    fn read(&self, pin: u16, inverted: bool) -> Request {
        let port = (pin / 8) as u8;
        let bytes = vec![SET_MODE, pin as u8, input_mode(inverted), REPORT_PORT | port, 1];
        request(bytes, &[PORT | port])
    }

    fn level_in(&self, answer: &[u8], pin: u16) -> bool {
        (answer[1] | answer[2] << 7) >> (pin % 8) & 1 == 1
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
            [VERSION, ..] if !self.modes.is_empty() => return Some(Heard::Restart),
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
}
