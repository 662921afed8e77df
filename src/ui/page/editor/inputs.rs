//! The two plain controls: one to type in, and one to choose from.

use leptos::html;
use leptos::prelude::*;
use web_sys::{Event, HtmlInputElement, HtmlSelectElement};

use super::form::{Slot, spell};
use crate::formats::edit::Node;
use crate::formats::edit::schema::Noun;
use crate::ui::browser::unless_removed;

/// A longer list of choices is made only once the user turns to it.
const EAGER_CHOICES: usize = 60;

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

/// A table's own name. References follow it, so one that is empty or taken never gets into the
/// text: they would be lost, or mixed up with those of the other.
pub fn name(slot: Slot, noun: Noun) -> AnyView {
    let input = NodeRef::<html::Input>::new();
    Effect::new(move || {
        let name = slot.spelling();
        if let Some(input) = input.get().filter(|input| input.value().trim() != name) {
            input.set_value(&name);
        }
    });
    let rename = move |event: Event| {
        if slot.is_gone() {
            return;
        }
        let (form, input) = (slot.form, event_target::<HtmlInputElement>(&event));
        let (new, is_final) = (input.value().trim().to_owned(), event.type_() == "change");
        // Steps share names, so a half-typed one could pick up another's references.
        let is_due = is_final || (form.is_live() && noun != Noun::Step);
        let is_taken = noun != Noun::Step && form.names.read().is_taken(noun, &new);
        input.set_custom_validity("");
        if new == slot.spelling() || !is_due {
        } else if new.is_empty() && noun == Noun::Step {
            form.change(|draft| drop(draft.delete(&slot.path())));
        } else if !new.is_empty() && !is_taken {
            form.type_in(&slot.path(), |draft| draft.rename(&slot.path().parent(), noun, &new));
        } else if is_final {
            input.set_value(&slot.spelling());
            let cause =
                if is_taken { format!("\"{new}\" is taken") } else { "It needs a name".to_owned() };
            form.page.notices.tell(format!("{cause}, so it is still \"{}\".", slot.spelling()));
        } else {
            input.set_custom_validity("It needs a name of its own.");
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
            on:input=rename
            on:change=unless_removed(rename)
        />
    }
    .into_any()
}

/// A value to choose, and the words for it.
pub type Choice = (String, String);

pub fn select(
    slot: Slot,
    class: &'static str,
    choices: Signal<Vec<Choice>>,
    chosen: Signal<String>,
    pick: Callback<String>,
) -> AnyView {
    let select = NodeRef::<html::Select>::new();
    let is_wanted = RwSignal::new(false);
    let shown = Memo::new(move |_| {
        let (mut choices, chosen) = (choices.get(), chosen.get());
        if !choices.iter().any(|(value, _)| *value == chosen) {
            choices.insert(0, (chosen.clone(), chosen.clone()));
        }
        if choices.len() > EAGER_CHOICES && !is_wanted.get() {
            choices.retain(|(value, _)| *value == chosen);
        }
        choices
    });
    Effect::new(move || {
        select.get().iter().for_each(|select| fill(select, &shown.read(), &chosen.get_untracked()))
    });
    Effect::new(move || select.get().iter().for_each(|select| select.set_value(&chosen.get())));
    let on_change = move |event| {
        let select: HtmlSelectElement = event_target(&event);
        pick.run(select.value());
        select.set_value(&chosen.get_untracked());
    };
    view! {
        <select
            node_ref=select
            class=class
            title=slot.field.help
            data-path=spell(&slot.path())
            aria-label=slot.label
            aria-invalid=move || slot.invalid()
            on:pointerenter=move |_| is_wanted.set(true)
            on:focus=move |_| is_wanted.set(true)
            on:change=on_change
        />
    }
    .into_any()
}

/// Plain elements, since a long form has thousands and none of them changes alone.
fn fill(select: &HtmlSelectElement, choices: &[Choice], chosen: &str) {
    select.set_text_content(None);
    for (value, words) in choices {
        if let Ok(option) = document().create_element("option") {
            _ = option.set_attribute("value", value);
            option.set_text_content(Some(words));
            _ = select.append_child(&option);
        }
    }
    select.set_value(chosen);
}
