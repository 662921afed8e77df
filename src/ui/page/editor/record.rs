//! One table of the document: a line with its main fields, and below it those that it also has.

use leptos::prelude::*;

use super::controls::control;
use super::form::{Form, focus, spell};
use super::inputs::remove_button;
use super::list::list;
use super::pointing::Pointing;
use super::record_menu;
use super::slot::Slot;
use crate::formats::edit::schema::{Field, Kind, Noun, Record};
use crate::formats::edit::{Node, Path, title};
use crate::scenario::Key;
use crate::ui::page::menu::MenuButton;
use crate::ui::page::status::sentence;

/// In a longer text, only the first product is unfolded at first.
const UNFOLDED_BYTES: usize = 12_000;

#[derive(Clone, Copy)]
pub struct Table {
    pub form: Form,
    pub record: &'static Record,
    path: StoredValue<Path>,
    /// "red", or "step 2 of red". Empty for the document itself.
    pub title: Signal<String>,
    /// The keys of the fields on show, in the order of the schema.
    pub shown: Memo<Vec<&'static str>>,
}

impl Table {
    pub fn new(form: Form, record: &'static Record, path: Path, title: Signal<String>) -> Self {
        let path = StoredValue::new(path);
        let shown = Memo::new(move |_| shown_keys(form, record, &path.read_value()));
        Self { form, record, path, title, shown }
    }

    pub fn path(self) -> Path {
        self.path.get_value()
    }

    pub fn label(self, field: &'static Field) -> Signal<String> {
        Signal::derive(move || match self.title.get() {
            title if title.is_empty() => field.label.to_owned(),
            title => format!("{} of {title}", field.label),
        })
    }

    /// A view of each field on show that `belongs`. Each lives for as long as its field shows.
    pub fn fields(
        self,
        belongs: impl Fn(&Field) -> bool + Copy + Send + Sync + 'static,
        view: fn(Self, &'static Field) -> AnyView,
    ) -> AnyView {
        let each = move || -> Vec<&'static Field> {
            let shown = self.shown.get();
            self.record
                .fields()
                .filter(|field| shown.contains(&field.key) && belongs(field))
                .collect()
        };
        keyed(Box::new(each), Callback::new(move |field| view(self, field)))
    }

    pub fn control(self, field: &'static Field) -> AnyView {
        let slot = Slot::new(self.form, self.path().key(field.key), field, self.label(field));
        control(slot, self.record.noun)
    }

    /// A field with its label on the left.
    pub fn row(self, field: &'static Field) -> AnyView {
        if let Kind::Records(inner) = field.kind {
            return list(self, field, inner);
        }
        let remove = (!field.usual)
            .then(|| remove_button(self.label(field), move || self.remove(field.key)));
        view! {
            <div class="field">
                <span class="label" title=field.help>{field.label}</span>
                <div class="value">{self.control(field)}</div>
                {remove}
            </div>
        }
        .into_any()
    }

    pub fn remove(self, key: &str) {
        let (form, path) = (self.form, self.path());
        let own = path.key(key);
        // This very table may be gone once the text has changed.
        focus(&path);
        form.asked.write().retain(|asked| *asked != own);
        form.change(|draft| draft.remove(&own));
    }

    /// Keys that the format does not have, each with a way to remove it.
    pub fn unknown_keys(self) -> AnyView {
        let keys = Memo::new(move |_| -> Vec<String> {
            let (tree, path) = (self.form.tree(), self.path());
            let keys = tree.at(&path).map_or(&[][..], Node::entries).iter().map(|(key, _)| key);
            let is_known = |key: &str| {
                self.record.field(key).is_some() || (path.is_empty() && key == "format")
            };
            keys.filter(|key| !is_known(key)).cloned().collect()
        });
        let row = move |key: String| {
            let (label, words) = (Signal::stored(key.clone()), format!("Unknown key \"{key}\""));
            let remove = remove_button(label, move || self.remove(&key));
            view! { <div class="field unknown"><div class="value">{words}</div>{remove}</div> }
        };
        (move || keys.get().into_iter().map(row).collect_view()).into_any()
    }

