//! The control for each kind of value.

use leptos::prelude::*;

use super::form::{focus, spell};
use super::inputs::{self, inner_number, remove_button};
use super::names::{self, declared, offers};
use super::select::{Choice, select};
use super::slot::Slot;
use crate::formats::edit::Node;
use crate::formats::edit::schema::{Kind, Noun};
use crate::scenario::Objective;

/// The choice that stands for a number. No name has a control character.
const NUMBER: &str = "\u{1}number";

/// `noun` is what the table around the value declares.
pub fn control(slot: Slot, noun: Option<Noun>) -> AnyView {
    match slot.field.kind {
        Kind::Name => noun.map(|noun| inputs::name(slot, noun)).into_any(),
        Kind::Line => inputs::line(slot),
        Kind::Paragraph => inputs::paragraph(slot),
        Kind::Number => inputs::number(slot),
        Kind::Time => timed(slot, inputs::number(slot)),
        Kind::Duration => timed(slot, number_or_range(slot, ["shortest", "longest"])),
        Kind::Range => number_or_range(slot, ["lowest", "highest"]),
        Kind::Windows => windows(slot),
        Kind::Position => pair(slot, ["x", "y"], ","),
        Kind::Flag => flag(slot),
        Kind::Objective => objective(slot),
        Kind::Storage => {
            let policies = [
                ("", "unlimited"),
                (NUMBER, "tanks"),
                ("none", "none"),
                ("zero-wait", "zero wait"),
            ];
            number_or_name(slot, &policies)
        }
        Kind::Rate => number_or_name(slot, &[("", "choose…"), (NUMBER, "fixed")]),
        Kind::One(_) => names::one(slot),
        Kind::Many(_) => names::many(slot),
        Kind::Amounts(_) => names::amounts(slot),
        Kind::Mapping => names::mapping(slot),
        // Lists of tables are too large to hold in a slot, and have a view of their own.
        Kind::Records(_) => ().into_any(),
    }
}

fn timed(slot: Slot, control: AnyView) -> AnyView {
    view! { <span class="timed">{control}<span class="suffix">{slot.form.time_unit}</span></span> }
        .into_any()
}

fn number_or_range(slot: Slot, ends: [&'static str; 2]) -> AnyView {
    let is_range = Memo::new(move |_| matches!(*slot.node.read(), Some(Node::List(_))));
    let control = move || {
        if is_range.get() { pair(slot, ends, "to") } else { inputs::number(slot) }
    };
    control.into_any()
}

fn pair(slot: Slot, labels: [&str; 2], between: &'static str) -> AnyView {
    let [first, second] =
        [0, 1].map(|at| inner_number(slot.part(slot.path().index(at), labels[at])));
    view! { {first}<span class="suffix">{between}</span>{second} }.into_any()
}

fn windows(slot: Slot) -> AnyView {
    let count = Memo::new(move |_| slot.node.read().as_ref().map_or(0, |node| node.items().len()));
    let window = move |index: usize| {
        let window = slot.part(slot.path().index(index), format!("window {}", index + 1));
        let remove = move || slot.form.change(|draft| drop(draft.delete(&window.path())));
        view! {
            <span class="entry">
                {timed(slot, pair(window, ["from", "to"], "to"))} {remove_button(window.label, remove)}
            </span>
        }
    };
    let add = move |_| {
        let last_end = slot
            .node
            .get()
            .and_then(|all| all.items().last()?.items().last()?.spelling().parse().ok());
        let start = last_end.map_or(0, |end: crate::time::Decimal| end.to_f64() as i64 + 1);
        let added = slot.path().index(count.get());
        slot.form.change(|draft| draft.push(&slot.path(), &Node::pair(start, start + 1)));
        focus(&added);
    };
    view! {
        <For each=move || 0..count.get() key=|index| *index children=window />
        <button class="add" on:click=add>"Add window"</button>
    }
    .into_any()
}

fn flag(slot: Slot) -> AnyView {
    view! {
        <input
            type="checkbox"
            data-path=spell(&slot.path())
            aria-label=slot.label
            prop:checked=move || *slot.node.read() == Some(Node::Flag(true))
            on:change=move |event| slot.set(Some(Node::Flag(event_target_checked(&event))))
        />
    }
    .into_any()
}

fn objective(slot: Slot) -> AnyView {
    let choices =
        || Objective::every().map(|it| (it.name().to_owned(), it.name().replace('-', " ")));
    let chosen = Signal::derive(move || match slot.spelling() {
        name if name.is_empty() => slot.field.default.to_owned(),
        name => name,
    });
    let pick = move |name: String| slot.set((name != slot.field.default).then(|| Node::text(name)));
    select(slot, "", Callback::new(move |_| choices().collect()), chosen, Callback::new(pick))
}

/// A choice between `words`, a number, and the names that the field can refer to.
fn number_or_name(slot: Slot, words: &[(&str, &str)]) -> AnyView {
    let words: Vec<Choice> =
        words.iter().map(|&(value, words)| (value.into(), words.into())).collect();
    let choices = Callback::new(move |most| [words.clone(), offers(slot, most)].concat());
    // What is being typed for the number stays in its field, until it is one of the choices.
    let is_number = Memo::new(move |_| match &*slot.node.read() {
        Some(Node::Number(_)) => true,
        Some(Node::Text(text)) if text.is_empty() => true,
        Some(Node::Text(text)) if *slot.form.editing.read() == Some(slot.path()) => {
            !choices.run(usize::MAX).iter().any(|(value, _)| value == text)
        }
        _ => false,
    });
    let chosen = Signal::derive(move || match slot.spelling() {
        _ if is_number.get() => NUMBER.to_owned(),
        name if name == "unlimited" => String::new(),
        name => name,
    });
    let pick = move |choice: String| match choice.as_str() {
        "" => slot.set(None),
        NUMBER => slot.set(Some(Node::number(1))),
        _ => slot.form.change(|draft| {
            let name = declared(draft, slot, choice);
            slot.write(draft, Some(&Node::text(name)));
        }),
    };
    let number = move || is_number.get().then(|| inner_number(slot.part(slot.path(), "number")));
    (select(slot, "", choices, chosen, Callback::new(pick)), number).into_any()
}
