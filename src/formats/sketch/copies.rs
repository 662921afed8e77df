//! Copying and pasting a piece of net, and the names that new nodes get.

use std::collections::{BTreeMap, BTreeSet};

use super::room::DOWN;
use super::{Element, Sketch, renumber};
use crate::scenario::{DrawnNet, Point};

/// Some nodes of a net, with the arcs between them.
pub fn excerpt(net: &DrawnNet, elements: &[Element]) -> DrawnNet {
    let (mut piece, mut new_place) = (DrawnNet::default(), BTreeMap::new());
    for element in elements.iter().collect::<BTreeSet<_>>() {
        match *element {
            _ if element.texts(net).is_none() => {}
            Element::Place(index) => {
                new_place.insert(index, piece.places.len());
                piece.places.push(net.places[index].clone());
            }
            Element::Transition(index) => {
                let mut transition = net.transitions[index].clone();
                renumber(&mut transition, |place| new_place.get(&place).copied());
                piece.transitions.push(transition);
            }
        }
    }
    piece
}

impl Sketch {
    /// Adds a copy of `piece` under names of its own, at `offset` or as far below as there is
    /// room. Returns its nodes.
    pub fn paste(&mut self, piece: &DrawnNet, offset: Point) -> Vec<Element> {
        let spots = Element::all(piece).filter_map(|node| Some(node.position(piece)? + offset));
        let offset = offset + self.shift_to_room(&spots.collect::<Vec<_>>(), &[DOWN]);
        let (first_place, mut pasted) = (self.net.places.len(), Vec::new());
        for mut place in piece.places.iter().cloned() {
            place.name = self.name_like(&place.name);
            place.position = place.position.map(|at| at + offset);
            pasted.push(self.push_place(place));
        }
        for mut transition in piece.transitions.iter().cloned() {
            transition.name = self.name_like(&transition.name);
            transition.position = transition.position.map(|at| at + offset);
            renumber(&mut transition, |place| Some(place + first_place));
            pasted.push(self.push_transition(transition));
        }
        pasted
    }

    fn name_like(&self, name: &str) -> String {
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        match self.names().contains(name) {
            false => name.to_owned(),
            true if stem == name => self.numbered(&format!("{name} "), 2),
            true => self.unused_name(stem),
        }
    }

    pub(super) fn unused_name(&self, stem: &str) -> String {
        self.numbered(stem, 1)
    }

    fn numbered(&self, stem: &str, first: usize) -> String {
        let taken = self.names();
        let mut names = (first..=first + taken.len()).map(|number| format!("{stem}{number}"));
        names.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
    }

    fn names(&self) -> rustc_hash::FxHashSet<&str> {
        let texts = Element::all(&self.net).filter_map(|element| element.texts(&self.net));
        texts.map(|(name, _)| name).collect()
    }
}
