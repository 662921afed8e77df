//! The bar at the top: what to open, where to take it, and the outcome.

use leptos::prelude::*;

use super::dialogs::Dialog;
use super::menu::{Item, MenuButton};
use super::navigation::EXAMPLES;
use super::status::Outcome;
use super::{NEW_NET, NEW_PLANT, Page};
use crate::ui::browser::find;
use crate::ui::teach::ClassroomTools;

const RECENT: usize = 5;

#[component]
pub fn Header(page: Page) -> impl IntoView {
    let exports = page.exports();
    view! {
        <header class="top">
            <h1>"batchnet"</h1>
            <nav aria-label="Scenario">
                <MenuButton text="Examples" items=move || examples(page) />
                <MenuButton text="Open" items=move || openings(page) />
                <MenuButton text="Export" items=exports />
                <button on:click=move |_| page.share()>"Share"</button>
                <ClassroomTools />
            </nav>
            <Outcome page />
        </header>
    }
}

fn examples(page: Page) -> Vec<Item> {
    let mut items = Vec::new();
    for (heading, examples) in EXAMPLES {
        items.push(Item::heading(heading));
        for &(name, title) in examples {
            items.push(Item::new(title, move || page.open_example(name)).hint(name));
        }
    }
    items
}

fn openings(page: Page) -> Vec<Item> {
    let is_plant = page.document.current_compiled().is_some_and(|it| it.scenario.plant().is_some());
    let mut items = vec![
        Item::new("File…", || find("#file-picker").iter().for_each(|picker| picker.click()))
            .hint("scenario, spreadsheet, PNML, benchmark"),
        Item::new("Paste…", move || page.dialog.set(Some(Dialog::Paste))).hint("cells or text"),
        Item::heading("New"),
        Item::new("New plant", move || page.open(NEW_PLANT.to_owned().into())),
        Item::new("New net", move || page.open(NEW_NET.to_owned().into())).hint("a blank canvas"),
        Item::new("Edit as net", move || page.edit_as_net())
            .hint("a copy of this plant's net")
            .enabled(is_plant),
    ];
    let works = page.document.saved.works();
    if !works.is_empty() {
        items.push(Item::heading("Your work"));
        items.extend(works.iter().take(RECENT).map(|(id, work)| {
            let visit = work.visit(id);
            Item::new(&work.title, move || page.open(visit.clone())).hint(work.details(&works))
        }));
        items.push(Item::new("All your work…", move || page.dialog.set(Some(Dialog::Works))));
    }
    items
}
