//! Modbus RTU: outputs are coils, and inputs are discrete inputs.
//!
//! Each request is for one block of eight channels that starts at a multiple of eight. Some
//! Waveshare boards reverse the bytes of a longer one, and LC Technology's answer no other. A
//! board that ends within a block refuses that, and is asked for one channel fewer until it agrees.

use std::collections::{BTreeMap, BTreeSet};

use super::protocol::{Codec, Heard, Request, Subject};
use super::{Levels, Millis, Wiring};
use crate::scenario::Wire;

const READ_COILS: u8 = 0x01;
const READ_INPUTS: u8 = 0x02;
const WRITE_COILS: u8 = 0x0F;
const EXCEPTION: u8 = 0x80;
const ILLEGAL_ADDRESS: u8 = 2;
const ILLEGAL_VALUE: u8 = 3;

/// How long a board may take to answer, besides the time of the bytes on the line.
const TIMEOUT: Millis = 400.0;
const USUAL_TURNAROUND: Millis = 20.0;
const BITS_PER_BYTE: f64 = 11.0;
/// Of the longest request with its answer.
const BYTES_EXCHANGED: f64 = 18.0;

pub struct Modbus {
    unit: u8,
    byte_time: Millis,
    /// By the function that reads them, and their first channel.
    blocks: BTreeMap<(u8, u16), Block>,
}

#[derive(Clone, Copy)]
struct Block {
    /// The board has no more of its channels than these.
    count: u16,
    /// As last read or written. `None` until the board has answered for it.
    bits: Option<u8>,
}

const UNTRIED: Block = Block { count: 8, bits: None };

fn first_of(channel: u16) -> u16 {
    channel - channel % 8
}

/// The block that a request is for.
fn key_of(request: &Request) -> (u8, u16) {
    let function = if request.bytes[1] == READ_INPUTS { READ_INPUTS } else { READ_COILS };
    (function, u16::from_be_bytes([request.bytes[2], request.bytes[3]]))
}

impl Modbus {
    pub fn new(unit: u8, baud: u32) -> Self {
        Self { unit, byte_time: 1e3 * BITS_PER_BYTE / f64::from(baud), blocks: BTreeMap::new() }
    }

    fn block(&self, function: u8, channel: u16) -> Block {
        self.blocks.get(&(function, first_of(channel))).copied().unwrap_or(UNTRIED)
    }

    fn has(&self, function: u8, channel: u16) -> bool {
        channel % 8 < self.block(function, channel).count
    }

    /// The address and the function, and the first channel and the count of a block.
    fn head(&self, function: u8, block: (u8, u16)) -> Vec<u8> {
        let (first, count) = (first_of(block.1), self.block(block.0, block.1).count);
        [[self.unit, function], first.to_be_bytes(), count.to_be_bytes()].concat()
    }

    fn request(&self, mut bytes: Vec<u8>, echoed: usize, subject: Subject) -> Request {
        let topic = bytes[..echoed].to_vec();
        bytes.extend(crc(&bytes).to_le_bytes());
        Request { bytes, subject, topic, timeout: TIMEOUT + BYTES_EXCHANGED * self.byte_time }
    }

    fn read(&self, function: u8, subject: Subject) -> Request {
        self.request(self.head(function, (function, subject.channels_read()[0])), 2, subject)
    }
}

impl Codec for Modbus {
    fn handshake(&self) -> Vec<Request> {
        Vec::new()
    }

    fn description(&self) -> String {
        format!("Modbus RTU board at address {}", self.unit)
    }

