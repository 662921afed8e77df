//! Turns the bytes of a text file, however it was saved, into text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::formats::cited;
use crate::scenario::Error;

pub struct Decoded {
    pub text: String,
    pub warning: Option<String>,
}

/// How files that people may try to open begin, and what to do instead.
const NOT_TEXT: [(&[u8], &str, &str); 5] = [
    (b"\xD0\xCF\x11\xE0", "an old or password-protected Office file", "save it as xlsx or CSV"),
    (b"%PDF-", "a PDF document", "copy the table into a spreadsheet"),
    (b"\x89PNG", "a picture", "open the scenario that it was made from"),
    (b"\xFF\xD8\xFF", "a picture", "open the scenario that it was made from"),
    (b"\x1F\x8B", "compressed with gzip", "unpack it first"),
];

pub fn decode(bytes: &[u8]) -> Result<Decoded, Error> {
    if let Some((_, kind, hint)) = NOT_TEXT.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        return Err(Error::new(format!("the file is {kind}")).hint(*hint));
    }
    let (text, warning) = match unicode(bytes) {
        Some(text) => (text?, None),
        None => legacy(bytes)?,
    };
    // DOS programs end a file with Ctrl-Z, and some editors add a second byte-order mark.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::new("the file is not text, nor a workbook in the xlsx format"));
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    Ok(Decoded { text, warning })
}

/// The text, if it is marked as Unicode or can be nothing else.
fn unicode(bytes: &[u8]) -> Option<Result<String, Error>> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => Some(utf32(rest, u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, rest @ ..] => Some(utf32(rest, u32::from_be_bytes)),
        _ => match Encoding::for_bom(bytes).map(|(marked, _)| marked).or(unmarked_utf16(bytes)) {
            Some(encoding) => Some(strictly(encoding, bytes)),
            None => str::from_utf8(bytes).ok().map(|text| Ok(text.to_owned())),
        },
    }
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let letters = bytes.chunks(4).map(|chunk| char::from_u32(word(chunk.try_into().ok()?)));
    letters.collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))
}

/// Every format is rich in digits and punctuation, whose other byte is zero in UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |side| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let leans_to = |side: usize| zeros(side) > head.len() / 8 + 4 * zeros(1 - side);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find_map(|(side, it)| leans_to(side).then_some(it))
}

fn legacy(bytes: &[u8]) -> Result<(String, Option<String>), Error> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    if let Some(label) = declared_encoding(&text) {
        let Some(encoding) = Encoding::for_label(label.as_bytes()) else {
            let message = format!("the file declares the unknown encoding {}", cited(label));
            return Err(Error::new(message).hint("save it as UTF-8"));
        };
        // Editors change the encoding and leave the declaration.
        if encoding.output_encoding() != UTF_8 {
            return Ok((strictly(encoding, bytes)?, None));
        }
    }
    let sample = text.split(|c: char| c.is_ascii() && !c.is_alphanumeric()).find(|w| !w.is_ascii());
    let warning = format!(
        "the file is not UTF-8, so it was read as Windows-1252; if {} is wrong, save it as UTF-8",
        cited(sample.unwrap_or_default())
    );
    Ok((text.into_owned(), Some(warning)))
}

fn declared_encoding(text: &str) -> Option<&str> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    match encoding.decode_with_bom_removal(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            Err(damaged(encoding.name()).at_offset(&text, text.find('\u{fffd}').unwrap_or(0)))
        }
    }
}

fn damaged(encoding: &str) -> Error {
    Error::new(format!("the file begins as {encoding} text, but has bytes that are not"))
        .hint("it may be damaged or cut off; save it again as UTF-8")
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Rührer,3\n€ tank,4\n";

    #[test]
    fn every_unicode_form_reads_alike_and_without_a_warning() {
        for text in [TEXT.to_owned(), format!("\u{feff}{}", TEXT.replace('\n', "\r\n"))] {
            let forms: [Vec<u8>; 3] = [
                text.clone().into_bytes(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ];
            for decoded in forms.map(|bytes| decode(&bytes).unwrap()) {
                assert_eq!((decoded.text.as_str(), decoded.warning), (TEXT, None));
            }
        }
    }

    #[test]
    fn undeclared_legacy_text_is_windows_1252_with_a_warning() {
        let decoded = decode(b"R\xFChrer,3\r\x80 tank,4\r").unwrap();
        assert_eq!(decoded.text, TEXT);
        assert!(decoded.warning.unwrap().contains("Windows-1252; if \"Rührer\""));
    }

    #[test]
    fn xml_is_read_in_the_encoding_that_it_declares() {
        let decoded = decode(b"<?xml version='1.0' encoding='windows-1251'?><a>\xC1\xE0\xEA</a>");
        let Decoded { text, warning } = decoded.unwrap();
        assert!(text.ends_with("<a>Бак</a>") && warning.is_none());
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(decode(b"%PDF-1.7").err().unwrap().message, "the file is a PDF document");
        assert!(decode(b"\x7fELF\x02\x01\0\0\0\0\x03").err().unwrap().message.contains("not text"));
    }
}
