//! Every scenario that the user has edited, kept in the browser's storage until they delete it.

use std::collections::BTreeMap;

use js_sys::{Date, Math};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use web_sys::Storage;

/// Each work has a key of its own, so that two tabs never write over each other.
const KEY_PREFIX: &str = "batchnet.v1.work.";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Work {
    pub title: String,
    /// In milliseconds since 1970.
    pub edited: u64,
    pub text: String,
}

#[derive(Clone, Copy)]
pub struct Shelf {
    /// What full or blocked storage did not take. It lasts as long as the tab.
    unstored: RwSignal<BTreeMap<String, Work>>,
}

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

impl Shelf {
    pub fn new() -> Self {
        Self { unstored: RwSignal::default() }
    }

    /// Keeps `text` in place of `previous`, and returns its id. If the work under `id` is not
    /// `previous`, another tab has changed it, and both versions stay.
    pub fn keep(self, id: Option<String>, previous: &str, title: String, text: &str) -> String {
        let edited = Date::now() as u64;
        let id = (id.filter(|id| self.get(id).is_none_or(|work| work.text == previous)))
            .unwrap_or_else(|| format!("{edited:x}-{:x}", (Math::random() * 1e9) as u32));
        let work = Work { title, edited, text: text.to_owned() };
        let stored = (storage().zip(serde_json::to_string(&work).ok()))
            .is_some_and(|(storage, json)| storage.set_item(&key(&id), &json).is_ok());
        if stored {
            self.unstored.write().remove(&id);
        } else {
            self.unstored.write().insert(id.clone(), work);
        }
        id
    }

    /// With their ids, the latest first.
    pub fn works(self) -> Vec<(String, Work)> {
        let mut ids: Vec<String> = self.unstored.read().keys().cloned().collect();
        if let Some(storage) = storage() {
            let keys = (0..storage.length().unwrap_or(0)).filter_map(|at| storage.key(at).ok()?);
            ids.extend(keys.filter_map(|key| key.strip_prefix(KEY_PREFIX).map(str::to_owned)));
        }
        ids.sort();
        ids.dedup();
        let mut works: Vec<_> =
            ids.into_iter().filter_map(|id| self.get(&id).map(|work| (id, work))).collect();
        works.sort_by_key(|(_, work)| std::cmp::Reverse(work.edited));
        works
    }

    pub fn delete(self, id: &str) {
        storage().map(|storage| storage.remove_item(&key(id)));
        self.unstored.write().remove(id);
    }

    /// Whether closing the tab would lose something.
    pub fn is_at_risk(self) -> bool {
        !self.unstored.read().is_empty()
    }

    fn get(self, id: &str) -> Option<Work> {
        let stored = || serde_json::from_str(&storage()?.get_item(&key(id)).ok()??).ok();
        self.unstored.read_untracked().get(id).cloned().or_else(stored)
    }
}

fn key(id: &str) -> String {
    format!("{KEY_PREFIX}{id}")
}
