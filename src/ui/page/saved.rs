//! Every scenario that the user has edited, kept in the browser's storage until they delete it.

use std::collections::BTreeMap;

use js_sys::{Date, Math, Promise};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Storage;

use super::address::Visit;
use crate::formats::edit::{Versions, distinguishing_line};

/// Each work has a key of its own, so that two tabs never write over each other.
const KEY_PREFIX: &str = "batchnet.v1.work.";

#[wasm_bindgen]
extern "C" {
    /// Asks the browser not to clear this site's storage. Pages without encryption cannot.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "storage"])]
    fn persist() -> Result<Promise, JsValue>;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Work {
    pub title: String,
    /// In milliseconds since 1970.
    pub edited: u64,
    pub text: String,
    #[serde(default)]
    pub versions: Versions,
}

#[derive(Clone, Copy)]
pub struct SavedWork {
    /// What full or blocked storage did not take. It lasts as long as the tab.
    unstored: RwSignal<BTreeMap<String, Work>>,
    has_asked_to_persist: StoredValue<bool>,
}

impl Work {
    pub fn visit(&self, id: &str) -> Visit {
        let (text, versions) = (self.text.clone(), self.versions.clone());
        Visit { text, work: Some(id.to_owned()), versions, is_unstored: false }
    }

    /// When it was last edited, and where it differs from those of `all` that have its title.
    pub fn details(&self, all: &[(String, Self)]) -> String {
        let date = Date::new(&JsValue::from_f64(self.edited as f64));
        let style = js_sys::JSON::parse(r#"{"dateStyle":"medium","timeStyle":"medium"}"#);
        let when = String::from(date.to_locale_string("default", &style.unwrap_or_default()));
        let namesakes = all.iter().filter(|(_, other)| other.title == self.title);
        match distinguishing_line(&self.text, namesakes.map(|(_, other)| other.text.as_str())) {
            Some(line) => format!("{when}\n{line}"),
            None => when,
        }
    }
}

impl SavedWork {
    pub fn new() -> Self {
        Self { unstored: RwSignal::default(), has_asked_to_persist: StoredValue::new(false) }
    }

    /// Keeps `visit` in place of `previous`, and notes in it where. If the work under its id is
    /// not `previous`, it was changed in another tab or entry of the history, and both stay.
    pub fn keep(self, visit: &mut Visit, previous: &str, title: String) {
        let edited = Date::now() as u64;
        let id = (visit.work.take().filter(|id| self.get(id).is_none_or(|it| it.text == previous)))
            .unwrap_or_else(|| format!("{edited:x}-{:x}", (Math::random() * 1e9) as u32));
        let work =
            Work { title, edited, text: visit.text.clone(), versions: visit.versions.clone() };
        visit.is_unstored = !self.store(&id, work);
        visit.work = Some(id);
        if !std::mem::replace(&mut self.has_asked_to_persist.write_value(), true) {
            spawn_local(async { _ = async { JsFuture::from(persist()?).await }.await });
        }
    }

    /// With their ids, the latest first.
    pub fn works(self) -> Vec<(String, Work)> {
        let mut all: BTreeMap<String, Work> = stored_works().collect();
        all.extend(self.unstored.get());
        let mut works = Vec::from_iter(all);
        works.sort_by_key(|(_, work)| std::cmp::Reverse(work.edited));
        works
    }

    pub fn delete(self, id: &str) {
        storage().map(|storage| storage.remove_item(&key(id)));
        let waiting = std::mem::take(&mut *self.unstored.write());
        for (id, work) in waiting.into_iter().filter(|(other, _)| other != id) {
            self.store(&id, work);
        }
    }

    /// Whether closing the tab would lose something.
    pub fn is_at_risk(self) -> bool {
        !self.unstored.read().is_empty()
    }

    /// Earlier versions give way to texts: first those of other works, then its own.
    fn store(self, id: &str, work: Work) -> bool {
        let bare = |work: &Work| Work { versions: Versions::default(), ..work.clone() };
        let has_failed_before = self.unstored.read_untracked().contains_key(id);
        let mut is_stored = write(id, &work);
        if !is_stored && !has_failed_before {
            let others = stored_works().filter(|it| it.1.versions.can_undo() && it.0 != id);
            is_stored = others
                .collect::<Vec<_>>()
                .iter()
                .any(|(other, theirs)| write(other, &bare(theirs)) && write(id, &work));
        }
        is_stored = is_stored || write(id, &bare(&work));
        match is_stored {
            true => self.unstored.write().remove(id),
            false => self.unstored.write().insert(id.to_owned(), work),
        };
        is_stored
    }

    fn get(self, id: &str) -> Option<Work> {
        self.unstored.read_untracked().get(id).cloned().or_else(|| read(id))
    }
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn key(id: &str) -> String {
    format!("{KEY_PREFIX}{id}")
}

fn read(id: &str) -> Option<Work> {
    serde_json::from_str(&storage()?.get_item(&key(id)).ok()??).ok()
}

fn write(id: &str, work: &Work) -> bool {
    (storage().zip(serde_json::to_string(work).ok()))
        .is_some_and(|(storage, json)| storage.set_item(&key(id), &json).is_ok())
}

fn stored_works() -> impl Iterator<Item = (String, Work)> {
    let keys = storage().into_iter().flat_map(|storage| {
        (0..storage.length().unwrap_or(0)).filter_map(move |at| storage.key(at).ok()?)
    });
    keys.filter_map(|key| key.strip_prefix(KEY_PREFIX).and_then(|id| Some((id.into(), read(id)?))))
}
