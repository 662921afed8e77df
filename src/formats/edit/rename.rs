//! Renaming, so that each reference still means what it meant.

use super::names::{declarations, is_mapped};
use super::precedence::label;
use super::references::references;
use super::schema::{Kind, Noun};
use super::{Draft, Names, Node, Path};
use crate::formats::cited;

/// Why the table at `path` cannot be called `new`: references would be lost, or mixed up.
pub fn check_name(tree: &Node, path: &Path, noun: Noun, new: &str) -> Result<(), String> {
    let taken = || format!("{} is taken", cited(new));
    if noun != Noun::Step {
        return match new {
            "" => Err("It needs a name".to_owned()),
            _ if Names::of(tree).is_taken(noun, new) => Err(taken()),
            _ => Ok(()),
        };
    }
    // Steps need no name, and may share one, until something refers to them.
    let (Some(step), Some(steps)) = (tree.at(path), tree.at(&path.parent())) else { return Ok(()) };
    let awaited = steps.items().iter().filter_map(|it| it.get("after")).flat_map(Node::names);
    let is_awaited = |name: &str| awaited.clone().any(|it| it == name);
    let has_entry = tree.get("mapping").is_some_and(|it| it.get(step.name()).is_some());
    let is_shared = steps.items().iter().any(|it| label(it) == new && !std::ptr::eq(it, step));
    match new {
        "" if is_awaited(label(step)) && step.get("recipe").is_none() => {
            Err("Another step comes after it by name".to_owned())
        }
        "" if has_entry && is_mapped(noun, step) => Err("The mapping needs its name".to_owned()),
        "" => Ok(()),
        _ if is_shared && (is_awaited(new) || is_awaited(label(step))) => Err(taken()),
        _ => Ok(()),
    }
}

impl Draft {
    /// Renames the table at `path`, and all that refers to it. An empty name is none.
    pub fn rename(&mut self, path: &Path, noun: Noun, new: &str) {
        let (tree, work) = (self.tree(), self.work_names());
        let Some(table) = tree.at(path) else { return };
        let old = table.name();
        match new {
            "" => self.remove(&path.key("name")),
            _ => self.set(&path.key("name"), &Node::text(new)),
        }
        let mut namesakes = declarations(&tree);
        namesakes.retain(|it| it.name == old && it.path != *path);
        // Of two with one name, which is an error, the other keeps the references.
        if noun != Noun::Step && !namesakes.iter().any(|it| it.noun == noun) {
            self.replace_references(&tree, noun, old, new);
        }
        if is_mapped(noun, table) {
            self.remap(&tree, old, new, namesakes.iter().any(|it| is_mapped(it.noun, it.table)));
        }
        if matches!(noun, Noun::Step | Noun::Recipe) {
            self.follow_labels(&tree);
        }
        let is_work = matches!(noun, Noun::Step | Noun::Operation | Noun::Task);
        let pairs = match work.zip(self.work_names()) {
            Some((old, new)) if old.len() == new.len() => old.into_iter().zip(new).collect(),
            // A scenario with an error has no list of its work, and this much is known without.
            _ if is_work && !new.is_empty() => {
                let stays = namesakes.iter().any(|it| it.noun == noun).then_some(old);
                stays.into_iter().chain([new]).map(|new| (old.to_owned(), new.to_owned())).collect()
            }
            _ => Vec::new(),
        };
        self.follow_work(&tree, &pairs);
    }

    fn replace_references(&mut self, tree: &Node, noun: Noun, old: &str, new: &str) {
        for reference in references(tree, &|other, name| other == noun && name == old) {
            match (reference.field.kind, reference.node) {
                (Kind::Mapping, _) => {}
                (_, Node::Table(_)) => self.rekey(&reference.path, old, new),
                _ => reference.paths_to(old).iter().for_each(|at| self.set(at, &Node::text(new))),
            }
        }
    }

    /// Keeps a renamed step mapped. `is_shared` says that others still need its old entry.
    fn remap(&mut self, tree: &Node, old: &str, new: &str, is_shared: bool) {
        let entry = |name| tree.get("mapping").and_then(|mapping| mapping.get(name));
        let mapping = Path::default().key("mapping");
        match (entry(old), entry(new)) {
            (Some(operations), None) if is_shared => self.set(&mapping.key(new), operations),
            (Some(_), None) => self.rekey(&mapping, old, new),
            _ => {}
        }
    }
}
