//! A value of the TOML document, read as the type that its key wants.

use toml_edit::{ArrayOfTables, Document, Item, Table, TableLike, Value};

use crate::scenario::{Error, Key, limits};
use crate::time::{Decimal, NumberError};

/// It is cheap to copy: its path and its description are worked out only for an error.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    document: &'a Document<&'a str>,
    node: Node<'a>,
}

/// TOML has two spellings each for a table and for a list of tables. Both read the same here.
#[derive(Clone, Copy)]
enum Node<'a> {
    Value(&'a Value),
    Table(&'a Table),
    Tables(&'a ArrayOfTables),
}

impl<'a> Field<'a> {
    pub fn root(document: &'a Document<&'a str>) -> Self {
        Self { document, node: Node::Table(document.as_table()) }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.child(self.as_table()?.get(key)?)
    }

    pub fn require(self, key: &str) -> Result<Self, Error> {
        self.get(key).ok_or_else(|| self.fails(format!("has no \"{key}\"")))
    }

    /// Reads the key if it is there.
    pub fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    pub fn number_or_zero(self, key: &str) -> Result<Decimal, Error> {
        Ok(self.optional(key, Self::number)?.unwrap_or_default())
    }

    /// Checks that this is a table with no keys but those in the `known` lists.
    pub fn table(self, known: &[&[&str]]) -> Result<Self, Error> {
        let known = || known.iter().copied().flatten().copied();
        let entries = self.entries()?;
        let Some(&(key, value)) = entries.iter().find(|(key, _)| !known().any(|k| k == *key))
        else {
            return Ok(self);
        };
        let all = format!("the keys here are {}", known().collect::<Vec<_>>().join(", "));
        let error = value.error(format!("{} has the unknown key \"{key}\"", self.describe()));
        let span = self.as_table().and_then(|table| table.key(key)?.span());
        let error = error.hint(all).suggest(key, known());
        Err(error.at_offset(self.document.raw(), span.map_or(0, |span| span.start)))
    }

    pub fn entries(self) -> Result<Vec<(&'a str, Self)>, Error> {
        let table = self.as_table().ok_or_else(|| self.fails("must be a table of keys"))?;
        Ok(table.iter().filter_map(|(key, item)| Some((key, self.child(item)?))).collect())
    }

    pub fn is_table(self) -> bool {
        self.as_table().is_some()
    }

    pub fn as_list(self) -> Option<Vec<Self>> {
        let field = |node| Self { node, ..self };
        match self.node {
            Node::Value(Value::Array(list)) => {
                Some(list.iter().map(Node::Value).map(field).collect())
            }
            Node::Tables(list) => Some(list.iter().map(Node::Table).map(field).collect()),
            _ => None,
        }
    }

    pub fn list(self) -> Result<Vec<Self>, Error> {
        self.as_list().ok_or_else(|| {
            let error = self.fails("must be a list");
            match (self.node, self.path().last()) {
                (Node::Table(_), Some(Key::Name(key))) => {
                    error.hint(format!("head each entry with double brackets, as in [[{key}]]"))
                }
                _ => error.hint("put it in square brackets"),
            }
        })
    }

    pub fn filled_list(self) -> Result<Vec<Self>, Error> {
        Some(self.list()?).filter(|list| !list.is_empty()).ok_or_else(|| self.fails("is empty"))
    }

    /// A list, for which a single value may stand.
    pub fn one_or_more(self) -> Vec<Self> {
        self.as_list().unwrap_or_else(|| vec![self])
    }

    /// The tables under `key`, each with only `known` keys.
    pub fn tables(self, key: &str, known: &[&[&str]]) -> Result<Vec<Self>, Error> {
        let list = self.optional(key, Self::list)?.unwrap_or_default();
        list.into_iter().map(|entry| entry.table(known)).collect()
    }

    /// Names with counts, from `"a"`, `["a", "b"]` or `{ a = 2 }`.
    pub fn counted_names(self, least: u32) -> Result<Vec<(&'a str, u32, Self)>, Error> {
        if self.is_table() {
            let counted = |(name, at): (_, Self)| Ok((name, at.count(least, limits::TOKENS)?, at));
            return self.entries()?.into_iter().map(counted).collect();
        }
        self.one_or_more().into_iter().map(|at| Ok((at.text()?, 1, at))).collect()
    }

    pub fn as_text(self) -> Option<&'a str> {
        self.as_value()?.as_str()
    }

    pub fn text(self) -> Result<&'a str, Error> {
        self.as_text().ok_or_else(|| self.fails("must be text").hint("put it in quotes"))
    }

    pub fn flag(self) -> Result<bool, Error> {
        self.as_value().and_then(Value::as_bool).ok_or_else(|| self.fails("must be true or false"))
    }

    /// A coordinate, which need not be exact.
    pub fn float(self) -> Result<f64, Error> {
        let number =
            self.as_value().and_then(|v| v.as_float().or_else(|| Some(v.as_integer()? as f64)));
        (number.filter(|number| number.abs() <= limits::NUMBER.to_f64()))
            .ok_or_else(|| self.fails(format!("must be a number within ±{}", limits::NUMBER)))
    }

    /// An exact number that is not negative.
    pub fn number(self) -> Result<Decimal, Error> {
        let parsed = match self.as_value() {
            Some(Value::Integer(whole)) => Ok(Decimal::whole(*whole.value())),
            Some(Value::Float(float)) => self.document.raw()[float.span().unwrap_or(0..0)].parse(),
            Some(Value::String(_)) => {
                let hint = "write it without quotes, and with a point for decimals";
                return Err(self.fails("must be a number").hint(hint));
            }
            _ => Err(NumberError::Malformed),
        };
        match parsed {
            Ok(number) if number < Decimal::ZERO => Err(self.fails("must not be negative")),
            Ok(number) if number <= limits::NUMBER => Ok(number),
            Ok(_) | Err(NumberError::TooLarge) => {
                Err(self.fails(format!("is above the limit of {}", limits::NUMBER)))
            }
            Err(cause) => Err(self.fails(cause)),
        }
    }

    pub fn positive(self) -> Result<Decimal, Error> {
        Some(self.number()?).filter(|n| !n.is_zero()).ok_or_else(|| self.fails("must be above 0"))
    }

    pub fn count(self, least: u32, most: u32) -> Result<u32, Error> {
        let number = self.number()?;
        let whole = number.in_steps_of(Decimal::ONE);
        match u32::try_from(whole) {
            _ if Decimal::whole(whole) != number => Err(self.fails("must be a whole number")),
            Ok(count) if count < least => Err(self.fails(format!("must be at least {least}"))),
            Ok(count) if count <= most => Ok(count),
            _ => Err(self.fails(format!("is above the limit of {most}"))),
        }
    }

    /// `[low, high]`.
    pub fn interval(self) -> Result<(Decimal, Decimal), Error> {
        let Some(&[low, high]) = self.as_list().as_deref() else {
            return Err(self.fails("must be two numbers, as in [2, 5]"));
        };
        let (low, high) = (low.number()?, high.number()?);
        if low > high {
            return Err(self.fails(format!("runs backwards, from {low} to {high}")));
        }
        Ok((low, high))
    }

    /// An error here, as a sentence about this value.
    pub fn fails(self, predicate: impl std::fmt::Display) -> Error {
        self.error(format!("{} {predicate}", self.describe()))
    }

    pub fn error(self, message: String) -> Error {
        let trail = self.trail();
        let start = trail.iter().rev().find_map(|(_, field)| match field.node {
            Node::Value(value) => value.span(),
            Node::Table(table) => table.span(),
            Node::Tables(tables) => tables.span(),
        });
        let error = Error { path: self.path(), ..Error::new(message) };
        error.at_offset(self.document.raw(), start.map_or(0, |span| span.start))
    }

    /// The keys and values on the way from the top of the document to here.
    pub fn trail(self) -> Vec<(Key, Self)> {
        let mut trail = Vec::new();
        Self::root(self.document).find(self, &mut trail);
        trail
    }

    fn path(self) -> Vec<Key> {
        self.trail().into_iter().map(|(key, _)| key).collect()
    }

    fn find(self, wanted: Self, trail: &mut Vec<(Key, Self)>) -> bool {
        let found = match (self.node, wanted.node) {
            (Node::Value(a), Node::Value(b)) => std::ptr::eq(a, b),
            (Node::Table(a), Node::Table(b)) => std::ptr::eq(a, b),
            (Node::Tables(a), Node::Tables(b)) => std::ptr::eq(a, b),
            _ => false,
        };
        let named = self.as_table().into_iter().flat_map(|table| table.iter());
        let named =
            named.filter_map(|(key, item)| Some((Key::Name(key.into()), self.child(item)?)));
        let listed = self.as_list().into_iter().flatten().enumerate();
        let mut children = named.chain(listed.map(|(index, field)| (Key::Index(index), field)));
        found
            || children.any(|(key, child)| {
                trail.push((key, child));
                child.find(wanted, trail) || trail.pop().is_none()
            })
    }

    fn child(self, item: &'a Item) -> Option<Self> {
        let node = match item {
            Item::None => return None,
            Item::Value(value) => Node::Value(value),
            Item::Table(table) => Node::Table(table),
            Item::ArrayOfTables(tables) => Node::Tables(tables),
        };
        Some(Self { node, ..self })
    }

    fn as_value(self) -> Option<&'a Value> {
        match self.node {
            Node::Value(value) => Some(value),
            _ => None,
        }
    }

    fn as_table(self) -> Option<&'a dyn TableLike> {
        match self.node {
            Node::Value(Value::InlineTable(table)) => Some(table),
            Node::Table(table) => Some(table),
            _ => None,
        }
    }
}
