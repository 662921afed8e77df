//! Which comments belong to a table, and where the others go when their neighbour is removed.
//!
//! A table owns the comments in it and directly above it. Those beyond a blank line, such as
//! headings, and TOML that is commented out, belong to their place in the text.

use std::collections::BTreeMap;

use toml_edit::{Decor, DocumentMut, InlineTable, Item, RawString, Table, Value};

pub fn spelled(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or("")
}

/// Splits the lines above a table into those that stand apart from it, and its own.
pub fn split_above(above: &str) -> (&str, &str) {
    let stands_apart = |line: &str| {
        let words = line.trim().trim_start_matches('#').trim_start();
        let is_toml = || words.starts_with('{') || words.parse::<DocumentMut>().is_ok();
        line.ends_with('\n') && (line.trim().is_empty() || (!words.is_empty() && is_toml()))
    };
    let own = above.split_inclusive('\n').rev().take_while(|line| !stands_apart(line));
    above.split_at(above.len() - own.map(str::len).sum::<usize>())
}

/// Visits `table` and the tables in it, as far as they have a header.
pub fn each_header(table: &mut Table, visit: &mut dyn FnMut(&mut Table)) {
    if !table.is_dotted() && !table.is_implicit() {
        visit(table);
    }
    table.iter_mut().for_each(|(_, item)| each_header_in(item, visit));
}

fn each_header_in(item: &mut Item, visit: &mut dyn FnMut(&mut Table)) {
    match item {
        Item::Table(table) => each_header(table, visit),
        Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|it| each_header(it, visit)),
        _ => {}
    }
}

fn each_section(document: &mut DocumentMut, visit: &mut dyn FnMut(isize, &mut Table)) {
    let mut placed = |table: &mut Table| {
        if let Some(position) = table.position() {
            visit(position, table);
        }
    };
    document.iter_mut().for_each(|(_, item)| each_header_in(item, &mut placed));
}

/// Gives each table the comments directly below it, which the parser counts to the next header.
pub fn attach_closing(document: &mut DocumentMut) {
    fn closing(gap: &str) -> String {
        let lines = gap.split_inclusive('\n');
        lines.take_while(|line| line.contains('#') && line.ends_with('\n')).collect()
    }
    let trailing = spelled(Some(document.trailing())).to_owned();
    let mut before = BTreeMap::from([(isize::MAX, closing(&trailing))]);
    let mut first = isize::MAX;
    each_section(document, &mut |position, table| {
        first = first.min(position);
        before.insert(position, closing(split_above(spelled(table.decor().prefix())).0));
    });
    // What closes the top of the document stays where it is.
    before.insert(first, String::new());
    document.set_trailing(&trailing[before[&isize::MAX].len()..]);
    each_section(document, &mut |position, table| {
        if !before[&position].is_empty() {
            let rest = spelled(table.decor().prefix())[before[&position].len()..].to_owned();
            table.decor_mut().set_prefix(rest);
        }
        if let Some((_, lines)) = before.range(position + 1..).next().filter(|it| !it.1.is_empty())
        {
            append(line_end(table, usize::MAX), lines);
        }
    });
}

/// Puts back the comments that stood apart from tables that have been removed, or below them.
pub fn keep_around(removed: &mut [Item], document: &mut DocumentMut) {
    let mut kept = BTreeMap::new();
    let mut collect = |table: &mut Table| {
        let above = split_above(spelled(table.decor().prefix())).0.to_owned();
        let end = spelled(line_end(table, usize::MAX).suffix());
        let lines = above + end.split_once('\n').map_or("", |(_, below)| below);
        if lines.contains('#') {
            kept.insert(table.position().unwrap_or(isize::MAX), lines);
        }
    };
    removed.iter_mut().for_each(|item| each_header_in(item, &mut collect));
    if kept.is_empty() {
        return;
    }
    let mut above = BTreeMap::from([(isize::MAX, spelled(Some(document.trailing())).to_owned())]);
    each_section(document, &mut |position, table| {
        above.insert(position, spelled(table.decor().prefix()).to_owned());
    });
    for (position, lines) in kept.into_iter().rev() {
        let Some((&next, gap)) = above.range_mut(position..).next() else { continue };
        let blank = if next == isize::MAX && gap.trim().is_empty() { "" } else { "\n" };
        *gap = format!("{}\n{blank}{}", lines.trim_end(), gap.trim_start_matches('\n'));
    }
    document.set_trailing(&above[&isize::MAX]);
    each_section(document, &mut |at, table| table.decor_mut().set_prefix(&above[&at]));
}

