//! Builds the tree of a text from the events of a TOML parser.

use std::borrow::Cow;

use toml_parser::decoder::{Encoding, IntegerRadix, ScalarKind};
use toml_parser::lexer::{Token, TokenKind};
use toml_parser::parser::{EventReceiver, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{ErrorSink, Expected, ParseError, Raw, Source, Span};

use super::tree::{NodeId, ROOT, Spelling, Tree, Value};
use crate::scenario::{Error, limits};

/// Of lists and tables within each other, and of the parts of a dotted key.
const DEPTH: u32 = 80;
/// In one statement. No value takes more, with its key and punctuation.
const TOKENS: usize = 4 * limits::VALUES;

pub fn parse(text: &str) -> Result<Tree<'_>, Error> {
    if text.len() > limits::TEXT_BYTES {
        let limit = limits::TEXT_BYTES >> 20;
        return Err(Error::new(format!("the scenario is above the limit of {limit} MB")));
    }
    let source = Source::new(text);
    let mut builder = Builder { tree: Tree::new(text), open: vec![ROOT], keys: Vec::new() };
    let mut tokens = source.lex().peekable();
    // Tokens take 24 bytes each, so only those of one statement are held at a time.
    while tokens.peek().is_some() {
        let (statement, mut error) = (statement(text, &mut tokens), None::<ParseError>);
        let mut checked = ValidateWhitespace::new(&mut builder, source);
        parse_document(&statement, &mut RecursionGuard::new(&mut checked, DEPTH), &mut error);
        if statement.len() > TOKENS || builder.is_full() {
            let limit = limits::VALUES;
            return Err(Error::new(format!("the scenario is above the limit of {limit} values")));
        }
        if let Some(error) = error {
            let start = error.unexpected().map_or(0, |span| span.start());
            let message = format!("this is not valid TOML: {}", in_words(&error));
            return Err(Error::new(message).at_offset(text, start));
        }
    }
    Ok(builder.tree)
}

/// Up to the next line end outside all brackets, without the blanks that mean nothing.
fn statement(text: &str, tokens: &mut impl Iterator<Item = Token>) -> Vec<Token> {
    use TokenKind::*;
    let (mut statement, mut depth) = (Vec::<Token>::with_capacity(32), 0_usize);
    for token in tokens {
        match (statement.last().map(Token::kind), token.kind()) {
            (Some(Comma | Equals | LeftCurlyBracket | Newline), Whitespace) => continue,
            (Some(Newline), Newline) if text.as_bytes()[token.span().start()] == b'\n' => continue,
            (_, LeftSquareBracket | LeftCurlyBracket) => depth += 1,
            (_, RightSquareBracket | RightCurlyBracket) => depth = depth.saturating_sub(1),
            _ => {}
        }
        statement.push(token);
        if token.kind() == Newline && depth == 0 || statement.len() > TOKENS {
            break;
        }
    }
    statement
}

fn in_words(error: &ParseError) -> String {
    let word = |expected: &Expected| match expected {
        Expected::Literal("\n") => Some("newline".to_owned()),
        Expected::Literal(text) => Some(format!("`{text}`")),
        Expected::Description(text) => Some((*text).to_owned()),
        _ => None,
    };
    let words: Vec<_> = error.expected().unwrap_or_default().iter().filter_map(word).collect();
    match words[..] {
        [] => error.description().to_owned(),
        _ => format!("{}, expected {}", error.description(), words.join(", ")),
    }
}

struct Builder<'a> {
    tree: Tree<'a>,
    /// The table of the last header, and the brackets that are open within it.
    open: Vec<NodeId>,
    /// The parts of the key that is being read.
    keys: Vec<(Cow<'a, str>, Span)>,
}

impl<'a> Builder<'a> {
    fn is_full(&self) -> bool {
        self.tree.len() > limits::VALUES
    }

