//! The one clock of the net and the chart.

use std::sync::Arc;

use leptos::prelude::*;

use super::derived;
use crate::net::view::{Moment, Motion, Timeline};
use crate::time::Ticks;
use crate::ui::state::{AppState, Playback};

/// Seconds that one firing takes when stepping.
const STEP_TIME: f64 = 0.5;
/// After a longer frame, as in a hidden tab, playback goes on where it was.
const LONGEST_FRAME: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Drive {
    Stopped,
    Playing,
    StepForward,
    StepBack,
}

#[derive(Clone, Copy)]
pub struct Clock {
    pub playback: Signal<Option<Arc<Playback>>>,
    pub timeline: Memo<Option<Arc<Timeline>>>,
    /// `None` until the clock is first used: the chart then shows the whole schedule.
    pub moment: RwSignal<Option<Moment>>,
    pub speed: RwSignal<f64>,
    drive: RwSignal<Drive>,
    is_ticking: StoredValue<bool>,
}

impl Clock {
    pub fn new(playback: Signal<Option<Arc<Playback>>>) -> Self {
        let app = expect_context::<AppState>();
        let timeline = derived(move || playback.get().map(|of| Arc::new(of.timeline())));
        let clock = Self {
            playback,
            timeline,
            moment: RwSignal::new(None),
            speed: RwSignal::new(1.0),
            drive: RwSignal::new(Drive::Stopped),
            is_ticking: StoredValue::new(false),
        };
        Effect::new(move || {
            app.opened.track();
            clock.rewind();
        });
        Effect::new(move || _ = timeline.get().map(|timeline| clock.carry_over(&timeline)));
        clock.keep_in_links(app);
        clock
    }

    fn keep_in_links(self, app: AppState) {
        // A link's time has to wait for the first schedule of the link's scenario.
        let awaited = RwSignal::new(None::<f64>);
        let spelled = move || {
            // The address does not follow each frame, but Share still gets the present time.
            let time = if self.is_playing() { untrack(|| self.time()) } else { self.time() };
            awaited.get().or(time).map(|time| Ticks::rounded(time).to_string())
        };
        app.link.bind("t", spelled, move |text| {
            awaited.set(text.and_then(|text| text.parse::<Ticks>().ok()).map(Ticks::to_f64));
        });
        Effect::new(move |_: Option<Option<()>>| {
            let (time, timeline) = (awaited.get()?, self.timeline.get()?);
            Arc::ptr_eq(&self.playback.get()?.compiled, &app.compiled.get()?).then(|| {
                self.stop_at(timeline.at_time(time.clamp(0.0, timeline.end)));
                awaited.set(None);
            })
        });
    }

    /// Another schedule has other firings, so only the time can be kept.
    fn carry_over(self, timeline: &Timeline) {
        let same_time = |moment: Moment| timeline.at_time(moment.time.min(timeline.end));
        self.moment.update(|moment| *moment = moment.map(same_time));
        if self.drive.get_untracked() != Drive::Playing {
            self.drive.set(Drive::Stopped);
        }
    }

    pub fn is_playing(self) -> bool {
        self.drive.get() == Drive::Playing
    }

    pub fn time(self) -> Option<f64> {
        Some(self.moment.get()?.time.min(self.timeline.get()?.end))
    }

    pub fn rewind(self) {
        self.drive.set(Drive::Stopped);
        self.moment.set(None);
    }

    pub fn seek(self, time: f64) {
        let Some((timeline, _)) = self.settled() else { return };
        self.stop_at(timeline.near(time));
    }

    pub fn play_or_pause(self) {
        let Some((timeline, now)) = self.settled() else { return self.drive.set(Drive::Stopped) };
        if self.drive.get_untracked() == Drive::Playing {
            return self.stop_at(timeline.near(now.time));
        }
        let is_over = now.time >= timeline.end;
        self.start(Drive::Playing, if is_over { Moment::default() } else { now });
    }

    pub fn step_forward(self) {
        let Some((timeline, now)) = self.settled() else { return };
        if now.fired >= timeline.firing_count() {
            return self.stop_at(timeline.at_time(timeline.end));
        }
        let time = timeline.after(now.fired + 1).time;
        self.start(Drive::StepForward, Moment { time, motion: Motion::Firing(0.0), ..now });
    }

    pub fn step_back(self) {
        let Some((timeline, now)) = self.settled() else { return };
        let Some(fired) = now.fired.checked_sub(1) else { return self.stop_at(timeline.after(0)) };
        let time = timeline.after(now.fired).time;
        self.start(Drive::StepBack, Moment { time, fired, motion: Motion::Firing(1.0) });
    }

    /// Where the clock is once a step that is under way has ended.
    fn settled(self) -> Option<(Arc<Timeline>, Moment)> {
        let timeline = self.timeline.get_untracked()?;
        let now = self.moment.get_untracked().unwrap_or_default();
        let now = match self.drive.get_untracked() {
            Drive::StepForward => timeline.after(now.fired + 1),
            Drive::StepBack => timeline.after(now.fired),
            _ => Moment { time: now.time.min(timeline.end), motion: Motion::Still, ..now },
        };
        Some((timeline, now))
    }

    fn stop_at(self, moment: Moment) {
        self.drive.set(Drive::Stopped);
        self.moment.set(Some(moment));
    }

    fn start(self, drive: Drive, moment: Moment) {
        self.drive.set(drive);
        self.moment.set(Some(moment));
        if !std::mem::replace(&mut *self.is_ticking.write_value(), true) {
            self.await_frame(seconds_now());
        }
    }

    fn await_frame(self, last: f64) {
        request_animation_frame(move || match self.drive.try_get_untracked() {
            None => {}
            Some(Drive::Stopped) => self.is_ticking.set_value(false),
            Some(drive) => {
                let now = seconds_now();
                self.tick(drive, (now - last).min(LONGEST_FRAME) * self.speed.get_untracked());
                self.await_frame(now);
            }
        });
    }

    fn tick(self, drive: Drive, seconds: f64) -> Option<()> {
        let ((timeline, settled), now) = (self.settled()?, self.moment.get_untracked()?);
        let next = match (drive, now.motion) {
            (Drive::Playing, _) if prefers_stillness() => {
                timeline.advance(now, seconds).map(|next| Moment { motion: Motion::Still, ..next })
            }
            (Drive::Playing, _) => timeline.advance(now, seconds),
            (_, Motion::Firing(progress)) if !prefers_stillness() => {
                let way = if drive == Drive::StepBack { -1.0 } else { 1.0 };
                let progress = progress + way * seconds / STEP_TIME;
                let next = Moment { motion: Motion::Firing(progress), ..now };
                (0.0..=1.0).contains(&progress).then_some(next)
            }
            _ => None,
        };
        match next {
            Some(next) => self.moment.set(Some(next)),
            None if drive == Drive::Playing => self.stop_at(timeline.at_time(timeline.end)),
            None => self.stop_at(settled),
        }
        Some(())
    }
}

fn seconds_now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now() / 1000.0)
}

fn prefers_stillness() -> bool {
    let query = window().match_media("(prefers-reduced-motion: reduce)").ok().flatten();
    query.is_some_and(|query| query.matches())
}
