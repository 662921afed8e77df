//! A list of tables. A long one shows a page at a time, so that no scenario makes the form slow.

use leptos::prelude::*;

use super::form::focus;
use super::record::{Table, record};
use crate::formats::edit::Node;
use crate::formats::edit::schema::{Field, Record};

const PAGE: usize = 40;

/// The list `field` of `owner`, whose tables are of the kind `inner`.
pub fn list(owner: Table, field: &'static Field, inner: &'static Record) -> AnyView {
    let form = owner.form;
    let path = move || owner.path().key(field.key);
    let count = Memo::new(move |_| match form.tree().at(&path()) {
        Some(Node::List(tables)) => tables.len(),
        _ => 0,
    });
    let page = RwSignal::new(0);
    let shown = Memo::new(move |_| {
        let first = page.get().min(count.get().saturating_sub(1) / PAGE) * PAGE;
        first..count.get().min(first + PAGE)
    });
    let add = move |_| {
        let index = count.get();
        form.change(|draft| drop(draft.add(&path(), inner)));
        page.set(index / PAGE);
        focus(&path().index(index));
    };
    let add_label = move || match owner.title.get() {
        title if title.is_empty() => format!("Add {}", inner.word),
        title => format!("Add {} to {title}", inner.word),
    };
    let turn = move |class: &'static str, label: &'static str, by: isize| {
        let next = move || {
            (shown.get().start / PAGE)
                .checked_add_signed(by)
                .filter(|next| next * PAGE < count.get())
        };
        view! {
            <button
                class=class
                aria-label=format!("{label} {}", field.label.to_lowercase())
                disabled=move || next().is_none()
                on:click=move |_| page.set(next().unwrap_or_default())
            />
        }
    };
    let is_long = Memo::new(move |_| count.get() > PAGE);
    let pager = move || {
        let range =
            move || format!("{}–{} of {}", shown.get().start + 1, shown.get().end, count.get());
        is_long.get().then(|| {
            view! { <div class="pager">{turn("icon back", "Previous", -1)} {range} {turn("icon on", "Next", 1)}</div> }
        })
    };
    view! {
        <div class="list" data-key=field.key>
            {pager}
            <ol style=move || format!("counter-reset: record {}", shown.get().start)>
                <For
                    each=move || shown.get()
                    key=|index| *index
                    children=move |index| record(owner, field, inner, index)
                />
            </ol>
            <button class="add" aria-label=add_label on:click=add>"Add " {inner.word}</button>
        </div>
    }
    .into_any()
}
