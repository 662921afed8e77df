//! Opens files. It is a program of its own, so that only those who open one load its tables of
//! encodings and words.

use serde::{Deserialize, Serialize};

use crate::formats::import::{File, Imported, Options, Refusal, import};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Upload {
    /// Empty for pasted text.
    pub name: String,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub uploads: Vec<Upload>,
    pub options: Options,
}

pub type Report = Result<Imported, Refusal>;

/// Starts listening for files.
pub fn serve_imports() {
    super::serve(|Job { uploads, options }| {
        let files = uploads.iter().map(|file| File { name: &file.name, bytes: &file.bytes });
        super::post::<Report>(&import(&Vec::from_iter(files), options));
    });
}
