//! Lists what a file says about its net that a place-timed net cannot hold.
//!
//! Whatever is not known to be harmless is listed, so a new dialect loses nothing in silence.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::Element;
use super::labels::label;
use crate::formats::{cited, listed};

/// Labels that are read, or only concern the look.
const PLACE_LABELS: &[&str] = &["name", "graphics", "initialMarking", "capacity"];
const TRANSITION_LABELS: &[&str] = &["name", "graphics", "orientation"];
const ARC_LABELS: &[&str] =
    &["name", "graphics", "arcpath", "inscription", "weight", "type", "arctype"];
const PAGE_PARTS: &[&str] = &[
    "name",
    "graphics",
    "net",
    "page",
    "place",
    "transition",
    "referencePlace",
    "referenceTransition",
    "finalmarkings",
    "token",
    "tokenclass",
    "toolspecific",
];

const RATES: &str = "the firing rates of timed transitions";
const RANDOM_DELAYS: &str = "random delays";
const SERVICE_TIMES: &str = "the service times of transitions";
const AGE_INVARIANTS: &str = "age invariants";
const DELAYS: &str = "delays and firing intervals";
pub const AGE_INTERVALS: &str = "age intervals";
/// All but the first are TAPAAL's.
pub const ARC_TAGS: [&str; 5] = ["arc", "inputArc", "outputArc", "inhibitorArc", "transportArc"];
/// Without these, a makespan is not that of the file's net.
const TIMES: [&str; 6] =
    [DELAYS, SERVICE_TIMES, RANDOM_DELAYS, RATES, AGE_INTERVALS, AGE_INVARIANTS];

/// Labels that change the behaviour unless they have one of these values.
const BEHAVIOUR: &[(&str, &[&str], &str)] = &[
    ("timed", &["false"], RATES),
    ("rate", &["1", "1.0"], "firing rates and weights"),
    ("priority", &["0", "1"], "priorities"),
    ("infiniteServer", &["false"], "infinite-server semantics"),
    ("urgent", &["false"], "urgency"),
    ("invariant", &["< inf", "<inf"], AGE_INVARIANTS),
    ("player", &["0"], "players"),
    ("tagged", &["false"], "tags"),
    ("distribution", &[], RANDOM_DELAYS),
];

/// The same, within WoPeD's own blocks.
const WOPED: &[(&str, &[&str], &str)] =
    &[("time", &["0"], SERVICE_TIMES), ("probability", &["1", "1.0"], "branching probabilities")];

/// Kinds of loss past this many are counted, and not spelled out.
const KINDS: usize = 30;

#[derive(Default)]
pub struct Losses {
    /// The nodes and arcs that lose each thing.
    owners: BTreeMap<String, Vec<String>>,
    subprocesses: Vec<String>,
    remarks: Vec<String>,
}

impl Losses {
    pub fn add(&mut self, what: &str, owner: &str) {
        let owners = self.owners.entry(what.to_owned()).or_default();
        owners.push(owner.chars().take(128).collect());
    }

    pub fn remark(&mut self, remark: &str) {
        self.remarks.push(remark.to_owned());
    }

    pub fn of_node(&mut self, node: Node, name: &str) {
        self.of_element(
            node,
            name,
            if node.is("place") { PLACE_LABELS } else { TRANSITION_LABELS },
        );
    }

    pub fn of_arc(&mut self, arc: Node, name: &str) {
        self.of_element(arc, name, ARC_LABELS);
    }

    fn of_element(&mut self, element: Node, name: &str, harmless: &[&str]) {
        let is_timed = label(element, "timed").is_some_and(|it| it.eq_ignore_ascii_case("true"));
        self.of_labels(element, name, BEHAVIOUR.iter().filter(|it| !is_timed || it.0 != "rate"));
        for child in element.children().filter(Node::is_element) {
            if child.is("toolspecific") {
                self.of_tool(child, name);
            } else if holds_a_time(child) {
                self.add(DELAYS, name);
            } else if !harmless
                .iter()
                .chain(BEHAVIOUR.iter().map(|it| &it.0))
                .any(|it| child.is(it))
            {
                self.add(&format!("the label {}", cited(child.tag_name().name())), name);
            }
        }
    }

