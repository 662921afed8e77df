//! The dialogs, of which one is open at a time.

use std::sync::Arc;

use leptos::html;
use leptos::prelude::*;

use super::Page;
use super::importing::ImportChoices;
use super::saved::Work;
use crate::ui::preparer::Import;
use crate::ui::worker::prepare::Upload;

#[derive(Clone)]
pub enum Dialog {
    /// The files, and how they read without any choice.
    Import(Arc<[Upload]>, Box<Import>),
    Paste,
    /// A link that could not be copied for the user.
    Link(String),
    Works,
}

#[component]
pub fn OpenDialog(page: Page) -> impl IntoView {
    // What was pasted stays until a scenario opens, so that it can be mended.
    let pasted = StoredValue::new(String::new());
    Effect::new(move || {
        page.document.opened.track();
        pasted.set_value(String::new());
    });
    move || {
        let (title, content) = match page.dialog.get()? {
            Dialog::Import(files, first) => {
                ("Import", view! { <ImportChoices page files first=*first /> }.into_any())
            }
            Dialog::Paste => ("Paste", paste(page, pasted)),
            Dialog::Link(link) => ("Share", link_to_copy(link)),
            Dialog::Works => ("Your work", works(page)),
        };
        let element = NodeRef::<html::Dialog>::new();
        element.on_load(|dialog| drop(dialog.show_modal()));
        let close = move |_| element.get().into_iter().for_each(|dialog| dialog.close());
        Some(view! {
            <dialog node_ref=element aria-label=title on:close=move |_: web_sys::Event| page.dialog.set(None)>
                <h2>{title}</h2>
                {content}
                <button class="icon close" aria-label="Close" on:click=close />
            </dialog>
        })
    }
}

fn paste(page: Page, text: StoredValue<String>) -> AnyView {
    view! {
        <p>"Cells from a spreadsheet, a scenario, a benchmark instance, PNML or a link."</p>
        <textarea
            rows="10"
            aria-label="Text to open"
            prop:value=text.get_value()
            on:input=move |event| text.set_value(event_target_value(&event))
        />
        <div class="actions">
            <button class="primary" on:click=move |_| page.import_text(text.get_value())>"Open"</button>
        </div>
    }
    .into_any()
}

fn link_to_copy(link: String) -> AnyView {
    let select =
        |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    view! {
        <p>"Copy this link. It holds the whole scenario."</p>
        <input readonly aria-label="Link" value=link on:focus=select />
    }
    .into_any()
}

fn works(page: Page) -> AnyView {
    let saved = page.document.saved;
    let row = move |(id, work): &(String, Work), details: String| {
        let (id, title, visit) = (id.clone(), work.title.clone(), work.visit(id));
        let open = move |_| {
            page.open(visit.clone());
            page.dialog.set(None);
        };
        let question = format!("Delete \"{title}\" from this browser for good?");
        let delete = move |_| {
            if window().confirm_with_message(&question) == Ok(true) {
                saved.delete(&id);
            }
        };
        view! {
            <li>
                <button class="work" on:click=open><span>{title.clone()}</span><small>{details}</small></button>
                <button aria-label=format!("Delete {title}") on:click=delete>"Delete"</button>
            </li>
        }
    };
    let rows = move || {
        let works = saved.works();
        works.iter().map(|entry| row(entry, entry.1.details(&works))).collect_view()
    };
    view! {
        <p>
            "Whatever you edit is kept in this browser. A browser may clear it, and Safari does "
            "after seven days without a visit, so export what you want to keep."
        </p>
        <ul class="works">{rows}</ul>
    }
    .into_any()
}
