//! Opens files and text, whether picked, dropped or pasted.

use std::sync::Arc;

use js_sys::Uint8Array;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, FileList};

use super::Page;
use super::dialogs::Dialog;
use super::status::sentence;
use crate::formats::import::{File, Imported, Options, Preview, import};
use crate::scenario::limits;
use crate::ui::browser::is_within;

pub struct Upload {
    /// Empty for pasted text.
    name: String,
    bytes: Vec<u8>,
}

fn read(uploads: &[Upload], options: Options) -> Result<Imported, String> {
    let files: Vec<_> =
        uploads.iter().map(|file| File { name: &file.name, bytes: &file.bytes }).collect();
    import(&files, options).map_err(|refusal| match refusal.file.as_str() {
        "" => format!("The pasted text cannot be opened: {refusal}."),
        name => format!("{name} cannot be opened: {refusal}."),
    })
}

impl Page {
    pub fn import_text(self, text: String) {
        if !self.follow_pasted(&text) {
            self.import(vec![Upload { name: String::new(), bytes: text.into_bytes() }]);
        }
    }

    fn import_files(self, list: &FileList) {
        let files: Vec<_> = (0..list.length()).filter_map(|index| list.get(index)).collect();
        spawn_local(async move {
            let mut uploads = Vec::new();
            for file in files {
                // One byte too many is enough for the reader to refuse it.
                let head = file.slice_with_i32_and_i32(0, limits::TEXT_BYTES as i32 + 1);
                let Ok(buffer) = async { JsFuture::from(head?.array_buffer()).await }.await else {
                    return self.notices.alert(format!("{} cannot be read.", file.name()));
                };
                uploads
                    .push(Upload { name: file.name(), bytes: Uint8Array::new(&buffer).to_vec() });
            }
            if !uploads.is_empty() {
                self.import(uploads);
            }
        });
    }

    fn import(self, uploads: Vec<Upload>) {
        self.dialog.set(None);
        match read(&uploads, Options::default()) {
            Err(message) => self.notices.alert(message),
            Ok(imported) if imported.preview.is_some() || !imported.choices.is_empty() => {
                self.dialog.set(Some(Dialog::Import(uploads.into())));
            }
            Ok(imported) => {
                self.open(imported.text.into());
                self.warn(&imported.warnings);
            }
        }
    }
}

/// Takes what is dropped or pasted anywhere on the page, and holds the file picker.
#[component]
pub fn Inlet(page: Page) -> impl IntoView {
    let is_over = RwSignal::new(false);
    let has_files = |event: &DragEvent| {
        event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |_| is_over.set(false));
    window_event_listener(ev::drop, move |event| {
        is_over.set(false);
        if let Some(files) = event.data_transfer().and_then(|data| data.files())
            && files.length() > 0
        {
            event.prevent_default();
            page.import_files(&files);
        }
    });
    window_event_listener(ev::paste, move |event| {
        let Some(data) = event.clipboard_data().filter(|_| !event.default_prevented()) else {
            return;
        };
        let text = data.get_data("text/plain").unwrap_or_default();
        // No field of one line could hold several rows of cells.
        let is_table = text.contains('\t') && text.trim().contains('\n');
        if is_within(&event, "textarea, dialog") || (is_within(&event, "input") && !is_table) {
            return;
        }
        event.prevent_default();
        match data.files() {
            // A spreadsheet also offers its cells as a picture.
            _ if !text.trim().is_empty() => page.import_text(text),
            Some(files) => page.import_files(&files),
            None => {}
        }
    });
    let pick = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        input.files().inspect(|files| page.import_files(files));
        // Or picking the same file again would be no change.
        input.set_value("");
    };
    view! {
        <input id="file-picker" type="file" multiple hidden on:change=pick />
        <div class="drop-zone" hidden=move || !is_over.get()>"Drop to open"</div>
    }
}

/// Asks what a file leaves open: which instance, and which way round a table is.
#[component]
pub fn ImportChoices(page: Page, files: Arc<[Upload]>) -> impl IntoView {
    let options = RwSignal::new(Options::default());
    let imported = Memo::new(move |_| read(&files, options.get()));
    let first = imported.get_untracked().unwrap_or_default();
    // A table that cannot be read the other way round must still offer the way back.
    let can_swap = move || {
        let preview = imported.with(|read| read.as_ref().ok().and_then(|it| it.preview.clone()));
        options.get().swap || preview.is_some_and(|preview| preview.can_swap)
    };
    let choose = move |event| {
        options.set(Options { choice: event_target_value(&event).parse().ok(), swap: false });
    };
    let has_choices = !first.choices.is_empty();
    let choices = (first.choices.into_iter().enumerate())
        .map(|(at, name)| view! { <option value=at selected=at == first.chosen>{name}</option> });
    let findings = move || match &*imported.read() {
        Err(message) => view! { <p class="fault" role="alert">{message.clone()}</p> }.into_any(),
        Ok(imported) => {
            let warnings = imported.warnings.iter().map(|text| view! { <li>{sentence(text)}</li> });
            let preview = imported.preview.clone().map(preview);
            view! { {preview} <ul class="warnings">{warnings.collect_view()}</ul> }.into_any()
        }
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
        {findings}
        <div class="actions">
            <button hidden=move || !can_swap() on:click=move |_| options.update(|it| it.swap = !it.swap)>
                "Swap rows and columns"
            </button>
            <button class="primary" autofocus disabled=move || imported.read().is_err() on:click=open>"Open"</button>
        </div>
    }
}

fn preview(Preview { summary, header, rows, .. }: Preview) -> impl IntoView {
    let header = header.into_iter().map(|cell| view! { <th>{cell}</th> }).collect_view();
    let row = |cells: Vec<String>| {
        view! { <tr>{cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> }
    };
    view! {
        <p>{summary}</p>
        <div class="preview" tabindex="0" role="group" aria-label="Preview">
            <table>
                <thead><tr>{header}</tr></thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
