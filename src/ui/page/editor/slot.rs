//! One value of the document, as a control reads and writes it.

use leptos::prelude::*;

use super::form::Form;
use crate::formats::edit::schema::{Field, Kind};
use crate::formats::edit::{Draft, Node, Path};

/// The value need not be there.
#[derive(Clone, Copy)]
pub struct Slot {
    pub form: Form,
    pub field: &'static Field,
    path: StoredValue<Path>,
    pub node: Memo<Option<Node>>,
    /// For assistive technology: "Time of step 2 of red".
    pub label: Signal<String>,
}

impl Slot {
    pub fn new(form: Form, path: Path, field: &'static Field, label: Signal<String>) -> Self {
        let path = StoredValue::new(path);
        let node = Memo::new(move |_| form.tree().at(&path.read_value()).cloned());
        Self { form, field, path, node, label }
    }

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
        Self::new(
            self.form,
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
            Some(node) if matches!(self.field.kind, Kind::Amounts(_)) => {
                draft.set_amount(&path, node)
            }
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
