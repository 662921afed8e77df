//! What went wrong, of which kind, and where.

use std::fmt;

use crate::scenario::{self, Key};

/// Why a problem cannot be opened, solved or checked.
///
/// ```
/// use batchnet::{ErrorKind, Problem};
///
/// let error = Problem::from_text("format = 1\nunit = [{ nmae = 'mixer' }]").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.place().line, Some(2));
/// assert_eq!(error.place().path, "/unit/0/nmae");
/// assert_eq!(error.hint(), Some("did you mean \"name\"?"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) scenario::Error);

/// Whose fault an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, contradicts itself, or passes a stated limit.
    Input,
    /// The input is valid, but what was asked cannot be done with it.
    Unsupported,
    /// A result of batchnet failed its own checks, and is withheld. Please report it.
    Internal,
}

/// Where in the input an error lies, as far as that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// The value at fault in the scenario, as a JSON pointer (RFC 6901). Empty for the whole.
    pub path: String,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.kind {
            scenario::ErrorKind::Input => ErrorKind::Input,
            scenario::ErrorKind::Unsupported => ErrorKind::Unsupported,
            scenario::ErrorKind::Internal => ErrorKind::Internal,
        }
    }

    /// The cause, in one sentence. Its words may change between releases.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What might fix it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it lies.
    pub fn place(&self) -> Place {
        let step = |key: &Key| match key {
            Key::Name(name) => format!("/{}", name.replace('~', "~0").replace('/', "~1")),
            Key::Index(index) => format!("/{index}"),
        };
        let (line, column) = self.0.position.unzip();
        Place { line, column, path: self.0.path.iter().map(step).collect() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}
