//! Spells the changed parts of a net in its text, as a person would.

use super::{DrawnArc, Element, Side, Sketch};
use crate::formats::edit::{Node, Path};
use crate::scenario::{DrawnPlace, DrawnTransition, Point, Speed, Want};
use crate::time::Decimal;

pub fn position(at: Point) -> Node {
    Node::List([at.x, at.y].map(|side| Node::number(Decimal::rounded(side))).into())
}

fn table(entries: impl IntoIterator<Item = (&'static str, Option<Node>)>) -> Node {
    let given = entries.into_iter().filter_map(|(key, node)| Some((key.to_owned(), node?)));
    Node::Table(given.collect())
}

impl Sketch {
    /// `None` takes the key away.
    pub(super) fn write(&mut self, element: Element, key: &str, value: Option<Node>) {
        if element.texts(&self.net).is_some() {
            self.write_at(&element.path().key(key), value);
        }
    }

    fn write_at(&mut self, path: &Path, value: Option<Node>) {
        match value {
            Some(node) => self.draft.set(path, &node),
            None => self.draft.remove(path),
        }
    }

    pub(super) fn push_place(&mut self, place: DrawnPlace) -> Element {
        let names = [
            ("name", Some(Node::text(&place.name))),
            ("label", place.label.as_ref().map(Node::text)),
        ];
        let numbers = place.numbers().map(|(key, number)| (key, Some(Node::number(number))));
        let entry = table(
            names.into_iter().chain(numbers).chain([("position", place.position.map(position))]),
        );
        self.draft.push(&Path::default().key("place"), &entry);
        self.net.places.push(place);
        Element::Place(self.net.places.len() - 1)
    }

    pub(super) fn push_transition(&mut self, transition: DrawnTransition) -> Element {
        let [from, to, unless] = transition.arcs();
        let limits = |it: Speed| Node::List([it.min, it.max].map(Node::number).into());
        let entry = table([
            ("name", Some(Node::text(&transition.name))),
            ("label", transition.label.as_ref().map(Node::text)),
            ("rate", transition.speed.map(limits)),
            ("given_rate", transition.speed.and_then(|it| it.given).map(Node::number)),
            ("from", self.arcs(&from)),
            ("to", self.arcs(&to)),
            ("unless", self.arcs(&unless)),
            ("position", transition.position.map(position)),
        ]);
        self.draft.push(&Path::default().key("transition"), &entry);
        self.net.transitions.push(transition);
        Element::Transition(self.net.transitions.len() - 1)
    }

    pub(super) fn write_arcs(&mut self, transition: usize, side: Side) {
        let key = match side {
            Side::From => "from",
            Side::To => "to",
            Side::Unless => "unless",
        };
        let arcs = self.arcs(&side.of(&self.net.transitions[transition]));
        self.write(Element::Transition(transition), key, arcs);
    }

    pub(super) fn write_goal(&mut self, goal: usize) {
        let (mut exactly, mut at_least) = (Vec::new(), Vec::new());
        for &(place, want) in &self.net.goals[goal] {
            match want {
                Want::Exactly(tokens) => exactly.push((place, tokens)),
                Want::AtLeast(tokens) => at_least.push((place, tokens)),
            }
        }
        let path = Path::default().key("goal").index(goal);
        self.write_at(&path.key("exactly"), self.counts(&exactly));
        self.write_at(&path.key("at_least"), self.counts(&at_least));
    }

    pub(super) fn arcs_of(&self, place: usize) -> Vec<DrawnArc> {
        let sides = |transition| Side::ALL.map(|side| DrawnArc { place, transition, side });
        let possible = (0..self.net.transitions.len()).flat_map(sides);
        possible.filter(|arc| arc.weight(&self.net).is_some()).collect()
    }

    pub(super) fn goals_of(&self, place: usize) -> Vec<usize> {
        let names_it = |&goal: &usize| self.net.goals[goal].iter().any(|want| want.0 == place);
        (0..self.net.goals.len()).filter(names_it).collect()
    }

    fn arcs(&self, arcs: &[(usize, Decimal)]) -> Option<Node> {
        let name = |&(place, _): &(usize, Decimal)| Node::text(&self.net.places[place].name);
        match arcs {
            [only @ (_, Decimal::ONE)] => Some(name(only)),
            [_, ..] if arcs.iter().all(|arc| arc.1 == Decimal::ONE) => {
                Some(Node::List(arcs.iter().map(name).collect()))
            }
            _ => self.counts(arcs),
        }
    }

    fn counts<T: Copy + std::fmt::Display>(&self, counts: &[(usize, T)]) -> Option<Node> {
        let entry = |&(at, n): &(usize, T)| (self.net.places[at].name.clone(), Node::number(n));
        (!counts.is_empty()).then(|| Node::Table(counts.iter().map(entry).collect()))
    }
}
