//! The speed of a run: so much of the plant's time for each second.

use leptos::prelude::*;

use super::fields::choice;
use super::station::Station;
use crate::control::real_time;
use crate::time::Decimal;

/// About how many seconds a simulation takes at first.
const USUAL_LENGTH: f64 = 30.0;
/// Speeds below it would round to nothing.
const LOWEST_STEP: i32 = -18;

/// The speeds 1, 2, 5, 10 and so on, by their position.
fn speed_at(step: i32) -> f64 {
    let power = 10_f64.powi(step.div_euclid(3));
    Decimal::rounded([1.0, 2.0, 5.0][step.rem_euclid(3) as usize] * power).to_f64()
}

impl Station {
    pub fn real_time(self) -> Option<f64> {
        real_time(&self.setup.compiled.read().as_ref()?.scenario.time_unit)
    }

    /// Once for each run, when its first plan shows how long it is. A speed that the user chose
    /// holds for runs of about the same length.
    pub(super) fn fit_speed(self) {
        let Some(playback) = self.playback.get().filter(|_| self.usual_speed.read().is_none())
        else {
            return;
        };
        let length = Some(playback.chart.makespan.to_f64()).filter(|&length| length > 0.0);
        let usual = length.map_or(0, |it| (3.0 * (it / USUAL_LENGTH).log10()).round() as i32);
        let usual = usual.max(LOWEST_STEP + 5);
        self.usual_speed.set(Some(usual));
        let chosen = self.chosen_speed.get_value().filter(|chosen| (chosen.0 - usual).abs() <= 1);
        if !self.app.locked.get() {
            self.act(|rig, now| rig.set_speed(chosen.map_or(speed_at(usual), |it| it.1), now));
        }
    }
}

pub fn speed_choice(station: Station) -> AnyView {
    let speed = Memo::new(move |_| station.status.read().speed);
    let speeds = Memo::new(move |_| {
        let Some(usual) = station.usual_speed.get() else { return Vec::new() };
        let steps = (usual - 5..=usual + 4).map(speed_at);
        let mut speeds: Vec<f64> =
            steps.chain(station.real_time()).chain([1.0, speed.get()]).collect();
        speeds.sort_by(f64::total_cmp);
        speeds.dedup();
        speeds
    });
    let names = Memo::new(move |_| {
        let (Some(compiled), real) = (station.setup.compiled.get(), station.real_time()) else {
            return Vec::new();
        };
        let name = |&speed: &f64| match Some(speed) == real {
            true => "Real time".to_owned(),
            false => format!("{} a second", compiled.scenario.spell_time(Decimal::rounded(speed))),
        };
        speeds.read().iter().map(name).collect()
    });
    let chosen = Signal::derive(move || speeds.read().partition_point(|&it| it < speed.get()));
    choice("Speed", names, chosen, move |at| {
        let Some(speed) = speeds.get().get(at).copied() else { return };
        if !station.app.locked.get() {
            station.chosen_speed.set_value(station.usual_speed.get().zip(Some(speed)));
        }
        station.act(|rig, now| rig.set_speed(speed, now));
    })
}
