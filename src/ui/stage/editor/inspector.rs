//! The form for the selected place, transition or arc.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, KeyboardEvent};

use super::{Editor, Selection};
use crate::formats::counted;
use crate::formats::sketch::{DrawnArc, Element, Side};
use crate::scenario::{DrawnNet, DrawnPlace, Want};
use crate::time::Ticks;

type Spell = fn(&DrawnPlace) -> Option<String>;

/// A place's numbers: the label, the key, what an empty field means, and the value.
const NUMBERS: [(&str, &str, &str, Spell); 5] = [
    ("Tokens", "tokens", "0", |place| (place.tokens > 0).then(|| place.tokens.to_string())),
    ("Delay", "delay", "0", |place| unless_zero(place.delay)),
    ("Max. wait", "max_wait", "any", |place| place.max_wait.map(|wait| wait.to_string())),
    ("Capacity", "capacity", "any", |place| place.capacity.map(|most| most.to_string())),
    ("Release", "release", "0", |place| unless_zero(place.release)),
];
const WANTS: [&str; 3] = ["any", "exactly", "at least"];

fn unless_zero(time: Ticks) -> Option<String> {
    (!time.is_zero()).then(|| time.to_string())
}

#[component]
pub fn Inspector(editor: Editor) -> impl IntoView {
    // An undo can take away what is selected.
    let subject = Memo::new(move |_| {
        let selection = editor.selection.get();
        let exists = editor.with_net(|net| match &selection {
            Selection::Arc(arc) => arc.weight(net).is_some(),
            nodes => nodes.nodes().iter().all(|node| node.caption(net).is_some()),
        });
        if exists == Some(true) { selection } else { Selection::Nothing }
    });
    let form = move || match subject.get() {
        Selection::Arc(arc) => arc_form(editor, arc),
        selection => match *selection.nodes() {
            [] => note("Select a place, a transition or an arc to change it.".to_owned()),
            [Element::Place(place)] => place_form(editor, place),
            [transition] => (heading("Transition"), name_field(editor, transition)).into_any(),
            ref many => note(format!("{} selected.", counted(many.len(), "node"))),
        },
    };
    let leave = move |event: KeyboardEvent| {
        if let ("Enter" | "Escape", Some(canvas)) =
            (&*event.key(), editor.viewport.surface.canvas.get())
        {
            canvas.focus().ok();
        }
    };
    view! { <div class="inspector" role="group" aria-label="Selection" on:keydown=leave>{form}</div> }
}

impl Editor {
    pub(super) fn focus_form(self) {
        let first = document().query_selector(".stage .inspector input").ok().flatten();
        if let Some(input) = first.and_then(|first| first.dyn_into::<HtmlInputElement>().ok()) {
            input.focus().ok();
            input.select();
        }
    }

    fn whole_number(self, typed: &str) -> Option<u32> {
        let number = typed.trim().parse().ok();
        if number.is_none() {
            self.app.notify(format!("Not changed: \"{typed}\" is not a whole number."));
        }
        number
    }
}

fn heading(words: &'static str) -> AnyView {
    view! { <strong>{words}</strong> }.into_any()
}

fn note(words: String) -> AnyView {
    view! { <p>{words}</p> }.into_any()
}

fn labelled(label: String, control: AnyView) -> AnyView {
    view! { <label><span>{label}</span>{control}</label> }.into_any()
}

/// After a change it shows what the net then says, so a refused value does not linger.
fn input(
    editor: Editor,
    name: String,
    empty: &'static str,
    read: impl Fn(&DrawnNet) -> Option<String> + Send + Sync + 'static,
    write: impl Fn(&str) + 'static,
) -> AnyView {
    let value = Signal::derive(move || editor.with_net(&read).flatten().unwrap_or_default());
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        write(&input.value());
        input.set_value(&value.try_get().unwrap_or_default());
    };
    let mode = if empty.is_empty() { "text" } else { "decimal" };
    view! { <input aria-label=name placeholder=empty inputmode=mode prop:value=value on:change=change /> }
        .into_any()
}

