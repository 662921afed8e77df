//! Rearranges a TOML list so that each item keeps its comments.

use toml_edit::{Array, ArrayOfTables, Item, RawString, Table, Value};

use super::Node;

pub enum Change<'a> {
    Insert(usize, &'a Node),
    Remove(usize),
    Swap(usize, usize),
}

impl Change<'_> {
    fn apply<T>(&self, items: &mut Vec<T>, make: impl FnOnce(&Node) -> T) {
        match *self {
            Self::Insert(index, node) => items.insert(index.min(items.len()), make(node)),
            Self::Remove(index) if index < items.len() => drop(items.remove(index)),
            Self::Swap(a, b) if a.max(b) < items.len() => items.swap(a, b),
            _ => {}
        }
    }
}

pub fn change(list: &mut Item, change: &Change) {
    match list {
        Item::ArrayOfTables(tables) => change_tables(tables, change),
        Item::Value(Value::Array(array)) => change_array(array, change),
        _ => {}
    }
}

fn change_tables(array: &mut ArrayOfTables, change: &Change) {
    if let Change::Remove(index) = *change {
        if index < array.len() {
            array.remove(index);
        }
        return;
    }
    let mut tables: Vec<Table> = std::mem::take(array).into_iter().collect();
    // Headers print in the order of their positions, so those are dealt out anew.
    let mut positions = Vec::new();
    for table in &mut tables {
        each_header(table, &mut |header| positions.extend(header.position()));
    }
    positions.sort_unstable();
    change.apply(&mut tables, Node::to_table);
    let mut positions = positions.into_iter();
    for table in &mut tables {
        each_header(table, &mut |header| header.set_position(positions.next()));
    }
    *array = tables.into_iter().collect();
}

fn each_header(table: &mut Table, visit: &mut dyn FnMut(&mut Table)) {
    visit(table);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => each_header(inner, visit),
            Item::ArrayOfTables(inner) => inner.iter_mut().for_each(|t| each_header(t, visit)),
            _ => {}
        }
    }
}

/// An item with what stands before it, and the comment after it on its line.
struct Row {
    before: String,
    value: Value,
    remark: String,
}

fn change_array(array: &mut Array, change: &Change) {
    let spelled =
        |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_owned();
    // A remark follows the comma, so TOML counts it to the gap before the next item.
    let mut gaps = vec![String::new()];
    for value in array.iter() {
        gaps.last_mut().into_iter().for_each(|gap| *gap += &spelled(value.decor().prefix()));
        gaps.push(spelled(value.decor().suffix()));
    }
    gaps.last_mut().into_iter().for_each(|gap| *gap += &spelled(Some(array.trailing())));
    let gaps: Vec<(&str, &str)> = (gaps.iter())
        .map(|gap| gap.split_at(gap.find('\n').unwrap_or(gap.len())))
        .map(|(remark, rest)| (remark.trim_end(), rest))
        .collect();
    let mut rows: Vec<Row> = (array.iter().zip(gaps.windows(2)))
        .map(|(value, around)| Row {
            before: around[0].1.to_owned(),
            value: value.clone(),
            remark: around[1].0.to_owned(),
        })
        .collect();
    let indent = rows.iter().find_map(|row| row.before.rsplit_once('\n')).map(|(_, last)| last);
    let new_line = format!("\n{}", indent.unwrap_or("  "));
    let is_spread = gaps.iter().any(|(_, rest)| !rest.is_empty());
    change.apply(&mut rows, |node| Row {
        before: new_line.clone(),
        value: node.to_value(),
        remark: String::new(),
    });
    array.clear();
    if !is_spread {
        array.extend(rows.into_iter().map(|row| row.value));
        return array.fmt();
    }
    let mut remark = gaps[0].0.to_owned();
    for row in rows {
        let before = match row.before.as_str() {
            "" if remark.is_empty() && !array.is_empty() => " ",
            "" => &new_line,
            before => before,
        };
        array.push_formatted(row.value.decorated(remark + before, ""));
        remark = row.remark;
    }
    let end = gaps[gaps.len() - 1].1;
    array.set_trailing(remark + if end.is_empty() { "\n" } else { end });
    array.set_trailing_comma(true);
}
