//! The controls to type in.

use leptos::html;
use leptos::prelude::*;
use web_sys::{Event, HtmlInputElement, KeyboardEvent};

use super::form::spell;
use super::slot::Slot;
use crate::formats::edit::schema::Noun;
use crate::formats::edit::{Node, check_name};
use crate::ui::browser::unless_removed;

/// What typed text means. `None` removes the key.
type Reading = fn(&str) -> Option<Node>;

pub fn line(slot: Slot) -> AnyView {
    typed(slot, "line", read_text)
}

/// A number that may be left out.
pub fn number(slot: Slot) -> AnyView {
    typed(slot, "number", |typed| (!typed.trim().is_empty()).then(|| Node::typed_number(typed)))
}

/// A number that cannot be left out, since the value around it needs it.
pub fn inner_number(slot: Slot) -> AnyView {
    typed(slot, "number", |typed| Some(Node::typed_number(typed)))
}

fn read_text(typed: &str) -> Option<Node> {
    (!typed.is_empty()).then(|| Node::text(typed))
}

fn commit(slot: Slot, event: &Event, read: Reading) {
    if slot.form.is_live() != (event.type_() == "change") && !slot.is_gone() {
        let node = read(&event_target_value(event));
        slot.form.type_in(&slot.path(), |draft| slot.write(draft, node.as_ref()));
    }
}

fn typed(slot: Slot, class: &'static str, read: Reading) -> AnyView {
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || {
        // "1." and "1,0" stay as they are typed, since they mean what the text says.
        if let Some(input) = input.get()
            && read(&input.value()) != *slot.node.read()
        {
            input.set_value(&slot.spelling());
        }
    });
    view! {
        <input
            node_ref=input
            class=class
            inputmode=(class == "number").then_some("decimal")
            placeholder=slot.field.default
            title=slot.field.help
            data-path=spell(&slot.path())
            aria-label=slot.label
            aria-invalid=move || slot.invalid()
            on:input=move |event| commit(slot, &event, read)
            on:change=unless_removed(move |event| commit(slot, &event, read))
        />
    }
    .into_any()
}

pub fn paragraph(slot: Slot) -> AnyView {
    let area = NodeRef::<html::Textarea>::new();
    Effect::new(move || {
        let text = slot.spelling();
        if let Some(area) = area.get().filter(|area| area.value() != text) {
            area.set_value(&text);
        }
    });
    view! {
        <textarea
            node_ref=area
            rows="3"
            placeholder=slot.field.default
            data-path=spell(&slot.path())
            aria-label=slot.label
            on:input=move |event| commit(slot, &event, read_text)
            on:change=unless_removed(move |event| commit(slot, &event, read_text))
        />
    }
    .into_any()
}

/// A table's own name. References follow it, so it changes once, on Enter or on leaving: a
/// half-typed name could be that of something else. Escape cancels.
pub fn name(slot: Slot, noun: Noun) -> AnyView {
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || input.get().iter().for_each(|input| input.set_value(&slot.spelling())));
    let rename = move |event: Event| {
        let (form, input) = (slot.form, event_target::<HtmlInputElement>(&event));
        let (table, old, new) = (slot.path().parent(), slot.spelling(), input.value());
        if new != old && new.trim() != old {
            match check_name(&form.tree(), &table, noun, new.trim()) {
                Ok(()) => form.change(|draft| draft.rename(&table, noun, new.trim())),
                Err(cause) => form.page.notices.tell(format!("{cause}, so it is still \"{old}\".")),
            }
        }
        input.set_value(&slot.spelling());
    };
    let cancel = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            event_target::<HtmlInputElement>(&event).set_value(&slot.spelling());
        }
    };
    view! {
        <input
            node_ref=input
            class="name"
            placeholder="name"
            spellcheck="false"
            data-path=spell(&slot.path())
            aria-label=slot.label
            aria-invalid=move || slot.invalid()
            on:keydown=cancel
            on:change=unless_removed(rename)
        />
    }
    .into_any()
}

pub fn remove_button(label: Signal<String>, remove: impl Fn() + 'static) -> AnyView {
    let label = move || format!("Remove {}", label.get());
    view! { <button class="icon close" aria-label=label title="Remove" on:click=move |_| remove() /> }
        .into_any()
}
