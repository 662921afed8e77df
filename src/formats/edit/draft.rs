//! A TOML text that is being changed by path.

use std::fmt;

use toml_edit::{DocumentMut, Item, Value};

use super::items::{self, Change};
use super::{Node, Path, comments};
use crate::scenario::Key;

/// A change at a path that leads nowhere does nothing.
#[derive(Clone)]
pub struct Draft(DocumentMut);

impl Draft {
    /// `None` if the text is not TOML.
    pub fn parse(text: &str) -> Option<Self> {
        let mut document = text.parse().ok()?;
        if text.contains('#') {
            comments::attach_closing(&mut document);
        }
        Some(Self(document))
    }

    pub fn tree(&self) -> Node {
        Node::of_table(self.0.as_table())
    }

    /// Sets or replaces a value, and makes the table around it if there is none.
    pub fn set(&mut self, path: &Path, node: &Node) {
        self.keep_comments_inside(path);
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

    /// Sets the number of one name. A plain list of names becomes a table for it.
    pub fn set_amount(&mut self, path: &Path, amount: &Node) {
        let list = path.parent();
        if let Some(Item::Value(names)) = self.item(&list).filter(|it| !it.is_table_like()) {
            let table = Node::Table(Node::of_value(names).amounts());
            self.set(&list, &table);
        }
        self.set(path, amount);
    }

    /// An item of a list takes its own comments along. A key leaves them.
    pub fn remove(&mut self, path: &Path) {
        match path.last() {
            Some(Key::Index(index)) => self.remove_items(&path.parent(), &[*index]),
            Some(Key::Name(key)) => self.remove_key(path, key),
            None => {}
        }
    }

    /// `indices` are in order.
    pub(super) fn remove_items(&mut self, list: &Path, indices: &[usize]) {
        let Some(item) = self.item(list) else { return };
        let mut removed = items::change(item, &Change::Remove(indices));
        if item.as_array_of_tables().is_some_and(|tables| tables.is_empty()) {
            self.remove(list);
        }
        comments::keep_around(&mut removed, &mut self.0);
    }

    fn remove_key(&mut self, path: &Path, key: &str) {
        match self.item(&path.parent()) {
            Some(Item::Table(_)) => self.keep_comments_of_line(path),
            Some(Item::Value(Value::InlineTable(table))) => {
                comments::keep_at_inline_key(table, key);
                self.keep_comments_inside(path);
            }
            _ => return,
        }
        let Some(holder) = self.item(&path.parent()) else { return };
        let removed = holder.as_table_like_mut().and_then(|table| table.remove(key));
        tidy(holder);
        comments::keep_around(&mut Vec::from_iter(removed), &mut self.0);
    }

    fn keep_comments_of_line(&mut self, path: &Path) {
        let has_header = |item: &mut Item| item.as_table().is_some_and(|it| !it.is_dotted());
        let depth =
            (0..path.len()).rfind(|&depth| self.item(&path[..depth]).is_some_and(has_header));
        let (section, keys) = path.split_at(depth.unwrap_or(0));
        let keys =
            keys.iter().map(|key| if let Key::Name(name) = key { name.as_str() } else { "" });
        if let Some(Item::Table(table)) = self.item(section) {
            comments::keep_at_key(table, &keys.collect::<Vec<_>>(), section.is_empty());
        }
    }

    /// Copies the comments in a value that is about to go, to below the line where it ends.
    fn keep_comments_inside(&mut self, path: &Path) {
        let Some(Item::Value(value)) = self.item(path) else { return };
        let lines = comments::inside(value);
        let depth =
            (1..=path.len()).find(|&it| self.item(&path[..it]).is_some_and(|it| it.is_value()));
        if let Some(Item::Value(whole)) = depth.and_then(|depth| self.item(&path[..depth])) {
            comments::append(whole.decor_mut(), &lines);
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
                items::change(item, &Change::Insert(index, node));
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
