//! For tests: the 2009 grammar of place/transition nets (ISO/IEC 15909-2; `ptnet.pntd` and
//! `pnmlcoremodel.rng` at pnml.org), restated. It leaves out fonts, lines and fills.

use std::collections::BTreeSet;

use roxmltree::{Document, Node};

const NAMESPACE: &str = "http://www.pnml.org/version-2009/grammar/pnml";
const NET_TYPE: &str = "http://www.pnml.org/version-2009/grammar/ptnet";

/// An element, the attributes that it has, and the children that it may have in any order.
const ELEMENTS: &[(&str, &str, &str)] = &[
    ("pnml", "", "net+"),
    ("net", "id type", "name? page+ toolspecific*"),
    (
        "page",
        "id",
        "name? graphics? toolspecific* page* place* transition* arc* referencePlace* referenceTransition*",
    ),
    ("place", "id", "name? graphics? toolspecific* initialMarking?"),
    ("transition", "id", "name? graphics? toolspecific*"),
    ("referencePlace", "id ref", "name? graphics? toolspecific*"),
    ("referenceTransition", "id ref", "name? graphics? toolspecific*"),
    ("arc", "id source target", "name? graphics? toolspecific* inscription?"),
    ("name", "", "text! graphics? toolspecific*"),
    ("initialMarking", "", "text! graphics? toolspecific*"),
    ("inscription", "", "text! graphics? toolspecific*"),
    ("graphics", "", "position* offset? dimension?"),
    ("position", "x y", ""),
    ("offset", "x y", ""),
    ("dimension", "x y", ""),
    ("text", "", ""),
    ("toolspecific", "tool version", ""),
];

/// An error names the first rule that the file breaks.
pub fn validate(text: &str) -> Result<(), String> {
    let document = Document::parse(text).map_err(|error| error.to_string())?;
    let all = || document.descendants().filter(|node| !is_foreign(node));
    let mut ids = BTreeSet::new();
    for id in all().filter_map(|node| node.attribute("id")) {
        let is_name = id.starts_with(|c: char| c.is_alphabetic() || c == '_') && !id.contains(' ');
        require(is_name && ids.insert(id), || format!("the id {id}"))?;
    }
    require(document.root_element().has_tag_name("pnml"), || "the root".to_owned())?;
    all().filter(Node::is_element).try_for_each(|element| check(element, &ids))
}

/// A tool's own block may hold any elements.
fn is_foreign(node: &Node) -> bool {
    node.ancestors().skip(1).any(|above| above.has_tag_name("toolspecific"))
}

fn check(element: Node, ids: &BTreeSet<&str>) -> Result<(), String> {
    let tag = element.tag_name().name();
    require(element.tag_name().namespace() == Some(NAMESPACE), || {
        format!("the namespace of {tag}")
    })?;
    let (_, attributes, children) = ELEMENTS.iter().find(|it| it.0 == tag).ok_or(tag)?;
    let found: BTreeSet<_> = element.attributes().map(|it| it.name()).collect();
    require(found == attributes.split_whitespace().collect(), || format!("{found:?} on {tag}"))?;
    for attribute in element.attributes() {
        let value = attribute.value();
        let fits = match attribute.name() {
            "type" => value == NET_TYPE,
            "source" | "target" | "ref" => ids.contains(value),
            "x" | "y" => value.parse::<f64>().is_ok() && !value.contains(char::is_alphabetic),
            _ => true,
        };
        require(fits, || format!("{value} on {tag}"))?;
    }
    let words: String =
        element.children().filter(Node::is_text).filter_map(|it| it.text()).collect();
    let count = words.trim().parse::<u64>().ok();
    let fits = match element.parent_element().map(|it| it.tag_name().name()) {
        _ if tag != "text" => words.trim().is_empty(),
        Some("initialMarking") => count.is_some(),
        Some("inscription") => count > Some(0),
        _ => true,
    };
    require(fits, || format!("the text {words} in {tag}"))?;
    let mut others: Vec<_> =
        element.children().filter(|it| it.is_element() && !is_foreign(it)).collect();
    for (name, often) in children.split_whitespace().map(|it| it.split_at(it.len() - 1)) {
        let count = others.extract_if(.., |child| child.has_tag_name(name)).count();
        let fits = matches!((often, count), ("*", _) | ("+", 1..) | ("?", 0 | 1) | ("!", 1));
        require(fits, || format!("{count} of {name} in {tag}"))?;
    }
    require(others.is_empty(), || format!("{} in {tag}", others[0].tag_name().name()))
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}
