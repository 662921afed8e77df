//! Takes the parts of a workbook out of its zip archive, within a limit.

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{CompressionMethod, ZipArchive, ZipSliceArchive};

use crate::formats::import::text_of;
use crate::scenario::{Error, limits};

/// For all parts that are read, together.
const UNPACKED_BYTES: usize = 2 * limits::TEXT_BYTES;

pub struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    allowance: usize,
}

pub fn damaged() -> Error {
    Error::new("the workbook is damaged or cut off").hint("save it again, or as CSV")
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let zip = ZipArchive::from_slice(bytes).map_err(|_| damaged())?;
        Ok(Self { zip, allowance: UNPACKED_BYTES })
    }

    /// The text of the part at `path`, if there is one.
    pub fn part(&mut self, path: &str) -> Result<Option<String>, Error> {
        let (mut entries, path) = (self.zip.entries(), unescaped(path));
        while let Some(entry) = entries.next_entry().map_err(|_| damaged())? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
            if !unescaped(name.trim_start_matches('/')).eq_ignore_ascii_case(&path) {
                continue;
            }
            let packed = self.zip.get_entry(entry.wayfinder()).map_err(|_| damaged())?.data();
            // A part that fails uses up the allowance, so that many such cost no more than one.
            let allowance = std::mem::take(&mut self.allowance);
            let bytes = unpack(entry.compression_method(), packed, allowance)?;
            self.allowance = allowance.checked_sub(bytes.len()).ok_or_else(too_large)?;
            if rawzip::crc32(&bytes) != entry.crc32() {
                return Err(damaged());
            }
            return text_of(&bytes).map(Some).map_err(|_| damaged());
        }
        Ok(None)
    }
}

fn unpack(method: CompressionMethod, packed: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    if method == CompressionMethod::STORE {
        return Ok(packed.to_vec());
    }
    decompress_to_vec_with_limit(packed, limit).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => too_large(),
        _ => damaged(),
    })
}

fn too_large() -> Error {
    let megabytes = UNPACKED_BYTES >> 20;
    Error::new(format!("the workbook unpacks to more than the limit of {megabytes} MB"))
}

/// A target spells a blank as %20, and the archive may or may not.
fn unescaped(path: &str) -> Vec<u8> {
    let mut pieces = path.split('%');
    let first = pieces.next().unwrap_or_default().as_bytes().to_vec();
    pieces.fold(first, |bytes, piece| match piece.get(..2).map(|it| u8::from_str_radix(it, 16)) {
        Some(Ok(byte)) => [&bytes[..], &[byte], &piece.as_bytes()[2..]].concat(),
        _ => [&bytes[..], b"%", piece.as_bytes()].concat(),
    })
}
