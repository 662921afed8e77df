//! The controls of the clock.

use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent};

use super::clock::Clock;
use super::tools::{Icon, Tool};
use crate::time::Ticks;

pub const PLAY: &str = "M6 4l10 6-10 6z";
pub const PAUSE: &str = "M6 4h2v12H6zM12 4h2v12h-2z";
pub const REWIND: &str = "M4 4v12M10 5l-5 5 5 5M16 5l-5 5 5 5";
pub const BACK: &str = "M12 5l-5 5 5 5";
pub const FORWARD: &str = "M8 5l5 5-5 5";
const SPEEDS: [f64; 7] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0];
const SLIDER_STEPS: f64 = 500.0;

#[component]
pub fn Transport(clock: Clock) -> impl IntoView {
    let end = Memo::new(move |_| clock.timeline.get().map(|timeline| timeline.end));
    let is_playing = Memo::new(move |_| clock.is_playing());
    let disabled = Signal::derive(move || end.get().is_none());
    let reading = Memo::new(move |_| {
        let time = spelled(clock.time().unwrap_or(0.0), end.get()?, is_playing.get());
        Some(clock.playback.get()?.compiled.scenario.spell_time(time))
    });
    let position = Memo::new(move |_| {
        let fraction = clock.time().zip(end.get()).map_or(0.0, |(time, end)| time / end.max(1e-9));
        (fraction * SLIDER_STEPS).round()
    });
    let scrub = move |event| {
        let steps: f64 = event_target_value(&event).parse().unwrap_or(0.0);
        clock.seek(end.get_untracked().unwrap_or(0.0) * (steps / SLIDER_STEPS));
    };
    let speeds = SPEEDS.map(|speed| {
        view! { <option value=speed.to_string() selected={speed == 1.0}>{format!("×{speed}")}</option> }
    });
    view! {
        <div class="transport" role="group" aria-label="Playback">
            <button
                type="button"
                class="primary play"
                title="Play or pause (Space)"
                disabled=move || disabled.get() && !is_playing.get()
                on:click=move |_| clock.play_or_pause()
            >
                <Icon path=Signal::derive(move || if is_playing.get() { PAUSE } else { PLAY }) />
                {move || if is_playing.get() { "Pause" } else { "Play" }}
            </button>
            <Tool label="Back to the start" key="Home" icon=REWIND disabled action=move || clock.rewind() />
            <Tool label="One firing back" key="," icon=BACK disabled action=move || clock.step_back() />
            <Tool label="One firing forward" key="." icon=FORWARD disabled action=move || clock.step_forward() />
            <input
                type="range"
                aria-label="Time"
                aria-valuetext=reading
                max=SLIDER_STEPS
                prop:value=position
                disabled=disabled
                on:input=scrub
            />
            <span class="reading">{reading}</span>
            <select
                aria-label="Speed"
                on:change=move |event| clock.speed.set(event_target_value(&event).parse().unwrap_or(1.0))
            >
                {speeds}
            </select>
        </div>
    }
}

/// Exact at a firing, and elsewhere with as many digits as the eye can follow.
fn spelled(time: f64, end: f64, is_running: bool) -> String {
    let decimals = (2.7 - end.max(1e-3).log10()).max(0.0) as usize;
    if is_running { format!("{time:.decimals$}") } else { Ticks::rounded(time).to_string() }
}

/// The clock's keys work on either canvas.
pub fn on_key(clock: Clock, event: &KeyboardEvent) {
    let is_on_canvas = event_target::<Element>(event).tag_name() == "CANVAS";
    match event.key().as_str() {
        _ if !is_on_canvas || event.ctrl_key() || event.meta_key() || event.alt_key() => return,
        " " => clock.play_or_pause(),
        "," => clock.step_back(),
        "." => clock.step_forward(),
        "Home" => clock.rewind(),
        "End" => clock.seek(f64::INFINITY),
        _ => return,
    }
    event.prevent_default();
}
