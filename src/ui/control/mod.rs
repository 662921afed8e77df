//! The Control view: the plant, its net and its chart, under the predictive controller.

mod connection;
mod diagram;
mod events;
mod fields;
mod log;
mod pace;
mod serial;
mod station;
mod ticker;
mod valves;

use leptos::prelude::*;

pub use connection::EmergencyStop;
pub use station::provide_station;

use super::stage::Snapshot;
use crate::formats::counted;
use fields::{button, choice};
use station::Station;

const HORIZONS: [Option<u32>; 7] = [None, Some(1), Some(2), Some(5), Some(10), Some(20), Some(30)];
const NO_PLANT: &str = "A drawn net has no units, operations or valves. Open a plant to use this.";
/// Just before the first firings, which are at 0.
const BEFORE_THE_START: f64 = -1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Events,
    Log,
    Valves,
}

impl Panel {
    fn title(self) -> &'static str {
        match self {
            Self::Events => "Events",
            Self::Log => "Log",
            Self::Valves => "Valves",
        }
    }
}

#[component]
pub fn ControlView() -> impl IntoView {
    let station = expect_context::<Station>();
    let Station { app, face, state, .. } = station;
    let has_begun = Memo::new(move |_| face.read().has_begun);
    let time = Signal::derive(move || {
        if has_begun.get() { station.time.get().to_f64() } else { BEFORE_THE_START }
    });
    let is_connected = Memo::new(move |_| face.read().is_connected);
    let panel = RwSignal::new(is_connected.get_untracked().then_some(Panel::Valves));
    let diagram = move || {
        let picture = app.picture.get()?;
        let plant = picture.scenario.plant().filter(|plant| plant.devices().next().is_some())?;
        Some(untrack(|| diagram::diagram(station, plant, time)))
    };
    let is_plant = Memo::new(move |_| {
        app.picture.read().as_ref().is_some_and(|it| it.scenario.plant().is_some())
    });
    let side = move || {
        let panel = panel.get()?;
        let content = match panel {
            Panel::Log => untrack(|| log::log(station)),
            Panel::Valves if is_plant.get() || is_connected.get() => {
                untrack(|| valves::valves(station))
            }
            _ => match app.picture.get()?.scenario.plant() {
                Some(plant) => untrack(|| events::events(station, plant)),
                None => view! { <p>{NO_PLANT}</p> }.into_any(),
            },
        };
        Some(view! { <aside class="panel" aria-label=panel.title() tabindex="0">{content}</aside> })
    };
    let switch = move |own: Panel| {
        let is_open = move || panel.get() == Some(own);
        view! {
            <button aria-pressed=move || is_open().to_string() on:click=move |_| panel.set((!is_open()).then_some(own))>
                {own.title()}
            </button>
        }
    };
    let can_start = move || state.read().as_ref().is_some_and(|state| !state.is_finished);
    let toggle = move |_| {
        station.act(|rig, now| if rig.is_running() { rig.pause(now) } else { rig.start(now) })
    };
    let can_stop = Signal::derive(move || {
        has_begun.get() || app.locked.get() || station.failure.read().is_some()
    });
    let horizons =
        HORIZONS.map(|it| it.map_or("Time budget".to_owned(), |depth| format!("H = {depth}")));
    let chosen = HORIZONS.iter().position(|&it| it == station.horizon.get_untracked()).unwrap_or(0);
    let news = Memo::new(move |_| news(station));
    view! {
        <section class="view control" aria-label="Control">
            <div class="toolbar">
                <b class="clock">{move || clock(station)}</b>
                <p class="news" class:alarm=move || news.read().1 aria-live="polite">{move || news.get().0}</p>
            </div>
            <div class="split">
                <div class="view">{diagram}<Snapshot course=station.course time /></div>
                {side}
            </div>
            <footer class="toolbar">
                <button class="primary" disabled=move || !can_start() on:click=toggle>
                    {move || if face.read().is_running { "Pause" } else { "Start" }}
                </button>
                {button("Stop", can_stop, move || station.reset(true))}
                {pace::speed_choice(station)}
                <fieldset disabled=move || face.read().is_running || app.locked.get()>
                    {choice("Look ahead", horizons.to_vec(), chosen, move |at| station.horizon.set(HORIZONS[at]))}
                </fieldset>
                <span class="caption"></span>
                {[Panel::Events, Panel::Log, Panel::Valves].map(switch).into_iter().collect_view()}
            </footer>
        </section>
    }
}

fn clock(station: Station) -> Option<String> {
    let (time, speed) = (station.time.get(), station.speed.get().unwrap_or(1.0));
    let decimals = (1.0 - speed.log10().floor()).clamp(0.0, 6.0) as usize;
    let running = station.face.read().is_running.then(|| format!("{:.decimals$}", time.to_f64()));
    Some(
        station
            .app
            .picture
            .read()
            .as_ref()?
            .scenario
            .spell_time(running.unwrap_or(time.to_string())),
    )
}

/// How the run stands, and whether that is bad.
fn news(station: Station) -> (String, bool) {
    if let Some(cause) = station.failure.get() {
        return (format!("The controller has stopped: {cause}"), true);
    }
    let (Some(state), Some(course)) = (station.state.get(), station.course.get()) else {
        return ("Planning…".to_owned(), false);
    };
    let spell = |time| course.picture.scenario.spell_time(time);
    if let Some(trouble) = state.obstacle.or(state.alarm) {
        return (trouble + ".", true);
    }
    let Some(ending) = station.ending.get() else {
        let latest = station.notes.with(|notes| {
            let latest =
                notes.iter().rfind(|note| note.kind != crate::control::NoteKind::Firing)?;
            Some(format!(" At {}: {}.", spell(latest.time), latest.text))
        });
        return (
            format!(
                "The plan ends at {}.{}",
                spell(course.chart.makespan),
                latest.unwrap_or_default()
            ),
            false,
        );
    };
    let mut words = format!("Finished and verified: {}", spell(ending.makespan));
    words.extend(ending.uncorrected.map(|it| format!(", or {} without correction", spell(it))));
    words += &format!(". A decision took {:.2} ms on average.", state.thinking.milliseconds().0);
    if !ending.breaches.is_empty() {
        words += &format!(
            " It was forced to break {}: see the log.",
            counted(ending.breaches.len(), "limit")
        );
    }
    (words, !ending.breaches.is_empty())
}
