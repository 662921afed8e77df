//! Writes scenarios as a person would type them.

use crate::scenario::{DrawnGoal, DrawnNet, DrawnPlace, DrawnTransition, Point, Scenario, Want};
use crate::time::Decimal;

const LINE_WIDTH: usize = 100;

/// What a scenario says about itself. Empty texts are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heading {
    pub name: String,
    pub description: String,
    pub assumed: String,
    pub time_unit: String,
}

impl Heading {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn of(scenario: &Scenario) -> Self {
        let Scenario { name, description, assumed, time_unit, .. } = scenario;
        let [name, description, assumed, time_unit] =
            [name, description, assumed, time_unit].map(String::clone);
        Self { name, description, assumed, time_unit }
    }

    /// The texts that it has, by their keys.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let texts = [&self.name, &self.description, &self.assumed, &self.time_unit];
        let keys = ["name", "description", "assumed", "time_unit"];
        keys.into_iter().zip(texts.map(String::as_str)).filter(|(_, text)| !text.is_empty())
    }
}

/// A scenario file, written from top to bottom.
#[derive(Default)]
pub(super) struct Document(String);

impl Document {
    pub fn new(heading: &Heading) -> Self {
        let mut document = Self("format = 1\n".to_owned());
        heading.entries().for_each(|(key, text)| document.set(key, quoted(text)));
        document
    }

    pub fn begin(&mut self, table: &str) {
        self.0 += &format!("\n[[{table}]]\n");
    }

    pub fn set(&mut self, key: &str, value: impl std::fmt::Display) {
        self.0 += &format!("{key} = {value}\n");
    }

    pub fn set_some(&mut self, key: &str, value: Option<impl std::fmt::Display>) {
        value.into_iter().for_each(|value| self.set(key, value));
    }

    /// On one line if it fits, else with a line for each item.
    pub fn set_list(&mut self, key: &str, items: &[String]) {
        let line = items.join(", ");
        if key.len() + line.len() + " = []".len() <= LINE_WIDTH {
            self.set(key, format!("[{line}]"));
        } else {
            self.set(key, format!("[\n  {},\n]", items.join(",\n  ")));
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}

/// TOML's basic strings are JSON's, but for one more control character.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

pub(super) fn key(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    if !name.is_empty() && name.bytes().all(is_plain) { name.to_owned() } else { quoted(name) }
}

/// The scenario file of a drawn net.
pub fn drawn_text(heading: &Heading, net: &DrawnNet) -> String {
    let mut document = Document::new(heading);
    net.periods.iter().flat_map(|it| it.numbers()).for_each(|(key, it)| document.set(key, it));
    if net.places.is_empty() {
        // This alone marks the scenario as a drawn net.
        document.set_list("place", &[]);
    }
    net.places.iter().for_each(|place| write_place(&mut document, place));
    net.transitions.iter().for_each(|transition| write_transition(&mut document, net, transition));
    net.goals.iter().for_each(|goal| write_goal(&mut document, net, goal));
    document.finish()
}

fn write_place(document: &mut Document, place: &DrawnPlace) {
    document.begin("place");
    document.set("name", quoted(&place.name));
    document.set_some("label", place.label.as_deref().map(quoted));
    place.numbers().for_each(|(key, number)| document.set(key, number));
    document.set_some("position", place.position.map(position));
}

fn write_transition(document: &mut Document, net: &DrawnNet, transition: &DrawnTransition) {
    document.begin("transition");
    document.set("name", quoted(&transition.name));
    document.set_some("label", transition.label.as_deref().map(quoted));
    document.set_some("rate", transition.speed.map(|it| format!("[{}, {}]", it.min, it.max)));
    document.set_some("given_rate", transition.speed.and_then(|speed| speed.given));
    for (key, arcs) in ["from", "to", "unless"].into_iter().zip(&transition.arcs()) {
        let names = arcs.iter().map(|&(place, _)| quoted(&net.places[place].name));
        match &names.collect::<Vec<_>>()[..] {
            [] => {}
            _ if arcs.iter().any(|&(_, weight)| weight != Decimal::ONE) => {
                document.set(key, by_place(net, arcs))
            }
            [name] => document.set(key, name),
            names => document.set_list(key, names),
        }
    }
    document.set_some("position", transition.position.map(position));
}

fn write_goal(document: &mut Document, net: &DrawnNet, goal: &DrawnGoal) {
    document.begin("goal");
    let (mut exactly, mut at_least) = (Vec::new(), Vec::new());
    for &(place, want) in goal {
        match want {
            Want::Exactly(tokens) => exactly.push((place, tokens)),
            Want::AtLeast(tokens) => at_least.push((place, tokens)),
        }
    }
    for (key, wants) in [("exactly", exactly), ("at_least", at_least)] {
        document.set_some(key, (!wants.is_empty()).then(|| by_place(net, &wants)));
    }
}

fn by_place<T: std::fmt::Display>(net: &DrawnNet, counts: &[(usize, T)]) -> String {
    let entry =
        |(place, count): &(usize, T)| format!("{} = {count}", key(&net.places[*place].name));
    format!("{{ {} }}", counts.iter().map(entry).collect::<Vec<_>>().join(", "))
}

fn position(Point { x, y }: Point) -> String {
    let [x, y] = [x, y].map(Decimal::rounded);
    format!("[{x}, {y}]")
}
