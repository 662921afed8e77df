//! The small controls that the panes share.

use leptos::prelude::*;

use super::Pane;
use super::gestures::{Gesture, ZOOM_STEP};
use super::surface::Surface;
use crate::scenario::Point;

const ZOOM_IN: &str = "M4 10h12M10 4v12";
const ZOOM_OUT: &str = "M4 10h12";
const FIT: &str = "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4";
const TABLE: &str = "M3 4h14v12H3zM3 8h14M3 12h14M8 4v12";
const ENLARGE: &str = "M10 2v16M6 6l4-4 4 4M6 14l4 4 4-4";

/// `path` is in a box of 20 by 20.
#[component]
pub fn Icon(#[prop(into)] path: Signal<&'static str>) -> impl IntoView {
    view! {
        <svg viewBox="0 0 20 20" aria-hidden="true">
            <path d=path />
        </svg>
    }
}

/// A button with an icon. With `pressed` it is a switch.
#[component]
pub fn Tool(
    label: &'static str,
    icon: &'static str,
    #[prop(into)] action: Callback<()>,
    #[prop(optional, into)] pressed: Option<Signal<bool>>,
    #[prop(optional, into)] disabled: Signal<bool>,
    #[prop(optional)] key: &'static str,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class="tool"
            aria-label=label
            title=if key.is_empty() { label.to_owned() } else { format!("{label} ({key})") }
            aria-pressed=move || pressed.map(|pressed| pressed.get().to_string())
            disabled=disabled
            on:click=move |_| action.run(())
        >
            <Icon path=icon />
        </button>
    }
}

#[component]
pub fn Switch(label: &'static str, icon: &'static str, on: RwSignal<bool>) -> impl IntoView {
    view! { <Tool label icon pressed=on action=move || on.update(|on| *on = !*on) /> }
}

#[component]
pub fn ViewTools(
    pane: Pane,
    surface: Surface,
    on_gesture: Callback<Gesture>,
    as_table: RwSignal<bool>,
    enlarged: RwSignal<Option<Pane>>,
) -> impl IntoView {
    let zoom = move |factor| {
        on_gesture.run(Gesture::Zoom { factor, about: surface.size.get_untracked() * 0.5 });
    };
    let is_enlarged = Signal::derive(move || enlarged.get() == Some(pane));
    let enlarge = move || enlarged.set((!is_enlarged.get_untracked()).then_some(pane));
    let disabled = Signal::from(as_table);
    view! {
        <Tool label="Zoom out" key="-" icon=ZOOM_OUT disabled action=move || zoom(ZOOM_STEP.recip()) />
        <Tool label="Zoom in" key="+" icon=ZOOM_IN disabled action=move || zoom(ZOOM_STEP) />
        <Tool label="Fit" key="0" icon=FIT disabled action=move || on_gesture.run(Gesture::Fit) />
        <Switch label="Show as a table" icon=TABLE on=as_table />
        <Tool label="Use the full height" icon=ENLARGE pressed=is_enlarged action=enlarge />
    }
}

/// What a tooltip says, its heading first, and where.
#[derive(Clone, PartialEq)]
pub struct Tip {
    pub at: Point,
    pub lines: Vec<String>,
}

/// It opens towards the middle of the surface, so that it stays inside.
#[component]
pub fn Tooltip(surface: Surface, #[prop(into)] tip: Signal<Option<Tip>>) -> impl IntoView {
    move || {
        let (Tip { at, lines }, size) = (tip.get()?, surface.size.get());
        let side = |near: &str, far: &str, at: f64, length: f64| {
            let (side, gap) = if at < length / 2.0 { (near, at) } else { (far, length - at) };
            format!("{side}:{}px;", (gap + 14.0) * surface.zoom())
        };
        let style = side("left", "right", at.x, size.x) + &side("top", "bottom", at.y, size.y);
        let lines = lines.into_iter().map(|line| view! { <div>{line}</div> }).collect_view();
        Some(view! { <div class="tip" role="tooltip" style=style>{lines}</div> })
    }
}
