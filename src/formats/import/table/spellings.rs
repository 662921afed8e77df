//! The names in a list, where each is typed many times and not always alike.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unicode_normalization::char::decompose_canonical;

use super::sheet::narrow;
use crate::formats::listed;

/// In the order of their first mention. Names that are `folded` alike are one.
#[derive(Default)]
pub struct Names {
    pub spellings: Vec<String>,
    positions: FxHashMap<String, usize>,
    respelled: BTreeSet<String>,
}

impl Names {
    pub fn position(&mut self, name: &str) -> usize {
        let position = *self.positions.entry(folded(name)).or_insert(self.spellings.len());
        if position == self.spellings.len() {
            self.spellings.push(name.to_owned());
        } else if self.spellings[position] != name {
            self.respelled.insert(name.to_owned());
        }
        position
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let mut seen = FxHashMap::default();
        let twins =
            self.spellings.iter().filter_map(|it| Some([seen.insert(outline(it), it)?, it]));
        let kinds = [
            ("read as an earlier name in another spelling", self.respelled.iter().collect()),
            ("these names look alike, but were kept apart", twins.flatten().collect::<Vec<_>>()),
        ];
        let kinds = kinds.into_iter().filter(|(_, names)| !names.is_empty());
        kinds.map(|(what, names)| format!("{what}: {}", listed(&names)))
    }
}

/// Alike for names that differ only in case, in width, or in how their accents are stored.
pub fn folded(name: &str) -> String {
    // An export may write the machine 2 as 2.0.
    let number = name.contains(['.', '+']).then(|| name.parse::<f64>().ok()).flatten();
    if let Some(whole) = number.filter(|it| it.fract() == 0.0 && it.abs() < 1e9) {
        return (whole as i64).to_string();
    }
    let mut folded = String::with_capacity(name.len());
    for character in name.chars().map(narrow).flat_map(char::to_lowercase) {
        decompose_canonical(character, |part| folded.push(part));
    }
    folded
}

pub fn without_accents(name: &str) -> String {
    folded(name).replace(|c| ('\u{300}'..='\u{36f}').contains(&c), "")
}

fn outline(name: &str) -> String {
    without_accents(name).replace(|c: char| !c.is_alphanumeric(), "")
}
