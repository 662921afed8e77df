//! The editor's buttons, and the line that says what to do next.

use leptos::prelude::*;

use super::{Editor, Mode, Pending, Selection};
use crate::formats::sketch::Element;
use crate::ui::stage::tools::{Switch, Tool};

const MODES: [(Mode, &str, &str, &str); 5] = [
    (Mode::Select, "Select and move", "Esc", "M5 3l11 7-5 1.5L9 17z"),
    (Mode::Place, "Add places", "P", "M3.5 10a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0"),
    (Mode::Transition, "Add transitions", "T", "M8.5 3h3v14h-3zM10 3v14"),
    (Mode::Arc, "Draw arcs", "A", "M3 17L16 4M9 4h7v7"),
    (Mode::Inhibitor, "Draw inhibitor arcs", "I", "M3 17l8.5-8.5M11 6a3 3 0 1 0 6 0a3 3 0 1 0-6 0"),
];
const DUPLICATE: &str = "M7 7h10v10H7zM13 7V3H3v10h4";
const DELETE: &str = "M3 5h14M8 5V3h4v2M5 5l1 12h8l1-12";
const LAY_OUT: &str = "M2 8h4v4H2zM14 3h4v4h-4zM14 13h4v4h-4zM6 10h4M14 5h-4v10h4";
const SNAP: &str = "M7 3v14M13 3v14M3 7h14M3 13h14";

#[component]
pub fn Toolbar(editor: Editor) -> impl IntoView {
    let modes = MODES.map(|(mode, label, key, icon)| {
        let pressed = Signal::derive(move || editor.mode.get() == mode);
        view! { <Tool label key icon pressed action=move || editor.choose(mode) /> }
    });
    let no_nodes = Signal::derive(move || editor.selection.read().nodes().is_empty());
    let nothing = Signal::derive(move || editor.selection.get() == Selection::Nothing);
    view! {
        <div class="tools" role="group" aria-label="Drawing tool">{modes}</div>
        <div class="tools" role="group" aria-label="Edit the net">
            <Tool label="Duplicate" key="Ctrl+D" icon=DUPLICATE disabled=no_nodes action=move || editor.duplicate() />
            <Tool label="Delete" key="Del" icon=DELETE disabled=nothing action=move || editor.delete() />
            <Tool label="Lay out automatically" icon=LAY_OUT action=move || editor.lay_out() />
            <Switch label="Snap to the grid" icon=SNAP on=editor.snaps />
        </div>
    }
}

impl Editor {
    pub(super) fn prompt(self) -> &'static str {
        let lacks = self.with_net(|net| {
            (Element::all(net).next().is_none(), net.goals.is_empty() && net.periods.is_none())
        });
        match (self.mode.get(), self.pending.get(), lacks) {
            (_, Some(Pending::Arc { .. }), _) => {
                "Now pick where the arc ends: click, or N and Enter."
            }
            (Mode::Place, ..) => "Click to add a place.",
            (Mode::Transition, ..) => "Click to add a transition.",
            (Mode::Arc, ..) => "Drag from one node to another, or into the open for a new one.",
            (Mode::Inhibitor, ..) => "Drag from a place to the transition that its tokens stop.",
            (.., Some((true, _))) => "Pick the circle above and click here to add a first place.",
            (.., Some((_, true))) => {
                "No goal yet: select a place and say what it should hold at the end."
            }
            _ => "",
        }
    }
}
