//! A scenario in JSON, which has the keys of the TOML format and becomes TOML as it is opened.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::de::{self, Deserialize, Deserializer, MapAccess};
use serde_json::value::RawValue;

use super::{Format, Imported};
use crate::formats::cited;
use crate::formats::result::without_float_noise;
use crate::formats::toml::{Document, key, quoted};
use crate::scenario::{Error, Key, limits};

/// Editors find the schema of a file by it.
const SCHEMA_KEY: &str = "$schema";
/// As deep as refinements go: a list and a table for each, and a few around them.
const DEPTH: usize = 2 * limits::NESTING + 8;

/// Also with the comments and bare keys of JavaScript, so that they get this reader's error.
pub fn is_json(text: &str) -> bool {
    let lines = text.lines().map(str::trim).skip_while(|it| it.is_empty() || it.starts_with("//"));
    let mut marks = lines.flat_map(str::chars).filter(|mark| !mark.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{')) => true,
        (first, _) => first == Some('{') && text.trim_end().ends_with('}'),
    }
}

pub fn read(source: String) -> Result<Imported, Error> {
    let root = serde_json::from_str(&source).map_err(|error| {
        let Error { message, position, .. } = Error::from(error);
        let hint = "JSON has keys in double quotes, no comments, and no comma before a bracket";
        Error { position, ..Error::new(format!("this is not valid JSON: {message}")).hint(hint) }
    })?;
    let text = Json(&source).document(root)?;
    Ok(Imported { json: Some(source), ..Imported::new(Format::Json, text) })
}

/// The byte of `source` at which the value at `path` begins, or else the last one on its way.
pub fn offset(source: &str, path: &[Key]) -> Option<usize> {
    let mut value = serde_json::from_str(source).ok()?;
    for key in path {
        let inner = match key {
            Key::Name(name) => entries(value).into_iter().find(|it| it.0 == *name).map(|it| it.1),
            Key::Index(index) => items(value).get(*index).copied(),
        };
        let Some(inner) = inner else { break };
        value = inner;
    }
    Some(Json(source).offset(value))
}

/// Values stay as slices of the source, so that numbers keep their digits and errors their place.
struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    fn document(&self, root: &'a RawValue) -> Result<String, Error> {
        if !is_object(root) {
            return Err(self.error(root, "a scenario in JSON is one object, and this is a list"));
        }
        let entries = self.entries(root)?;
        let has = |key: &str| entries.iter().any(|(name, _)| name == key);
        if !has("format") && (has("status") || has("operations")) {
            let hint = "\"batchnet check SCENARIO RESULT\" verifies it";
            return Err(Error::new("the file is a result in JSON, and not a scenario").hint(hint));
        }
        let mut document = Document::default();
        let mut sections = Vec::new();
        for (name, value) in entries.into_iter().filter(|(name, _)| name != SCHEMA_KEY) {
            match items(value) {
                tables if !tables.is_empty() && tables.iter().all(|it| is_object(it)) => {
                    sections.push((key(&name), tables));
                }
                _ => self.set(&mut document, &name, value)?,
            }
        }
        for (name, tables) in sections {
            for table in tables {
                document.begin(&name);
                for (name, value) in self.entries(table)? {
                    self.set(&mut document, &name, value)?;
                }
            }
        }
        Ok(document.finish())
    }

    fn set(&self, document: &mut Document, name: &str, value: &'a RawValue) -> Result<(), Error> {
        match value.get().starts_with('[') {
            true => document.set_list(&key(name), &self.items(value, 0)?),
            false => document.set(&key(name), self.inline(value, 0)?),
        }
        Ok(())
    }

    fn inline(&self, value: &'a RawValue, depth: usize) -> Result<String, Error> {
        let entry = |(name, inner): (String, _)| {
            Ok::<_, Error>(format!("{} = {}", key(&name), self.inline(inner, depth + 1)?))
        };
        Ok(match value.get().as_bytes()[0] {
            _ if depth > DEPTH => Err(self.error(value, "the values are nested too deeply"))?,
            b'{' => {
                let entries: Vec<_> = self.entries(value)?.into_iter().map(entry).try_collect()?;
                format!("{{ {} }}", entries.join(", "))
            }
            b'[' => format!("[{}]", self.items(value, depth)?.join(", ")),
            b'"' => quoted(&serde_json::from_str::<String>(value.get()).map_err(|error| {
                self.error(value, &format!("this is no text: {}", Error::from(error).message))
            })?),
            b'n' => Err(self.error(value, "a list cannot hold null"))?,
            _ => without_float_noise(value.get()).unwrap_or_else(|| value.get().to_owned()),
        })
    }

    fn items(&self, list: &'a RawValue, depth: usize) -> Result<Vec<String>, Error> {
        items(list).into_iter().map(|item| self.inline(item, depth + 1)).collect()
    }

    /// A null stands for a key that is left out.
    fn entries(&self, object: &'a RawValue) -> Result<Vec<(String, &'a RawValue)>, Error> {
        let Entries(mut entries) = serde_json::from_str(object.get()).map_err(|error| {
            self.error(object, &format!("a key is no text: {}", Error::from(error).message))
        })?;
        let mut seen = FxHashSet::default();
        if let Some((name, value)) = entries.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(self.error(value, &format!("the key {} comes twice", cited(name))));
        }
        entries.retain(|(_, value)| value.get() != "null");
        Ok(entries)
    }

    fn offset(&self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.0.as_ptr().addr()
    }

    fn error(&self, value: &RawValue, message: &str) -> Error {
        Error::new(message).at_offset(self.0, self.offset(value))
    }
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn items(list: &RawValue) -> Vec<&RawValue> {
    serde_json::from_str(list.get()).unwrap_or_default()
}

