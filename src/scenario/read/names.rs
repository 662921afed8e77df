//! The names of one kind of thing, and what they stand for.

use std::collections::BTreeMap;

use super::field::Field;
use crate::scenario::Error;

pub struct Names<'a, T> {
    kind: &'static str,
    known: BTreeMap<&'a str, T>,
}

impl<'a, T: Copy> Names<'a, T> {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, known: BTreeMap::new() }
    }

    /// Takes in the `name` of the table `entry`.
    pub fn declare(&mut self, entry: Field<'a>, meaning: T) -> Result<String, Error> {
        let at = entry.require("name")?;
        let name = at.text()?;
        if name.trim().is_empty() {
            return Err(at.fails("is empty"));
        }
        if self.known.insert(name, meaning).is_some() {
            let error = at.error(format!("the name \"{name}\" is used twice"));
            return Err(error.hint(format!("give each {} a name of its own", self.kind)));
        }
        Ok(name.to_owned())
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.known.get(name).copied()
    }

    pub fn all(&self) -> impl Iterator<Item = &'a str> {
        self.known.keys().copied()
    }

    /// What the text at `at` names.
    pub fn resolve(&self, at: Field) -> Result<T, Error> {
        self.resolve_name(at.text()?, at)
    }

    pub fn resolve_name(&self, name: &str, at: Field) -> Result<T, Error> {
        self.get(name).ok_or_else(|| self.unknown(name, at))
    }

    /// What the optional list under `key` names.
    pub fn resolve_all(&self, entry: Field, key: &str) -> Result<Vec<T>, Error>
    where
        T: Ord,
    {
        let listed = entry.get(key).map(Field::one_or_more).unwrap_or_default();
        let mut all =
            listed.into_iter().map(|at| self.resolve(at)).collect::<Result<Vec<T>, _>>()?;
        all.sort();
        all.dedup();
        Ok(all)
    }

    pub fn unknown(&self, name: &str, at: Field) -> Error {
        let (owner, kind) = (at.owner(), self.kind);
        at.error(format!("{owner} uses the {kind} \"{name}\", which the scenario does not have"))
            .suggest(name, self.all())
    }
}
