//! The names that a document declares, and what to call a table that has none.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::schema::{DOCUMENT, Kind, Noun};
use super::{Node, Path};
use crate::scenario::{Key, StoragePolicy};

/// Each name once, in the order of the document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names(BTreeMap<Noun, Vec<String>>);

impl Names {
    pub fn of(tree: &Node) -> Self {
        let (mut names, mut seen) = (Self::default(), FxHashSet::default());
        for Declaration { noun, name, .. } in declarations(tree) {
            if seen.insert((noun, name)) {
                names.0.entry(noun).or_default().push(name.to_owned());
            }
        }
        names
    }

    pub fn all(&self, nouns: &[Noun]) -> impl Iterator<Item = &String> + Clone {
        nouns.iter().filter_map(|noun| self.0.get(noun)).flatten()
    }

    /// Whether a new `noun` could not have this name.
    pub fn is_taken(&self, noun: Noun, name: &str) -> bool {
        let is_policy = noun == Noun::Tank && name.parse::<StoragePolicy>().is_ok();
        let mut rivals = self.0.iter().filter(|(other, _)| noun.shares_names_with(**other));
        is_policy || rivals.any(|(_, names)| names.iter().any(|taken| taken == name))
    }
}

/// A name, and the table that declares it.
pub struct Declaration<'a> {
    pub noun: Noun,
    pub name: &'a str,
    pub table: &'a Node,
    pub path: Path,
}

pub fn declarations(tree: &Node) -> Vec<Declaration<'_>> {
    let mut found = Vec::new();
    DOCUMENT.walk(tree, &Path::default(), &mut |record, table, path| {
        let own = record.noun.map(|noun| (noun, table.name()));
        // A valve is declared by being used.
        let valves = ["open", "closed"].iter().filter_map(|key| table.get(key));
        let names = valves.flat_map(Node::names).map(|valve| (Noun::Valve, valve)).chain(own);
        for (noun, name) in names.filter(|(_, name)| !name.is_empty()) {
            found.push(Declaration { noun, name, table, path: path.clone() });
        }
    });
    found
}

/// Whether the mapping decides how this table runs, if it has an entry for its name.
pub fn is_mapped(noun: Noun, table: &Node) -> bool {
    let has_own_way = ["options", "operation", "recipe"].iter().any(|key| table.get(key).is_some());
    Kind::Mapping.nouns().contains(&noun) && !has_own_way
}

/// What to call the table at `path`: "red", "step 2 of red" or "changeover 1".
pub fn title(tree: &Node, path: &Path) -> String {
    let (mut record, mut title) = (&DOCUMENT, String::new());
    for pair in path.chunks(2) {
        let [Key::Name(list), Key::Index(index)] = pair else { break };
        let Some(Kind::Records(inner)) = record.field(list).map(|field| field.kind) else { break };
        title = match (tree.at(pair).map_or("", Node::name), title.as_str()) {
            ("", "") => format!("{} {}", inner.word, index + 1),
            (name, "") => name.to_owned(),
            (_, owner) => format!("{} {} of {owner}", inner.word, index + 1),
        };
        record = inner;
    }
    title
}
