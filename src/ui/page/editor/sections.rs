//! One tab of the form: some of the keys at the top of the document.

use leptos::prelude::*;

use super::form::Form;
use super::inputs::remove_button;
use super::pointing::unpoint;
use super::record::Table;
use super::record_menu::offers;
use crate::formats::edit::Path;
use crate::formats::edit::schema::{DOCUMENT, Field, Group, Kind};
use crate::ui::browser::unless_removed;
use crate::ui::page::menu::MenuButton;

pub fn sections(form: Form, titles: &'static [&'static str]) -> AnyView {
    let table = Table::new(form, &DOCUMENT, Path::default(), Signal::stored(String::new()));
    let groups = move || DOCUMENT.groups.iter().filter(|group| titles.contains(&group.title));
    let more =
        move || -> Vec<_> { groups().flat_map(|group| offers(table, group.fields)).collect() };
    let has_more = Memo::new(move |_| !more().is_empty());
    let (settings, lists): (Vec<_>, Vec<_>) =
        groups().partition(|group| ["Objective", "Periods", "Notes"].contains(&group.title));
    let has_settings = !settings.is_empty();
    let settings =
        settings.into_iter().map(|group| fields(table, group, Table::row)).collect_view();
    let unpoint = unpoint();
    view! {
        <fieldset class="form" disabled=move || !form.is_toml() on:pointerleave=move |_| unpoint() on:focusout=unless_removed(move |_| unpoint())>
            {table.unknown_keys()}
            {lists.into_iter().map(|group| fields(table, group, section)).collect_view()}
            <section hidden=!has_settings><h2>"Settings"</h2>{settings}</section>
            <div hidden=move || !has_more.get()><MenuButton class="add" text="Add a feature" items=more /></div>
        </fieldset>
    }
    .into_any()
}

fn fields(
    table: Table,
    group: &'static Group,
    view: fn(Table, &'static Field) -> AnyView,
) -> AnyView {
    table.fields(move |field| group.fields.iter().any(|own| own.key == field.key), view)
}

fn section(table: Table, field: &'static Field) -> AnyView {
    let content = match field.kind {
        Kind::Records(_) => table.row(field),
        Kind::Mapping => table.control(field),
        _ => return view! { <div class="title">{table.control(field)}</div> }.into_any(),
    };
    let delete =
        move || table.form.delete(&table.path().key(field.key), &field.label.to_lowercase());
    let remove = (!field.usual).then(|| remove_button(table.label(field), delete));
    view! { <section><header><h2 title=field.help>{field.label}</h2>{remove}</header>{content}</section> }
        .into_any()
}