    fn raw(&self, span: Span, encoding: Option<Encoding>) -> Raw<'a> {
        let text = self.tree.source.get(span.start()..span.end()).unwrap_or_default();
        Raw::new_unchecked(text, encoding, span)
    }

    /// Puts a value under the key that was read. Returns the root if it cannot.
    fn add(&mut self, value: Value, span: Option<Span>, errors: &mut dyn ErrorSink) -> NodeId {
        let keys = std::mem::take(&mut self.keys);
        let is_header = span.is_none();
        let mut at = self.open.last().copied().filter(|_| !is_header).unwrap_or(ROOT);
        if self.is_full() {
            return ROOT;
        }
        if let Some(span) = span.filter(|_| keys.is_empty()) {
            return self.tree.push(at, value, span.start() as u32);
        }
        let on_the_way = if is_header { Spelling::Implied } else { Spelling::Dotted };
        for (position, (key, key_span)) in keys.iter().enumerate() {
            let is_last = position + 1 == keys.len();
            let wanted = if is_last { value } else { Value::Table(on_the_way) };
            let Some(old) = self.tree.entry(at, key) else {
                let start = span.filter(|_| is_last).unwrap_or(*key_span).start();
                at = self.tree.push(at, wanted, start as u32);
                self.tree.name(at, key, key_span.start() as u32);
                continue;
            };
            let Some(reopened) = self.reopen(old, wanted) else {
                errors.report_error(ParseError::new("duplicate key").with_unexpected(*key_span));
                return ROOT;
            };
            at = reopened;
        }
        at
    }

    /// What a key stands for when it comes a second time, where TOML allows that.
    fn reopen(&mut self, old: NodeId, wanted: Value) -> Option<NodeId> {
        use {Spelling::*, Value::*};
        match (self.tree.node(old).value, wanted) {
            (List(Header), Table(Implied)) => return Some(self.tree.last_child(old)),
            (Table(Implied), Table(Header)) => self.tree.node_mut(old).value = wanted,
            (List(Header), List(Header))
            | (Table(Header | Dotted | Implied), Table(Implied))
            | (Table(Dotted | Implied), Table(Dotted)) => {}
            _ => return None,
        }
        Some(old)
    }

    fn begin(&mut self, value: Value, span: Span, errors: &mut dyn ErrorSink) -> bool {
        let id = self.add(value, Some(span), errors);
        self.open.push(id);
        true
    }

    /// Where the header whose key is being read begins.
    fn header_start(&self, brackets: &str) -> u32 {
        let key = self.keys.first().map_or(0, |(_, span)| span.start());
        self.tree.source.get(..key).and_then(|it| it.rfind(brackets)).unwrap_or(0) as u32
    }
}

impl EventReceiver for Builder<'_> {
    fn std_table_close(&mut self, _: Span, errors: &mut dyn ErrorSink) {
        let start = self.header_start("[");
        let table = self.add(Value::Table(Spelling::Header), None, errors);
        self.tree.node_mut(table).start = start;
        self.open = vec![table];
    }

    fn array_table_close(&mut self, _: Span, errors: &mut dyn ErrorSink) {
        let start = self.header_start("[[");
        let list = self.add(Value::List(Spelling::Header), None, errors);
        self.open = vec![self.tree.push(list, Value::Table(Spelling::Header), start)];
    }

    fn inline_table_open(&mut self, span: Span, errors: &mut dyn ErrorSink) -> bool {
        self.begin(Value::Table(Spelling::Inline), span, errors)
    }

    fn inline_table_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.open.pop();
    }

    fn array_open(&mut self, span: Span, errors: &mut dyn ErrorSink) -> bool {
        self.begin(Value::List(Spelling::Inline), span, errors)
    }

    fn array_close(&mut self, _: Span, _: &mut dyn ErrorSink) {
        self.open.pop();
    }

    fn simple_key(&mut self, span: Span, encoding: Option<Encoding>, errors: &mut dyn ErrorSink) {
        let mut key = Cow::Borrowed("");
        self.raw(span, encoding).decode_key(&mut key, errors);
        match self.keys.len() < DEPTH as usize {
            true => self.keys.push((key, span)),
            false => errors.report_error(ParseError::new("too many dots").with_unexpected(span)),
        }
    }

    fn scalar(&mut self, span: Span, encoding: Option<Encoding>, errors: &mut dyn ErrorSink) {
        let mut text = Cow::Borrowed("");
        let value = match self.raw(span, encoding).decode_scalar(&mut text, errors) {
            ScalarKind::String => Value::Text(self.tree.keep(&text)),
            ScalarKind::Boolean(flag) => Value::Flag(flag),
            ScalarKind::DateTime => Value::Date,
            ScalarKind::Float | ScalarKind::Integer(IntegerRadix::Dec) => {
                Value::Number(self.tree.keep(&text))
            }
            ScalarKind::Integer(radix) => {
                let whole = u64::from_str_radix(&text, radix.value()).unwrap_or(u64::MAX);
                Value::Number(self.tree.keep(&whole.to_string()))
            }
        };
        self.add(value, Some(span), errors);
    }
}

