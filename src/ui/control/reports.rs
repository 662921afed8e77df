//! What the page makes of the controller's reports.

use std::sync::Arc;

use leptos::prelude::*;

use super::runs::OWN_PLAN;
use super::station::{Station, set_if_new};
use crate::control::{self, Baseline, Forecast};
use crate::formats::experiment::encode_plan;
use crate::net::compile;
use crate::scenario::Model;
use crate::schedule::Chart;
use crate::time::Ticks;
use crate::ui::state::{Compiled, Playback};
use crate::ui::worker::control::Report;

impl Station {
    pub(super) fn hear(self, report: Result<Report, String>) {
        match report {
            Ok(Report::Progressed(report)) => self.progress(*report),
            Ok(Report::Verified(ending)) => self.ending.set(Some(ending)),
            Ok(Report::Failed(cause)) | Err(cause) => {
                self.act(|rig, now| rig.abandon(now));
                self.failure.set(Some(cause));
            }
        }
    }

    fn progress(self, report: control::Report) {
        let control::Report { state, forecast, baseline, notes, notes_kept } = report;
        // The valves come first, and the pictures after them.
        self.act(|rig, now| rig.hear(state.clone(), now));
        if let Some(forecast) = forecast {
            self.playback.set(self.playback_of(&forecast, state.now).map(Arc::new));
            self.expected.set(forecast.value);
        }
        baseline.into_iter().for_each(|baseline| self.take_baseline(baseline));
        self.notes.update(|all| {
            all.truncate(notes_kept);
            all.extend(notes);
        });
        self.state.set(Some(state));
        self.ending.set(None);
        self.fit_speed();
    }

    fn take_baseline(self, Baseline { run, value, is_offered, is_optimal }: Baseline) {
        if !self.setup.is_replay.get() {
            let own = (!is_optimal).then(|| OWN_PLAN.to_owned());
            set_if_new(self.setup.plan, is_offered.then(|| encode_plan(&run)).or(own));
        }
        let playback =
            self.setup.compiled.get().and_then(|it| Playback::so_far(it, run, Ticks::ZERO).ok());
        self.baseline.set(playback.map(|playback| (Arc::new(playback), value)));
    }

    fn playback_of(self, forecast: &Forecast, now: Ticks) -> Option<Playback> {
        let shown = self.playback.get().map(|playback| playback.compiled.clone());
        let mut compiled = shown.or(self.setup.compiled.get())?;
        let products = compiled.scenario.plant().into_iter().flat_map(|plant| &plant.products);
        if !products.map(|product| &product.batches).eq(&forecast.batches) {
            let mut scenario = compiled.scenario.clone();
            if let Model::Plant(plant) = &mut scenario.model {
                let products = plant.products.iter_mut().zip(&forecast.batches);
                products.for_each(|(product, &batches)| product.batches = batches);
            }
            let (net, text) = (compile(&scenario).ok()?, compiled.text.clone());
            compiled = Arc::new(Compiled { scenario, net, text });
        }
        let Compiled { scenario, net, .. } = &*compiled;
        let (run, replay) = forecast.replay(scenario, net);
        let chart = Chart::of_run(scenario, net, &run, &replay, replay.makespan.max(now));
        Some(Playback { compiled, run, replay, chart })
    }
}
