//! A value of the TOML document, read as the type that its key wants.

use super::tree::{NodeId, ROOT, Spelling, Tree, Value};
use crate::scenario::{Error, Key, limits};
use crate::time::{Decimal, NumberError};

/// It is cheap to copy: its path and its description are worked out only for an error.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    tree: &'a Tree<'a>,
    id: NodeId,
}

impl<'a> Field<'a> {
    pub fn root(tree: &'a Tree<'a>) -> Self {
        Self { tree, id: ROOT }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.tree.entry(self.id, key).map(|id| Self { id, ..self })
    }

    pub fn parent(self) -> Self {
        Self { id: self.tree.node(self.id).parent, ..self }
    }

    /// Notes that the plant depends on this value. Some keys get a warning if it never does.
    pub fn mark_used(self) {
        self.tree.node(self.id).is_used.set(true);
    }

    pub fn is_used(self) -> bool {
        self.tree.node(self.id).is_used.get()
    }

    /// Whether it is 0, false or an empty list.
    pub fn is_nothing(self) -> bool {
        match self.value() {
            Value::Number(text) => self.tree.text(text).parse() == Ok(Decimal::ZERO),
            Value::List(_) => self.children().next().is_none(),
            value => value == Value::Flag(false),
        }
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
        let error = error.hint(all).suggest(key, known());
        Err(error.at_offset(self.tree.source, self.tree.node(value.id).key_start as usize))
    }

    pub fn entries(self) -> Result<Vec<(&'a str, Self)>, Error> {
        if !self.is_table() {
            return Err(self.fails("must be a table of keys"));
        }
        Ok(self.children().map(|child| (self.tree.key(child.id), child)).collect())
    }

    pub fn is_table(self) -> bool {
        matches!(self.value(), Value::Table(_))
    }

    pub fn as_list(self) -> Option<Vec<Self>> {
        matches!(self.value(), Value::List(_)).then(|| self.children().collect())
    }

    pub fn list(self) -> Result<Vec<Self>, Error> {
        self.as_list().ok_or_else(|| {
            let error = self.fails("must be a list");
            match (self.value(), self.path().last()) {
                (Value::Table(Spelling::Header), Some(Key::Name(key))) => {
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
        if let Value::Text(text) = self.value() { Some(self.tree.text(text)) } else { None }
    }

    pub fn text(self) -> Result<&'a str, Error> {
        self.as_text().ok_or_else(|| self.fails("must be text").hint("put it in quotes"))
    }

    pub fn flag(self) -> Result<bool, Error> {
        let Value::Flag(flag) = self.value() else {
            return Err(self.fails("must be true or false"));
        };
        Ok(flag)
    }

    /// A coordinate, which need not be exact.
    pub fn float(self) -> Result<f64, Error> {
        let number = match self.value() {
            Value::Number(text) => self.tree.text(text).parse::<f64>().ok(),
            _ => None,
        };
        (number.filter(|number| number.abs() <= limits::NUMBER.to_f64()))
            .ok_or_else(|| self.fails(format!("must be a number within ±{}", limits::NUMBER)))
    }

    /// An exact number that is not negative.
    pub fn number(self) -> Result<Decimal, Error> {
        let parsed = match self.value() {
            Value::Number(text) => self.tree.text(text).parse::<Decimal>(),
            Value::Text(_) => {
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
        let error = Error { path: self.path(), ..Error::new(message) };
        error.at_offset(self.tree.source, self.tree.node(self.id).start as usize)
    }

    /// The keys and values on the way from the top of the document to here.
    pub fn trail(self) -> Vec<(Key, Self)> {
        let upwards = std::iter::successors(Some(self), |field| Some(field.parent()));
        let key = |field: Self| match field.parent() {
            parent if parent.is_table() => Key::Name(self.tree.key(field.id).to_owned()),
            list => Key::Index(list.children().take_while(|it| it.id != field.id).count()),
        };
        let mut trail: Vec<_> =
            upwards.take_while(|field| field.id != ROOT).map(|field| (key(field), field)).collect();
        trail.reverse();
        trail
    }

    fn path(self) -> Vec<Key> {
        self.trail().into_iter().map(|(key, _)| key).collect()
    }

    fn value(self) -> Value {
        self.tree.node(self.id).value
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.tree.children(self.id).map(move |id| Self { id, ..self })
    }
}
