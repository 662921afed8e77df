//! Turns nodes from discrete to continuous, and back.

use super::{Element, Sketch};
use crate::formats::edit::Node;
use crate::scenario::DrawnNet;

impl Element {
    pub fn is_continuous(self, net: &DrawnNet) -> bool {
        match self {
            Self::Place(index) => net.places.get(index).is_some_and(|it| it.level.is_some()),
            Self::Transition(index) => {
                net.transitions.get(index).is_some_and(|it| it.speed.is_some())
            }
        }
    }
}

impl Sketch {
    pub fn set_continuous(&mut self, element: Element, is_continuous: bool) {
        let lost: &[&str] = match (element, is_continuous) {
            (Element::Place(_), true) => &["tokens", "delay", "max_wait", "release"],
            (Element::Place(_), false) => &["amount", "demand", "price"],
            (Element::Transition(_), _) => &["rate", "given_rate"],
        };
        lost.iter().for_each(|key| self.write(element, key, None));
        match element {
            _ if !is_continuous => return,
            Element::Place(index) => {
                let tokens = self.net.places.get(index).map(|place| Node::number(place.tokens));
                self.write(element, "amount", tokens);
            }
            Element::Transition(index) => self.set_rates(index, ["0", "1"]),
        }
        self.draft.give_horizon();
    }

    /// The lowest and the highest, as typed.
    pub fn set_rates(&mut self, transition: usize, typed: [&str; 2]) {
        let limits = Node::List(typed.map(Node::typed_number).into());
        self.write(Element::Transition(transition), "rate", Some(limits));
    }
}
