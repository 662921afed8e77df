//! Opens a problem, and checks results against it.

use std::fmt;

use super::Error;
use crate::formats::import::{self, File, Imported};
use crate::formats::result::{self, Rejection};
use crate::net::{Net, compile};
use crate::scenario::{Overrides, Scenario, Warning};
use crate::schedule::verify;

/// A valid plant or net.
pub struct Problem {
    pub(crate) imported: Imported,
    pub(crate) scenario: Scenario,
    pub(crate) net: Net,
}

/// What the verifier makes of a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// The schedule keeps every rule, and achieves what it claims. It need not be optimal.
    #[non_exhaustive]
    Valid {
        /// The end of the last step.
        makespan: f64,
        /// The value of the objective.
        value: f64,
    },
    /// It does not.
    #[non_exhaustive]
    Invalid {
        /// The first rule that it breaks, in words.
        reason: String,
    },
}

impl Problem {
    /// Reads a scenario in TOML or JSON, or any other text that the command line opens.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes())
    }

    /// Reads a file, whose format and encoding are told by its content.
    ///
    /// ```
    /// let table = b"Product,Mixer,Dryer\nred,2,3\nblue,1,4\n";
    /// let problem = batchnet::Problem::from_bytes(table)?;
    /// assert!(problem.to_toml().contains("[[product]]"));
    /// # Ok::<(), batchnet::Error>(())
    /// ```
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let imported = import::import(&[File { name: "", bytes }], import::Options::default());
        Self::new(imported.map_err(|refusal| Error(refusal.error))?, Overrides::default())
    }

    pub(crate) fn new(imported: Imported, overrides: Overrides) -> Result<Self, Error> {
        let placed = |error| Error(imported.placed(error));
        let scenario = Scenario::parse_with(&imported.text, overrides).map_err(placed)?;
        let net = compile(&scenario).map_err(placed)?;
        Ok(Self { imported, scenario, net })
    }

    /// The scenario as it was read, whichever format it came in.
    pub fn to_toml(&self) -> String {
        self.imported.text.clone()
    }

    /// What was guessed or left behind in reading the file, and the keys that have no effect.
    pub fn warnings(&self) -> Vec<String> {
        let of_keys = self.idle_keys().map(|warning| warning.to_string());
        self.imported.warnings.iter().cloned().chain(of_keys).collect()
    }

    pub(crate) fn idle_keys(&self) -> impl Iterator<Item = Warning> {
        self.scenario.warnings.iter().map(|warning| self.imported.placed(warning.clone()))
    }

    /// Checks a result in JSON, from batchnet or from any other program. The verifier shares no
    /// logic with the solver. An error says that `result` cannot be read as one.
    ///
    /// ```
    /// use batchnet::{Problem, Verdict};
    ///
    /// let problem = Problem::from_text(
    ///     "format = 1
    ///      unit = [{ name = 'mixer' }]
    ///      product = [{ name = 'red', steps = [{ unit = 'mixer', time = 2 }] }]",
    /// )?;
    /// let hasty = r#"{ "operations": [
    ///     { "product": "red", "batch": 1, "step": 1, "unit": "mixer", "start": 0, "end": 1 }
    /// ] }"#;
    /// assert!(matches!(problem.verify(hasty)?, Verdict::Invalid { .. }));
    /// # Ok::<(), batchnet::Error>(())
    /// ```
    pub fn verify(&self, result: &str) -> Result<Verdict, Error> {
        match result::check(&self.scenario, &self.net, result) {
            Ok(verify::Verdict { makespan, value }) => Ok(Verdict::Valid {
                makespan: makespan.to_f64(),
                value: self.scenario.objective().signed(value).to_f64(),
            }),
            Err(Rejection::Invalid(reason)) => Ok(Verdict::Invalid { reason }),
            Err(Rejection::Unreadable(error)) => Err(Error(error)),
        }
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem").field("name", &self.scenario.name).finish_non_exhaustive()
    }
}
