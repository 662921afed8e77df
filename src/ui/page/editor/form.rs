//! What the controls of the form share. The text is the only truth: they read it and edit it.

use std::sync::Arc;

use leptos::prelude::*;

use crate::formats::counted;
use crate::formats::edit::schema::{Field, Kind};
use crate::formats::edit::{Draft, Names, Node, Path};
use crate::scenario::Key;
use crate::ui::browser::focus_soon;
use crate::ui::page::Page;

/// In a longer text, a field is taken over when the user leaves it, and not at each key.
const LIVE_BYTES: usize = 250_000;

#[derive(Clone, Copy)]
pub struct Form {
    pub page: Page,
    /// That of the last text that was TOML, and whether the present one is.
    parsed: Memo<(Arc<Node>, bool)>,
    pub names: Memo<Names>,
    pub time_unit: Memo<String>,
    /// Fields that the user has asked for. They show even while they are empty.
    pub asked: RwSignal<Vec<Path>>,
    /// The field last typed in, which must not vanish when it is emptied.
    pub editing: RwSignal<Option<Path>>,
}

/// One value of the document, whether it is there or not.
#[derive(Clone, Copy)]
pub struct Slot {
    pub form: Form,
    pub field: &'static Field,
    path: StoredValue<Path>,
    pub node: Memo<Option<Node>>,
    /// For assistive technology: "Time of step 2 of red".
    pub label: Signal<String>,
}

impl Form {
    pub fn new(page: Page) -> Self {
        let document = page.document;
        let parse =
            move |last: Option<&(Arc<Node>, bool)>| match Draft::parse(&document.text.read()) {
                Some(draft) => (Arc::new(draft.tree()), true),
                None => {
                    let last = last.filter(|_| document.picture.read_untracked().is_some());
                    (
                        last.map_or_else(
                            || Arc::new(Node::Table(Vec::new())),
                            |last| Arc::clone(&last.0),
                        ),
                        false,
                    )
                }
            };
        let parsed = Memo::new_with_compare(parse, |_, _| true);
        let time_unit = move |_: Option<&String>| {
            parsed.read().0.get("time_unit").map_or("", Node::spelling).to_owned()
        };
        let form = Self {
            page,
            parsed,
            names: Memo::new(move |_| Names::of(&parsed.read().0)),
            time_unit: Memo::new(time_unit),
            asked: RwSignal::default(),
            editing: RwSignal::default(),
        };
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
        match &*self.page.document.picture.read() {
            Some(picture) => picture.scenario.plant().is_none(),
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

    /// Deletes a table or a list, and says what else had to go.
    pub fn delete(self, path: &Path, name: &str) {
        self.rearrange(|draft| {
            let gone: Vec<_> =
                draft.delete(path).into_iter().map(|(word, n)| counted(n, word)).collect();
            if !gone.is_empty() {
                let gone = gone.join(", ");
                self.page
                    .notices
                    .tell(format!("Deleted {name}, and with it {gone}. Undo brings all back."));
            }
        });
    }

    /// Shows a field of the table at `path` that was hidden, and moves the focus there.
    pub fn ask(self, path: &Path, field: &'static Field) {
        let own = path.key(field.key);
        match field.kind {
            Kind::Records(record) if path.is_empty() => {
                self.change(|draft| drop(draft.add(&own, record)))
            }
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

    pub fn slot(self, path: Path, field: &'static Field, label: Signal<String>) -> Slot {
        let path = StoredValue::new(path);
        let node = Memo::new(move |_| self.tree().at(&path.read_value()).cloned());
        Slot { form: self, field, path, node, label }
    }

    fn forget_paths(self) {
        self.asked.write().clear();
        self.editing.set(None);
    }

    fn apply(self, typed_in: Option<Path>, edit: impl FnOnce(&mut Draft)) {
        let draft = Draft::parse(&self.page.document.text.read_untracked());
        if let Some(mut draft) = draft {
            edit(&mut draft);
            self.page.document.edit(draft.to_string(), typed_in);
        }
    }
}

impl Slot {
    pub fn path(self) -> Path {
        self.path.get_value()
    }

    /// Browsers may still report a change as they remove a field.
    pub fn is_gone(self) -> bool {
        self.path.try_read_value().is_none()
    }

    /// A part of this value, such as one end of a range.
    pub fn part(self, path: Path, label: impl Into<String>) -> Self {
        let label = label.into();
        self.form.slot(
            path,
            self.field,
            Signal::derive(move || format!("{}: {label}", self.label.get())),
        )
    }

    /// The same place, for a value that the text only implies.
    pub fn showing(self, node: Memo<Option<Node>>) -> Self {
        Self { node, ..self }
    }

    /// Sets the value in `draft`, or removes it.
    pub fn write(self, draft: &mut Draft, node: Option<&Node>) {
        let path = self.path();
        match node {
            None => draft.remove(&path),
            Some(node) if path.parent().key(self.field.key) == path => {
                draft.fill(&path.parent(), self.field, node);
            }
            Some(node) => draft.set(&path, node),
        }
    }

    pub fn set(self, node: Option<Node>) {
        self.form.change(|draft| self.write(draft, node.as_ref()));
    }

    pub fn spelling(self) -> String {
        self.node.read().as_ref().map_or("", Node::spelling).to_owned()
    }

    /// As `aria-invalid` wants it.
    pub fn invalid(self) -> Option<&'static str> {
        let error = self.form.page.document.error.read();
        error
            .as_ref()
            .filter(|error| error.path.starts_with(&self.path.read_value()))
            .map(|_| "true")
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
