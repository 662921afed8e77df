//! Reads the file that a command works on.

use std::io::{self, Read};
use std::path::Path;

use super::arguments::Source;
use super::{Failure, reading, tell, warnings};
use crate::formats::NodeNames;
use crate::formats::import::{self, Corrections, File, Format, Imported, Options};
use crate::net::{Net, compile};
use crate::scenario::{Error, Overrides, Scenario, limits};

/// A result spells out every operation, so it is longer than its scenario.
pub const RESULT_BYTES: usize = 8 * limits::TEXT_BYTES;

pub struct Input {
    name: String,
    /// The scenario as TOML, without the overrides.
    pub text: String,
    pub scenario: Scenario,
    pub net: Net,
    /// What a PNML file calls its nodes.
    pub ids: Option<NodeNames>,
}

impl Input {
    pub fn load(source: &Source) -> Result<Self, Failure> {
        let name = display_name(&source.file);
        let imported = import_files(source)?;
        let Imported { text, format, ids, .. } = imported;
        // A position in text that batchnet wrote would mislead.
        let placed = |error: Error| Error {
            position: error.position.filter(|_| format == Format::Scenario),
            ..error
        };
        let failure = |error: Error| Failure::BadInput(placed(error).report(&name));
        let Source { storage, batches, objective, .. } = *source;
        let overrides = Overrides { storage, batches, objective };
        let scenario = Scenario::parse_with(&text, overrides).map_err(failure)?;
        let net = compile(&scenario).map_err(failure)?;
        for warning in &scenario.warnings {
            tell(&placed(warning.clone()).report_as("warning", &name));
        }
        warnings::of_overrides(source, &scenario);
        Ok(Self { name, text, scenario, net, ids })
    }

    pub fn failure(&self, error: Error) -> Failure {
        Failure::BadInput(error.report(&self.name))
    }
}

fn import_files(source: &Source) -> Result<Imported, Failure> {
    let name = if is_stdin(&source.file) { String::new() } else { display_name(&source.file) };
    let bytes = read(&source.file, limits::TEXT_BYTES)?;
    let file = File { name: &name, bytes: &bytes };
    let options = Options {
        choice: source.instance.map(|it| it.get() - 1),
        swap: source.swap,
        corrections: Corrections { rows: source.rows, roles: source.column.clone() },
    };
    let mut imported = import::import(&[file], options.clone());
    if imported.is_err()
        && let Some(other) = import::companion(&name).filter(|other| Path::new(other).is_file())
    {
        let bytes = read(Path::new(&other), limits::TEXT_BYTES)?;
        imported = import::import(&[file, File { name: &other, bytes: &bytes }], options.clone());
    }
    if let Ok(imported) = &imported {
        let unswapped = || import::import(&[file], Options { swap: false, ..options }).ok();
        let swap_is_idle =
            source.swap && unswapped().is_some_and(|it| it.preview == imported.preview);
        reading::remarks(source, imported, swap_is_idle).iter().for_each(|remark| tell(remark));
    }
    imported.map_err(|refusal| {
        let name = if name.is_empty() { display_name(&source.file) } else { refusal.file.into() };
        let table = refusal.table.map(|table| reading::ways_out(&table)).unwrap_or_default();
        Failure::BadInput(refusal.error.report(&name) + &table)
    })
}

/// Reads one byte past `limit` at most: enough for a refusal, even of an endless input.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let mut fill = |reader: &mut dyn Read| reader.take(limit as u64 + 1).read_to_end(&mut bytes);
    let done = if is_stdin(path) {
        fill(&mut io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| fill(&mut file))
    };
    done.map(|_| bytes).map_err(|error| {
        let error = Error::new(format!("cannot read the file: {error}"));
        Failure::BadInput(error.report(&display_name(path)))
    })
}

pub fn display_name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}
