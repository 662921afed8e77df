//! Parses XML within limits, and finds things in it whatever their namespace and letter case.

use roxmltree::{Document, Node, ParsingOptions};

use crate::scenario::Error;

const DEPTH: usize = 200;
/// On one element; and the namespaces in scope. The parser compares each with all the others.
const ATTRIBUTES: usize = 100;

pub fn parse(text: &str) -> Result<Document<'_>, Error> {
    check_limits(text)?;
    // People leave a blank line above the declaration, where XML allows none.
    let start = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    let skipped_lines = text[..text.len() - start.len()].matches('\n').count();
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(start, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
            let error = Error::new("the XML ends too early").hint("the file may be cut off");
            return error.at_offset(text, text.trim_end().len());
        }
        let at = error.pos();
        let cause = error.to_string().replace(&format!(" at {at}"), "");
        let position = Some((at.row as usize + skipped_lines, at.col as usize));
        Error { position, ..Error::new(format!("this is not valid XML: {cause}")) }
    })
}

fn check_limits(text: &str) -> Result<(), Error> {
    let mut namespaces_by_depth = Vec::new();
    let mut offset = 0;
    while let Some(start) = text[offset..].find('<').map(|found| offset + found) {
        let rest = &text[start..];
        let refusal = |cause: String| Err(Error::new(cause).at_offset(text, start));
        let skips = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((_, end)) = skips.iter().find(|(opening, _)| rest.starts_with(opening)) {
            offset = start + 1 + rest[1..].find(end).unwrap_or(rest.len() - 1);
            continue;
        }
        let (tag, attributes) = first_tag(rest);
        offset = start + tag.len();
        let inherited = namespaces_by_depth.last().copied().unwrap_or(0);
        let namespaces = inherited + tag.matches("xmlns:").count();
        if rest.starts_with("<!DOCTYPE") && rest.contains("<!ENTITY") {
            return refusal("the XML defines entities, which batchnet does not expand".into());
        } else if attributes.max(namespaces) > ATTRIBUTES {
            return refusal(format!("an element passes the limit of {ATTRIBUTES} attributes"));
        } else if tag.starts_with("</") {
            namespaces_by_depth.pop();
        } else if !tag.ends_with('/') && !tag.starts_with("<!") {
            namespaces_by_depth.push(namespaces);
        }
        if namespaces_by_depth.len() > DEPTH {
            return refusal(format!("the XML is nested deeper than the limit of {DEPTH} levels"));
        }
    }
    Ok(())
}

/// The tag that `text` begins with, short of its `>`, and how many attributes it has.
fn first_tag(text: &str) -> (&str, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (_, b'<') | (None, b'>') => return (&text[..offset], attributes),
            (None, b'=') => attributes += 1,
            (None, b'"' | b'\'') => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    (text, attributes)
}

pub trait Element<'a>: Copy {
    fn is(self, name: &str) -> bool;
    fn all(self, name: &str) -> impl Iterator<Item = Self>;
    fn get(self, attribute: &str) -> Option<&'a str>;
    /// Its own text, joined across comments.
    fn content(self) -> String;
    fn error(self, message: impl Into<String>) -> Error;

    fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }
}

impl<'a> Element<'a> for Node<'a, '_> {
    fn is(self, name: &str) -> bool {
        self.is_element() && self.tag_name().name().eq_ignore_ascii_case(name)
    }

    fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.is(name))
    }

    fn get(self, attribute: &str) -> Option<&'a str> {
        self.attributes().find(|it| it.name().eq_ignore_ascii_case(attribute)).map(|it| it.value())
    }

    fn content(self) -> String {
        self.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
    }

    fn error(self, message: impl Into<String>) -> Error {
        Error::new(message).at_offset(self.document().input_text(), self.range().start)
    }
}
