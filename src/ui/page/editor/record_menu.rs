//! The menu of a table: what to do with it, and which fields it could have as well.

use leptos::prelude::*;

use super::form::{focus, spell};
use super::record::Table;
use crate::formats::edit::schema::{Field, Kind};
use crate::formats::edit::{Node, Path};
use crate::ui::browser::focus_soon;
use crate::ui::page::menu::Item;

/// For the table at `index` of its list.
pub fn items(table: Table, index: usize) -> Vec<Item> {
    let form = table.form;
    let list = move || table.path().parent();
    let count = form.tree().at(&list()).map_or(0, |list| list.items().len());
    let move_to = move |other: usize| {
        focus_menu(&list(), other);
        form.rearrange(|draft| draft.rearrange(|it| it.swap(&list(), index, other)));
    };
    let mut items = vec![
        Item::new("Move up", move || move_to(index - 1)).enabled(index > 0),
        Item::new("Move down", move || move_to(index + 1)).enabled(index + 1 < count),
        Item::new("Duplicate", move || {
            focus(&list().index(index + 1));
            form.rearrange(|draft| {
                draft.rearrange(|it| it.duplicate(&list(), index, table.record))
            });
        }),
        Item::new("Delete", move || {
            focus_menu(&list(), index.min(count.saturating_sub(2)));
            form.delete(&table.path(), &table.title.get());
        }),
    ];
    items.extend(range_switch(table));
    for group in table.record.groups {
        let offers = offers(table, group.fields);
        if !offers.is_empty() {
            items.push(Item::heading(if group.title.is_empty() { "Add" } else { group.title }));
            items.extend(offers);
        }
    }
    items
}

/// An item for each of `fields` that is not on show.
pub fn offers(table: Table, fields: &'static [Field]) -> Vec<Item> {
    let hidden = fields.iter().filter(|field| !table.shown.read().contains(&field.key));
    let offer = |field: &'static Field| {
        Item::new(field.label, move || table.form.ask(&table.path(), field)).hint(field.help)
    };
    hidden.map(offer).collect()
}

fn range_switch(table: Table) -> Option<Item> {
    table.record.field("time").filter(|time| matches!(time.kind, Kind::Duration))?;
    let path = table.path().key("time");
    let (label, hint, other) = match table.form.tree().at(&path)? {
        Node::List(ends) => ("Fixed time", "", ends.first()?.clone()),
        time => ("Range of times", "The solver chooses", Node::List(vec![time.clone(); 2])),
    };
    let switch = move || {
        table.form.change(|draft| draft.set(&path, &other));
        focus(&path);
    };
    Some(Item::new(label, switch).hint(hint))
}

fn focus_menu(list: &Path, index: usize) {
    let menu = format!("[data-record=\"{}\"] > .head > .more", spell(&list.index(index)));
    focus_soon(vec![menu, ".editor [role=tab][aria-selected=true]".to_owned()]);
}