fn entries(object: &RawValue) -> Vec<(String, &RawValue)> {
    serde_json::from_str::<Entries>(object.get()).unwrap_or_default().0
}

/// Unlike a map, it keeps the order of the keys and any that come twice.
#[derive(Default)]
struct Entries<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> de::Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;
    use crate::search::EngineName;
    use crate::testing::optimum;

    const DYES: &str = r#"{
      "$schema": "batchnet.schema.json",
      "unit": [{ "name": "mixer \"1\"", "storage": null }, { "name": "dryer" }],
      "product": [{ "name": "red", "batches": 2, "steps": [
        { "unit": "mixer \"1\"", "time": 0.1 },
        { "unit": "dryer", "time": 2e-1 }
      ] }],
      "format": 1
    }"#;

    fn refusal(source: &str) -> (String, Option<(usize, usize)>) {
        let error = read(source.to_owned()).map_or_else(
            |error| error,
            |imported| imported.placed(Scenario::parse(&imported.text).unwrap_err()),
        );
        (error.message, error.position)
    }

    #[test]
    fn numbers_stay_exact_and_null_leaves_a_key_out() {
        for source in [DYES.to_owned(), DYES.replace("2e-1", "0.19999999999999998")] {
            assert!(is_json(&source));
            assert_eq!(optimum(&read(source).unwrap().text, EngineName::Auto), "0.5");
        }
    }

    #[test]
    fn an_error_in_the_scenario_points_into_the_json() {
        let (message, position) = refusal(&DYES.replace("2e-1", "-2"));
        assert!(message.ends_with("must not be negative"), "{message}");
        assert_eq!(position, Some((6, 36)));
    }

    #[test]
    fn what_toml_cannot_say_is_refused_at_its_place() {
        let deep = format!("{{\"a\": {}1{}}}", "[".repeat(9999), "]".repeat(9999));
        for (source, cause, line) in [
            ("{\"format\": 1,\n\"format\": 1}", "comes twice", 2),
            ("{\"format\": 1,\n\"unit\": [null]}", "cannot hold null", 2),
            ("{\"format\": 1,\n\"name\": \"\\ud800\"}", "no text", 2),
            ("{\"format\": 1,\n\n}", "not valid JSON", 3),
            ("// a plant\n{format: 1}", "not valid JSON", 1),
            ("{\"format\": 1,\n\"operations\": []}", "unknown key", 2),
            ("[{\"format\": 1}]", "one object", 1),
            (&deep, "too deeply", 1),
        ] {
            let (message, position) = refusal(source);
            assert!(message.contains(cause), "{message}");
            assert_eq!(position.map(|it| it.0), Some(line), "{message}");
        }
    }
}