/// Hands the comments of the lines under the dotted key `keys`, which are about to be removed, to
/// the line above them.
pub fn keep_at_key(section: &mut Table, keys: &[&str], is_root: bool) {
    let (mut first, mut kept) = (None, String::new());
    for (line, (path, value)) in section.get_values().into_iter().enumerate() {
        if path.iter().map(|key| key.get()).take(keys.len()).eq(keys.iter().copied()) {
            first.get_or_insert(line);
            let above = spelled(path.last().and_then(|key| key.leaf_decor().prefix()));
            kept += if above.contains('#') { above.trim_end_matches([' ', '\t']) } else { "" };
            kept += &(inside(value) + &comment_lines(spelled(value.decor().suffix())));
        }
    }
    match first {
        // The top of the document has no header to follow.
        Some(0) if is_root => {
            let top = spelled(section.decor().prefix()).to_owned() + &kept;
            section.decor_mut().set_prefix(top);
        }
        Some(line) => append(line_end(section, line), &kept),
        None => {}
    }
}

/// The same in an inline table, which may span lines.
pub fn keep_at_inline_key(table: &mut InlineTable, key: &str) {
    let Some((own, value)) = table.key(key).zip(table.get(key)) else { return };
    let kept = [own.leaf_decor().prefix(), value.decor().suffix()].map(spelled).concat();
    if !kept.contains('#') {
        return;
    }
    let before = |gap: &str| {
        kept.trim_end().to_owned() + if gap.starts_with('\n') { "" } else { "\n" } + gap
    };
    let next = table.iter().map(|it| it.0).skip_while(|it| *it != key).nth(1).map(str::to_owned);
    if let Some(mut next) = next.and_then(|next| table.key_mut(&next)) {
        let gap = before(spelled(next.leaf_decor().prefix()));
        next.leaf_decor_mut().set_prefix(gap);
    } else {
        table.set_trailing(before(spelled(Some(table.trailing()))));
    }
}

/// The comments between the brackets of a value, a line each.
pub fn inside(value: &Value) -> String {
    let around = |value: &Value| {
        let [before, after] = [value.decor().prefix(), value.decor().suffix()].map(spelled);
        comment_lines(before) + &inside(value) + &comment_lines(after)
    };
    let (entries, end): (String, _) = match value {
        Value::Array(array) => (array.iter().map(around).collect(), array.trailing()),
        Value::InlineTable(table) => {
            let entry = |(key, value)| {
                let above = table.key(key).and_then(|key| key.leaf_decor().prefix());
                comment_lines(spelled(above)) + &around(value)
            };
            (table.iter().map(entry).collect(), table.trailing())
        }
        _ => return String::new(),
    };
    entries + &comment_lines(spelled(Some(end)))
}

/// Puts whole lines after the line that `end` closes.
pub fn append(end: &mut Decor, lines: &str) {
    if let Some(lines) = lines.strip_suffix('\n') {
        end.set_suffix(format!("{}\n{lines}", spelled(end.suffix())));
    }
}

fn comment_lines(gap: &str) -> String {
    gap.lines().filter(|line| line.contains('#')).flat_map(|line| [line.trim(), "\n"]).collect()
}

/// What closes the first `count` lines below a header.
fn line_end(table: &mut Table, count: usize) -> &mut Decor {
    let last = table.get_values().into_iter().take(count).next_back();
    let keys: Vec<String> = last.iter().flat_map(|it| &it.0).map(|it| it.get().into()).collect();
    let Some((first, rest)) = keys.split_first() else { return table.decor_mut() };
    let item = rest.iter().fold(&mut table[first.as_str()], |item, key| &mut item[key.as_str()]);
    item.as_value_mut().expect("a line holds a value").decor_mut()
}
