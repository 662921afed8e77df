//! Controls for values that refer to other things by name.

use itertools::Itertools;
use leptos::prelude::*;
use rustc_hash::FxHashSet;
use web_sys::HtmlInputElement;

use super::form::{focus, spell};
use super::inputs::remove_button;
use super::paging::{PAGE, Pages};
use super::select::{ADDER, Choice, NEW, select};
use super::slot::Slot;
use crate::formats::edit::schema::{Kind, MAPPED, Noun};
use crate::formats::edit::{Draft, Node};
use crate::ui::browser::unless_removed;

/// At `most` so many names that a field can refer to, and the offer to declare another.
pub fn offers(slot: Slot, most: usize) -> Vec<Choice> {
    let nouns = slot.field.kind.nouns();
    let names: Vec<String> = if slot.field.key == "after" {
        let (tree, step) = (slot.form.tree(), slot.path().parent());
        let own = tree.at(&step).map_or("", Node::name);
        let siblings = tree.at(&step.parent()).map_or(&[][..], Node::items).iter().map(Node::name);
        siblings
            .filter(|name| !name.is_empty() && *name != own)
            .take(most)
            .map(str::to_owned)
            .collect()
    } else if nouns == [Noun::Work] {
        slot.form.timed_work.read().iter().take(most).cloned().collect()
    } else {
        slot.form.names.read().all(nouns).take(most).cloned().collect()
    };
    let words = nouns.iter().filter_map(|noun| noun.section()).map(|(_, record)| record.word);
    let new = words.map(|word| (format!("{NEW}{word}"), format!("new {word}…")));
    names.into_iter().map(|name| (name.clone(), name)).chain(new).collect()
}

/// The name that one of the `offers` stands for.
pub fn declared(draft: &mut Draft, slot: Slot, choice: String) -> String {
    let word = choice.strip_prefix(NEW);
    let is_meant =
        |noun: &&Noun| noun.section().is_some_and(|(_, record)| Some(record.word) == word);
    slot.field.kind.nouns().iter().find(is_meant).map(|&noun| draft.declare(noun)).unwrap_or(choice)
}

pub fn one(slot: Slot) -> AnyView {
    let none = match slot.field.default {
        "" => format!("(no {})", slot.field.label.to_lowercase()),
        words => words.to_owned(),
    };
    let choices = Callback::new(move |most| {
        [vec![(String::new(), none.clone())], offers(slot, most)].concat()
    });
    let pick = move |choice: String| {
        slot.form.change(|draft| {
            let name = Some(declared(draft, slot, choice)).filter(|name| !name.is_empty());
            slot.write(draft, name.map(Node::text).as_ref());
        });
    };
    select(slot, "one", choices, Signal::derive(move || slot.spelling()), Callback::new(pick))
}

pub fn many(slot: Slot) -> AnyView {
    let chip = |slot, name: String| {
        let remove = remover(slot, name.clone());
        view! { <span class="chip">{name}{remove}</span> }.into_any()
    };
    let adder =
        if slot.field.kind.nouns() == [Noun::Valve] { valve_adder(slot) } else { adder(slot) };
    (each_name(slot, chip), adder).into_any()
}

pub fn amounts(slot: Slot) -> AnyView {
    let chip = |slot, name: String| {
        let (amount, remove) = (amount(slot, &name), remover(slot, name.clone()));
        view! { <span class="chip">{name}{amount}{remove}</span> }.into_any()
    };
    (each_name(slot, chip), adder(slot)).into_any()
}

pub fn mapping(slot: Slot) -> AnyView {
    let row = |slot: Slot, step: String| {
        let label = Signal::stored(format!("Operations for {step}"));
        let operations = many(Slot::new(slot.form, slot.path().key(&step), &MAPPED, label));
        view! { <div class="field"><span class="label">{step}</span><div class="value">{operations}</div></div> }
            .into_any()
    };
    (each_name(slot, row), adder(slot)).into_any()
}

