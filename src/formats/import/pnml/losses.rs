//! Lists what a file says about its net that a place-timed net cannot hold.
//!
//! Whatever is not known to be harmless is listed, so a new dialect loses nothing in silence.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::Element;
use super::arcs::ARC_TAGS;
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

/// Labels that change the behaviour unless they have one of these values.
const BEHAVIOUR: &[(&str, &[&str], &str)] = &[
    ("timed", &["false"], "the firing rates of timed transitions"),
    ("rate", &["1", "1.0"], "firing rates and weights"),
    ("priority", &["0", "1"], "priorities"),
    ("infiniteServer", &["false"], "infinite-server semantics"),
    ("urgent", &["false"], "urgency"),
    ("invariant", &["< inf", "<inf"], "age invariants"),
    ("player", &["0"], "players"),
    ("tagged", &["false"], "tags"),
    ("distribution", &[], "random delays"),
];

/// The same, within WoPeD's own blocks.
const WOPED: &[(&str, &[&str], &str)] = &[
    ("time", &["0"], "the service times of transitions"),
    ("probability", &["1", "1.0"], "branching probabilities"),
];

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
