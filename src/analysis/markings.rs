//! A set of markings, each packed into a few bytes and numbered as it is added.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::Marking;

#[derive(Default)]
pub struct Markings {
    /// For each marked place, the gap from the one before and its tokens, seven bits a byte.
    bytes: Vec<u8>,
    ends: Vec<u32>,
    numbers: HashTable<u32>,
}

impl Markings {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// With the slack that growing may need.
    pub fn memory(&self) -> usize {
        2 * self.bytes.len() + 24 * self.len()
    }

    /// The marking's number, and whether it is new.
    pub fn insert(&mut self, marking: &Marking) -> (usize, bool) {
        let start = self.bytes.len();
        let mut last = 0;
        for (place, &tokens) in marking.iter().enumerate().filter(|&(_, &tokens)| tokens > 0) {
            push(&mut self.bytes, (place - last) as u64);
            push(&mut self.bytes, tokens);
            last = place;
        }
        let (bytes, ends) = (&self.bytes, &self.ends);
        let stored = |&number: &u32| packed(bytes, ends, number as usize);
        let new = &bytes[start..];
        let hash = |bytes: &[u8]| FxBuildHasher.hash_one(bytes);
        match self.numbers.entry(hash(new), |old| stored(old) == new, |old| hash(stored(old))) {
            Entry::Occupied(known) => {
                let number = *known.get() as usize;
                self.bytes.truncate(start);
                (number, false)
            }
            Entry::Vacant(free) => {
                free.insert(self.ends.len() as u32);
                self.ends.push(self.bytes.len() as u32);
                (self.ends.len() - 1, true)
            }
        }
    }

    pub fn unpack(&self, number: usize, marking: &mut Marking) {
        marking.raw.fill(0);
        let mut bytes = packed(&self.bytes, &self.ends, number).iter();
        let mut place = 0;
        while let (Some(gap), Some(tokens)) = (pop(&mut bytes), pop(&mut bytes)) {
            place += gap as usize;
            marking.raw[place] = tokens;
        }
    }
}

fn packed<'a>(bytes: &'a [u8], ends: &[u32], number: usize) -> &'a [u8] {
    let start = number.checked_sub(1).map_or(0, |before| ends[before]);
    &bytes[start as usize..ends[number] as usize]
}

fn push(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn pop(bytes: &mut std::slice::Iter<u8>) -> Option<u64> {
    let mut number = 0;
    for (byte, shift) in bytes.zip((0..).step_by(7)) {
        number |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return Some(number);
        }
    }
    None
}
