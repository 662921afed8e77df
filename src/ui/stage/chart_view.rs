//! A chart on a canvas, with pan and zoom. The caller says where the cursor is and what is lit.

use std::sync::Arc;

use leptos::prelude::*;
use plotters_canvas::CanvasBackend;

use super::gestures::{Gesture, GestureCanvas};
use super::on_screen::ShownChart;
use super::paint::paint;
use super::pointing::{lights_bar, lights_place};
use super::surface::Surface;
use crate::formats::figure::{ChartFigure, ChartWindow, Theme};
use crate::net::view::Filling;
use crate::schedule::Bar;
use crate::ui::state::{Playback, Pointed};

/// A chart, and how it is being looked at.
#[derive(Clone, Copy)]
pub struct ChartPort {
    pub playback: Signal<Option<Arc<Playback>>>,
    pub surface: Surface,
    /// `None` keeps the whole schedule in sight.
    chosen: RwSignal<Option<ChartWindow>>,
    least_end: Signal<f64>,
}

impl ChartPort {
    pub fn new(playback: Signal<Option<Arc<Playback>>>) -> Self {
        Self {
            playback,
            surface: Surface::new(),
            chosen: RwSignal::new(None),
            least_end: 0.0.into(),
        }
    }

    /// Its axis goes on to `end`, so that several charts can have one scale.
    pub fn until(self, end: Signal<f64>) -> Self {
        Self { least_end: end, ..self }
    }

    pub fn fit(self) {
        self.chosen.set(None);
    }

    /// Lends the figure as it is on the screen, to ask what is where.
    pub fn with_figure<T>(self, ask: impl FnOnce(&ChartFigure) -> T) -> Option<T> {
        let (playback, theme) = (self.playback.get()?, Theme::default());
        let (scenario, chart) = (&playback.compiled.scenario, &playback.chart);
        let whole = ChartFigure::whole(scenario, chart, self.surface.size.get(), &theme);
        let all = ChartWindow { to: whole.window.to.max(self.least_end.get()), ..whole.window };
        let window = self.chosen.get().map_or(all, |window| window.within(chart));
        Some(ask(&ChartFigure { window, ..whole }))
    }

    pub fn navigate(self, gesture: Gesture) {
        self.look(|figure| {
            let (frame, chart) = (figure.frame(), figure.chart);
            match gesture {
                Gesture::Drag { by, .. } | Gesture::Pan(by) => {
                    let time = frame.time(0.0) - frame.time(by.x);
                    frame.window.panned(time, -by.y / frame.row_height, chart)
                }
                Gesture::Zoom { factor, about } => {
                    frame.window.zoomed(factor, frame.time(about.x), chart)
                }
                Gesture::Fit | Gesture::DoubleClick => ChartWindow::whole(chart),
                _ => figure.window,
            }
        });
    }

    pub fn keep_in_sight(self, time: f64) {
        self.look(|figure| figure.window.showing(time, figure.chart));
    }

    fn look(self, choose: impl FnOnce(&ChartFigure) -> ChartWindow) {
        let unless_whole = |figure: &ChartFigure| {
            Some(choose(figure)).filter(|&window| window != ChartWindow::whole(figure.chart))
        };
        let chosen = untrack(|| self.with_figure(unless_whole)).flatten();
        if chosen != self.chosen.get_untracked() {
            self.chosen.set(chosen);
        }
    }
}

#[component]
pub fn ChartView(
    port: ChartPort,
    #[prop(into)] cursor: Signal<Option<f64>>,
    #[prop(into)] pointed: Signal<Option<Pointed>>,
    #[prop(into)] shows_critical: Signal<bool>,
    #[prop(into)] label: Signal<String>,
    /// Passes on to `ChartPort::navigate` what it has no use for.
    on_gesture: Callback<Gesture>,
    /// Those of a net beside it.
    #[prop(optional, into)]
    levels: Signal<Option<Vec<Filling>>>,
) -> impl IntoView {
    let surface = port.surface;
    ShownChart { label, playback: port.playback }.register();
    Effect::new(move || {
        let shown =
            port.playback.get().zip(port.with_figure(|figure| (figure.window, figure.size)));
        let (cursor, pointed, shows_critical) = (cursor.get(), pointed.get(), shows_critical.get());
        let levels = levels.get();
        surface.draw(move |canvas, context, theme| {
            let Some((playback, (window, size))) = shown else { return };
            let (compiled, chart) = (&playback.compiled, &playback.chart);
            let is_lit = &|bar: &Bar| pointed.is_some_and(|at| lights_bar(&compiled.net, at, bar));
            let lit_place = pointed.and_then(|pointed| {
                let mut places = chart.rows.iter().filter_map(|row| row.place);
                places.find(|&place| lights_place(&compiled.net, pointed, place))
            });
            let whole = ChartFigure::whole(&compiled.scenario, chart, size, theme);
            let levels = levels.as_deref();
            let figure =
                ChartFigure { window, cursor, levels, shows_critical, is_lit, lit_place, ..whole };
            if let Some(backend) = CanvasBackend::with_canvas_object(canvas.clone()) {
                figure.draw_axis(backend);
            }
            paint(context, &figure.scene());
        });
    });
    view! { <GestureCanvas surface label on_gesture /> }
}
