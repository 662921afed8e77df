//! Messages that float over the page.

use std::time::Duration;

use leptos::prelude::*;

const PASSING: Duration = Duration::from_secs(6);

#[derive(Clone)]
struct Notice {
    id: u32,
    text: String,
    /// It stays until it is dismissed.
    is_alert: bool,
}

#[derive(Clone, Copy)]
pub struct Notices {
    shown: RwSignal<Vec<Notice>>,
    count: StoredValue<u32>,
}

impl Notices {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), count: StoredValue::default() }
    }

    /// Shows a message for a few seconds, in place of the last such one.
    pub fn tell(self, text: impl Into<String>) {
        self.shown.write().retain(|notice| notice.is_alert);
        let id = self.add(text.into(), false);
        set_timeout(move || self.dismiss(id), PASSING);
    }

    /// Shows a message until it is dismissed, or another scenario is opened.
    pub fn alert(self, text: impl Into<String>) {
        self.add(text.into(), true);
    }

    pub fn clear(self) {
        self.shown.write().clear();
    }

    fn add(self, text: String, is_alert: bool) -> u32 {
        *self.count.write_value() += 1;
        let id = self.count.get_value();
        self.shown.update(|shown| {
            shown.retain(|notice| notice.text != text);
            shown.push(Notice { id, text, is_alert });
        });
        id
    }

    fn dismiss(self, id: u32) {
        self.shown.write().retain(|notice| notice.id != id);
    }
}

#[component]
pub fn NoticeList(notices: Notices) -> impl IntoView {
    let notice = move |Notice { id, text, is_alert }| {
        view! {
            <div class="notice" role=is_alert.then_some("alert")>
                <p>{text}</p>
                <button class="icon close" aria-label="Dismiss" on:click=move |_| notices.dismiss(id) />
            </div>
        }
    };
    view! {
        <div class="notices" aria-live="polite">
            <For each=move || notices.shown.get() key=|notice| notice.id children=notice />
        </div>
    }
}