    fn advice(&self) -> &'static str {
        "check the baud rate, the parity and the address, which is 255 on LC Technology's boards"
    }

    fn mismatch(&self, wiring: &Wiring) -> Option<String> {
        let coil = wiring.outputs.iter().find(|wire| !self.has(READ_COILS, wire.channel));
        let input = wiring.inputs.iter().find(|wire| !self.has(READ_INPUTS, wire.channel));
        (coil.map(|wire| format!("it has no coil {}", wire.channel)))
            .or(input.map(|wire| format!("it has no input {}", wire.channel)))
    }

    fn has_output(&self, channel: u16) -> bool {
        self.has(READ_COILS, channel)
    }

    fn write(&self, levels: &Levels, is_urgent: bool) -> Vec<Request> {
        let firsts: BTreeSet<u16> = levels.keys().copied().map(first_of).collect();
        let write = |first: u16| {
            let own: Levels = levels.range(first..first + 8).map(|(&at, &it)| (at, it)).collect();
            let others = self.block(READ_COILS, first).bits.or(is_urgent.then_some(0))?;
            let set = |bits: u8, (coil, &high): (&u16, &bool)| {
                bits & !(1 << (coil % 8)) | u8::from(high) << (coil % 8)
            };
            let mut bytes = self.head(WRITE_COILS, (READ_COILS, first));
            bytes.extend([1, own.iter().fold(others, set)]);
            Some(self.request(bytes, 6, Subject::Write(own)))
        };
        firsts.into_iter().filter_map(write).collect()
    }

    fn read_outputs(&self, channels: &[u16]) -> Vec<Request> {
        let blocks = channels.chunk_by(|&a, &b| first_of(a) == first_of(b));
        blocks.map(|coils| self.read(READ_COILS, Subject::Outputs(coils.to_vec()))).collect()
    }

    fn read_input(&self, wire: &Wire<String>) -> Vec<Request> {
        let read = || self.read(READ_INPUTS, Subject::Input(wire.channel));
        Vec::from_iter(self.has(READ_INPUTS, wire.channel).then(read))
    }

    fn sent(&mut self, request: &Request) {
        if let (Subject::Write(_), Some(Block { bits: Some(bits), .. })) =
            (&request.subject, self.blocks.get_mut(&key_of(request)))
        {
            *bits = request.bytes[7];
        }
    }

    fn levels_in(&mut self, request: &Request, answer: &[u8]) -> Levels {
        let [_, READ_COILS | READ_INPUTS, 1, bits, ..] = *answer else { return Levels::new() };
        self.blocks.entry(key_of(request)).or_insert(UNTRIED).bits = Some(bits);
        request.subject.channels_read().iter().map(|&at| (at, bits >> (at % 8) & 1 == 1)).collect()
    }

    fn narrow(&mut self, request: &Request) -> bool {
        let block = self.blocks.entry(key_of(request)).or_insert(UNTRIED);
        let narrows = block.bits.is_none() && block.count > 0;
        block.count -= u16::from(narrows);
        narrows
    }

    fn next(&mut self, buffer: &mut Vec<u8>) -> Option<Heard> {
        let length = match *buffer.get(..3)? {
            [_, READ_COILS | READ_INPUTS, count] => 5 + usize::from(count),
            [_, WRITE_COILS, _] => 8,
            _ => 5,
        };
        let frame: Vec<u8> = (buffer.len() >= length).then(|| buffer.drain(..length).collect())?;
        let refusal = || format!("it refuses with exception {}{}", frame[2], meaning(frame[2]));
        Some(match frame[2] {
            _ if crc(&frame) != 0 => Heard::Fault("a reply has a bad CRC".to_owned()),
            _ if frame[1] & EXCEPTION == 0 => Heard::Frame(frame),
            ILLEGAL_ADDRESS | ILLEGAL_VALUE => Heard::OutOfRange(refusal()),
            _ => Heard::Fault(refusal()),
        })
    }

    fn gap(&self) -> Millis {
        (3.5 * self.byte_time).max(1.75)
    }

    fn write_time(&self) -> Millis {
        BYTES_EXCHANGED * self.byte_time + 2.0 * self.gap() + USUAL_TURNAROUND
    }
}

fn meaning(exception: u8) -> &'static str {
    match exception {
        1 => " (it lacks this function)",
        2 => " (it lacks one of the channels)",
        4 => " (it has failed)",
        6 => " (it is busy)",
        _ => "",
    }
}

/// It is 0 for a frame that ends in its own.
pub fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| if crc & 1 == 1 { crc >> 1 ^ 0xA001 } else { crc >> 1 };
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
}
