//! The net as a standard place/transition net in PNML.
//!
//! It is valid against the 2009 grammar. What that lacks, such as delays, goals and inhibitor arcs,
//! stands in `<toolspecific>` blocks, which other tools pass over.

use itertools::Itertools;

use super::{Exported, drawn};
use crate::formats::one_line;
use crate::formats::toml::{Heading, quoted};
use crate::net::{Net, Place};
use crate::scenario::{DrawnGoal, DrawnNet, DrawnPlace, Point, Scenario, Want, limits};
use crate::time::Decimal;

pub fn pnml(scenario: &Scenario, net: &Net) -> Exported {
    let text = document(&Heading::of(scenario), &drawn::laid_out(scenario, net));
    let mut warnings = drawn::losses(scenario, net);
    warnings.extend(unread_by_others(net));
    if text.len() > limits::TEXT_BYTES {
        let megabytes = limits::TEXT_BYTES >> 20;
        warnings
            .push(format!("the file is above {megabytes} MB, so batchnet cannot open it again"));
    }
    Exported { text, warnings }
}

fn unread_by_others(net: &Net) -> Option<String> {
    let in_places = |test: fn(&Place) -> bool| net.places.iter().any(test);
    let features = [
        ("delays", in_places(|it| !it.delay.is_zero())),
        ("release times", in_places(|it| !it.release.is_zero())),
        ("wait limits", in_places(|it| it.max_wait.is_some())),
        ("capacities", in_places(|it| it.capacity_in_words().is_some())),
        ("inhibitor arcs", net.transitions.iter().any(|it| !it.inhibitors.is_empty())),
        ("levels, rates and horizon", net.periods.is_some()),
        ("goal", !net.goals.is_empty()),
    ];
    let unread = features.iter().filter(|it| it.1).map(|it| it.0).join(", ");
    (!unread.is_empty()).then(|| {
        format!("standard PNML has no place for these, so only batchnet will read them: the net's {unread}")
    })
}

