//! Arcs, with their weights and kinds.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::labels::{label, own_time};
use super::losses::{AGE_INTERVALS, ARC_TAGS};
use super::{Element, Id, Reader, coloured};
use crate::formats::cited;
use crate::scenario::{Error, limits};
use crate::time::Decimal;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    From,
    To,
    Unless,
}

/// Where each arc is in its transition's list, by transition, side and place.
type Slots = FxHashMap<(usize, Side, usize), usize>;

impl Reader<'_> {
    pub(super) fn read_arcs(&mut self, pages: &[Node]) -> Result<(), Error> {
        let mut slots = Slots::default();
        let is_arc = |element: &Node| ARC_TAGS.iter().any(|tag| element.is(tag));
        let own: Vec<Node> =
            pages.iter().filter_map(|&page| super::labels::own_block(page)).collect();
        for arc in pages.iter().chain(&own).flat_map(Node::children).filter(is_arc) {
            if arc.get("transition").is_some() {
                self.read_arc(arc, ["source", "transition"], &mut slots)?;
                self.read_arc(arc, ["transition", "target"], &mut slots)?;
            } else {
                self.read_arc(arc, ["source", "target"], &mut slots)?;
            }
        }
        Ok(())
    }

    fn read_arc(&mut self, arc: Node, ends: [&str; 2], slots: &mut Slots) -> Result<(), Error> {
        let (source, target) = (self.end(arc, ends[0])?, self.end(arc, ends[1])?);
        let (place, transition, side) = match (source, target) {
            (Id::Place(place), Id::Transition(transition)) => (place, transition, Side::From),
            (Id::Transition(transition), Id::Place(place)) => (place, transition, Side::To),
            (Id::Place(_), _) => return Err(arc.error("this arc joins two places")),
            (Id::Transition(_), _) => return Err(arc.error("this arc joins two transitions")),
        };
        if self.net.places[place].level.is_some() {
            let owner = &mut self.net.transitions[transition];
            let list = if side == Side::From { &mut owner.draws } else { &mut owner.fills };
            list.push((place, own_time(arc, "amount")?.unwrap_or(Decimal::ONE)));
            return Ok(());
        }
        let name = format!("{:.60} → {:.60}", self.name(source), self.name(target));
        let weight = self.weight(arc, &name)?;
        self.losses.of_arc(arc, &name);
        let sides = self.sides(arc, side, &name)?;
        if weight == 0 {
            self.losses.add("arcs of weight 0", &name);
            return Ok(());
        }
        for side in sides {
            let owner = &mut self.net.transitions[transition];
            let list = match side {
                Side::From => &mut owner.from,
                Side::To => &mut owner.to,
                Side::Unless => &mut owner.unless,
            };
            let slot = *slots.entry((transition, side, place)).or_insert(list.len());
            match list.get_mut(slot) {
                None => list.push((place, weight)),
                Some((_, old)) if side == Side::Unless => *old = weight.min(*old),
                Some((_, old)) if *old + weight <= limits::TOKENS => *old += weight,
                Some(_) => return Err(arc.error("parallel arcs add up to too large a weight")),
            }
        }
        Ok(())
    }

    fn end(&self, arc: Node, attribute: &str) -> Result<Id, Error> {
        let id =
            arc.get(attribute).ok_or_else(|| arc.error(format!("this arc has no {attribute}")))?;
        self.ids.get(id.trim()).copied().ok_or_else(|| {
            let message = format!("the {attribute} of this arc, {}, is not in the net", cited(id));
            arc.error(message).suggest(id, self.ids.keys().copied())
        })
    }

    fn name(&self, id: Id) -> &str {
        match id {
            Id::Place(place) => &self.net.places[place].name,
            Id::Transition(transition) => &self.net.transitions[transition].name,
        }
    }

    /// TAPAAL has a `weight`, and uses the inscription for the ages that tokens may have.
    fn weight(&mut self, arc: Node, name: &str) -> Result<u32, Error> {
        if let Some(annotation) = annotation(arc) {
            return black_tokens(annotation);
        }
        let ages = label(arc, "inscription").filter(|text| text.starts_with(['[', '(']));
        if ages.as_ref().is_some_and(|ages| !ages.replace(' ', "").starts_with("[0,inf)")) {
            self.losses.add(AGE_INTERVALS, name);
        }
        match self.tokens(arc, "weight")? {
            Some(weight) => Ok(weight),
            None if ages.is_some() => Ok(1),
            None => Ok(self.tokens(arc, "inscription")?.unwrap_or(1)),
        }
    }

    fn sides(&mut self, arc: Node, plain: Side, name: &str) -> Result<Vec<Side>, Error> {
        let kind = label(arc, "type").or_else(|| label(arc, "arctype"));
        let marked = annotation(arc).filter(|it| it.is("test") || it.is("inhibitor"));
        let kind = kind.unwrap_or_else(|| marked.unwrap_or(arc).tag_name().name().to_owned());
        Ok(match kind.to_lowercase().trim_end_matches("arc").trim() {
            "" | "normal" | "regular" | "timed" | "input" | "output" => vec![plain],
            "inhibitor" | "inhibition" | "inhibit" | "tapninhibitor" => vec![Side::Unless],
            "read" | "test" | "biflow" => vec![Side::From, Side::To],
            "transport" => {
                self.losses.add("token ages on transport arcs, which became plain arcs", name);
                vec![plain]
            }
            "reset" => {
                self.losses.add("reset arcs", name);
                Vec::new()
            }
            _ => return Err(arc.error(format!("batchnet knows no arcs of type {}", cited(&kind)))),
        })
    }
}

/// SNAKES writes an arc's kind and its tokens as elements within the inscription.
fn annotation<'a, 'i>(arc: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
    let is_annotation = |it: &Node| {
        let kinds = ["test", "inhibitor", "multiarc", "variable", "expression", "tuple", "flush"];
        kinds.iter().any(|kind| it.is(kind)) || it.is("value") && it.first_element_child().is_some()
    };
    arc.child("inscription")?.children().find(is_annotation)
}

fn black_tokens(annotation: Node) -> Result<u32, Error> {
    let mut inner = annotation.children().filter(Node::is_element);
    match annotation.tag_name().name() {
        "token" => Ok(1),
        "condition" if label(annotation, "expression").as_deref() == Some("True") => Ok(0),
        "test" | "inhibitor" | "annotation" | "multiarc" | "value" => {
            inner.try_fold(0, |sum, part| Ok(sum + black_tokens(part)?))
        }
        _ => Err(coloured(annotation)),
    }
}
