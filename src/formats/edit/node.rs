//! A TOML value without its formatting, and the way to one.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::Deref;

use toml_edit::{Array, ArrayOfTables, Item, Table, TableLike, Value};

use crate::scenario::Key;
use crate::time::{Decimal, NumberError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Text(String),
    /// As spelled, so that nothing is rounded.
    Number(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

/// The way from the top of a document to a value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path(Vec<Key>);

impl Path {
    pub fn key(&self, name: &str) -> Self {
        Self([&self.0[..], &[Key::Name(name.to_owned())]].concat())
    }

    pub fn index(&self, index: usize) -> Self {
        Self([&self.0[..], &[Key::Index(index)]].concat())
    }

    pub fn parent(&self) -> Self {
        Self(self.0[..self.0.len().saturating_sub(1)].to_vec())
    }
}

impl Ord for Path {
    /// A table comes before its contents, and the items of a list are in their order.
    fn cmp(&self, other: &Self) -> Ordering {
        fn rank(key: &Key) -> (usize, &str) {
            match key {
                Key::Name(name) => (usize::MAX, name),
                Key::Index(index) => (*index, ""),
            }
        }
        self.iter().map(rank).cmp(other.iter().map(rank))
    }
}

impl PartialOrd for Path {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Borrow<[Key]> for Path {
    fn borrow(&self) -> &[Key] {
        &self.0
    }
}

impl Deref for Path {
    type Target = [Key];

    fn deref(&self) -> &[Key] {
        &self.0
    }
}

impl Node {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }

    pub fn pair(first: i64, second: i64) -> Self {
        Self::List(vec![Self::number(first), Self::number(second)])
    }

    /// What someone typed for a number. Anything else stays text, for the reader to refuse.
    pub fn typed_number(typed: &str) -> Self {
        let typed = typed.trim();
        // "1,500" may have a decimal comma or a thousands mark.
        let ambiguous = typed.split_once(',').is_some_and(|(a, b)| a != "0" && b.len() == 3);
        let pointed = if ambiguous { typed.to_owned() } else { typed.replace(',', ".") };
        match pointed.parse::<Decimal>() {
            Ok(number) => Self::number(number),
            Err(NumberError::TooPrecise) if pointed.parse::<Value>().is_ok() => {
                Self::Number(pointed)
            }
            Err(_) => Self::text(typed),
        }
    }

    pub fn at(&self, path: &[Key]) -> Option<&Self> {
        path.iter().try_fold(self, |node, key| match (node, key) {
            (Self::List(items), Key::Index(index)) => items.get(*index),
            (_, Key::Name(name)) => node.get(name),
            _ => None,
        })
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }

    /// The items of a list. Anything else counts as a list of one.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// How a text or a number is spelled. Empty for anything else.
    pub fn spelling(&self) -> &str {
        if let Self::Text(text) | Self::Number(text) = self { text } else { "" }
    }

    /// The `name` of a table, or nothing.
    pub fn name(&self) -> &str {
        self.get("name").map_or("", Self::spelling)
    }

    /// The names in `"a"`, `["a", "b"]` or `{ a = 1, b = 2 }`.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Table(entries) => entries.iter().map(|(name, _)| name.as_str()).collect(),
            _ => (self.items().iter())
                .filter(|item| matches!(item, Self::Text(_)))
                .map(Self::spelling)
                .collect(),
        }
    }

    /// Names, in any of their three forms, as a table of amounts.
    pub fn amounts(&self) -> Vec<(String, Self)> {
        match self {
            Self::Table(entries) => entries.clone(),
            _ => self.names().iter().map(|&name| (name.to_owned(), Self::number(1))).collect(),
        }
    }

    pub(super) fn of_table(table: &dyn TableLike) -> Self {
        let entry = |(key, item): (&str, &Item)| {
            let node = match item {
                Item::None => return None,
                Item::Value(value) => Self::of_value(value),
                Item::Table(table) => Self::of_table(table),
                Item::ArrayOfTables(tables) => {
                    Self::List(tables.iter().map(|table| Self::of_table(table)).collect())
                }
            };
            Some((key.to_owned(), node))
        };
        Self::Table(table.iter().filter_map(entry).collect())
    }

    pub(super) fn of_value(value: &Value) -> Self {
        match value {
            Value::String(text) => Self::text(text.value()),
            Value::Integer(number) => Self::number(number.value()),
            Value::Float(number) => Self::number(number.display_repr()),
            Value::Boolean(flag) => Self::Flag(*flag.value()),
            Value::Datetime(moment) => Self::text(moment.display_repr()),
            Value::Array(items) => Self::List(items.iter().map(Self::of_value).collect()),
            Value::InlineTable(table) => Self::of_table(table),
        }
    }

    pub(super) fn to_value(&self) -> Value {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) => number.parse().unwrap_or_else(|_| number.into()),
            Self::Flag(flag) => (*flag).into(),
            Self::List(items) => items.iter().map(Self::to_value).collect::<Array>().into(),
            Self::Table(entries) => {
                entries.iter().map(|(key, node)| (key.as_str(), node.to_value())).collect()
            }
        }
    }

    /// As an entry at the top of a document, where tables have headers.
    pub(super) fn to_section(&self) -> Item {
        match self {
            Self::Table(_) => Item::Table(self.to_table()),
            Self::List(items) if matches!(items.first(), Some(Self::Table(_))) => {
                items.iter().map(Self::to_table).collect::<ArrayOfTables>().into()
            }
            _ => self.to_value().into(),
        }
    }

    /// As a table under a header, where a list of tables has one on each line.
    pub(super) fn to_table(&self) -> Table {
        let spread = |node: &Self| {
            let mut value = node.to_value();
            if let Value::Array(array) = &mut value
                && array.get(0).is_some_and(Value::is_inline_table)
            {
                array.iter_mut().for_each(|item| item.decor_mut().set_prefix("\n  "));
                array.set_trailing_comma(true);
                array.set_trailing("\n");
            }
            value
        };
        self.entries().iter().map(|(key, node)| (key.as_str(), spread(node))).collect()
    }
}
