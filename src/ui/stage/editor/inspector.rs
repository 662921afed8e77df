//! The form for the selected place, transition or arc.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, KeyboardEvent};

use super::{Editor, Selection};
use crate::formats::counted;
use crate::formats::sketch::{DrawnArc, Element, Side};
use crate::scenario::{DrawnNet, Want};
use crate::time::Decimal;
use crate::ui::browser::unless_removed;

/// A place's numbers: the label, the key, and what an empty field means.
type Number = (&'static str, &'static str, &'static str);

const DISCRETE: &[Number] = &[
    ("Tokens", "tokens", "0"),
    ("Delay", "delay", "0"),
    ("Max. wait", "max_wait", "any"),
    ("Capacity", "capacity", "any"),
    ("Release", "release", "0"),
];
const CONTINUOUS: &[Number] = &[
    ("Amount", "amount", "0"),
    ("Capacity", "capacity", "any"),
    ("Demand", "demand", "0"),
    ("Price", "price", "0"),
];
const WANTS: [&str; 3] = ["any", "exactly", "at least"];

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
            [Element::Transition(transition)] => transition_form(editor, transition),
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
    let value = Memo::new(move |_| editor.with_net(&read).flatten().unwrap_or_default());
    let change = move |event| {
        let input: HtmlInputElement = event_target(&event);
        write(&input.value());
        input.set_value(&value.try_get().unwrap_or_default());
    };
    let cancel = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            event_target::<HtmlInputElement>(&event).set_value(&value.get());
        }
    };
    let mode = if empty.is_empty() { "text" } else { "decimal" };
    view! { <input aria-label=name placeholder=empty inputmode=mode prop:value=value on:keydown=cancel on:change=unless_removed(change) /> }
        .into_any()
}

fn name_field(editor: Editor, element: Element) -> AnyView {
    let read = move |net: &DrawnNet| element.caption(net).map(str::to_owned);
    let write = move |typed: &str| _ = editor.edit(|sketch| sketch.rename(element, typed.trim()));
    labelled("Name".into(), input(editor, "Name".into(), "", read, write))
}

/// The switch between a node's two kinds, and below it the fields of the kind that it is.
fn by_kind(
    editor: Editor,
    element: Element,
    fields: impl Fn(bool) -> AnyView + Send + 'static,
) -> AnyView {
    let is_continuous =
        Memo::new(move |_| editor.with_net(|net| element.is_continuous(net)) == Some(true));
    let turn = move |event| {
        let switch: HtmlInputElement = event_target(&event);
        editor.edit(|sketch| sketch.set_continuous(element, switch.checked()));
        switch.set_checked(is_continuous.try_get() == Some(true));
    };
    let switch = view! { <input type="checkbox" prop:checked=is_continuous on:change=turn /> };
    (move || fields(is_continuous.get()), labelled("Continuous".into(), switch.into_any()))
        .into_any()
}

fn transition_form(editor: Editor, transition: usize) -> AnyView {
    let limits = move |net: &DrawnNet| {
        net.transitions.get(transition)?.speed.map(|it| [it.min, it.max].map(|it| it.to_string()))
    };
    let limit = move |(end, label): (usize, &str)| {
        let write = move |typed: &str| {
            let mut limits = editor.with_net(limits).flatten().unwrap_or_default();
            limits[end] = typed.to_owned();
            editor.edit(|sketch| sketch.set_rates(transition, [&limits[0], &limits[1]]));
        };
        let read = move |net: &DrawnNet| Some(limits(net)?[end].clone());
        labelled(label.into(), input(editor, label.into(), "0", read, write))
    };
    let fields = move |is_continuous: bool| {
        is_continuous.then(|| [(0, "Min. rate"), (1, "Max. rate")].map(limit)).into_any()
    };
    let element = Element::Transition(transition);
    (heading("Transition"), name_field(editor, element), by_kind(editor, element, fields))
        .into_any()
}

fn place_form(editor: Editor, place: usize) -> AnyView {
    let number = move |&(label, key, empty): &Number| {
        let read = move |net: &DrawnNet| {
            Some(net.places.get(place)?.numbers().find(|number| number.0 == key)?.1.to_string())
        };
        let write = move |typed: &str| {
            // Without its amount a place would turn discrete.
            let typed = if key == "amount" && typed.trim().is_empty() { empty } else { typed };
            editor.edit(|sketch| sketch.set_number(place, key, typed));
        };
        labelled(label.into(), input(editor, label.into(), empty, read, write))
    };
    let fields = move |is_continuous: bool| match is_continuous {
        true => CONTINUOUS.iter().map(number).collect_view().into_any(),
        false => (DISCRETE.iter().map(number).collect_view(), goal_rows(editor, place)).into_any(),
    };
    let element = Element::Place(place);
    (heading("Place"), name_field(editor, element), by_kind(editor, element, fields)).into_any()
}

fn goal_rows(editor: Editor, place: usize) -> AnyView {
    let goals = Memo::new(move |_| editor.with_net(|net| net.goals.len()).unwrap_or(0));
    let rows = view! {
        <For each=move || 0..=goals.get() key=|&goal| goal children=move |goal| goal_row(editor, goal, place) />
    };
    rows.into_any()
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
        let is_continuous = editor.with_net(|net| Element::Place(arc.place).is_continuous(net));
        let amount = typed.trim().parse().ok().filter(|_| is_continuous == Some(true));
        let count = || Some(Decimal::whole(editor.whole_number(typed)?.into()));
        amount.or_else(count).map(|weight| editor.reshape(|sketch| sketch.weigh(arc, weight)));
    };
    let weight = labelled("Weight".into(), input(editor, "Weight".into(), "1", read, write));
    let turn = move |_| {
        let side = if arc.side == Side::Unless { Side::From } else { Side::Unless };
        let turned = DrawnArc { side, ..arc };
        editor.reshape(|sketch| {
            let weight = arc.weight(sketch.net()).unwrap_or(Decimal::ONE);
            sketch.weigh(arc, Decimal::ZERO);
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
