//! Rearranges a TOML list so that each item keeps its comments, and the others stay in place.

use std::mem::{swap, take};

use toml_edit::{Array, ArrayOfTables, Item, Table, Value};

use super::Node;
use super::comments::{each_header, spelled, split_above};

pub enum Change<'a> {
    Insert(usize, &'a Node),
    /// The indices are in order.
    Remove(&'a [usize]),
    Swap(usize, usize),
}

/// Returns the tables with a header that it has removed.
pub fn change(list: &mut Item, change: &Change) -> Vec<Item> {
    match (list, change) {
        (Item::Value(Value::Array(array)), _) => change_array(array, change),
        (Item::ArrayOfTables(tables), &Change::Insert(index, node)) => {
            tables.insert(index.min(tables.len()), node.to_table());
        }
        (Item::ArrayOfTables(tables), &Change::Swap(a, b)) if a.max(b) < tables.len() => {
            swap_tables(tables, a, b);
        }
        (Item::ArrayOfTables(tables), Change::Remove(indices)) => {
            let mut removed = Vec::new();
            for (index, table) in take(tables).into_iter().enumerate() {
                match indices.binary_search(&index) {
                    Ok(_) => removed.push(Item::Table(table)),
                    Err(_) => tables.push(table),
                }
            }
            return removed;
        }
        _ => {}
    }
    Vec::new()
}

fn swap_tables(array: &mut ArrayOfTables, a: usize, b: usize) {
    let mut tables: Vec<Table> = take(array).into_iter().collect();
    // Headers print in the order of their positions, so those are dealt out anew.
    let mut positions = Vec::new();
    for table in &mut tables {
        each_header(table, &mut |header| positions.extend(header.position()));
    }
    positions.sort_unstable();
    let above = [a, b].map(|at| spelled(tables[at].decor().prefix()).to_owned());
    let [(apart_a, own_a), (apart_b, own_b)] = above.each_ref().map(|lines| split_above(lines));
    tables.swap(a, b);
    tables[a].decor_mut().set_prefix([apart_a, own_b].concat());
    tables[b].decor_mut().set_prefix([apart_b, own_a].concat());
    let mut positions = positions.into_iter();
    for table in &mut tables {
        each_header(table, &mut |header| header.set_position(positions.next()));
    }
    *array = tables.into_iter().collect();
}

/// An item of an array, with the comments above it and after it on its line.
struct Row {
    /// The line break before it, and the lines that stand apart. Empty within a line.
    apart: String,
    above: String,
    value: Value,
    remark: String,
}

fn change_array(array: &mut Array, change: &Change) {
    // A remark follows the comma, so TOML counts it to the gap before the next item.
    let mut gaps = vec![String::new()];
    for value in array.iter() {
        gaps.last_mut().into_iter().for_each(|gap| *gap += spelled(value.decor().prefix()));
        gaps.push(spelled(value.decor().suffix()).to_owned());
    }
    gaps.last_mut().into_iter().for_each(|gap| *gap += spelled(Some(array.trailing())));
    let gaps: Vec<(&str, &str)> = (gaps.iter())
        .map(|gap| gap.split_at(gap.find('\n').unwrap_or(gap.len())))
        .map(|(remark, rest)| (remark.trim_end(), rest))
        .collect();
    let row = |(value, around): (Value, &[(&str, &str)])| {
        let (apart, above) = split_above(around[0].1.trim_end_matches([' ', '\t']));
        Row { apart: apart.into(), above: above.into(), value, remark: around[1].0.into() }
    };
    let indent = gaps[..array.len()].iter().find_map(|gap| gap.1.rsplit_once('\n'));
    let indent = indent.map_or("  ", |(_, last)| last);
    let decor = array.decor().clone();
    let mut rows: Vec<Row> = take(array).into_iter().zip(gaps.windows(2)).map(row).collect();
    *array.decor_mut() = decor;
    let mut end = gaps[gaps.len() - 1].1.to_owned();
    change_rows(&mut rows, &mut end, change);
    if gaps.iter().all(|(_, rest)| rest.is_empty()) {
        array.extend(rows.into_iter().map(|row| row.value));
        return array.fmt();
    }
    let mut remark = gaps[0].0.to_owned();
    for Row { apart, above, value, remark: next } in rows {
        let before = match apart.as_str() {
            "" if remark.is_empty() && above.is_empty() && !array.is_empty() => " ".to_owned(),
            "" => format!("{remark}\n{above}{indent}"),
            apart => format!("{remark}{apart}{above}{indent}"),
        };
        array.push_formatted(value.decorated(before, ""));
        remark = next;
    }
    array.set_trailing(remark + if end.is_empty() { "\n" } else { &end });
    array.set_trailing_comma(true);
}

/// `end` is what stands between the last row and the bracket.
fn change_rows(rows: &mut Vec<Row>, end: &mut String, change: &Change) {
    match *change {
        Change::Insert(index, node) => {
            let (above, remark) = Default::default();
            let row = Row { apart: "\n".into(), above, value: node.to_value(), remark };
            rows.insert(index.min(rows.len()), row);
        }
        Change::Swap(a, b) => {
            if let Ok([a, b]) = rows.get_disjoint_mut([a, b]) {
                swap(a, b);
                swap(&mut a.apart, &mut b.apart);
            }
        }
        Change::Remove(indices) => {
            for &index in indices {
                let Some(apart) = rows.get_mut(index).map(|row| take(&mut row.apart)) else {
                    break;
                };
                let next = rows.get_mut(index + 1).map_or(&mut *end, |next| &mut next.apart);
                if apart.contains('#') || next.is_empty() {
                    *next = apart + next.trim_start_matches('\n');
                }
            }
            let kept = take(rows).into_iter().enumerate();
            rows.extend(kept.filter(|it| indices.binary_search(&it.0).is_err()).map(|it| it.1));
        }
    }
}
