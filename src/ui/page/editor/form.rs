//! What the controls of the form share. The text is the only truth: they read it and edit it.

use std::sync::Arc;

use leptos::prelude::*;

use super::paging::Batches;
use crate::formats::edit::schema::{Field, Kind, Noun, Record};
use crate::formats::edit::{Draft, Names, Node, Path};
use crate::scenario::Key;
use crate::ui::browser::focus_soon;
use crate::ui::page::Page;

/// In a longer text, a field is taken over when the user leaves it, and not at each key.
const LIVE_BYTES: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Form {
    pub page: Page,
    /// That of the last text that was TOML, and whether the present one is.
    parsed: Memo<(Arc<Node>, bool)>,
    /// What `parsed` was made from, so that an edit need not parse the text again.
    draft: StoredValue<Option<Draft>>,
    pub names: Memo<Names>,
    /// What events and inputs can name.
    pub timed_work: Memo<Vec<String>>,
    pub time_unit: Memo<String>,
    /// Fields that the user has asked for. They show even while they are empty.
    pub asked: RwSignal<Vec<Path>>,
    /// The field last typed in, which must not vanish when it is emptied.
    pub editing: RwSignal<Option<Path>>,
    /// That field, and the text before the first keystroke in it. Each keystroke edits this text,
    /// so that a value which is emptied and typed anew keeps its place and its comments.
    typing: StoredValue<Option<(Path, String)>>,
    /// The text after the form's last edit.
    written: StoredValue<String>,
    pub batches: Batches,
}

impl Form {
    pub fn new(page: Page) -> Self {
        let document = page.document;
        let draft = StoredValue::new(None);
        let parse = move |last: Option<&(Arc<Node>, bool)>| {
            draft.set_value(Draft::parse(&document.text.read()));
            let tree = draft.read_value().as_ref().map(|draft| Arc::new(draft.tree()));
            let last = last.filter(|_| document.compiled.read_untracked().is_some());
            let is_toml = tree.is_some();
            let tree = tree.or(last.map(|last| Arc::clone(&last.0)));
            (tree.unwrap_or_else(|| Arc::new(Node::Table(Vec::new()))), is_toml)
        };
        let timed_work = move || Some(document.compiled.get()?.scenario.plant()?.timed_work());
        let parsed = Memo::new_with_compare(parse, |_, _| true);
        let time_unit = move |_: Option<&String>| {
            parsed.read().0.get("time_unit").map_or("", Node::spelling).to_owned()
        };
        let form = Self {
            page,
            parsed,
            draft,
            timed_work: Memo::new(move |_| timed_work().into_iter().flatten().collect()),
            names: Memo::new(move |_| Names::of(&parsed.read().0)),
            time_unit: Memo::new(time_unit),
            asked: RwSignal::default(),
            editing: RwSignal::default(),
            typing: StoredValue::default(),
            written: StoredValue::default(),
            batches: Batches::default(),
        };
        // After an undo, or any other change from outside, a path may lead to another value.
        Effect::new(move || {
            if *document.text.read() != *form.written.read_value() {
                form.forget_paths();
            }
        });
        Effect::new(move || {
            document.opened.track();
            form.forget_paths();
        });
        form
    }

    pub fn tree(self) -> Arc<Node> {
        Arc::clone(&self.parsed.read().0)
    }

    pub fn is_toml(self) -> bool {
        self.parsed.read().1
    }

    /// Goes by the last valid scenario if there is one, so that typing text need not parse twice.
    pub fn is_net(self) -> bool {
        match &*self.page.document.compiled.read() {
            Some(compiled) => compiled.scenario.plant().is_none(),
            None => ["place", "transition"].iter().any(|key| self.tree().get(key).is_some()),
        }
    }

    pub fn is_live(self) -> bool {
        self.page.document.text.read_untracked().len() <= LIVE_BYTES
    }

    /// Edits the text, as one step of undo.
    pub fn change(self, edit: impl FnOnce(&mut Draft)) {
        self.editing.set(None);
        self.apply(None, edit);
    }

