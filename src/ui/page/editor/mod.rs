//! The left-hand side: the scenario as a form and as text.

mod controls;
mod form;
mod inputs;
mod list;
mod names;
mod paging;
mod pointing;
mod record;
mod record_menu;
mod sections;
mod select;
mod slot;
mod text;

use leptos::prelude::*;

use super::Page;
use super::menu::Menus;
use super::status::{Assumptions, sentence};
use crate::ui::tabs::Tabs;
use form::Form;
use sections::sections;
use text::TextEditor;

/// To open a longer text is work enough for one turn, so its form waits for the next.
const QUICK_BYTES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Recipes,
    Plant,
    Net,
    Text,
}

impl Tab {
    fn title(self) -> &'static str {
        match self {
            Self::Recipes => "Recipes",
            Self::Plant => "Plant",
            Self::Net => "Elements",
            Self::Text => "Text",
        }
    }

    /// The groups of `schema::DOCUMENT` that it shows.
    fn groups(self) -> &'static [&'static str] {
        match self {
            Self::Recipes => &["Title", "Recipes"],
            Self::Plant => &["Plant", "Objective", "Periods", "Notes"],
            Self::Net => &["Title", "Net", "Periods", "Notes"],
            Self::Text => &[],
        }
    }
}

#[component]
pub fn Editor(page: Page) -> impl IntoView {
    let document = page.document;
    let form = Form::new(page);
    let tabs = Memo::new(move |_| -> &'static [Tab] {
        if form.is_net() { &[Tab::Net, Tab::Text] } else { &[Tab::Recipes, Tab::Plant, Tab::Text] }
    });
    // The items of a table's menu act on the table that had its place when the menu opened.
    let menus: Menus = expect_context();
    Effect::new(move || {
        document.text.track();
        menus.close_within(".editor");
    });
    let (chosen, caret) = (RwSignal::new(Tab::Recipes), RwSignal::new(None));
    let tab = Memo::new(move |_| {
        let (tabs, chosen) = (tabs.get(), chosen.get());
        if tabs.contains(&chosen) { chosen } else { tabs[0] }
    });
    let titles = Signal::derive(move || tabs.get().iter().map(|tab| tab.title()).collect());
    let position =
        Signal::derive(move || tabs.get().iter().position(|&own| own == tab.get()).unwrap_or(0));
    let on_choose = Callback::new(move |position: usize| chosen.set(tabs.get()[position]));
    let content = move || {
        document.opened.track();
        if document.text.read_untracked().len() > QUICK_BYTES {
            form.batches.defer();
        }
        match tab.get() {
            Tab::Text => view! { <TextEditor document wanted=caret /> }.into_any(),
            tab => untrack(|| sections(form, tab.groups())),
        }
    };
    view! {
        <section class="editor" aria-label="Editor" inert=document.locked>
            <div class="tabs">
                <Tabs label="Editor" titles chosen=position on_choose />
                <button
                    class="icon undo"
                    aria-label="Undo"
                    title="Undo (Ctrl+Z)"
                    disabled=move || !document.versions.read().can_undo()
                    on:click=move |_| document.undo()
                />
                <button
                    class="icon redo"
                    aria-label="Redo"
                    title="Redo (Ctrl+Y)"
                    disabled=move || !document.versions.read().can_redo()
                    on:click=move |_| document.redo()
                />
            </div>
            <div class="sheet" role="tabpanel" aria-label=move || tab.get().title()>{content}</div>
            <Assumptions page />
            {move || fault(page, chosen, caret)}
        </section>
    }
}

/// The error stays in sight here, wherever its field or line is.
fn fault(
    page: Page,
    tab: RwSignal<Tab>,
    caret: RwSignal<Option<(usize, usize)>>,
) -> Option<impl IntoView> {
    let error = page.document.error.get()?;
    let jump = error.position.map(|(line, column)| {
        let go = move |_| {
            tab.set(Tab::Text);
            caret.set(Some((line, column)));
        };
        view! { <button on:click=go>"Line " {line}</button> }
    });
    Some(view! {
        <div class="fault-bar" role="alert">
            <p>{sentence(&error.message)} " " <span>{error.hint.map(|hint| sentence(&hint))}</span></p>
            {jump}
        </div>
    })
}
