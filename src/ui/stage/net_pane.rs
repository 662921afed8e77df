//! The scenario's net in the chosen view, tied to the clock and to what is pointed at.

use std::sync::Arc;

use leptos::prelude::*;

use super::clock::Clock;
use super::editor::{Editor, NetEditor, Toolbar};
use super::live_net::LiveNet;
use super::net_view::Viewport;
use super::tables::NetTable;
use super::tools::{Switch, Tool, ViewTools};
use super::view_menu::{FoldMenu, ViewMenu};
use super::{Pane, derived};
use crate::formats::counted;
use crate::formats::figure::is_tangled;
use crate::net::view::{Aspect, Marking, Motion, View};
use crate::ui::state::{AppState, Compiled};

const PENCIL: &str = "M3 17l1-4L14 3l3 3L7 16zM12 5l3 3";
const LINKS: &str = "M10 17C5 13 4 9 4 3M10 17V3M10 17c5-4 6-8 6-14";

#[component]
pub fn NetPane(clock: Clock, enlarged: RwSignal<Option<Pane>>) -> impl IntoView {
    let app = expect_context::<AppState>();
    let chosen = RwSignal::new(View::default());
    let view = Memo::new(move |_| {
        let possible = |compiled: Arc<Compiled>| chosen.get().possible_for(&compiled.scenario);
        app.compiled.get().map(possible).unwrap_or_default()
    });
    let editor = Editor::new(app, Viewport::of(app.compiled, view.into()));
    let viewport = editor.viewport;
    let is_drawn = Memo::new(move |_| editor.with_net(|_| ()).is_some());
    let companion = Signal::derive(move || view.read().companion().unwrap_or_default());
    let beside = Viewport::of(app.compiled, companion);
    let (all_links, as_table) = (RwSignal::new(false), RwSignal::new(false));
    Effect::new(move || {
        app.opened.track();
        chosen.set(View::default());
    });
    Effect::new(move || {
        app.opened.track();
        view.track();
        is_drawn.track();
        viewport.fit();
        beside.fit();
    });
    // The plant net is about little else than its shared places.
    let is_plant = Memo::new(move |_| view.read().aspect == Aspect::Plant);
    Effect::new(move || all_links.set(is_plant.get()));
    let marking = marking_of(app, clock);
    let has_tangle = Memo::new(move |_| is_tangled(&viewport.diagram.get()));
    let caption = move || {
        let hint = "Arcs to shared places show when used or pointed at";
        let hides_links = has_tangle.get() && !all_links.get();
        last_firing(app, clock).unwrap_or_else(|| if hides_links { hint } else { "" }.to_owned())
    };
    let label = Signal::derive(move || {
        let size =
            |compiled: Arc<Compiled>| (compiled.net.places.len(), compiled.net.transitions.len());
        let (places, transitions) = app.compiled.get().map(size).unwrap_or_default();
        format!("Net of {} and {}", counted(places, "place"), counted(transitions, "transition"))
    });
    let on_gesture = Callback::new(move |gesture| {
        viewport.navigate(gesture);
        if view.read().companion().is_some() {
            beside.navigate(gesture);
        }
    });
    view! {
        <div class="pane net-pane">
            <header>
                <ViewMenu chosen view />
                <FoldMenu chosen />
                <Show when=move || is_drawn.get()>
                    <Toolbar editor />
                </Show>
                <div class="tools" role="group" aria-label="Net">
                    <Show when=move || has_tangle.get()>
                        <Switch label="Show all arcs" icon=LINKS on=all_links />
                    </Show>
                    <Show when=move || !is_drawn.get()>
                        <Tool label="Edit as net" icon=PENCIL disabled=app.stale action=app.edit_as_net />
                    </Show>
                    <ViewTools pane=Pane::Net surface=viewport.surface on_gesture as_table enlarged />
                </div>
            </header>
            <div class="pictures" hidden=as_table>
                <Show when=move || view.read().companion().is_some()>
                    <LiveNet viewport=beside marking all_links chosen label="Resource-task network" />
                </Show>
                <Show
                    when=move || is_drawn.get()
                    fallback=move || view! { <LiveNet viewport marking all_links chosen label /> }
                >
                    <NetEditor editor marking label />
                </Show>
            </div>
            <Show when=move || as_table.get()>
                <NetTable marking />
            </Show>
            <p class="caption" aria-live="polite">{caption}</p>
        </div>
    }
}

/// Only the schedule of the very net that is shown can move its tokens.
fn is_in_step(app: AppState) -> bool {
    let both = app.compiled.get().zip(app.solution.get());
    both.is_some_and(|(compiled, solution)| Arc::ptr_eq(&compiled, &solution.compiled))
}

fn marking_of(app: AppState, clock: Clock) -> Memo<Arc<Marking>> {
    derived(move || {
        let playing = clock.moment.get().zip(clock.timeline.get()).filter(|_| is_in_step(app));
        Arc::new(match (playing, app.compiled.get()) {
            (Some((moment, timeline)), _) => timeline.marking(moment),
            (None, Some(compiled)) => Marking::initial(&compiled.net),
            (None, None) => Marking::default(),
        })
    })
}

/// "Firing 3 of 12: p3 leaves u1", while the clock is not running.
fn last_firing(app: AppState, clock: Clock) -> Option<String> {
    let moment = clock.moment.get().filter(|_| !clock.is_playing() && is_in_step(app))?;
    let count = moment.fired + usize::from(matches!(moment.motion, Motion::Firing(_)));
    let (timeline, compiled) = (clock.timeline.get()?, app.compiled.get()?);
    let name = &compiled.net.transitions[timeline.transition(count.checked_sub(1)?)?].name;
    Some(format!("Firing {count} of {}: {name}", timeline.firing_count()))
}
