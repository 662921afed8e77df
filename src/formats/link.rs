//! The part of an address after `#`, which holds a whole scenario or names an example.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use crate::scenario::{Error, limits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub target: Target,
    /// The `key=value` pairs that follow, each after a `&`.
    pub view: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// Letters, digits, `-` and `_` only, so it is safe as part of a path.
    Example(String),
    /// The text of a scenario, not yet validated.
    Scenario(String),
}

/// The fragment, without `#`, that opens the scenario `text`.
pub fn encode(text: &str) -> String {
    format!("v1.{}", URL_SAFE_NO_PAD.encode(compress_to_vec(text.as_bytes(), 9)))
}

/// Reads a fragment, with or without `#` and the address before it. An empty one is `None`.
pub fn decode(address: &str) -> Result<Option<Link>, Error> {
    let mended = mend(address);
    let fragment = match mended.rsplit_once('#') {
        Some((_, fragment)) => fragment,
        None if mended.contains("://") => "",
        None => &mended,
    };
    let mut parts = fragment.split('&');
    let Some(head) = parts.next().filter(|head| !head.is_empty()) else { return Ok(None) };
    let view = parts.filter_map(|pair| pair.split_once('='));
    let view = view.map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
    Ok(Some(Link { target: target(head)?, view }))
}

/// Undoes what mail and chat programs do: escaping, wrapping and quoting lines, and taking in the
/// punctuation around a link. None of that can be part of a fragment.
fn mend(address: &str) -> String {
    let mut text = unescape(&unescape(address)).replace("&amp;", "&");
    text.retain(|c| !c.is_whitespace() && !"<>\\\u{ad}\u{200b}\u{2060}\u{feff}".contains(c));
    text.trim_matches(|c| ".,;:!?()[]\"'*`‘’“”。".contains(c)).to_owned()
}

fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn target(head: &str) -> Result<Target, Error> {
    if let Some(name) = head.strip_prefix("example=") {
        if name.is_empty() || !name.bytes().all(is_url_safe) {
            return Err(Error::new(format!("there is no example {}", super::cited(name))));
        }
        return Ok(Target::Example(name.to_ascii_lowercase()));
    }
    let (version, data) = head.split_once('.').unwrap_or((head, ""));
    match version.strip_prefix(['v', 'V']).and_then(|number| number.parse::<u32>().ok()) {
        Some(1) => inflate(data).map(Target::Scenario),
        Some(2..) => Err(Error::new("the link was made by a newer version of batchnet")
            .hint("reload the page, or update batchnet")),
        _ => Err(Error::new("the link is damaged, or is not a link to a scenario")
            .hint("such a link has \"#v1.\" or \"#example=\" in it")),
    }
}

fn inflate(data: &str) -> Result<String, Error> {
    let damaged = || Error::new("the link is damaged").hint("ask for it again, or for the file");
    let data = data.trim_end_matches(['=', '/']).replace('+', "-").replace('/', "_");
    let is_elided = data.contains('…') || data.contains("...");
    let cut_off = || {
        Error::new("the link is cut off")
            .hint("copy all of it, or ask for the file: some programs shorten long links")
    };
    if !data.bytes().all(is_url_safe) {
        return Err(if is_elided { cut_off() } else { damaged() });
    }
    // A cut can leave a last group that is no base64. The groups before it show what happened.
    let whole_groups = &data[..data.len() / 4 * 4];
    let bytes = URL_SAFE_NO_PAD.decode(&data).or_else(|_| URL_SAFE_NO_PAD.decode(whole_groups));
    match decompress_to_vec_with_limit(&bytes.map_err(|_| damaged())?, limits::TEXT_BYTES) {
        Ok(text) => String::from_utf8(text).map_err(|_| damaged()),
        Err(error) => Err(match error.status {
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => cut_off(),
            TINFLStatus::HasMoreOutput => Error::new(format!(
                "the link holds more than the limit of {} MB of text",
                limits::TEXT_BYTES >> 20
            )),
            _ => damaged(),
        }),
    }
}

fn is_url_safe(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "format = 1\nname = \"Färberei 染\"\n# a comment, which travels too\n";

    fn opened(address: &str) -> Target {
        decode(address).unwrap().unwrap().target
    }

    #[test]
    fn a_link_survives_what_mail_and_chat_programs_do_to_it() {
        let link = encode(TEXT);
        let (head, tail) = link.split_at(20);
        for address in [
            format!("https://example.org/a%20b/?utm=1#{link}"),
            format!("<https://example.org/#{head}\r\n> {tail}>"),
            format!("(https://example.org/%23{link})."),
            format!("#{head}%20{tail}==&amp;t=3"),
            format!("#{head}%E2%80%8B{tail}"),
            link.replace('_', "\\_"),
            link.replace('_', "/").replace('-', "+"),
        ] {
            assert_eq!(opened(&address), Target::Scenario(TEXT.into()), "{address}");
        }
    }

    #[test]
    fn view_state_follows_the_target() {
        let link = decode("#example=gu-intro&tab=net&t=2.5").unwrap().unwrap();
        assert_eq!(link.target, Target::Example("gu-intro".into()));
        assert_eq!(link.view, [("tab".into(), "net".into()), ("t".into(), "2.5".into())]);
        assert_eq!(decode("#"), Ok(None));
        assert_eq!(decode("https://example.org/"), Ok(None));
    }

    #[test]
    fn a_link_cut_anywhere_says_so() {
        let link = encode(&TEXT.repeat(3));
        for length in 2..link.len() {
            assert_eq!(decode(&link[..length]).unwrap_err().message, "the link is cut off");
        }
    }

    #[test]
    fn each_other_fault_has_its_own_message() {
        let bomb = compress_to_vec(&vec![b' '; limits::TEXT_BYTES + 1], 1);
        let bomb = format!("v1.{}", URL_SAFE_NO_PAD.encode(bomb));
        for (address, cause) in [
            ("#v2.abcd", "newer version"),
            ("#v1.____", "damaged"),
            ("#v1.ab$cd", "damaged"),
            ("#chapter-2", "not a link"),
            ("#example=../secret", "no example"),
            (&bomb, "limit of 32 MB"),
        ] {
            assert!(decode(address).unwrap_err().message.contains(cause), "{cause}");
        }
    }
}
