//! Modbus RTU: outputs are coils, and inputs are discrete inputs.

use super::{Dialect, Heard, Levels, Millis, Request, Wiring};

const READ_COILS: u8 = 0x01;
const READ_INPUTS: u8 = 0x02;
const WRITE_COILS: u8 = 0x0F;
const EXCEPTION: u8 = 0x80;

/// How long a board may think, besides the time of the bytes on the line.
const PATIENCE: Millis = 400.0;
const BITS_PER_BYTE: f64 = 11.0;

pub struct Modbus {
    unit: u8,
    byte_time: Millis,
}

impl Modbus {
    pub fn new(unit: u8, baud: u32) -> Self {
        Self { unit, byte_time: 1e3 * BITS_PER_BYTE / f64::from(baud) }
    }

    fn frame(&self, function: u8, data: &[u8]) -> Vec<u8> {
        let mut frame = [&[self.unit, function], data].concat();
        frame.extend(crc(&frame).to_le_bytes());
        frame
    }

    fn request(&self, function: u8, data: &[u8], answer: Option<&[u8]>) -> Request {
        let bytes = self.frame(function, data);
        let expected = answer.map(|data| self.frame(function, data));
        let length = bytes.len() + expected.as_ref().map_or(6, Vec::len);
        let patience = PATIENCE + length as f64 * self.byte_time;
        Request {
            bytes,
            topic: vec![self.unit, function],
            expected,
            patience,
            listens_first: false,
        }
    }
}

impl Dialect for Modbus {
    fn greeting(&self) -> Vec<Request> {
        Vec::new()
    }

    fn misfit(&self, _: &Wiring) -> Option<String> {
        None
    }

    /// Each run of neighbouring coils has its own requests, so that no other coil is touched.
    fn write(&self, levels: &Levels, _: Option<&Levels>) -> Vec<Request> {
        let levels: Vec<(u16, bool)> = levels.iter().map(|(&coil, &high)| (coil, high)).collect();
        let (mut writes, mut checks) = (Vec::new(), Vec::new());
        for run in levels.chunk_by(|a, b| a.0 + 1 == b.0) {
            let span = span(run[0].0, run.len() as u16);
            let byte = |coils: &[(u16, bool)]| {
                coils.iter().rev().fold(0_u8, |byte, &(_, high)| byte << 1 | u8::from(high))
            };
            let mut packed = vec![run.len().div_ceil(8) as u8];
            packed.extend(run.chunks(8).map(byte));
            writes.push(self.request(WRITE_COILS, &[&span[..], &packed].concat(), Some(&span)));
            checks.push(self.request(READ_COILS, &span, Some(&packed)));
        }
        [writes, checks].concat()
    }

    fn read(&self, channel: u16, _: bool) -> Request {
        self.request(READ_INPUTS, &span(channel, 1), None)
    }

    fn level_in(&self, answer: &[u8], _: u16) -> bool {
        answer[3] & 1 == 1
    }

    fn next(&mut self, buffer: &mut Vec<u8>) -> Option<Heard> {
        let length = match *buffer.get(..3)? {
            [_, READ_COILS | READ_INPUTS, count] => 5 + usize::from(count),
            [_, WRITE_COILS, _] => 8,
            _ => 5,
        };
        let frame: Vec<u8> = (buffer.len() >= length).then(|| buffer.drain(..length).collect())?;
        Some(if crc(&frame) != 0 {
            Heard::Fault("a reply has a bad CRC".to_owned())
        } else if frame[1] & EXCEPTION != 0 {
            Heard::Fault(format!("it refuses with exception {}{}", frame[2], meaning(frame[2])))
        } else {
            Heard::Frame(frame)
        })
    }

    fn gap(&self) -> Millis {
        (3.5 * self.byte_time).max(1.75)
    }
}

fn span(first: u16, count: u16) -> [u8; 4] {
    (u32::from(first) << 16 | u32::from(count)).to_be_bytes()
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
