//! Reads the file that a command works on.

use std::io::{self, Read};
use std::path::Path;

use super::arguments::Source;
use super::{Failure, reading, tell, warnings};
use crate::formats::import::{self, Corrections, File, Imported, Options};
use crate::library::Problem;
use crate::scenario::{Error, Overrides, limits};

/// A result spells out every operation, so it is longer than its scenario.
pub const RESULT_BYTES: usize = 8 * limits::TEXT_BYTES;

pub struct Input {
    name: String,
    pub problem: Problem,
}

impl Input {
    pub fn load(source: &Source) -> Result<Self, Failure> {
        let name = display_name(&source.file);
        let Source { storage, batches, objective, .. } = *source;
        let problem =
            Problem::new(import_files(source)?, Overrides { storage, batches, objective })
                .map_err(|error| Failure::BadInput(error.0.report(&name)))?;
        problem.idle_keys().for_each(|warning| tell(&warning.report_as("warning", &name)));
        warnings::of_overrides(source, &problem.scenario);
        Ok(Self { name, problem })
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
