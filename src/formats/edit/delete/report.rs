//! Says what a deletion has done beyond what was asked.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::formats::counted;

#[derive(Debug, Default)]
pub struct Report {
    /// The names of the further tables that went, by their word.
    gone: BTreeMap<&'static str, Vec<String>>,
    /// The tables that got looser, by how.
    looser: BTreeMap<String, Vec<String>>,
}

impl Report {
    pub(super) fn add_gone(&mut self, word: &'static str, name: &str) {
        self.gone.entry(word).or_default().push(name.to_owned());
    }

    pub(super) fn add_looser(&mut self, title: String, effect: &str) {
        self.looser.entry(effect.to_owned()).or_default().push(title);
    }

    /// `None` if nothing happened but that `deleted` went.
    pub fn message(&self, deleted: &str) -> Option<String> {
        let gone = self.gone.iter().map(|(word, names)| match names.iter().any(String::is_empty) {
            true => counted(names.len(), word),
            false => format!("{} ({})", counted(names.len(), word), some_of(names)),
        });
        let gone = Some(gone.format(", ").to_string()).filter(|gone| !gone.is_empty());
        let gone = gone.map(|gone| format!(", and with it {gone}")).unwrap_or_default();
        let looser = self.looser.iter();
        let looser =
            looser.map(|(effect, all)| format!(" Now {} {effect}.", some_of(all))).join("");
        (!gone.is_empty() || !looser.is_empty())
            .then(|| format!("Deleted {deleted}{gone}.{looser} Undo brings all back."))
    }
}

const SHOWN: usize = 4;

/// "a, b and c", or "a, b, c and 7 more".
fn some_of(names: &[String]) -> String {
    match names {
        [] | [_] => names.concat(),
        [most @ .., last] if names.len() <= SHOWN => format!("{} and {last}", most.join(", ")),
        _ => format!("{} and {} more", names[..SHOWN - 1].join(", "), names.len() + 1 - SHOWN),
    }
}
