//! Text in and out: links, results and other tools' files.

pub mod edit;
pub mod experiment;
pub mod export;
mod exported;
pub mod figure;
pub mod import;
mod json_schema;
pub mod lesson;
pub mod link;
mod names;
pub mod result;
pub mod sketch;
#[cfg(test)]
mod testing;
pub mod toml;

pub use json_schema::json_schema;
pub use names::NodeNames;

/// "1 place", "2 places".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `names`, and how many more there are.
fn listed<T: AsRef<str>>(names: &[T]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| cited(name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The user's text in a message: quoted, on one line, and cut short if it is long.
fn cited(text: &str) -> String {
    const SHOWN: usize = 60;
    let head: String = text.chars().take(SHOWN).collect();
    format!("\"{}{}\"", one_line(&head), if head.len() < text.len() { "…" } else { "" })
}

/// Without line breaks, or anything else that would steer a terminal.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
