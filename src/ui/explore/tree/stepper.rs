//! Moves through the steps of a search, by hand or by itself.

use leptos::prelude::*;

use crate::ui::browser::Delay;
use crate::ui::explore::Focus;
use crate::ui::stage::{BACK, FORWARD, Icon, PAUSE, PLAY, REWIND, Tool};

/// In milliseconds. A long search takes several steps at once, and plays in this many beats.
const BEAT: u32 = 700;
const MOST_BEATS: usize = 100;

#[component]
pub fn Stepper(focus: Focus, count: Signal<usize>) -> impl IntoView {
    let made =
        Memo::new(move |_| focus.step.get().map_or(count.get(), |step| step.min(count.get())));
    let (is_playing, delay) = (RwSignal::new(false), Delay::new());
    let go = move |step: usize| {
        focus.pick.set(None);
        focus.step.set(Some(step.min(count.get_untracked())));
    };
    let stop_at = move |step: usize| {
        is_playing.set(false);
        go(step);
    };
    Effect::new(move || match (is_playing.get(), made.get()) {
        (true, made) if made < count.get() && focus.pick.get().is_none() => {
            let next = made + count.get().div_ceil(MOST_BEATS);
            delay.start(BEAT, move || go(next));
        }
        (true, _) => is_playing.set(false),
        (false, _) => delay.cancel(),
    });
    let play = move |_| {
        go(if made.get() == count.get() { 0 } else { made.get() });
        is_playing.set(!is_playing.get());
    };
    let reading = move || format!("Step {} of {}", made.get(), count.get());
    view! {
        <footer class="toolbar">
            <div class="transport" role="group" aria-label="Steps">
                <button type="button" class="primary play" on:click=play>
                    <Icon path=Signal::derive(move || if is_playing.get() { PAUSE } else { PLAY }) />
                    {move || if is_playing.get() { "Pause" } else { "Play" }}
                </button>
                <Tool label="Back to the start" icon=REWIND action=move || stop_at(0) />
                <Tool label="One step back" icon=BACK action=move || stop_at(made.get().saturating_sub(1)) />
                <Tool label="One step forward" icon=FORWARD action=move || stop_at(made.get() + 1) />
                <input
                    type="range"
                    aria-label="Step"
                    max=count
                    prop:value=move || (count.track(), made.get()).1
                    on:input=move |event| stop_at(event_target_value(&event).parse().unwrap_or(0))
                />
                <span class="reading">{reading}</span>
            </div>
            <ul class="key" aria-label="Key">
                <li>"cost+estimate"</li>
                <li class="open">"open"</li>
                <li class="expanded">"expanded"</li>
                <li class="cut">"cut"</li>
                <li class="stuck">"stuck"</li>
                <li class="schedule">"schedule"</li>
            </ul>
        </footer>
    }
}
