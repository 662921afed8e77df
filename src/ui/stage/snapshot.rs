//! The net and the chart of any run, at one moment of it.

use std::sync::Arc;

use leptos::prelude::*;

use super::chart_view::{ChartPort, ChartView};
use super::derived;
use super::gestures::Gesture;
use super::net_view::{NetView, Viewport};
use crate::formats::figure::{ChartFigure, Highlights};
use crate::net::view::{Marking, Node, View};
use crate::ui::state::{AppState, Playback};

#[component]
pub fn Snapshot(
    #[prop(into)] playback: Signal<Option<Arc<Playback>>>,
    /// The firings up to and at this time are done.
    #[prop(into)]
    time: Signal<f64>,
    #[prop(into, optional)] highlights: Signal<Highlights>,
    #[prop(into, optional)] all_links: Signal<bool>,
    #[prop(optional)] on_click: Option<Callback<Node>>,
    /// For a caller that lays `children` over the chart.
    #[prop(optional)]
    port: Option<ChartPort>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let app = expect_context::<AppState>();
    let compiled = Memo::new_with_compare(
        move |_| {
            playback.get().map(|playback| playback.compiled.clone()).or_else(|| app.compiled.get())
        },
        |old, new| {
            let address = |of: Option<&Option<_>>| of?.as_ref().map(Arc::as_ptr);
            address(old) != address(new)
        },
    );
    let viewport = Viewport::of(compiled.into(), View::default().into());
    let timeline = derived(move || playback.get().map(|of| Arc::new(of.timeline())));
    let marking = derived(move || {
        let played = timeline.get().map(|timeline| timeline.marking(timeline.at_time(time.get())));
        let initial = || compiled.get().map(|of| Marking::initial(&of.net));
        Arc::new(played.or_else(initial).unwrap_or_default())
    });
    let node_at = move |at| Some(viewport.diagram.get().nodes[viewport.node_at(at)?].clone());
    let on_net = Callback::new(move |gesture| match (gesture, on_click) {
        (Gesture::Release { at, is_click: true }, Some(on_click)) => {
            node_at(at).into_iter().for_each(|node| on_click.run(node));
        }
        (Gesture::DoubleClick, None) => viewport.fit(),
        _ => viewport.navigate(gesture),
    });
    let port = port.unwrap_or_else(|| ChartPort::new(playback));
    let on_chart = Callback::new(move |gesture| port.navigate(gesture));
    let cursor = Signal::derive(move || Some(time.get()));
    let height = move || playback.get().map_or(120.0, |of| ChartFigure::height_for(&of.chart));
    view! {
        <div class="stage snapshot">
            <div class="pane net-pane">
                <div class="picture" class:offering=move || on_click.is_some() && viewport.pointed_node().is_some()>
                    <NetView viewport marking highlights all_links label="Net" on_gesture=on_net />
                </div>
            </div>
            <div class="pane chart-pane" style=move || format!("--wanted:{}px", height())>
                <div class="picture">
                    <ChartView
                        port
                        cursor
                        pointed=app.pointed
                        shows_critical=false
                        label="Gantt chart"
                        on_gesture=on_chart
                    />
                    {children.map(|children| children())}
                </div>
            </div>
        </div>
    }
}
