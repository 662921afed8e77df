//! Renaming and deleting, so that no reference is left dangling.

use std::collections::{BTreeMap, BTreeSet};

use super::schema::{DOCUMENT, Field, Kind, MAPPED, Noun, Record};
use super::{Draft, Node, Path};

/// The names that a document declares, each once and in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names(BTreeMap<Noun, Vec<String>>);

impl Names {
    pub fn of(tree: &Node) -> Self {
        let (mut names, mut seen) = (Self::default(), BTreeSet::new());
        DOCUMENT.walk(tree, &Path::default(), &mut |record, table, _| {
            let own = record.noun.map(|noun| (noun, table.name()));
            // A valve is declared by being used.
            let valves = ["open", "closed"].iter().filter_map(|key| table.get(key));
            for (noun, name) in valves.flat_map(Node::names).map(|v| (Noun::Valve, v)).chain(own) {
                if !name.is_empty() && seen.insert((noun, name)) {
                    names.0.entry(noun).or_default().push(name.to_owned());
                }
            }
        });
        names
    }

    pub fn all(&self, nouns: &[Noun]) -> impl Iterator<Item = &String> + Clone {
        nouns.iter().filter_map(|noun| self.0.get(noun)).flatten()
    }

    /// Whether a new `noun` could not have this name.
    pub fn is_taken(&self, noun: Noun, name: &str) -> bool {
        let is_policy = noun == Noun::Tank && ["unlimited", "none", "zero-wait"].contains(&name);
        let mut rivals = self.0.iter().filter(|(other, _)| noun.shares_names_with(**other));
        is_policy || rivals.any(|(_, names)| names.iter().any(|taken| taken == name))
    }

    fn lost_since(&self, before: &Self) -> BTreeSet<(Noun, String)> {
        let pairs = |names: &Self| -> BTreeSet<_> {
            let lists = names.0.iter();
            lists.flat_map(|(&noun, all)| all.iter().map(move |n| (noun, n.clone()))).collect()
        };
        &pairs(before) - &pairs(self)
    }
}

/// A value that holds names.
struct Reference<'a> {
    field: &'static Field,
    node: &'a Node,
    path: Path,
}

/// The references to names that `matches` accepts, in the order of the document.
fn references<'a>(tree: &'a Node, matches: &dyn Fn(Noun, &str) -> bool) -> Vec<Reference<'a>> {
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
    /// Where `name` stands, last first.
    fn paths_to(&self, name: &str) -> Vec<Path> {
        match self.node {
            Node::Table(_) => vec![self.path.key(name)],
            Node::List(items) => (0..items.len())
                .rev()
                .filter(|&index| items[index].spelling() == name)
                .map(|index| self.path.index(index))
                .collect(),
            _ => vec![self.path.clone()],
        }
    }

    /// Whether it is the `after` of a step in `list`.
    fn is_among(&self, list: &Path) -> bool {
        self.path.parent().parent() == *list
    }
}

impl Draft {
    /// Renames the table at `path`, and all that refers to it.
    pub fn rename(&mut self, path: &Path, noun: Noun, new: &str) {
        let tree = self.tree();
        let old = tree.at(path).map_or("", Node::name);
        self.set(&path.key("name"), &Node::text(new));
        for reference in references(&tree, &|other, name| other == noun && name == old) {
            if matches!(reference.field.kind, Kind::Mapping) {
                self.remap(&reference, old, new);
            } else if noun == Noun::Step && !reference.is_among(&path.parent()) {
                continue;
            } else if matches!(reference.node, Node::Table(_)) {
                self.rekey(&reference.path, old, new);
            } else {
                reference.paths_to(old).iter().for_each(|at| self.set(at, &Node::text(new)));
            }
        }
    }

    /// Keeps a renamed step mapped. Other steps may still have its old name.
    fn remap(&mut self, mapping: &Reference, old: &str, new: &str) {
        let (Some(operations), None) = (mapping.node.get(old), mapping.node.get(new)) else {
            return;
        };
        if Names::of(&self.tree()).is_taken(Noun::Step, old) {
            self.set(&mapping.path.key(new), operations);
        } else {
            self.rekey(&mapping.path, old, new);
        }
    }

