//! Searches that explain themselves, for small models: a tree step by step, methods side by side,
//! and schedules as partial words.

mod compare;
mod order;
mod rules;
#[cfg(test)]
mod tests;
mod trace;
mod tree;
mod words;

pub use crate::search::markings::bound::Strength;
pub use compare::{Contender, Entry, Study};
pub use order::{Task, partial_order};
pub use trace::{Decision, Node, Trace};
pub use tree::{MOST_NODES, Strategy, trace};
pub use words::{Word, partial_words};