fn name_field(editor: Editor, element: Element) -> AnyView {
    let read = move |net: &DrawnNet| element.caption(net).map(str::to_owned);
    let write = move |typed: &str| _ = editor.edit(|sketch| sketch.rename(element, typed.trim()));
    labelled("Name".into(), input(editor, "Name".into(), "", read, write))
}

fn place_form(editor: Editor, place: usize) -> AnyView {
    let numbers = NUMBERS.map(|(label, key, empty, spell)| {
        let read = move |net: &DrawnNet| spell(net.places.get(place)?);
        let write =
            move |typed: &str| _ = editor.edit(|sketch| sketch.set_number(place, key, typed));
        labelled(label.into(), input(editor, label.into(), empty, read, write))
    });
    let goals = Memo::new(move |_| editor.with_net(|net| net.goals.len()).unwrap_or(0));
    let rows = view! {
        <For each=move || 0..=goals.get() key=|&goal| goal children=move |goal| goal_row(editor, goal, place) />
    };
    (heading("Place"), name_field(editor, Element::Place(place)), numbers, rows).into_any()
}

/// What one goal wants of a place. The row after the last goal begins another.
fn goal_row(editor: Editor, goal: usize, place: usize) -> AnyView {
    let wanted = move |net: &DrawnNet| {
        Some(match net.goals.get(goal)?.iter().find(|want| want.0 == place)?.1 {
            Want::Exactly(tokens) => (WANTS[1], tokens),
            Want::AtLeast(tokens) => (WANTS[2], tokens),
        })
    };
    let now = Memo::new(move |_| editor.with_net(wanted).flatten().unwrap_or((WANTS[0], 1)));
    let set = move |word: &str, tokens: u32| {
        let wants =
            WANTS.into_iter().zip([None, Some(Want::Exactly(tokens)), Some(Want::AtLeast(tokens))]);
        let want = wants.filter(|want| want.0 == word).find_map(|want| want.1);
        editor.edit(|sketch| sketch.want(goal, place, want));
    };
    let name = if goal == 0 { "Goal".to_owned() } else { format!("Or goal {}", goal + 1) };
    let count = input(
        editor,
        format!("{name}: tokens"),
        "–",
        move |net| wanted(net).map(|want| want.1.to_string()),
        move |typed| {
            let word = Some(now.get().0).filter(|&word| word != WANTS[0]).unwrap_or(WANTS[1]);
            match typed.trim() {
                "" => set(WANTS[0], 0),
                _ => _ = editor.whole_number(typed).map(|tokens| set(word, tokens)),
            }
        },
    );
    let options = WANTS
        .map(|word| view! { <option prop:selected=move || now.get().0 == word>{word}</option> });
    view! {
        <div class="goal">
            <span>{name.clone()}</span>
            <select aria-label=name on:change=move |event| set(&event_target_value(&event), now.get().1)>
                {options}
            </select>
            {count}
        </div>
    }
    .into_any()
}

fn arc_form(editor: Editor, arc: DrawnArc) -> AnyView {
    let read = move |net: &DrawnNet| arc.weight(net).map(|weight| weight.to_string());
    let write = move |typed: &str| {
        editor.whole_number(typed).map(|weight| editor.reshape(|sketch| sketch.weigh(arc, weight)));
    };
    let weight = labelled("Weight".into(), input(editor, "Weight".into(), "1", read, write));
    let turn = move |_| {
        let side = if arc.side == Side::Unless { Side::From } else { Side::Unless };
        let turned = DrawnArc { side, ..arc };
        editor.reshape(|sketch| {
            let weight = arc.weight(sketch.net()).unwrap_or(1);
            sketch.weigh(arc, 0);
            sketch.weigh(turned, weight);
        });
        editor.selection.set(Selection::Arc(turned));
    };
    let inhibits = (arc.side != Side::To).then(|| {
        let switch =
            view! { <input type="checkbox" checked={arc.side == Side::Unless} on:change=turn /> };
        labelled("Inhibitor".into(), switch.into_any())
    });
    (heading("Arc"), weight, inhibits).into_any()
}
