//! The right-hand side of the page: the net, the chart, and one clock for both.

mod chart_pane;
mod chart_view;
mod clock;
mod diagram;
mod editor;
mod gestures;
mod live_net;
mod net_pane;
mod net_tip;
mod net_view;
mod on_screen;
mod paint;
mod png;
mod pointing;
mod progress;
mod snapshot;
mod surface;
mod tables;
mod tools;
mod transport;
mod view_menu;

use leptos::prelude::*;

pub use chart_view::{ChartPort, ChartView};
pub use clock::Clock;
pub use gestures::Gesture;
pub use net_view::{NetView, Viewport};
pub use on_screen::{OnScreen, ShownNet};
pub use png::png;
pub use progress::progress_plot;
pub use snapshot::Snapshot;
pub use tools::{Icon, Switch, Tool};
pub use transport::{BACK, FORWARD, PAUSE, PLAY, REWIND, Transport};

use super::state::AppState;
use chart_pane::{ChartControls, ChartPane, ChartTools};
use net_pane::NetPane;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pane {
    Net,
    Chart,
}

#[component]
pub fn Stage() -> impl IntoView {
    let app = expect_context::<AppState>();
    let clock = Clock::new(Signal::derive(move || Some(app.solution.get()?.playback.clone())));
    let controls = ChartControls::new(app, clock);
    let enlarged = RwSignal::new(None);
    view! {
        <section
            class="stage"
            aria-label="Net and chart"
            class:stale=app.stale
            class:only-net=move || enlarged.get() == Some(Pane::Net)
            class:only-chart=move || enlarged.get() == Some(Pane::Chart)
            on:keydown=move |event| transport::on_key(clock, &event)
        >
            <Show when=move || app.stale.get()>
                <p class="stale-mark">"Out of date: this is the last valid version"</p>
            </Show>
            <NetPane clock enlarged />
            <ChartPane clock controls />
            <footer>
                <Transport clock />
                <ChartTools controls enlarged />
            </footer>
        </section>
    }
}

/// A memo of something that is too large to compare.
pub fn derived<T: Send + Sync + 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> Memo<T> {
    Memo::new_with_compare(move |_| make(), |_, _| true)
}
