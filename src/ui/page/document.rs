//! The open scenario: its text, and what that text means.

use std::sync::Arc;

use leptos::prelude::*;

use super::address::{Address, Visit};
use super::notices::Notices;
use super::saved::SavedWork;
use crate::formats::edit::{Draft, Path, Versions};
use crate::scenario::Error;
use crate::ui::browser::{Delay, finish_typing};
use crate::ui::preparer::Reader;
use crate::ui::state::Compiled;

/// A longer text, or one with a larger net, is read when typing pauses and not at each key.
const QUICK_BYTES: usize = 30_000;
const QUICK_PLACES: usize = 2_000;
/// How much of undo, and of redo, is stored with a text.
const STORED_VERSIONS_BYTES: usize = 400_000;

/// Where in the browser's history an edit goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// The current entry holds the scenario as it was opened, which Back is to return to.
    New,
    Current,
    /// The browser has moved on already.
    None,
}

#[derive(Clone, Copy)]
pub struct Document {
    pub text: RwSignal<String>,
    pub compiled: RwSignal<Option<Arc<Compiled>>>,
    pub error: RwSignal<Option<Error>>,
    /// The compiled scenario and the error are not yet those of the text.
    pub unread: RwSignal<bool>,
    pub opened: RwSignal<u32>,
    pub versions: RwSignal<Versions>,
    pub locked: RwSignal<bool>,
    pub saved: SavedWork,
    pub address: Address,
    /// Its id among the saved work.
    work: StoredValue<Option<String>>,
    entry: StoredValue<Entry>,
    reading: Delay,
    reader: Reader,
    notices: Notices,
}

impl Document {
    pub fn new(saved: SavedWork, notices: Notices) -> Self {
        Self {
            text: RwSignal::default(),
            compiled: RwSignal::default(),
            error: RwSignal::default(),
            unread: RwSignal::new(true),
            opened: RwSignal::default(),
            versions: RwSignal::default(),
            locked: RwSignal::default(),
            saved,
            address: Address::new(),
            work: StoredValue::default(),
            entry: StoredValue::new(Entry::New),
            reading: Delay::new(),
            reader: Reader::new(),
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
    pub fn show(self, mut visit: Visit) {
        if !self.may_change() {
            // The browser has moved already, so the scenario follows it in an entry of its own.
            self.address.push(None);
            return self.address.replace(self.visit());
        }
        self.work.set_value(visit.work.clone());
        self.entry.set_value(Entry::New);
        self.versions.set(visit.versions.clone());
        self.compiled.set(None);
        self.error.set(None);
        *self.opened.write() += 1;
        // A text area would change the line ends behind our back.
        self.text.set(visit.text.replace("\r\n", "\n"));
        self.read_within(30);
        if visit.is_unstored {
            let text = visit.text.clone();
            self.saved.keep(&mut visit, &text, self.title_of(&text));
            self.work.set_value(visit.work.clone());
            self.address.pin(visit);
        }
    }

    /// Replaces the text. Keystrokes in the same field are undone together.
    pub fn edit(self, text: String, typed_in: Option<Path>) {
        if *self.text.read_untracked() != text && self.may_change() {
            let now = js_sys::Date::now();
            self.versions.write().record(&self.text.read_untracked(), &text, typed_in, now);
            self.replace(text);
        }
    }

    pub fn undo(self) {
        self.revisit(Versions::undo);
    }

    pub fn redo(self) {
        self.revisit(Versions::redo);
    }

    /// Keeps what is still being typed as the user leaves, in `entry` and among the saved work.
    pub fn finish_typing(self, entry: Entry) {
        let usual = std::mem::replace(&mut *self.entry.write_value(), entry);
        finish_typing();
        self.entry.set_value(usual);
    }

    /// The name of the last valid scenario.
    pub fn title(self) -> String {
        let name = self.compiled.read().as_ref().map(|compiled| compiled.scenario.name.clone());
        name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| "Untitled".to_owned())
    }

    /// The compiled scenario, if it is that of the text as it stands.
    pub fn current_compiled(self) -> Option<Arc<Compiled>> {
        self.compiled.get().filter(|_| !self.unread.get() && self.error.read().is_none())
    }

    /// Says why if it may not.
    fn may_change(self) -> bool {
        let is_locked = self.locked.get_untracked();
        if is_locked {
            self.notices.tell("Disarm the valves first.");
        }
        !is_locked
    }

    fn revisit(self, step: fn(&mut Versions, &str) -> Option<String>) {
        if self.may_change() {
            let text = step(&mut self.versions.write(), &self.text.read_untracked());
            text.into_iter().for_each(|text| self.replace(text));
        }
    }

    fn replace(self, text: String) {
        if self.entry.get_value() == Entry::New {
            self.address.push(None);
            self.entry.set_value(Entry::Current);
        }
        let old = std::mem::replace(&mut *self.text.write(), text);
        self.read_within(300);
        let mut visit = self.visit();
        let title = self.title_of(&visit.text);
        self.saved.keep(&mut visit, &old, title);
        self.work.set_value(visit.work.clone());
        if self.entry.get_value() == Entry::Current {
            self.address.replace(visit);
        }
    }

    fn visit(self) -> Visit {
        let versions = self.versions.read_untracked().nearest(STORED_VERSIONS_BYTES);
        let (text, work) = (self.text.get_untracked(), self.work.get_value());
        Visit { text, work, versions, is_unstored: false }
    }

    /// A long text is saved before it is read, and a faulty one is never read.
    fn title_of(self, text: &str) -> String {
        let top = &text[..text.find("\n[").unwrap_or(text.len())];
        let line = top.lines().find(|line| line.starts_with("name"));
        let name = line.and_then(Draft::parse).map(|line| line.tree().name().to_owned());
        name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| untrack(|| self.title()))
    }

    fn read_within(self, milliseconds: u32) {
        let places = self.compiled.read_untracked().as_ref().map_or(0, |p| p.net.places.len());
        if self.text.read_untracked().len() <= QUICK_BYTES && places <= QUICK_PLACES {
            self.reading.cancel();
            self.read();
        } else {
            self.unread.set(true);
            self.reader.cancel();
            self.reading.start(milliseconds, move || self.read());
        }
    }

    fn read(self) {
        self.unread.set(true);
        self.reader.read(self.text.get_untracked(), move |read| self.take_up(read));
    }

    fn take_up(self, read: Result<Compiled, Error>) {
        self.error.set(read.as_ref().err().cloned());
        if let Ok(compiled) = read {
            self.compiled.set(Some(Arc::new(compiled)));
        }
        self.unread.set(false);
    }
}
