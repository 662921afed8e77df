//! What is wrong with an input, where, and what might fix it.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One step of the way from the top of a TOML document to a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Key {
    Name(String),
    Index(usize),
}

/// Whose fault an error is. `library::ErrorKind` says what each means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ErrorKind {
    #[default]
    Input,
    Unsupported,
    Internal,
}

/// What is wrong, in one sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) hint: Option<Box<str>>,
    /// The value at fault, so that a form can mark its field.
    pub(crate) path: Vec<Key>,
    /// Line and column, from 1.
    pub(crate) position: Option<(usize, usize)>,
}

/// Valid input that does not do what its author will expect. It has the parts of an error.
pub type Warning = Error;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Unsupported, ..Self::new(message) }
    }

    /// An answer of batchnet's own has failed its checks.
    pub(crate) fn internal(cause: impl fmt::Display) -> Self {
        let message =
            format!("batchnet found a fault in its own result, and withholds it: {cause}");
        Self { kind: ErrorKind::Internal, ..Self::new(message) }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into().into()), ..self }
    }

    /// Hints at the one of `known` that `word` is a likely slip for.
    pub(crate) fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, known) {
            Some(meant) => self.hint(format!("did you mean \"{meant}\"?")),
            None => self,
        }
    }

    /// Points at the byte `offset` of `text`.
    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
        let last_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let column = String::from_utf8_lossy(last_line).chars().count() + 1;
        Self { position: Some((line, column)), ..self }
    }

    /// The error as a terminal shows it.
    pub(crate) fn report(&self, file: &str) -> String {
        self.report_as("error", file)
    }

    pub(crate) fn report_as(&self, severity: &str, file: &str) -> String {
        let position = self.position.map(|(line, column)| format!(":{line}:{column}"));
        let hint = self.hint.as_ref().map(|hint| format!("\n  hint: {hint}"));
        let (position, hint) = (position.unwrap_or_default(), hint.unwrap_or_default());
        format!("{severity}: {}\n  --> {file}{position}{hint}", self.message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, _)) = self.position {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

impl std::error::Error for Error {}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
        Self { position: Some((error.line().max(1), error.column().max(1))), ..Self::new(cause) }
    }
}

/// The one of `known` that looks most like `word`, if any looks like it at all.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Likeness takes quadratic time, and a slip shows in the first letters.
    let head = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let word = head(word);
    let likeness = |name| strsim::normalized_damerau_levenshtein(&word, &head(name));
    (known.into_iter().map(|name| (likeness(name), name)))
        .filter(|&(likeness, _)| likeness >= 0.3)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, name)| name)
}
