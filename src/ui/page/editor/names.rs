//! Controls for values that refer to other things by name.

use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::controls::remove_button;
use super::form::{Slot, focus, spell};
use super::inputs::{Choice, select};
use crate::formats::edit::schema::{Kind, MAPPED, Noun};
use crate::formats::edit::{Draft, Node};
use crate::ui::browser::unless_removed;

/// Begins a choice that declares something new. No name has a control character.
const NEW: &str = "\u{1}new ";

/// The names that a field can refer to, and the offer to declare another.
pub fn offers(slot: Slot) -> Vec<Choice> {
    let nouns = slot.field.kind.nouns();
    let names: Vec<String> = if slot.field.key == "after" {
        let (tree, step) = (slot.form.tree(), slot.path().parent());
        let own = tree.at(&step).map_or("", Node::name);
        let siblings = tree.at(&step.parent()).map_or(&[][..], Node::items).iter().map(Node::name);
        siblings.filter(|name| !name.is_empty() && *name != own).map(str::to_owned).collect()
    } else {
        slot.form.names.read().all(nouns).cloned().collect()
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
    let choices =
        Signal::derive(move || [vec![(String::new(), none.clone())], offers(slot)].concat());
    let pick = move |choice: String| {
        slot.form.change(|draft| {
            let name = Some(declared(draft, slot, choice)).filter(|name| !name.is_empty());
            slot.write(draft, name.map(Node::text).as_ref());
        });
    };
    select(slot, "one", choices, Signal::derive(move || slot.spelling()), Callback::new(pick))
}

pub fn many(slot: Slot) -> AnyView {
    let chip = move |name: String| {
        let remove = remover(slot, name.clone());
        view! { <span class="chip">{name}{remove}</span> }
    };
    let adder =
        if slot.field.kind.nouns() == [Noun::Valve] { valve_adder(slot) } else { adder(slot) };
    view! { <For each=move || listed(slot) key=String::clone children=chip /> {adder} }.into_any()
}

pub fn amounts(slot: Slot) -> AnyView {
    let chip = move |name: String| {
        let (amount, remove) = (amount(slot, &name), remover(slot, name.clone()));
        view! { <span class="chip">{name}{amount}{remove}</span> }
    };
    view! { <For each=move || listed(slot) key=String::clone children=chip /> {adder(slot)} }
        .into_any()
}

pub fn mapping(slot: Slot) -> AnyView {
    let row = move |step: String| {
        let label = Signal::stored(format!("Operations for {step}"));
        let operations = many(slot.form.slot(slot.path().key(&step), &MAPPED, label));
        view! { <div class="field"><span class="label">{step}</span><div class="value">{operations}</div></div> }
    };
    view! { <For each=move || listed(slot) key=String::clone children=row /> {adder(slot)} }
        .into_any()
}

fn listed(slot: Slot) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for name in slot.node.read().iter().flat_map(Node::names) {
        if !names.iter().any(|earlier| earlier == name) {
            names.push(name.to_owned());
        }
    }
    names
}

/// The number beside a name. A plain list of names becomes a table when one is typed.
fn amount(slot: Slot, name: &str) -> AnyView {
    let part = slot.part(slot.path().key(name), name);
    let name = name.to_owned();
    let node =
        Memo::new(move |_| Node::Table(slot.node.read().as_ref()?.amounts()).get(&name).cloned());
    let as_table = move |_| {
        if let Some(list) = slot.node.get().filter(|node| !matches!(node, Node::Table(_))) {
            slot.form.type_in(&part.path(), |draft| {
                draft.set(&slot.path(), &Node::Table(list.amounts()))
            });
        }
    };
    let input = super::inputs::inner_number(part.showing(node));
    view! { <span on:beforeinput=as_table>{input}</span> }.into_any()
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
    let choices = Signal::derive(move || {
        let (listed, mut offers) = (listed(slot), offers(slot));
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
    select(slot, "adder", choices, Signal::stored(String::new()), Callback::new(pick))
}

/// Valves need no declaration, so their names are typed: one, or several with commas between.
fn valve_adder(slot: Slot) -> AnyView {
    let enter = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let (typed, mut valves) = (input.value(), listed(slot));
        input.set_value("");
        for valve in typed.split(',').map(str::trim).filter(|valve| !valve.is_empty()) {
            if !valves.iter().any(|listed| listed == valve) {
                valves.push(valve.to_owned());
            }
        }
        slot.set(Some(Node::List(valves.into_iter().map(Node::Text).collect())));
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
