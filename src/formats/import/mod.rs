//! Opens any file that batchnet reads. Whatever comes in, the text of a scenario comes out.

mod decode;
mod matrix;
mod numbers;
mod pnml;
mod psplib;
mod reading;
mod recipes;
mod shop;
mod table;
#[cfg(test)]
mod tests;
mod xml;

use serde::{Deserialize, Serialize};

pub use matrix::companion;
pub use reading::{Answer, Corrections, Preview, Role, Rows};

use super::link::{self, Target};
use super::{NodeNames, cited, counted};
use crate::scenario::{Error, limits};

/// A file as the user handed it in. Pasted text has an empty name.
#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    /// Which of `Imported::choices` to read, from 0. Without it, the first.
    pub choice: Option<usize>,
    /// Read a grid of times against its corner cell: without one, the rows are the units.
    pub swap: bool,
    pub corrections: Corrections,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Imported {
    pub format: Format,
    /// A scenario file comes back as it is and unchecked, so that an editor can show its errors.
    pub text: String,
    /// What was guessed, rounded or left behind.
    pub warnings: Vec<String>,
    /// The instances, sheets or nets of a file that has several. Otherwise empty.
    pub choices: Vec<String>,
    pub chosen: usize,
    /// How a table was read.
    pub preview: Option<Preview>,
    /// The ids that a PNML file gives its nodes, which the scenario knows by their names.
    pub ids: Option<NodeNames>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    #[default]
    Scenario,
    Link,
    JobShop,
    FlowShop,
    FlexibleShop,
    Project,
    Matrix,
    Pnml,
    Table,
}

/// Why a file cannot be opened. The error's position is in that file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{error}")]
pub struct Refusal {
    pub file: Box<str>,
    pub error: Error,
    pub table: Option<Box<Unsettled>>,
}

/// A table that another reading may open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unsettled {
    pub preview: Preview,
    /// The readings to choose from, if the refusal is for having several.
    pub answers: Vec<Answer>,
    /// As in `Imported`.
    pub choices: Vec<String>,
    pub chosen: usize,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { file: Box::default(), error, table: None }
    }
}

/// Reads one file, or the two files of a net given as a matrix. Formats are told by content.
pub fn import(files: &[File], options: Options) -> Result<Imported, Refusal> {
    match files {
        [file] => {
            import_one(*file, &options).map_err(|it| Refusal { file: file.name.into(), ..it })
        }
        [first, second] => matrix::read(*first, *second),
        _ => {
            let file = files.first().map(|file| file.name.into()).unwrap_or_default();
            Err(Refusal { file, ..matrix::not_a_pair().into() })
        }
    }
}

/// The text of a file in any of the encodings that `import` reads.
pub fn text_of(bytes: &[u8]) -> Result<String, Error> {
    decode::decode(bytes).map(|decoded| decoded.text)
}

fn import_one(file: File, options: &Options) -> Result<Imported, Refusal> {
    check_size(file)?;
    let imported = if file.bytes.starts_with(b"PK\x03\x04") {
        table::read_workbook(file.stem(), file.bytes, options)?
    } else {
        let decoded = decode::decode(file.bytes)?;
        let mut imported = import_text(file, without_fence(decoded.text), options)?;
        imported.warnings.splice(0..0, decoded.warning);
        imported
    };
    if imported.choices.is_empty() {
        choose(options, 1)?;
    }
    if imported.format != Format::Scenario {
        check_scenario_size(imported.text.len() as u64)?;
    }
    Ok(imported)
}

