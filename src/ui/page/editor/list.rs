//! A list of tables.

use leptos::prelude::*;

use super::form::focus;
use super::paging::{PAGE, Pages};
use super::record::{Table, record};
use crate::formats::edit::Node;
use crate::formats::edit::schema::{Field, Record};

/// A page of steps may have such a page each.
const PAGE_OF_OPTIONS: usize = 10;

/// The list `field` of `owner`, whose tables are of the kind `inner`.
pub fn list(owner: Table, field: &'static Field, inner: &'static Record) -> AnyView {
    let form = owner.form;
    let path = move || owner.path().key(field.key);
    let count = Memo::new(move |_| match form.tree().at(&path()) {
        Some(Node::List(tables)) => tables.len(),
        _ => 0,
    });
    let pages = Pages::new(count, if field.key == "options" { PAGE_OF_OPTIONS } else { PAGE });
    let add = move |_| {
        let index = count.get();
        form.add(&path(), inner);
        pages.turn_to(index);
        focus(&path().index(index));
    };
    let add_label = move || match owner.title.get() {
        title if title.is_empty() => format!("Add {}", inner.word),
        title => format!("Add {} to {title}", inner.word),
    };
    view! {
        <div class="list" data-key=field.key>
            {pages.controls(field.label)}
            <ol style=move || format!("counter-reset: record {}", pages.shown.get().start)>
                <For
                    each=move || pages.shown.get()
                    key=|index| *index
                    children=move |index| form.batches.make(move || record(owner, field, inner, index))
                />
            </ol>
            <button class="add" aria-label=add_label on:click=add>"Add " {inner.word}</button>
        </div>
    }
    .into_any()
}