#[cfg(test)]
mod tests {
    use super::super::field::Field;
    use super::*;

    fn outline(field: Field) -> String {
        let inner = match (field.entries(), field.as_list()) {
            (Ok(all), _) => all.iter().map(|&(key, it)| format!("{key}={}", outline(it))).collect(),
            (_, Some(items)) => items.into_iter().map(outline).collect(),
            _ => vec![field.as_text().unwrap_or_default().to_owned()],
        };
        bracketed(inner)
    }

    fn expected(item: &toml_edit::Item) -> String {
        let value = |value: &toml_edit::Value| expected(&value.clone().into());
        bracketed(match (item.as_table_like(), item.as_array(), item.as_array_of_tables()) {
            (Some(table), ..) => {
                table.iter().map(|(k, v)| format!("{k}={}", expected(v))).collect()
            }
            (_, Some(list), _) => list.iter().map(value).collect(),
            (.., Some(tables)) => tables.iter().map(|it| expected(&it.clone().into())).collect(),
            _ => vec![item.as_str().unwrap_or_default().to_owned()],
        })
    }

    fn bracketed(mut parts: Vec<String>) -> String {
        parts.sort();
        format!("({})", parts.join(" "))
    }

    #[test]
    fn random_texts_are_read_or_refused_as_toml_edit_does() {
        let lines = "[a]|[b]|[[a]]|[[a.b]]|[a.b]|[ b . a ]|a = 1|b = 'x'|\"a\" = \"\\u00e9\"|c.d = 2|\
            c.e = [1,\n\n  [2], # note\n { a = 'y', b.c = true }]|c = {}|d = { a = 1, a = 2 }|[c]|\
            [c.f]|e = [1 2]|f = [1|g = |h = 1 i = 2|# note||j = '''\n[a]\n'''|k = 0x1F\r|l = [, 1]|]";
        let (lines, mut random) = (Vec::from_iter(lines.split('|')), fastrand::Rng::with_seed(1));
        let mut valid = 0;
        for _ in 0..5000 {
            let text: Vec<_> = (0..4).map(|_| *random.choice(&lines).unwrap()).collect();
            let text = text.join("\n");
            let theirs = toml_edit::Document::parse(&*text).map(|it| expected(it.as_item()));
            let ours = parse(&text).map(|tree| outline(Field::root(&tree)));
            valid += usize::from(ours.is_ok());
            assert_eq!(ours.ok(), theirs.ok(), "{text}");
        }
        assert!(valid > 500);
    }

    #[test]
    fn too_many_values_are_refused() {
        let error = parse(&format!("a = [{}]", "1,".repeat(limits::VALUES))).err().unwrap();
        assert_eq!(error.message, "the scenario is above the limit of 4000000 values");
    }
}