fn each_name(slot: Slot, view: fn(Slot, String) -> AnyView) -> AnyView {
    let names = Memo::new(move |_| listed(slot));
    let count = Memo::new(move |_| names.read().len());
    let pages = Pages::new(count, PAGE);
    Effect::new(move |before: Option<usize>| {
        before.filter(|&before| before < count.get()).inspect(|&added| pages.turn_to(added));
        count.get()
    });
    let shown = move || {
        let range = pages.shown.get();
        names.read()[range].to_vec()
    };
    view! { {pages.controls(slot.field.label)} <For each=shown key=String::clone children=move |name| view(slot, name) /> }
        .into_any()
}

fn listed(slot: Slot) -> Vec<String> {
    slot.node.read().iter().flat_map(Node::names).unique().map(str::to_owned).collect()
}

/// The number beside a name, which is 1 in a plain list.
fn amount(slot: Slot, name: &str) -> AnyView {
    let part = slot.part(slot.path().key(name), name);
    let node = Memo::new(move |_| part.node.get().or(Some(Node::number(1))));
    super::inputs::inner_number(part.showing(node))
}

fn add(draft: &mut Draft, slot: Slot, name: &str) {
    let (path, node) = (slot.path(), slot.node.get_untracked());
    match (slot.field.kind, node) {
        (Kind::Mapping, _) => {
            let first = slot.form.names.read_untracked().all(&[Noun::Operation]).next().cloned();
            let operation = first.unwrap_or_else(|| draft.declare(Noun::Operation));
            draft.set(&path.key(name), &Node::text(operation));
        }
        (Kind::Amounts(_), Some(Node::Table(_)) | None) => {
            draft.set(&path.key(name), &Node::number(1))
        }
        (_, None) => slot.write(draft, Some(&Node::List(vec![Node::text(name)]))),
        (_, Some(_)) => draft.push(&path, &Node::text(name)),
    }
}

fn adder(slot: Slot) -> AnyView {
    let choices = Callback::new(move |most: usize| {
        let listed = FxHashSet::from_iter(listed(slot));
        let mut offers = offers(slot, most.saturating_add(listed.len()));
        offers.retain(|(name, _)| !listed.contains(name));
        let lacks_steps = listed.is_empty() && slot.field.kind.nouns() == [Noun::Step];
        let prompt = match slot.field.key {
            _ if lacks_steps && offers.is_empty() => "name other steps first",
            "after" if lacks_steps => "no other step",
            _ => "add…",
        };
        [vec![(String::new(), prompt.to_owned())], offers].concat()
    });
    let pick = move |choice: String| {
        slot.form.change(|draft| {
            let name = declared(draft, slot, choice);
            add(draft, slot, &name);
        });
    };
    select(slot, ADDER, choices, Signal::stored(String::new()), Callback::new(pick))
}

/// Valves need no declaration, so their names are typed: one, or several with commas between.
fn valve_adder(slot: Slot) -> AnyView {
    let enter = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let (typed, listed) = (input.value(), listed(slot));
        input.set_value("");
        let valves = typed.split(',').map(str::trim).filter(|valve| !valve.is_empty()).unique();
        let new = valves.filter(|valve| !listed.iter().any(|listed| listed == valve));
        slot.form
            .change(|draft| new.for_each(|valve| draft.push(&slot.path(), &Node::text(valve))));
    };
    view! {
        <input
            class="adder"
            placeholder="add…"
            title="Type a valve's name, then Enter"
            data-path=spell(&slot.path())
            aria-label=slot.label
            aria-invalid=move || slot.invalid()
            on:change=unless_removed(enter)
        />
    }
    .into_any()
}

fn remover(slot: Slot, name: String) -> AnyView {
    let label = slot.part(slot.path(), &name).label;
    remove_button(label, move || {
        let (path, Some(node)) = (slot.path(), slot.node.get_untracked()) else { return };
        let position = node.items().iter().position(|item| item.spelling() == name);
        slot.form.change(|draft| match (node.names().len(), position) {
            // Without the key, a step would come after the one above it.
            (1, _) if slot.field.key == "after" => draft.set(&path, &Node::List(Vec::new())),
            (1, _) => draft.remove(&path),
            (_, Some(index)) => draft.remove(&path.index(index)),
            (_, None) => draft.remove(&path.key(&name)),
        });
        slot.form.editing.set(Some(path.clone()));
        focus(&path);
    })
}
