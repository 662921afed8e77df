//! The names in a list, where each is typed many times and not always alike.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::sheet::narrow;
use crate::formats::listed;

/// In the order of their first mention. Letter case and width do not tell names apart.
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

fn folded(name: &str) -> String {
    name.chars().map(narrow).flat_map(char::to_lowercase).collect()
}

/// Without punctuation, and with one sign for every accented Latin letter, be it one character or
/// a letter and its accent.
fn outline(name: &str) -> String {
    let mut outline = String::new();
    for character in folded(name).chars() {
        match character {
            '\u{300}'..='\u{36f}' => {
                outline.pop();
                outline.push('*');
            }
            'à'..='ž' | 'ḁ'..='ỹ' => outline.push('*'),
            _ if character.is_alphanumeric() => outline.push(character),
            _ => {}
        }
    }
    outline
}
