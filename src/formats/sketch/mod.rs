//! The net editor's changes to a drawn scenario. Each is an edit of its text, which keeps the
//! comments and leaves no reference dangling.

mod continuous;
mod copies;
mod room;
#[cfg(test)]
mod tests;
mod write;

pub use copies::excerpt;

use super::edit::schema::Noun;
use super::edit::{Draft, Node, Path};
use crate::scenario::{DrawnNet, DrawnPlace, DrawnTransition, Error, Model, Point, Scenario, Want};
use crate::time::Decimal;

/// A place or a transition, by its position among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    Place(usize),
    Transition(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DrawnArc {
    pub place: usize,
    pub transition: usize,
    pub side: Side,
}

/// The list of its transition that an arc is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    From,
    To,
    Unless,
}

/// A drawn scenario that is being changed. A change to something that is not there does nothing.
pub struct Sketch {
    draft: Draft,
    /// Its names, arcs, goals and positions are kept in step with the draft.
    net: DrawnNet,
}

impl Element {
    pub fn all(net: &DrawnNet) -> impl Iterator<Item = Self> + use<> {
        let transitions = (0..net.transitions.len()).map(Self::Transition);
        (0..net.places.len()).map(Self::Place).chain(transitions)
    }

    /// What the picture calls it. `None` if the net has no such element.
    pub fn caption(self, net: &DrawnNet) -> Option<&str> {
        self.texts(net).map(|(name, label)| label.unwrap_or(name))
    }

    pub fn position(self, net: &DrawnNet) -> Option<Point> {
        match self {
            Self::Place(index) => net.places.get(index)?.position,
            Self::Transition(index) => net.transitions.get(index)?.position,
        }
    }

    /// What it is in `new`, if it is this in `old`. Positions shift as nodes come and go.
    pub fn carried_over(self, old: &DrawnNet, new: &DrawnNet) -> Option<Self> {
        let counts = |net: &DrawnNet| (net.places.len(), net.transitions.len());
        let name = self.texts(old)?.0;
        let is_namesake = |other: &Self| other.texts(new).is_some_and(|texts| texts.0 == name);
        let namesake = [self].into_iter().chain(Self::all(new)).find(is_namesake);
        namesake.or((counts(old) == counts(new)).then_some(self))
    }

    fn texts(self, net: &DrawnNet) -> Option<(&str, Option<&str>)> {
        match self {
            Self::Place(index) => net.places.get(index).map(|at| (&*at.name, at.label.as_deref())),
            Self::Transition(index) => {
                net.transitions.get(index).map(|at| (&*at.name, at.label.as_deref()))
            }
        }
    }

    fn path(self) -> Path {
        match self {
            Self::Place(index) => Path::default().key("place").index(index),
            Self::Transition(index) => Path::default().key("transition").index(index),
        }
    }
}

impl DrawnArc {
    pub fn weight(self, net: &DrawnNet) -> Option<Decimal> {
        let arcs = self.side.of(net.transitions.get(self.transition)?);
        arcs.iter().find(|arc| arc.0 == self.place).map(|arc| arc.1)
    }

    pub fn between(from: Element, to: Element, inhibits: bool) -> Option<Self> {
        let (place, transition, side) = match (from, to) {
            (Element::Place(place), Element::Transition(to)) => (place, to, Side::From),
            (Element::Transition(from), Element::Place(place)) => (place, from, Side::To),
            _ => return None,
        };
        Some(Self { place, transition, side: if inhibits { Side::Unless } else { side } })
    }
}

impl Side {
    const ALL: [Self; 3] = [Self::From, Self::To, Self::Unless];

    fn of(self, transition: &DrawnTransition) -> Vec<(usize, Decimal)> {
        std::mem::take(&mut transition.arcs()[self as usize])
    }
}

/// Gives each arc's place a new position, or drops the arc.
fn renumber(transition: &mut DrawnTransition, new: impl Fn(usize) -> Option<usize>) {
    let keep = |place: &mut usize| new(*place).map(|new| *place = new).is_some();
    let DrawnTransition { from, to, unless, draws, fills, .. } = transition;
    [from, to, unless].into_iter().for_each(|arcs| arcs.retain_mut(|arc| keep(&mut arc.0)));
    [draws, fills].into_iter().for_each(|arcs| arcs.retain_mut(|arc| keep(&mut arc.0)));
}

impl Sketch {
    pub fn open(text: &str) -> Result<Self, Error> {
        match (Scenario::parse(text)?.model, Draft::parse(text)) {
            (Model::Drawn(net), Some(draft)) => Ok(Self { draft, net }),
            _ => Err(Error::new("the scenario is not a drawn net")),
        }
    }

    /// The new text, if it is still a valid scenario.
    pub fn finish(mut self) -> Result<String, Error> {
        if Element::all(&self.net).next().is_none() {
            // Without this key nothing would say that the scenario is a net.
            self.draft.set(&Path::default().key("place"), &Node::List(Vec::new()));
        }
        let text = self.draft.to_string();
        Scenario::parse(&text).map(|_| text)
    }

    pub fn net(&self) -> &DrawnNet {
        &self.net
    }

    pub fn add_place(&mut self, at: Point) -> Element {
        let (name, position) = (self.unused_name("p"), Some(self.free_spot(at)));
        self.push_place(DrawnPlace { name, position, ..DrawnPlace::default() })
    }

    pub fn add_transition(&mut self, at: Point) -> Element {
        let (name, position) = (self.unused_name("t"), Some(self.free_spot(at)));
        self.push_transition(DrawnTransition { name, position, ..DrawnTransition::default() })
    }

