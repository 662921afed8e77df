//! The text of a file for another tool.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exported {
    pub text: String,
    /// What the file could not hold.
    pub warnings: Vec<String>,
}

impl From<String> for Exported {
    fn from(text: String) -> Self {
        Self { text, warnings: Vec::new() }
    }
}
