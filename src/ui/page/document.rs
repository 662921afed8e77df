//! The open scenario: its text, and what that text means.

use std::sync::Arc;

use leptos::prelude::*;

use super::address::{Address, Visit};
use super::notices::Notices;
use super::shelf::Shelf;
use super::undo::Versions;
use crate::formats::edit::Path;
use crate::scenario::Error;
use crate::ui::browser::Delay;
use crate::ui::state::Picture;

/// A longer text, or one with a larger net, is read when typing pauses and not at each key.
const QUICK_BYTES: usize = 30_000;
const QUICK_PLACES: usize = 2_000;

#[derive(Clone, Copy)]
pub struct Document {
    pub text: RwSignal<String>,
    pub picture: RwSignal<Option<Arc<Picture>>>,
    pub error: RwSignal<Option<Error>>,
    /// The picture and the error are not yet those of the text.
    pub unread: RwSignal<bool>,
    pub opened: RwSignal<u32>,
    pub versions: RwSignal<Versions>,
    pub locked: RwSignal<bool>,
    pub shelf: Shelf,
    pub address: Address,
    /// Where its edits are on the shelf.
    work: StoredValue<Option<String>>,
    reading: Delay,
    notices: Notices,
}

impl Document {
    pub fn new(shelf: Shelf, notices: Notices) -> Self {
        Self {
            text: RwSignal::default(),
            picture: RwSignal::default(),
            error: RwSignal::default(),
            unread: RwSignal::new(true),
            opened: RwSignal::default(),
            versions: RwSignal::default(),
            locked: RwSignal::default(),
            shelf,
            address: Address::new(),
            work: StoredValue::default(),
            reading: Delay::new(),
            notices,
        }
    }

    /// Shows another scenario as a new entry of the browser's history, so that Back returns.
    pub fn open(self, visit: Visit) {
        if self.may_change() {
            self.address.push(None);
            self.address.replace(visit.clone());
            self.show(visit);
        }
    }

    /// Shows the scenario that belongs to the current entry of the history.
    pub fn show(self, visit: Visit) {
        if !self.may_change() {
            // The browser has moved already, so the scenario follows it in an entry of its own.
            self.address.push(None);
            let (text, work) = (self.text.get_untracked(), self.work.get_value());
            return self.address.replace(Visit { text, work });
        }
        self.work.set_value(visit.work);
        self.versions.set(Versions::default());
        self.picture.set(None);
        self.error.set(None);
        *self.opened.write() += 1;
        // A text area would change the line ends behind our back.
        self.text.set(visit.text.replace("\r\n", "\n"));
        self.read_within(30);
    }

    /// Replaces the text. Keystrokes in the same field are undone together.
    pub fn edit(self, text: String, typed_in: Option<Path>) {
        if *self.text.read_untracked() != text && self.may_change() {
            let old = self.replace(text);
            self.versions.write().record(old, typed_in, js_sys::Date::now());
        }
    }

    pub fn undo(self) {
        if self.may_change() {
            let text = self.versions.write().undo(self.text.get_untracked());
            text.map(|text| self.replace(text));
        }
    }

    pub fn redo(self) {
        if self.may_change() {
            let text = self.versions.write().redo(self.text.get_untracked());
            text.map(|text| self.replace(text));
        }
    }

    /// The name of the last valid scenario.
    pub fn title(self) -> String {
        let name = self.picture.read().as_ref().map(|picture| picture.scenario.name.clone());
        name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| "Untitled".to_owned())
    }

    /// The picture, if it is that of the text as it stands.
    pub fn current_picture(self) -> Option<Arc<Picture>> {
        self.picture.get().filter(|_| !self.unread.get() && self.error.read().is_none())
    }

    /// Says why if it may not.
    fn may_change(self) -> bool {
        let is_locked = self.locked.get_untracked();
        if is_locked {
            self.notices.tell("Disarm the valves first.");
        }
        !is_locked
    }

    fn replace(self, text: String) -> String {
        let old = std::mem::replace(&mut *self.text.write(), text.clone());
        self.read_within(300);
        let work = self.shelf.keep(self.work.get_value(), &old, untrack(|| self.title()), &text);
        self.work.set_value(Some(work.clone()));
        self.address.replace(Visit { text, work: Some(work) });
        old
    }

    fn read_within(self, milliseconds: u32) {
        let places = self.picture.read_untracked().as_ref().map_or(0, |p| p.net.places.len());
        if self.text.read_untracked().len() <= QUICK_BYTES && places <= QUICK_PLACES {
            self.reading.cancel();
            self.read();
        } else {
            self.unread.set(true);
            self.reading.start(milliseconds, move || self.read());
        }
    }

    fn read(self) {
        let read = Picture::read(&self.text.read_untracked());
        self.error.set(read.as_ref().err().cloned());
        if let Ok(picture) = read {
            self.picture.set(Some(Arc::new(picture)));
        }
        self.unread.set(false);
    }
}