    /// Deletes a table or a key with every reference to it, and whatever makes no sense without
    /// it. Returns how many more tables went, by their word.
    pub fn delete(&mut self, path: &Path) -> BTreeMap<&'static str, usize> {
        let original = self.tree();
        let mut names = Names::of(&original);
        self.remove(path);
        let mut tree = self.tree();
        let before = census(&tree);
        self.drop_unknown_predecessors(&original, &tree);
        loop {
            let now = Names::of(&tree);
            let lost = now.lost_since(&names);
            if lost.is_empty() {
                break;
            }
            let previous = self.tree();
            self.forget(&previous, &lost);
            (names, tree) = (now, self.tree());
            self.drop_unknown_predecessors(&previous, &tree);
        }
        let list = path.parent();
        if tree.at(&list).is_some_and(|list| list.items().is_empty()) {
            self.remove(&list);
        }
        if original.get("place").is_some() && tree.get("place").is_none_or(|p| p.items().is_empty())
        {
            // Or it would no longer read as a net.
            self.set(&Path::default().key("place"), &Node::List(Vec::new()));
        }
        let after = census(&tree);
        (before.into_iter())
            .map(|(word, count)| (word, count - after.get(word).unwrap_or(&0)))
            .filter(|&(_, gone)| gone > 0)
            .collect()
    }

    fn forget(&mut self, tree: &Node, lost: &BTreeSet<(Noun, String)>) {
        let is_lost = |noun: Noun, name: &str| lost.contains(&(noun, name.to_owned()));
        let mut doomed = BTreeSet::new();
        for reference in references(tree, &is_lost) {
            let Reference { field, node, path } = &reference;
            let gone = |name: &&str| field.kind.nouns().iter().any(|&noun| is_lost(noun, name));
            if field.key == "after" {
                continue;
            } else if node.names().iter().all(gone) {
                doomed.insert(if field.vital { path.parent() } else { path.clone() });
            } else {
                let names = node.names();
                doomed.extend(names.into_iter().filter(gone).flat_map(|n| reference.paths_to(n)));
            }
        }
        doom_emptied(&DOCUMENT, tree, &Path::default(), &mut doomed);
        // From the back, so that the indices of the rest stay right.
        doomed.iter().rev().for_each(|path| self.remove(path));
    }

    /// A step's `after` names its siblings, so it can dangle while a namesake lives on elsewhere.
    fn drop_unknown_predecessors(&mut self, before: &Node, tree: &Node) {
        let once = Names::of(before);
        for reference in references(tree, &|noun, _| noun == Noun::Step) {
            let Some(Node::List(steps)) = tree.at(&reference.path.parent().parent()) else {
                continue;
            };
            let stays = |name: &&str| {
                steps.iter().any(|step| step.name() == *name) || !once.is_taken(Noun::Step, name)
            };
            let names = reference.node.names();
            if !names.iter().all(stays) {
                let kept = names.into_iter().filter(stays).map(Node::text).collect();
                self.set(&reference.path, &Node::List(kept));
            }
        }
    }
}

/// Dooms each table that would be left with none of its steps or options, or with nothing at all.
fn doom_emptied(record: &Record, table: &Node, path: &Path, doomed: &mut BTreeSet<Path>) {
    for (key, node) in table.entries() {
        let (Some(field), Node::List(items)) = (record.field(key), node) else { continue };
        let Kind::Records(inner) = field.kind else { continue };
        let paths: Vec<Path> = (0..items.len()).map(|index| path.key(key).index(index)).collect();
        items.iter().zip(&paths).for_each(|(item, at)| doom_emptied(inner, item, at, doomed));
        if field.vital && !paths.is_empty() && paths.iter().all(|at| doomed.contains(at)) {
            doomed.insert(path.clone());
        }
    }
    let mut keys = table.entries().iter().map(|(key, _)| path.key(key)).peekable();
    if keys.peek().is_some() && keys.all(|key| doomed.contains(&key)) {
        doomed.insert(path.clone());
    }
}

fn census(tree: &Node) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    DOCUMENT.walk(tree, &Path::default(), &mut |record, _, _| {
        *counts.entry(record.word).or_default() += 1;
    });
    counts
}