fn import_text(file: File, text: String, options: &Options) -> Result<Imported, Refusal> {
    if text.trim().is_empty() {
        Err(Error::new("the file is empty").into())
    } else if is_xml(&text) {
        Ok(pnml::read(file.stem(), &text, options)?)
    } else if is_json(&text) {
        let hint = "it opens scenarios in TOML, PNML, benchmark files and tables of times";
        Err(Error::new("the file is JSON, which batchnet does not open").hint(hint).into())
    } else if is_scenario(&text) {
        Ok(Imported::new(Format::Scenario, text))
    } else if let Some(opened) = linked_scenario(&text) {
        Ok(Imported::new(Format::Link, opened?))
    } else if psplib::is_project(&text) {
        Ok(psplib::read(file.stem(), &text)?)
    } else if let Some(error) = matrix::lone_half(file, &text) {
        Err(error.into())
    } else if let Some(rows) = shop::bare_times(&text) {
        table::read_bare(file.stem(), &text, rows, options)
    } else if shop::may_be_shop(&text) {
        shop::read(file.stem(), &text, options).or_else(|error| match shop::may_be_table(&text) {
            true => table::read_text(file.stem(), &text, options),
            false => Err(error.into()),
        })
    } else {
        table::read_text(file.stem(), &text, options)
    }
}

/// Text from a chat or a README comes between lines of backticks. They become empty lines.
fn without_fence(text: String) -> String {
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    if !text.lines().take(5).any(is_fence) || !is_fence(&text) && is_scenario(&text) {
        return text;
    }
    text.split_inclusive('\n').map(|line| if is_fence(line) { "\n" } else { line }).collect()
}

fn check_size(file: File) -> Result<(), Error> {
    if file.bytes.len() > limits::TEXT_BYTES {
        let megabytes = limits::TEXT_BYTES >> 20;
        return Err(Error::new(format!("the file is larger than the limit of {megabytes} MB")));
    }
    Ok(())
}

/// A table's first cell may be `<b>` too.
fn is_xml(text: &str) -> bool {
    let text = text.trim();
    let head = text.get(..4).unwrap_or_default().to_ascii_lowercase();
    ["<?xm", "<!--", "<!do", "<pnm", "<net"].contains(&head.as_str())
        || text.starts_with('<') && text.ends_with('>')
}

fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|mark| !mark.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{')))
}

/// One telling line is enough, so that a scenario with a slip gets the scenario reader's error.
fn is_scenario(text: &str) -> bool {
    const KEYS: [&str; 7] = ["format", "name", "steps", "unit", "product", "place", "time_unit"];
    let is_telling = |line: &str| {
        let table = line.strip_prefix("[[").and_then(|rest| rest.split_once(']'));
        let key = line.split_once('=').map(|(key, _)| key.trim().trim_matches('"'));
        table.is_some_and(|(name, _)| name.trim().chars().all(|c| c.is_ascii_alphabetic()))
            || key.is_some_and(|key| KEYS.iter().any(|known| key.eq_ignore_ascii_case(known)))
    };
    text.lines().map(str::trim).any(is_telling)
}

fn linked_scenario(text: &str) -> Option<Result<String, Error>> {
    let first = text.split_whitespace().next()?;
    if !first.starts_with("v1.") && !first.contains("#v1.") {
        return None;
    }
    match link::decode(text).transpose()?.map(|link| link.target) {
        Ok(Target::Scenario(text)) => Some(Ok(text)),
        Ok(Target::Example(name)) => {
            Some(Err(Error::new(format!("the link only names the example {}", cited(&name)))))
        }
        Err(error) => Some(Err(error)),
    }
}

/// Which of a file's `count` instances to read.
fn choose(options: &Options, count: usize) -> Result<usize, Error> {
    match options.choice.unwrap_or(0) {
        chosen if chosen < count => Ok(chosen),
        _ => Err(Error::new(format!("the file has only {}", counted(count, "instance")))),
    }
}

impl Imported {
    fn new(format: Format, text: String) -> Self {
        Self { format, text, ..Self::default() }
    }

    fn among(self, choices: Vec<String>, chosen: usize) -> Self {
        if choices.len() > 1 { Self { choices, chosen, ..self } } else { self }
    }
}

impl<'a> File<'a> {
    /// The name without folders and extension.
    fn stem(self) -> &'a str {
        let name = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }

    fn refusal(self, error: Error) -> Refusal {
        Refusal { file: self.name.into(), ..error.into() }
    }
}

fn check_scenario_size(bytes: u64) -> Result<(), Error> {
    if bytes > limits::TEXT_BYTES as u64 {
        let megabytes = limits::TEXT_BYTES >> 20;
        return Err(Error::new(format!("its scenario would pass the limit of {megabytes} MB")));
    }
    Ok(())
}
