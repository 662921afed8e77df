//! The speed of a run: so much of the plant's time for each second.

use leptos::prelude::*;

use super::fields::choice;
use super::station::Station;
use crate::time::Decimal;

/// About how many seconds a run takes at first.
const USUAL_LENGTH: f64 = 30.0;

/// The speed at which the plant's time is the wall clock's.
fn real_time(unit: &str) -> Option<f64> {
    match unit.trim().to_lowercase().trim_end_matches('s') {
        "" if !unit.trim().is_empty() => Some(1.0),
        "sec" | "second" => Some(1.0),
        "min" | "minute" => Some(1.0 / 60.0),
        "h" | "hr" | "hour" => Some(1.0 / 3_600.0),
        _ => None,
    }
}

/// The speeds 1, 2, 5, 10 and so on, by their position.
fn rung(position: i32) -> f64 {
    let power = 10_f64.powi(position.div_euclid(3));
    Decimal::rounded([1.0, 2.0, 5.0][position.rem_euclid(3) as usize] * power).to_f64()
}

/// It sets the station's speed once the first plan shows how long the run is.
pub fn speed_choice(station: Station) -> impl IntoView {
    let usual = Memo::new(move |last: Option<&Option<i32>>| {
        let length = station.course.read().as_ref().map(|it| it.chart.makespan.to_f64());
        let fitting = length.map(|it| {
            if it > 0.0 { (3.0 * (it / USUAL_LENGTH).log10()).round() as i32 } else { 0 }
        });
        let kept = last.copied().flatten().filter(|_| station.speed.read().is_some());
        kept.or(fitting.map(|position| position.max(-13)))
    });
    let choose = move |speed: f64| {
        station.speed.set(Some(speed));
        station.act(|rig, now| rig.set_speed(speed, now));
    };
    Effect::new(move || {
        if let (Some(usual), None) = (usual.get(), station.speed.get()) {
            choose(rung(usual));
        }
    });
    move || {
        let (usual, picture) = (usual.get()?, station.app.picture.get()?);
        let chosen = station.speed.get_untracked().unwrap_or(rung(usual));
        let real = real_time(&picture.scenario.time_unit);
        let mut speeds: Vec<f64> =
            (usual - 5..=usual + 4).map(rung).chain(real).chain([1.0, chosen]).collect();
        speeds.sort_by(f64::total_cmp);
        speeds.dedup();
        let name = |&speed: &f64| match Some(speed) == real {
            true => "Real time".to_owned(),
            false => format!("{} a second", picture.scenario.spell_time(Decimal::rounded(speed))),
        };
        let (names, at) =
            (speeds.iter().map(name).collect(), speeds.partition_point(|&it| it < chosen));
        Some(choice("Speed", names, at, move |at| choose(speeds[at])))
    }
}
