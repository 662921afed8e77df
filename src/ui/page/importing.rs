//! Opens files and text, whether picked, dropped or pasted.

mod choices;

use std::sync::Arc;

use js_sys::Uint8Array;
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, FileList};

use super::Page;
use super::dialogs::Dialog;
use crate::formats::import::{Options, Refusal};
use crate::scenario::limits;
use crate::ui::browser::is_within;
use crate::ui::worker::prepare::Upload;

pub use choices::ImportChoices;

fn in_words(refusal: &Refusal) -> String {
    match &*refusal.file {
        "" => format!("The pasted text cannot be opened: {refusal}."),
        name => format!("{name} cannot be opened: {refusal}."),
    }
}

impl Page {
    pub fn import_text(self, text: String) {
        if !self.follow_pasted(&text) {
            self.import(vec![Upload { name: String::new(), bytes: text.into_bytes().into() }]);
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
                uploads.push(Upload {
                    name: file.name(),
                    bytes: Uint8Array::new(&buffer).to_vec().into(),
                });
            }
            if !uploads.is_empty() {
                self.import(uploads);
            }
        });
    }

    fn import(self, uploads: Vec<Upload>) {
        self.dialog.set(None);
        let uploads: Arc<[Upload]> = uploads.into();
        self.importer.read(&uploads.clone(), Options::default(), move |import| match import {
            Err(refusal) if refusal.table.is_none() => self.notices.alert(in_words(&refusal)),
            Ok(imported) if imported.preview.is_none() && imported.choices.is_empty() => {
                self.open(imported.text.into());
                self.warn(&imported.warnings);
            }
            first => self.dialog.set(Some(Dialog::Import(uploads, Box::new(first)))),
        });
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