    /// Edits the text for a keystroke in the field at `path`.
    pub fn type_in(self, path: &Path, edit: impl FnOnce(&mut Draft)) {
        if self.editing.read_untracked().as_ref() != Some(path) {
            self.editing.set(Some(path.clone()));
        }
        self.apply(Some(path.clone()), edit);
    }

    /// An edit after which paths lead to other values than before.
    pub fn rearrange(self, edit: impl FnOnce(&mut Draft)) {
        self.forget_paths();
        self.apply(None, edit);
    }

    /// Deletes a table or a list, and says what else had to go and what got looser.
    pub fn delete(self, path: &Path, name: &str) {
        self.rearrange(|draft| {
            if let Some(message) = draft.delete(path).message(name) {
                self.page.notices.tell(message);
            }
        });
    }

    /// Adds a table at the end of `list`.
    pub fn add(self, list: &Path, record: &Record) {
        let names_work = record.fields().any(|it| it.required && it.kind.nouns() == [Noun::Work]);
        if names_work && self.timed_work.read_untracked().is_empty() {
            let word = record.word;
            self.page
                .notices
                .tell(format!("An {word} needs work with a fixed time, and there is none."));
        } else {
            self.change(|draft| drop(draft.add(list, record)));
        }
    }

    /// Shows a field of the table at `path` that was hidden, and moves the focus there.
    pub fn ask(self, path: &Path, field: &'static Field) {
        let own = path.key(field.key);
        match field.kind {
            Kind::Records(record) if path.is_empty() => self.add(&own, record),
            Kind::Records(record) => self.change(|draft| draft.refine(path, field, record)),
            Kind::Flag => self.change(|draft| draft.fill(path, field, &Node::Flag(true))),
            Kind::Windows => self.change(|draft| draft.push(&own, &Node::pair(0, 1))),
            Kind::Position => {
                self.asked.write().push(own.clone());
                if self.tree().at(&own).is_none() {
                    self.change(|draft| draft.set(&own, &Node::pair(0, 0)));
                }
            }
            _ if field.key == "after" => {
                self.change(|draft| draft.set(&own, &Node::List(Vec::new())))
            }
            _ => self.asked.write().extend([own.clone(), path.key(field.companion)]),
        }
        focus(&own);
    }

    fn forget_paths(self) {
        self.asked.write().clear();
        self.editing.set(None);
        self.typing.set_value(None);
        self.written.write_value().clear();
    }

    fn apply(self, typed_in: Option<Path>, edit: impl FnOnce(&mut Draft)) {
        let document = self.page.document;
        let typing = self.typing.write_value().take();
        let (text, draft) = match typing.filter(|(path, _)| Some(path) == typed_in.as_ref()) {
            Some((_, text)) => (text, None),
            None => {
                // Reading the tree brings the draft up to date.
                untrack(|| self.tree());
                (document.text.get_untracked(), self.draft.write_value().take())
            }
        };
        let Some(mut draft) = draft.or_else(|| Draft::parse(&text)) else { return };
        edit(&mut draft);
        self.typing.set_value(typed_in.clone().map(|path| (path, text)));
        self.written.set_value(draft.to_string());
        document.edit(self.written.get_value(), typed_in);
    }
}

/// A path as the attribute `data-path` holds it: "product.0.steps.1.time".
pub fn spell(path: &Path) -> String {
    let spelled = path.iter().map(|key| match key {
        Key::Name(name) => name.replace(|c: char| c.is_control() || "\"\\".contains(c), "_"),
        Key::Index(index) => index.to_string(),
    });
    spelled.collect::<Vec<_>>().join(".")
}

/// Moves the focus to the control at `path`, or to the first one inside it.
pub fn focus(path: &Path) {
    let (path, control) = (spell(path), ":is(input, select, textarea)");
    focus_soon(vec![
        format!("{control}[data-path=\"{path}\"]"),
        format!("{control}[data-path^=\"{path}.\"]"),
    ]);
}
