//! Spells the changed parts of a net in its text, as a person would.

use super::{DrawnArc, Element, Side, Sketch};
use crate::formats::edit::{Node, Path};
use crate::scenario::{DrawnPlace, DrawnTransition, Point, Want};
use crate::time::Decimal;

pub fn position(at: Point) -> Node {
    Node::List([at.x, at.y].map(|side| Node::number(Decimal::rounded(side))).into())
}

fn table<const N: usize>(entries: [(&str, Option<Node>); N]) -> Node {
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
        let unless_zero = |time: Decimal| (!time.is_zero()).then(|| Node::number(time));
        let entry = table([
            ("name", Some(Node::text(&place.name))),
            ("label", place.label.as_ref().map(Node::text)),
            ("tokens", (place.tokens > 0).then(|| Node::number(place.tokens))),
            ("release", unless_zero(place.release)),
            ("delay", unless_zero(place.delay)),
            ("max_wait", place.max_wait.map(Node::number)),
            ("capacity", place.capacity.map(Node::number)),
            ("position", place.position.map(position)),
        ]);
        self.draft.push(&Path::default().key("place"), &entry);
        self.net.places.push(place);
        Element::Place(self.net.places.len() - 1)
    }

    pub(super) fn push_transition(&mut self, transition: DrawnTransition) -> Element {
        let entry = table([
            ("name", Some(Node::text(&transition.name))),
            ("label", transition.label.as_ref().map(Node::text)),
            ("from", self.arcs(&transition.from)),
            ("to", self.arcs(&transition.to)),
            ("unless", self.arcs(&transition.unless)),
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
        let arcs = self.arcs(side.of(&self.net.transitions[transition]));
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

    pub(super) fn rewrite_mentions(&mut self, place: usize) {
        self.arcs_of(place).into_iter().for_each(|arc| self.write_arcs(arc.transition, arc.side));
        self.goals_of(place).into_iter().for_each(|goal| self.write_goal(goal));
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

    fn arcs(&self, arcs: &[(usize, u32)]) -> Option<Node> {
        let name = |&(place, _): &(usize, u32)| Node::text(&self.net.places[place].name);
        match arcs {
            [only @ (_, 1)] => Some(name(only)),
            [_, ..] if arcs.iter().all(|arc| arc.1 == 1) => {
                Some(Node::List(arcs.iter().map(name).collect()))
            }
            _ => self.counts(arcs),
        }
    }

    fn counts(&self, counts: &[(usize, u32)]) -> Option<Node> {
        let entry = |&(at, n): &(usize, u32)| (self.net.places[at].name.clone(), Node::number(n));
        (!counts.is_empty()).then(|| Node::Table(counts.iter().map(entry).collect()))
    }
}
