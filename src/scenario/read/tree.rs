//! The values of a TOML text, in one flat list.
//!
//! A tree that can be edited takes 80 times the memory of its text, and this one about 5 times.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A position in `Tree::nodes`.
pub type NodeId = u32;

/// The root is no other node's child or neighbour, so in a link it stands for none.
pub const ROOT: NodeId = 0;

pub struct Tree<'a> {
    pub source: &'a str,
    nodes: Vec<Node>,
    /// Keys and strings without their quotes and escapes, end to end.
    texts: String,
    /// The entries of all tables, by their table and key.
    entries: HashTable<NodeId>,
}

pub struct Node {
    pub value: Value,
    pub parent: NodeId,
    /// Where its value and its key begin in the source.
    pub start: u32,
    pub key_start: u32,
    /// Whether the plant has come to depend on it.
    pub is_used: Cell<bool>,
    key: Text,
    first_child: NodeId,
    last_child: NodeId,
    next: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Text(Text),
    /// In decimal digits, so that it can be read exactly.
    Number(Text),
    Flag(bool),
    Date,
    List(Spelling),
    Table(Spelling),
}

/// How a table or list was opened, which decides what may still be added to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Inline,
    Header,
    Dotted,
    /// Only as a part of a longer header.
    Implied,
}

/// A stretch of `Tree::texts`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Text(u32, u32);

impl<'a> Tree<'a> {
    pub fn new(source: &'a str) -> Self {
        let nodes = vec![Node::new(ROOT, Value::Table(Spelling::Header), 0)];
        Self { source, nodes, texts: String::new(), entries: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    pub fn text(&self, text: Text) -> &str {
        &self.texts[text.range()]
    }

    pub fn key(&self, id: NodeId) -> &str {
        self.text(self.node(id).key)
    }

    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let some = |id: NodeId| (id != ROOT).then_some(id);
        std::iter::successors(some(self.node(id).first_child), move |&it| some(self.node(it).next))
    }

    pub fn last_child(&self, id: NodeId) -> NodeId {
        self.node(id).last_child
    }

    pub fn entry(&self, table: NodeId, key: &str) -> Option<NodeId> {
        let is_it = |&id: &NodeId| self.node(id).parent == table && self.key(id) == key;
        self.entries.find(FxBuildHasher.hash_one((table, key)), is_it).copied()
    }

    pub fn keep(&mut self, text: &str) -> Text {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        Text(start, self.texts.len() as u32)
    }

    pub fn push(&mut self, parent: NodeId, value: Value, start: u32) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.nodes.push(Node::new(parent, value, start));
        match std::mem::replace(&mut self.node_mut(parent).last_child, id) {
            ROOT => self.node_mut(parent).first_child = id,
            previous => self.node_mut(previous).next = id,
        }
        id
    }

    /// Makes a new node the entry of its parent under `key`.
    pub fn name(&mut self, id: NodeId, key: &str, key_start: u32) {
        self.node_mut(id).key = self.keep(key);
        self.node_mut(id).key_start = key_start;
        let hash = |&id: &NodeId| {
            let node = &self.nodes[id as usize];
            FxBuildHasher.hash_one((node.parent, &self.texts[node.key.range()]))
        };
        self.entries.insert_unique(hash(&id), id, hash);
    }
}

impl Node {
    fn new(parent: NodeId, value: Value, start: u32) -> Self {
        let (is_used, key) = (Cell::new(false), Text::default());
        let [first_child, last_child, next] = [ROOT; 3];
        Self { value, parent, start, key_start: start, is_used, key, first_child, last_child, next }
    }
}

impl Text {
    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}