    fn of_labels<'a>(
        &mut self,
        element: Node,
        name: &str,
        labels: impl Iterator<Item = &'a (&'a str, &'a [&'a str], &'a str)>,
    ) {
        for (key, neutral, what) in labels {
            if label(element, key).is_some_and(|it| !neutral.contains(&it.to_lowercase().as_str()))
            {
                self.add(what, name);
            }
        }
    }

    fn of_tool(&mut self, block: Node, name: &str) {
        match block.get("tool").unwrap_or_default() {
            "batchnet" => {}
            "WoPeD" => {
                self.of_labels(block, name, WOPED.iter());
                if block.child("trigger").or(block.child("transitionResource")).is_some() {
                    self.add("triggers and resources", name);
                }
                if label(block, "subprocess").as_deref() == Some("true") {
                    self.subprocesses.push(name.to_owned());
                }
            }
            _ if has_distribution(block) => self.add(RANDOM_DELAYS, name),
            _ if block.descendants().any(holds_a_time) => self.add(DELAYS, name),
            tool if block.first_element_child().is_some() => {
                self.add(&format!("the settings of the tool {}", cited(tool)), name);
            }
            _ => {}
        }
    }

    /// What stands beside the nodes and arcs, such as notes and queries.
    pub fn of_surroundings(&mut self, root: Node, pages: &[Node], nets: usize) {
        let outside = root.children().filter(|_| root != pages[0]);
        for part in pages.iter().flat_map(Node::children).chain(outside).filter(Node::is_element) {
            let what = match part.tag_name().name() {
                _ if PAGE_PARTS.iter().chain(&ARC_TAGS).any(|tag| part.is(tag)) => continue,
                "feature" | "k-bound" => continue,
                "shared-place" | "shared-transition" if nets == 1 => continue,
                "shared-place" | "shared-transition" => "links to the file's other nets".to_owned(),
                "labels" => "notes on the drawing".to_owned(),
                "query" => "queries".to_owned(),
                other => format!("the element {}", cited(other)),
            };
            self.owners.entry(what).or_default();
        }
    }

    /// What has to stay beside every result, if times were lost.
    pub fn assumption(&self) -> Option<String> {
        let lost: Vec<&str> =
            TIMES.into_iter().filter(|&it| self.owners.contains_key(it)).collect();
        (!lost.is_empty()).then(|| {
            let lost = lost.join(", ");
            format!("Transitions take no time. The file's times were not read ({lost}), so the result leaves them out. Give places a delay in their stead.")
        })
    }

    pub fn warnings(mut self) -> Vec<String> {
        if !self.subprocesses.is_empty() {
            self.remarks.push(format!(
                "the subprocess transitions {} were kept beside their contents; delete them to make tokens take the long way",
                listed(&self.subprocesses)
            ));
        }
        let losses = self.owners.iter().take(KINDS).map(|(what, owners)| match owners[..] {
            [] => format!("not carried over: {what}"),
            _ => format!("not carried over: {what} ({})", listed(owners)),
        });
        let more = self.owners.len().checked_sub(KINDS).filter(|&more| more > 0);
        let more = more.map(|more| format!("not carried over: {more} more kinds of label"));
        losses.chain(more).chain(self.remarks).collect()
    }
}

/// Tina's `<delay>`, and what other tools call the same, with a number above 0 in it.
fn holds_a_time(element: Node) -> bool {
    let names = ["delay", "time", "duration", "interval", "firingTime", "timeInterval"];
    let values = element.descendants().filter(|it| !it.ancestors().any(|it| it.is("graphics")));
    let mut values =
        values.flat_map(|it| it.text().into_iter().chain(it.attributes().map(|it| it.value())));
    names.iter().any(|name| element.is(name))
        && values.any(|text| text.contains(|c| ('1'..='9').contains(&c)) && !text.contains("://"))
}

/// As pm4py and ProM write it for a stochastic net.
fn has_distribution(block: Node) -> bool {
    let property = block.all("property").find(|it| it.get("key") == Some("distributionType"));
    let kind = property.map(Element::content).or(label(block, "distributionType"));
    kind.is_some_and(|kind| !kind.trim().eq_ignore_ascii_case("immediate"))
}
