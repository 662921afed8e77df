//! The Control view: the plant, its net and its chart, under the predictive controller.

mod awake;
mod baseline;
mod connection;
mod diagram;
mod events;
mod fields;
mod link;
mod log;
mod news;
mod pace;
mod reports;
mod runs;
mod serial;
mod station;
mod ticker;
mod valves;
mod wiring;

use leptos::prelude::*;

pub use connection::EmergencyStop;
pub use station::provide_station;

use super::stage::{ChartPort, Snapshot};
use fields::{button, choice};
use station::Station;

const HORIZONS: [u32; 6] = [1, 2, 5, 10, 20, 30];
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
    let panel =
        RwSignal::new(station.status.read_untracked().board.is_connected.then_some(Panel::Valves));
    let has_diagram = Memo::new(move |_| {
        let compiled = station.setup.compiled.get();
        compiled
            .as_ref()
            .and_then(|it| it.scenario.plant())
            .is_some_and(|plant| plant.devices().next().is_some())
    });
    let wants_net = RwSignal::new(false);
    let shows_plant = Memo::new(move |_| has_diagram.get() && !wants_net.get());
    let switch = move |own: Panel| {
        let is_open = move || panel.get() == Some(own);
        view! {
            <button aria-pressed=move || is_open().to_string() on:click=move |_| panel.set((!is_open()).then_some(own))>
                {own.title()}
            </button>
        }
    };
    let news = Memo::new(move |_| news::news(station));
    view! {
        <section class="view control" aria-label="Control">
            <div class="toolbar">
                <b class="clock">{move || news::clock(station)}</b>
                <p class="news" class:alarm=move || news.read().1 aria-live="polite">{move || news.get().0}</p>
                <button
                    hidden=move || !has_diagram.get()
                    aria-pressed=move || wants_net.get().to_string()
                    on:click=move |_| wants_net.set(!wants_net.get())
                >
                    "Show the net"
                </button>
            </div>
            <div class="split">{pictures(station, shows_plant)}{side(station, panel)}</div>
            <footer class="toolbar">
                {transport(station)}
                {pace::speed_choice(station)}
                {look_ahead(station)}
                <span class="panels">{[Panel::Events, Panel::Log, Panel::Valves].map(switch).into_iter().collect_view()}</span>
            </footer>
        </section>
    }
}

fn pictures(station: Station, shows_plant: Memo<bool>) -> AnyView {
    let has_begun = Memo::new(move |_| station.status.read().target.is_some());
    let time = Signal::derive(move || {
        if has_begun.get() { station.time.get().to_f64() } else { BEFORE_THE_START }
    });
    let diagram = move || {
        let compiled = station.setup.compiled.get().filter(|_| shows_plant.get())?;
        let plant = compiled.scenario.plant()?;
        Some(untrack(|| diagram::diagram(station, plant, time)))
    };
    let planned_end = Signal::derive(move || {
        station.baseline.read().as_ref().map_or(0.0, |(plan, _)| plan.chart.makespan.to_f64())
    });
    let port = ChartPort::new(station.playback.into()).until(planned_end);
    let drift = Memo::new(move |_| news::drift(station));
    view! {
        <div class="view" class:shows-plant=shows_plant>
            {diagram}
            <Snapshot playback=station.playback time port>{baseline::baseline(station, port)}</Snapshot>
            <p class="drift" hidden=move || drift.read().is_none()>
                <b>{drift}</b>
                <span class="key">"the first plan"</span>
            </p>
        </div>
    }
    .into_any()
}

fn side(station: Station, panel: RwSignal<Option<Panel>>) -> impl IntoView {
    let has_use_for_board = Memo::new(move |_| {
        let is_plant =
            station.app.compiled.read().as_ref().is_some_and(|it| it.scenario.plant().is_some());
        is_plant || station.status.read().board.is_connected
    });
    move || {
        let panel = panel.get()?;
        let content = match panel {
            Panel::Log => untrack(|| log::log(station)),
            Panel::Valves if has_use_for_board.get() => untrack(|| valves::valves(station)),
            _ => match station.setup.compiled.get()?.scenario.plant() {
                Some(plant) => untrack(|| events::events(station, plant)),
                None => view! { <p>{NO_PLANT}</p> }.into_any(),
            },
        };
        Some(view! { <aside class="panel" aria-label=panel.title() tabindex="0">{content}</aside> })
    }
}

fn transport(station: Station) -> impl IntoView {
    let Station { status, setup, .. } = station;
    let toggle = move |_| {
        station.act(|rig, now| if rig.is_running() { rig.pause(now) } else { rig.start(now) })
    };
    let can_stop = Signal::derive(move || status.read().is_running || station.app.locked.get());
    let can_renew = Signal::derive(move || {
        let is_set_up = setup.is_replay.get() || !setup.events.read().is_empty();
        status.read().target.is_some() || is_set_up || station.failure.read().is_some()
    });
    view! {
        <button class="primary" disabled=move || !status.read().can_start on:click=toggle>
            {move || if status.read().is_running { "Pause" } else { "Start" }}
        </button>
        {button("Stop", can_stop, move || station.stop())}
        {button("New run", can_renew, move || station.new_run())}
    }
}

fn look_ahead(station: Station) -> impl IntoView {
    let horizon = station.setup.horizon;
    // A link can have any depth.
    let depths = Memo::new(move |_| {
        let mut depths: Vec<_> =
            HORIZONS.map(Some).into_iter().chain([None, horizon.get()]).collect();
        depths.sort_unstable();
        depths.dedup();
        depths
    });
    let name =
        |depth: Option<u32>| depth.map_or("Time budget".to_owned(), |depth| format!("H = {depth}"));
    let names = Memo::new(move |_| depths.get().into_iter().map(name).collect::<Vec<_>>());
    let chosen = Signal::derive(move || depths.read().partition_point(|&it| it < horizon.get()));
    let is_fixed = Memo::new(move |_| station.is_under_way() || station.app.locked.get());
    view! {
        <fieldset disabled=is_fixed title=move || is_fixed.get().then_some("It is chosen before a run, and before arming")>
            {choice("Look ahead", names, chosen, move |at| station.set_horizon(depths.get()[at]))}
        </fieldset>
    }
}
