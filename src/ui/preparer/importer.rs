//! Turns files into the text of a scenario.

use super::Preparer;
use crate::formats::import::{Imported, Options, Refusal};
use crate::ui::worker::prepare::{Question, Upload, import};

/// The page imports this much in a few frames, even as a packed workbook.
const QUICK_BYTES: usize = 16_000;

pub type Import = Result<Imported, Refusal>;

#[derive(Clone, Copy)]
pub struct Importer(Preparer<Import>);

impl Importer {
    pub fn new() -> Self {
        Self(Preparer::new())
    }

    /// In place of any import that is under way. Small files are read before this returns.
    pub fn read(
        self,
        uploads: &[Upload],
        options: Options,
        on_read: impl FnOnce(Import) + 'static,
    ) {
        self.0.stop();
        if uploads.iter().map(|file| file.bytes.len()).sum::<usize>() <= QUICK_BYTES {
            return on_read(import(uploads, options));
        }
        let file = uploads[0].name.as_str().into();
        self.0.ask("", &Question::Import(uploads.to_vec(), options), move |answer| {
            self.0.stop();
            on_read(answer.unwrap_or_else(|error| Err(Refusal { file, ..error.into() })));
        });
    }
}