    /// The error, if it is in this table and in none inside it.
    fn fault(self) -> Option<String> {
        let error = self.form.page.document.error.read();
        let error = error.as_ref()?;
        if let [Key::Name(key), Key::Index(_), ..] =
            error.path.strip_prefix(&**self.path.read_value())?
            && matches!(self.record.field(key)?.kind, Kind::Records(_))
        {
            return None;
        }
        Some(sentence(&error.message))
    }
}

/// Not generic, so that the machinery of keyed lists is compiled once.
fn keyed(
    each: Box<dyn Fn() -> Vec<&'static Field> + Send + Sync>,
    view: Callback<&'static Field, AnyView>,
) -> AnyView {
    let each: std::sync::Arc<dyn Fn() -> _ + Send + Sync> = each.into();
    view! { <For each=move || each() key=|field| field.key children=move |field| view.run(field) /> }.into_any()
}

fn shown_keys(form: Form, record: &Record, path: &Path) -> Vec<&'static str> {
    let tree = form.tree();
    let Some(table) = tree.at(path) else { return Vec::new() };
    let has = |field: &Field| table.get(field.key).is_some();
    let is_mapped = record.noun == Some(Noun::Step)
        && tree.get("mapping").is_some_and(|mapping| mapping.get(table.name()).is_some());
    let is_replaced = |field: &Field| {
        is_mapped || record.fields().any(|rival| rival.rivals.contains(&field.key) && has(rival))
    };
    let (asked, editing) = (form.asked.read(), form.editing.read());
    let wanted: Vec<&Path> =
        asked.iter().chain(&*editing).filter(|it| it.parent() == *path).collect();
    let is_wanted = |field: &Field| wanted.iter().any(|wanted| **wanted == path.key(field.key));
    // Positions are set on the canvas, and would double the length of the form.
    let is_quiet = |field: &Field| {
        matches!(field.kind, Kind::Position) && form.page.document.compiled.read().is_some()
    };
    let shows = |field: &&Field| {
        (has(field) && !is_quiet(field)) || is_wanted(field) || (field.usual && !is_replaced(field))
    };
    record.fields().filter(shows).map(|field| field.key).collect()
}

/// The table at `index` of the list `field` of `owner`.
pub fn record(
    owner: Table,
    field: &'static Field,
    record: &'static Record,
    index: usize,
) -> AnyView {
    let (form, path) = (owner.form, owner.path().key(field.key).index(index));
    let own = path.clone();
    let title = Memo::new(move |_| title(&form.tree(), &own));
    let table = Table::new(form, record, path.clone(), title.into());
    let is_top = path.len() == 2;
    let can_fold = is_top && record.field("steps").is_some_and(|steps| steps.required);
    let is_short = form.page.document.text.read_untracked().len() <= UNFOLDED_BYTES;
    let is_open = RwSignal::new(!can_fold || is_short || index == 0);
    let fold = can_fold.then(|| {
        view! {
            <button
                class="icon fold"
                aria-label=move || format!("Steps of {}", title.get())
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|is_open| *is_open = !*is_open)
            />
        }
    });
    let pointing = Pointing::new(form, &path);
    let fault = Memo::new(move |_| table.fault());
    let items = move || {
        if !is_open.get() {
            is_open.set(true);
        }
        record_menu::items(table, index)
    };
    let body = move || is_open.get().then(|| table.fields(|field| !field.in_head, Table::row));
    view! {
        <li
            class="record"
            class:lit=move || pointing.is_lit()
            data-word=record.word
            data-record=spell(&path)
            style=move || pointing.colour()
            on:pointerover=move |event| pointing.point(&event)
            on:focusin=move |event| pointing.point(&event)
        >
            <div class="head">
                {fold}
                <div class="main">{table.fields(|field| field.in_head, head_field)}</div>
                <MenuButton class="icon more" label=Signal::derive(move || format!("More for {}", title.get())) items />
            </div>
            {move || fault.get().map(|fault| view! { <p class="fault">{fault}</p> })}
            {table.unknown_keys()}
            {body}
        </li>
    }
    .into_any()
}

fn head_field(table: Table, field: &'static Field) -> AnyView {
    // Names, units and times speak for themselves.
    let caption = (!["name", "unit", "time"].contains(&field.key))
        .then(|| view! { <span class="label">{field.label.to_lowercase()}</span> });
    view! { <span class="cell" data-key=field.key>{caption}{table.control(field)}</span> }
        .into_any()
}
