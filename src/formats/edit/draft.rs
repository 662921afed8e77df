//! A TOML text that is being changed by path.

use std::fmt;

use toml_edit::{DocumentMut, Item, Value};

use super::items::{self, Change};
use super::{Node, Path};
use crate::scenario::Key;

/// A change at a path that leads nowhere does nothing.
pub struct Draft(DocumentMut);

impl Draft {
    /// `None` if the text is not TOML.
    pub fn parse(text: &str) -> Option<Self> {
        text.parse().ok().map(Self)
    }

    pub fn tree(&self) -> Node {
        Node::of_table(self.0.as_table())
    }

    /// Sets or replaces a value, and makes the table around it if there is none.
    pub fn set(&mut self, path: &Path, node: &Node) {
        if let Some(Item::Value(old)) = self.item(path) {
            let decor = old.decor().clone();
            *old = node.to_value();
            *old.decor_mut() = decor;
            return;
        }
        let (Some(Key::Name(key)), parent) = (path.last(), path.parent()) else { return };
        if self.item(&parent).is_none() {
            self.set(&parent, &Node::Table(Vec::new()));
        }
        let item = if parent.is_empty() { node.to_section() } else { node.to_value().into() };
        let Some(holder) = self.item(&parent) else { return };
        if let Some(table) = holder.as_table_like_mut() {
            table.insert(key, item);
        }
        tidy(holder);
    }

    pub fn remove(&mut self, path: &Path) {
        let Some(holder) = self.item(&path.parent()) else { return };
        match (path.last(), holder.as_table_like_mut()) {
            (Some(Key::Index(index)), _) => {
                items::change(holder, &Change::Remove(*index));
                if holder.as_array_of_tables().is_some_and(|tables| tables.is_empty()) {
                    self.remove(&path.parent());
                }
            }
            (Some(Key::Name(key)), Some(table)) => {
                table.remove(key);
                tidy(holder);
            }
            _ => {}
        }
    }

    /// Puts `node` at `index` of a list, or at its end. Makes the list if there is none.
    pub fn insert(&mut self, list: &Path, index: usize, node: &Node) {
        match self.item(list) {
            Some(Item::Value(Value::String(only))) => {
                let only = Node::text(only.value());
                self.set(list, &Node::List(vec![only, node.clone()]));
            }
            Some(item) if item.get(0).is_some() => {
                items::change(item, &Change::Insert(index, node))
            }
            _ => {
                if list.len() == 1 {
                    // `unit = []` gives way to `[[unit]]`.
                    self.remove(list);
                }
                self.set(list, &Node::List(vec![node.clone()]));
            }
        }
    }

    pub fn push(&mut self, list: &Path, node: &Node) {
        self.insert(list, usize::MAX, node);
    }

    pub fn swap(&mut self, list: &Path, first: usize, second: usize) {
        if let Some(item) = self.item(list) {
            items::change(item, &Change::Swap(first, second));
        }
    }

    /// Gives an entry of a table another key, in the same position.
    pub fn rekey(&mut self, table: &Path, old: &str, new: &str) {
        let Some(table) = self.item(table).and_then(Item::as_table_like_mut) else { return };
        let keys: Vec<_> = table.iter().filter_map(|(key, _)| table.key(key).cloned()).collect();
        for key in keys.into_iter().skip_while(|key| key.get() != old) {
            let Some(item) = table.remove(key.get()) else { continue };
            let name = if key.get() == old { new } else { key.get() };
            let key = toml_edit::Key::new(name).with_leaf_decor(key.leaf_decor().clone());
            table.entry_format(&key).or_insert(item);
        }
    }

    pub(super) fn has(&mut self, path: &Path) -> bool {
        self.item(path).is_some()
    }

    fn item(&mut self, path: &[Key]) -> Option<&mut Item> {
        path.iter().try_fold(self.0.as_item_mut(), |item, key| match key {
            Key::Name(name) => item.as_table_like_mut()?.get_mut(name),
            Key::Index(index) => item.get_mut(*index),
        })
    }
}

/// Evens out the spaces in an inline table, unless it spans lines and so may hold comments.
fn tidy(item: &mut Item) {
    if let Some(table) = item.as_inline_table_mut() {
        let decor = std::mem::take(table.decor_mut());
        if !table.to_string().contains('\n') {
            table.fmt();
        }
        *table.decor_mut() = decor;
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