fn document(heading: &Heading, net: &DrawnNet) -> String {
    let mut xml = Xml::default();
    xml.line(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    xml.open(r#"pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml""#);
    xml.open(r#"net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet""#);
    if !heading.name.is_empty() {
        xml.label("name", &heading.name);
    }
    xml.open(r#"page id="page""#);
    net.places.iter().zip(1..).for_each(|(place, number)| write_place(&mut xml, place, number));
    for (transition, number) in net.transitions.iter().zip(1..) {
        xml.open(&format!(r#"transition id="t{number}""#));
        let mut own = xml.node(&transition.name, transition.label.as_deref(), transition.position);
        if let Some(speed) = transition.speed {
            own.extend([("min_rate", speed.min), ("max_rate", speed.max)].map(own_number));
            own.extend(speed.given.map(|rate| own_number(("given_rate", rate))));
        }
        xml.own(&own);
        xml.close("transition");
    }
    write_arcs(&mut xml, net);
    xml.close("page");
    // Without it, the net would take the name of its file when it is read back.
    let no_name = heading.name.is_empty().then_some(("name", ""));
    let texts = heading.entries().chain(no_name).map(|(key, text)| verbatim(key, text));
    let periods = net.periods.iter().flat_map(|periods| periods.numbers()).map(own_number);
    xml.own(&texts.chain(periods).chain(net.goals.iter().map(goal)).collect::<Vec<_>>());
    xml.close("net");
    xml.close("pnml");
    xml.text
}

fn write_place(xml: &mut Xml, place: &DrawnPlace, number: usize) {
    xml.open(&format!(r#"place id="p{number}""#));
    let mut own = xml.node(&place.name, place.label.as_deref(), place.position);
    if place.tokens > 0 {
        xml.label("initialMarking", &place.tokens.to_string());
    }
    own.extend(place.numbers().filter(|(key, _)| *key != "tokens").map(own_number));
    xml.own(&own);
    xml.close("place");
}

fn write_arcs(xml: &mut Xml, net: &DrawnNet) {
    let (mut count, mut inhibitors) = (0, Vec::new());
    for (transition, number) in net.transitions.iter().zip(1..) {
        let mut ends = |place: usize, is_output: bool| {
            count += 1;
            let (place, transition) = (format!("p{}", place + 1), format!("t{number}"));
            let (source, target) =
                if is_output { (transition, place) } else { (place, transition) };
            format!(r#"id="a{count}" source="{source}" target="{target}""#)
        };
        let [from, to, unless] = transition.arcs();
        for (arcs, is_output) in [(from, false), (to, true)] {
            for (place, weight) in arcs {
                xml.arc(&ends(place, is_output), weight, net.places[place].level.is_some());
            }
        }
        // As an `<arc>`, other tools would take tokens along it.
        inhibitors.extend(unless.into_iter().map(|(place, weight)| {
            format!(r#"<inhibitorArc {} weight="{weight}"/>"#, ends(place, false))
        }));
    }
    xml.own(&inhibitors);
}

fn goal(goal: &DrawnGoal) -> String {
    let wants = goal.iter().map(|&(place, want)| match want {
        Want::Exactly(tokens) => format!(r#"<exactly place="p{}" tokens="{tokens}"/>"#, place + 1),
        Want::AtLeast(tokens) => format!(r#"<at_least place="p{}" tokens="{tokens}"/>"#, place + 1),
    });
    format!("<goal>{}</goal>", wants.collect::<String>())
}

/// An element whose text comes back exactly. XML cannot hold every character, so the text is
/// spelled like the inside of a JSON string.
fn verbatim(key: &str, text: &str) -> String {
    let json = quoted(text).replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff");
    format!("<{key}>{}</{key}>", escaped(&json[1..json.len() - 1]))
}

fn own_number((key, number): (&str, Decimal)) -> String {
    verbatim(key, &number.to_string())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn readable(text: &str) -> String {
    one_line(text).replace(['\u{fffe}', '\u{ffff}'], " ").trim().to_owned()
}

#[derive(Default)]
struct Xml {
    text: String,
    depth: usize,
}

impl Xml {
    fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", self.depth).chain([line, "\n"]));
    }

    fn open(&mut self, tag: &str) {
        self.line(&format!("<{tag}>"));
        self.depth += 1;
    }

    fn close(&mut self, tag: &str) {
        self.depth -= 1;
        self.line(&format!("</{tag}>"));
    }

    fn label(&mut self, key: &str, text: &str) {
        self.line(&format!("<{key}><text>{}</text></{key}>", escaped(&readable(text))));
    }

    /// Writes what any tool shows of a node, and returns what batchnet needs to know besides.
    fn node(&mut self, name: &str, label: Option<&str>, position: Option<Point>) -> Vec<String> {
        self.label("name", label.unwrap_or(name));
        if let Some(Point { x, y }) = position {
            self.line(&format!(r#"<graphics><position x="{x}" y="{y}"/></graphics>"#));
        }
        match label {
            Some(label) => vec![verbatim("name", name), verbatim("label", label)],
            None if readable(name) != name => vec![verbatim("name", name)],
            None => Vec::new(),
        }
    }

    fn arc(&mut self, attributes: &str, weight: Decimal, is_continuous: bool) {
        if weight == Decimal::ONE {
            return self.line(&format!("<arc {attributes}/>"));
        }
        self.open(&format!("arc {attributes}"));
        if is_continuous {
            self.own(&[own_number(("amount", weight))]);
        } else {
            self.label("inscription", &weight.to_string());
        }
        self.close("arc");
    }

    fn own(&mut self, elements: &[String]) {
        if !elements.is_empty() {
            self.open(r#"toolspecific tool="batchnet" version="1""#);
            elements.iter().for_each(|element| self.line(element));
            self.close("toolspecific");
        }
    }
}
