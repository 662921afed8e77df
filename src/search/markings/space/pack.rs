//! A state as a few bytes.
//!
//! The key comes first: states can be compared exactly if their keys are equal.

use super::dbm::{UNMOVED, column_of};
use super::state::{State, Tokens};
use crate::net::PlaceId;
use crate::search::markings::model::{Model, Time};

fn write(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn write_wide(bytes: &mut Vec<u8>, number: u128) {
    write(bytes, number as u64);
    write(bytes, (number >> 64) as u64);
}

/// Small numbers of either sign, and `UNMOVED`, take one byte.
fn write_time(bytes: &mut Vec<u8>, time: Time) {
    write(bytes, if time == UNMOVED { 0 } else { ((time << 1) ^ (time >> 63)) as u64 + 1 });
}

pub fn pack_key(model: &Model, state: &State, bytes: &mut Vec<u8>) {
    write(bytes, state.marking.len() as u64);
    let mut previous = 0;
    for &(place, count) in &state.marking {
        write(bytes, u64::from(place.raw() - previous) << 1 | u64::from(count > 1));
        if count > 1 {
            write(bytes, count.into());
        }
        previous = place.raw();
    }
    write_wide(bytes, state.word);
    if model.limits_waits {
        for tokens in state.tokens.iter().filter(|it| model.places[it.place].is_pinned()) {
            write(bytes, tokens.count.into());
            write(bytes, tokens.place.raw().into());
        }
    }
    write(bytes, 0);
}

pub fn pack_times(state: &State, bytes: &mut Vec<u8>) {
    write_wide(bytes, state.cost as u128);
    write(bytes, state.tokens.len() as u64);
    let mut previous = 0;
    for tokens in &state.tokens {
        write(bytes, u64::from(tokens.place.raw() - previous) << 1 | u64::from(tokens.count > 1));
        if tokens.count > 1 {
            write(bytes, tokens.count.into());
        }
        write_time(bytes, tokens.ready - state.now);
        previous = tokens.place.raw();
    }
    write(bytes, state.dbm.rows as u64);
    state.dbm.entries.iter().for_each(|&entry| write_time(bytes, entry));
}

pub struct Reader<'b>(pub &'b [u8]);

impl Reader<'_> {
    fn number(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        while let [byte, rest @ ..] = self.0 {
            self.0 = rest;
            number |= u64::from(byte & 0x7f) << shift;
            if *byte < 0x80 {
                break;
            }
            shift += 7;
        }
        number
    }

    fn wide(&mut self) -> u128 {
        u128::from(self.number()) | u128::from(self.number()) << 64
    }

    fn time(&mut self) -> Time {
        let folded = self.number().checked_sub(1);
        folded.map_or(UNMOVED, |folded| (folded >> 1) as Time ^ -((folded & 1) as Time))
    }

    /// The next place after `previous`, and a count.
    fn tokens(&mut self, previous: &mut u32) -> (PlaceId, u32) {
        let code = self.number();
        *previous += (code >> 1) as u32;
        (PlaceId::from_raw(*previous), if code & 1 == 1 { self.number() as u32 } else { 1 })
    }

    pub fn unpack_key(&mut self, state: &mut State) {
        let (places, mut previous) = (self.number(), 0);
        state.marking.clear();
        state.marking.extend((0..places).map(|_| self.tokens(&mut previous)));
        state.word = self.wide();
        while self.number() != 0 {
            self.number();
        }
    }

    pub fn unpack_times(&mut self, now: Time, state: &mut State) {
        state.now = now;
        state.cost = self.wide() as i128;
        let (groups, mut previous) = (self.number() as usize, 0);
        state.tokens.clear();
        state.tokens.extend((0..groups).map(|_| {
            let (place, count) = self.tokens(&mut previous);
            Tokens { place, count, ready: now + self.time() }
        }));
        state.dbm.rows = self.number() as usize;
        state.dbm.entries.clear();
        state.dbm.entries.extend((0..state.dbm.rows * column_of(groups)).map(|_| self.time()));
    }
}
