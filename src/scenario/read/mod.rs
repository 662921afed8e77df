//! Turns TOML text into a valid scenario.

use super::{Error, Scenario};

/// Changes to every unit or product, made as the file is read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    pub storage: Option<StoragePolicy>,
    pub batches: Option<u32>,
}

/// A unit's storage as the user names it. It parses from "none", "2" and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoragePolicy {
    Unlimited,
    Tanks(u32),
    ZeroWait,
}

impl Scenario {
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, Overrides::default())
    }

    pub(crate) fn parse_with(_text: &str, _overrides: Overrides) -> Result<Self, Error> {
        Err(Error::new("the reader is not built yet"))
    }
}
