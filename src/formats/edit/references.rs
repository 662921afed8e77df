//! Finds the values that refer to something by name.

use super::schema::{DOCUMENT, Field, Kind, MAPPED, Noun};
use super::{Node, Path};

/// A value that holds names.
pub struct Reference<'a> {
    pub field: &'static Field,
    pub node: &'a Node,
    pub path: Path,
}

/// The references to names that `matches` accepts, in the order of the document.
pub fn references<'a>(tree: &'a Node, matches: &dyn Fn(Noun, &str) -> bool) -> Vec<Reference<'a>> {
    let mut found = Vec::new();
    let mut check = |field: &'static Field, node: &'a Node, table: &Path, key: &str| {
        let refers = |&noun: &Noun| node.names().iter().any(|name| matches(noun, name));
        if field.kind.nouns().iter().any(refers) {
            found.push(Reference { field, node, path: table.key(key) });
        }
    };
    DOCUMENT.walk(tree, &Path::default(), &mut |record, table, path| {
        for (key, node) in table.entries() {
            let Some(field) = record.field(key) else { continue };
            check(field, node, path, key);
            if matches!(field.kind, Kind::Mapping) {
                node.entries().iter().for_each(|(step, n)| check(&MAPPED, n, &path.key(key), step));
            }
        }
    });
    found
}

impl Reference<'_> {
    /// Where `name` stands.
    pub fn paths_to(&self, name: &str) -> Vec<Path> {
        match self.node {
            Node::Table(_) => vec![self.path.key(name)],
            Node::List(items) => (0..items.len())
                .filter(|&index| items[index].spelling() == name)
                .map(|index| self.path.index(index))
                .collect(),
            _ => vec![self.path.clone()],
        }
    }
}
