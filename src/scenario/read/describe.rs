//! Says in words where in the document a value is.

use super::field::Field;
use crate::scenario::Key;

impl Field<'_> {
    /// As in `"time" of step 2 of "red"`.
    pub fn describe(self) -> String {
        words(&self.trail())
    }

    /// The entry that this value is in, as in `step 2 of "red"`.
    pub fn owner(self) -> String {
        let trail = self.trail();
        let is_entry =
            |(key, field): &(Key, Field)| matches!(key, Key::Index(_)) && field.is_table();
        words(&trail[..trail.iter().rposition(is_entry).map_or(0, |entry| entry + 1)])
    }
}

fn words(trail: &[(Key, Field)]) -> String {
    match trail {
        [] => "the scenario".to_owned(),
        [(Key::Name(key), _)] => format!("\"{key}\""),
        [(Key::Name(kind), _), (Key::Index(index), entry)] => {
            match entry.get("name").and_then(Field::as_text).filter(|name| !name.is_empty()) {
                Some(name) if kind == "product" => format!("\"{name}\""),
                Some(name) => format!("the {kind} \"{name}\""),
                None => format!("{kind} {}", index + 1),
            }
        }
        [outer @ .., (Key::Name(list), _), (Key::Index(index), _)]
            if list == "steps" || list == "options" =>
        {
            format!("{} {} of {}", list.trim_end_matches('s'), index + 1, words(outer))
        }
        [outer @ .., (Key::Index(index), _)] => format!("entry {} in {}", index + 1, words(outer)),
        [outer @ .., (Key::Name(key), _)] => format!("\"{key}\" of {}", words(outer)),
    }
}
