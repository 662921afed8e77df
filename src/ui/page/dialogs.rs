//! The dialogs, of which one is open at a time.

use std::sync::Arc;

use js_sys::Date;
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::Page;
use super::address::Visit;
use super::importing::{ImportChoices, Upload};
use super::shelf::Work;

#[derive(Clone)]
pub enum Dialog {
    Import(Arc<[Upload]>),
    Paste,
    /// A link that could not be copied for the user.
    Link(String),
    Works,
}

#[component]
pub fn OpenDialog(page: Page) -> impl IntoView {
    move || {
        let (title, content) = match page.dialog.get()? {
            Dialog::Import(files) => ("Import", view! { <ImportChoices page files /> }.into_any()),
            Dialog::Paste => ("Paste", paste(page)),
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

fn paste(page: Page) -> AnyView {
    let text = RwSignal::new(String::new());
    view! {
        <p>"Cells from a spreadsheet, a scenario, a benchmark instance, PNML or a link."</p>
        <textarea rows="10" aria-label="Text to open" on:input=move |event| text.set(event_target_value(&event)) />
        <div class="actions">
            <button class="primary" on:click=move |_| page.import_text(text.get())>"Open"</button>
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
    let shelf = page.document.shelf;
    let row = move |(id, work): (String, Work)| {
        let (title, when) = (work.title.clone(), edited(&work));
        let visit = Visit { text: work.text, work: Some(id.clone()) };
        let open = move |_| {
            page.open(visit.clone());
            page.dialog.set(None);
        };
        let question = format!("Delete \"{title}\" from this browser for good?");
        let delete = move |_| {
            if window().confirm_with_message(&question) == Ok(true) {
                shelf.delete(&id);
            }
        };
        view! {
            <li>
                <button class="work" on:click=open><span>{title.clone()}</span><small>{when}</small></button>
                <button aria-label=format!("Delete {title}") on:click=delete>"Delete"</button>
            </li>
        }
    };
    view! {
        <p>"Whatever you edit is kept in this browser until you delete it."</p>
        <ul class="works">{move || shelf.works().into_iter().map(row).collect_view()}</ul>
    }
    .into_any()
}

/// When it was last edited, as the user's system writes it.
pub fn edited(work: &Work) -> String {
    let date = Date::new(&JsValue::from_f64(work.edited as f64));
    let style = js_sys::JSON::parse(r#"{"dateStyle":"medium","timeStyle":"short"}"#);
    date.to_locale_string("default", &style.unwrap_or_default()).into()
}
