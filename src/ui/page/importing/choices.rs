//! Asks what a file leaves open: which instance, and what the columns of a table hold.

use std::sync::Arc;

use leptos::prelude::*;

use super::super::Page;
use super::super::status::sentence;
use super::in_words;
use crate::formats::import::{Answer, Corrections, Options, Preview, Role};
use crate::ui::preparer::{Import, Importer};
use crate::ui::worker::prepare::Upload;

#[component]
pub fn ImportChoices(page: Page, files: Arc<[Upload]>, first: Import) -> impl IntoView {
    let options = RwSignal::new(Options::default());
    let (imported, is_current) = (RwSignal::new(first), RwSignal::new(true));
    let importer = Importer::new();
    let read_again = move |options: &Options, _: Option<&Options>, _: Option<()>| {
        is_current.set(false);
        importer.read(&files, options.clone(), move |import| {
            imported.set(import);
            is_current.set(true);
        });
    };
    Effect::watch(move || options.get(), read_again, false);
    let (names, chosen) = match imported.get_untracked() {
        Ok(first) => (first.choices, first.chosen),
        Err(refusal) => refusal.table.map(|it| (it.choices, it.chosen)).unwrap_or_default(),
    };
    // A correction that spoils this sheet must not make the reader pass on to the next.
    let chosen_now = StoredValue::new(chosen);
    let correct = Callback::new(move |more: Corrections| {
        options.update(|options| {
            options.choice = Some(chosen_now.get_value());
            options.corrections.add(more);
        });
    });
    let choose = move |event| {
        chosen_now.set_value(event_target_value(&event).parse().unwrap_or(0));
        options.set(Options { choice: Some(chosen_now.get_value()), ..Options::default() });
    };
    let has_choices = !names.is_empty();
    let choices = (names.into_iter().enumerate())
        .map(|(at, name)| view! { <option value=at selected=at == chosen>{name}</option> });

    let preview = Memo::new(move |_| match &*imported.read() {
        Ok(imported) => imported.preview.clone(),
        Err(refusal) => refusal.table.as_ref().map(|table| table.preview.clone()),
    });
    let rows_are = move || preview.read().as_ref().and_then(|preview| preview.rows_are);
    let turn = move |_| {
        correct.run(Corrections { rows: rows_are().map(|it| it.other()), roles: Vec::new() })
    };
    let findings = move || match &*imported.read() {
        Ok(imported) => {
            let warnings = imported.warnings.iter().map(|text| view! { <li>{sentence(text)}</li> });
            view! { <ul class="warnings">{warnings.collect_view()}</ul> }.into_any()
        }
        Err(refusal) => match refusal.table.as_ref().filter(|it| !it.answers.is_empty()) {
            Some(table) => question(table.answers.clone(), correct),
            None => view! { <p class="fault" role="alert">{in_words(refusal)}</p> }.into_any(),
        },
    };
    let open = move |_| {
        if let Ok(imported) = imported.get() {
            page.open(imported.text.into());
            page.dialog.set(None);
        }
    };
    view! {
        <label class="choice" hidden=!has_choices>
            "This file holds several. Open" <select on:change=choose>{choices.collect_view()}</select>
        </label>
        <Show when=move || preview.read().is_some()>{table(preview, correct)}</Show>
        {findings}
        <div class="actions">
            <button hidden=move || rows_are().is_none() on:click=turn>"Swap rows and columns"</button>
            <button class="primary" autofocus disabled=move || !is_current.get() || imported.read().is_err() on:click=open>"Open"</button>
        </div>
    }
}

fn question(answers: Vec<Answer>, correct: Callback<Corrections>) -> AnyView {
    let answer = move |Answer { words, corrections }| {
        view! { <button on:click=move |_| correct.run(corrections.clone())>{sentence(&words)}</button> }
    };
    view! {
        <div class="question" role="group" aria-label="Readings">
            <p role="alert">"The table can be read in two ways. Which is meant?"</p>
            {answers.into_iter().map(answer).collect_view()}
        </div>
    }
    .into_any()
}

/// The lists of roles stay in place while roles change, so that the keyboard keeps its focus.
fn table(preview: Memo<Option<Preview>>, correct: Callback<Corrections>) -> impl IntoView {
    let role = move |column: usize| {
        let found = preview.with(|it| Some(it.as_ref()?.columns.get(column)?.1));
        found.unwrap_or(Role::Ignore)
    };
    let content = Memo::new(move |_| {
        let Preview { columns, rows, .. } = preview.get().unwrap_or_default();
        let shown = rows.first().map_or(columns.len().min(60), Vec::len);
        (Vec::from_iter(columns.into_iter().take(shown).map(|(title, _)| title)), rows)
    });
    let class = move |column: usize| move || (role(column) == Role::Ignore).then_some("ignored");
    let head = move |(column, title): (usize, String)| {
        let change = move |event| {
            let Ok(role) = event_target_value(&event).parse() else { return };
            correct
                .run(Corrections { rows: None, roles: vec![(format!("@{}", column + 1), role)] });
        };
        let option = move |(it, name): (Role, &'static str)| {
            view! { <option value=name prop:selected=move || role(column) == it>{name.replace('-', " ")}</option> }
        };
        view! {
            <th class=class(column)>
                <select aria-label=format!("Role of {title}") on:change=change>{Role::NAMES.map(option)}</select>
                <div>{title.clone()}</div>
            </th>
        }
    };
    let row = move |cells: Vec<String>| {
        let cell = move |(column, text)| view! { <td class=class(column)>{text}</td> };
        view! { <tr>{cells.into_iter().enumerate().map(cell).collect_view()}</tr> }
    };
    view! {
        <p>{move || preview.with(|it| it.as_ref().map(|it| it.summary.clone()))}</p>
        <div class="preview" tabindex="0" role="group" aria-label="Preview">
            <table>
                <thead><tr>{move || content.get().0.into_iter().enumerate().map(head).collect_view()}</tr></thead>
                <tbody>{move || content.get().1.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