    /// Adds a node of the kind that an arc from `from` can lead to.
    pub fn add_opposite(&mut self, from: Element, at: Point) -> Element {
        match from {
            Element::Place(_) => self.add_transition(at),
            Element::Transition(_) => self.add_place(at),
        }
    }

    /// Without a position, the layout chooses one.
    pub fn put(&mut self, element: Element, at: Option<Point>) {
        let position = match element {
            Element::Place(index) => self.net.places.get_mut(index).map(|at| &mut at.position),
            Element::Transition(index) => {
                self.net.transitions.get_mut(index).map(|at| &mut at.position)
            }
        };
        if let Some(position) = position {
            *position = at;
            self.write(element, "position", at.map(write::position));
        }
    }

    /// An arc that is there already gets heavier. Two of a kind get a new node between them.
    pub fn connect(&mut self, from: Element, to: Element, inhibits: bool) {
        if let Some(arc) = DrawnArc::between(from, to, inhibits) {
            self.weigh(arc, arc.weight(&self.net).unwrap_or_default() + Decimal::ONE);
        } else if let Some((a, b)) = from.position(&self.net).zip(to.position(&self.net)) {
            let middle = self.add_opposite(from, a.towards(b, 0.5));
            self.connect(from, middle, inhibits && matches!(from, Element::Place(_)));
            self.connect(middle, to, inhibits && matches!(middle, Element::Place(_)));
        }
    }

    /// A weight of 0 deletes the arc. That of a discrete place is a whole number.
    pub fn weigh(&mut self, arc: DrawnArc, weight: Decimal) {
        let is_continuous = Element::Place(arc.place).is_continuous(&self.net);
        let transition = self.net.transitions.get_mut(arc.transition);
        let Some(transition) = transition.filter(|_| arc.place < self.net.places.len()) else {
            return;
        };
        let amount = Some(weight).filter(|weight| !weight.is_zero());
        let count =
            amount.map(|it| u32::try_from(it.in_steps_of(Decimal::ONE)).unwrap_or(u32::MAX));
        match (arc.side, is_continuous) {
            (Side::From, true) => set_entry(&mut transition.draws, arc.place, amount),
            (Side::To, true) => set_entry(&mut transition.fills, arc.place, amount),
            (Side::From, false) => set_entry(&mut transition.from, arc.place, count),
            (Side::To, false) => set_entry(&mut transition.to, arc.place, count),
            (Side::Unless, _) => set_entry(&mut transition.unless, arc.place, count),
        }
        self.write_arcs(arc.transition, arc.side);
    }

    /// Changes what the picture shows: the label if there is one, and else the name.
    pub fn rename(&mut self, element: Element, new: &str) {
        let Some((_, label)) = element.texts(&self.net) else { return };
        if label.is_some() {
            return self.write(element, "label", (!new.is_empty()).then(|| Node::text(new)));
        }
        let (noun, name) = match element {
            Element::Place(index) => (Noun::Place, &mut self.net.places[index].name),
            Element::Transition(index) => (Noun::Transition, &mut self.net.transitions[index].name),
        };
        new.clone_into(name);
        self.draft.rename(&element.path(), noun, new);
    }

    /// Sets one of a place's numbers to what was typed. Nothing typed means its default.
    pub fn set_number(&mut self, place: usize, key: &str, typed: &str) {
        let number = (!typed.trim().is_empty()).then(|| Node::typed_number(typed));
        self.write(Element::Place(place), key, number);
    }

    /// The goal after the last is a new one. A goal that wants nothing any more is deleted.
    pub fn want(&mut self, goal: usize, place: usize, want: Option<Want>) {
        let goals = Path::default().key("goal");
        if goal == self.net.goals.len() && want.is_some() {
            self.net.goals.push(Vec::new());
            self.draft.push(&goals, &Node::Table(Vec::new()));
        }
        let Some(wants) = self.net.goals.get_mut(goal) else { return };
        set_entry(wants, place, want.filter(|_| place < self.net.places.len()));
        if wants.is_empty() {
            self.net.goals.remove(goal);
            self.draft.remove(&goals.index(goal));
        } else {
            self.write_goal(goal);
        }
    }

    /// Deletes nodes with their arcs, and their part in any goal.
    pub fn delete(&mut self, elements: &[Element]) {
        let doomed: std::collections::BTreeSet<Element> = elements.iter().copied().collect();
        // From the back, so that the positions of the others stay right.
        for element in doomed.into_iter().rev() {
            match element {
                _ if element.texts(&self.net).is_none() => continue,
                Element::Transition(index) => drop(self.net.transitions.remove(index)),
                Element::Place(index) => self.forget_place(index),
            }
            self.draft.remove(&element.path());
        }
    }

    fn forget_place(&mut self, place: usize) {
        self.arcs_of(place).into_iter().for_each(|arc| self.weigh(arc, Decimal::ZERO));
        self.goals_of(place).into_iter().rev().for_each(|goal| self.want(goal, place, None));
        self.net.places.remove(place);
        let moved_up = |other: usize| other - usize::from(other > place);
        self.net.transitions.iter_mut().for_each(|it| renumber(it, |other| Some(moved_up(other))));
        self.net.goals.iter_mut().flatten().for_each(|want| want.0 = moved_up(want.0));
    }
}

fn set_entry<T>(entries: &mut Vec<(usize, T)>, place: usize, value: Option<T>) {
    match (entries.iter().position(|entry| entry.0 == place), value) {
        (Some(index), Some(value)) => entries[index].1 = value,
        (Some(index), None) => drop(entries.remove(index)),
        (None, value) => entries.extend(value.map(|value| (place, value))),
    }
}
