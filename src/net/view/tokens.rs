//! Where the tokens of a run are at any moment, those on their way along an arc included.
//!
//! Firing takes no time, but the eye needs some. So tokens travel just after their firing's
//! instant, and the firings of one instant go in waves: each after those that it waited for.

use serde::{Deserialize, Serialize};

use crate::net::{Net, PlaceId, Replay, Run, Stay, Track, TransitionId, on_graph};
use crate::time::{Decimal, Ticks};

/// Seconds of playback: for a whole run at an even pace, and at least from instant to instant.
const EVEN_PLAY: f64 = 14.0;
const DWELL: f64 = 0.8;
/// Instants get less time if they would together take more than this.
const LONGEST_PLAY: f64 = 100.0;

/// What a picture of a net shows of its state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Marking {
    pub held: Vec<Held>,
    pub travelling: Vec<Travelling>,
    pub levels: Vec<Filling>,
}

/// What a continuous place holds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filling {
    pub place: PlaceId,
    pub amount: f64,
}

/// Tokens in a place.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Held {
    pub place: PlaceId,
    pub tokens: u32,
    /// How much of their delay has passed, while it runs.
    pub progress: Option<f64>,
    /// The transition that put them there.
    pub source: Option<TransitionId>,
}

/// Tokens on the arc between a place and a transition.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Travelling {
    pub place: PlaceId,
    pub transition: TransitionId,
    pub is_input: bool,
    pub progress: f64,
}

/// A point of a run. Several firings can share a time, so it counts them as well.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub time: f64,
    pub fired: usize,
    pub motion: Motion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Motion {
    #[default]
    Still,
    /// The firings of the latest instant take this much time to show.
    Flowing(f64),
    /// The next firing has come this far.
    Firing(f64),
}

#[derive(Clone, Debug)]
pub struct Timeline {
    firings: Vec<Shown>,
    stays: Vec<Stay>,
    tracks: Vec<Track>,
    /// What firings add to levels, in the order of the firings.
    doses: Vec<(usize, PlaceId, Decimal)>,
    pub end: f64,
    dwell: f64,
}

#[derive(Clone, Copy, Debug)]
struct Shown {
    transition: TransitionId,
    time: f64,
    wave: u32,
    waves: u32,
}

impl Marking {
    pub fn tokens_in(&self, places: &[PlaceId]) -> u64 {
        let held = self.held.iter().filter(|held| places.contains(&held.place));
        held.map(|held| u64::from(held.tokens)).sum()
    }

    pub fn initial(net: &Net) -> Self {
        let marked = net.places.iter_enumerated().filter(|(_, place)| place.initial > 0);
        let held = marked.map(|(place, at)| Held {
            place,
            tokens: at.initial,
            progress: None,
            source: None,
        });
        let levels =
            net.storages().map(|(place, it)| Filling { place, amount: it.initial.to_f64() });
        Self { held: held.collect(), travelling: Vec::new(), levels: levels.collect() }
    }
}

impl Timeline {
    /// It stops at `end`, where the chart does.
    pub fn new(net: &Net, run: &Run, replay: &Replay, end: Ticks) -> Self {
        let shown = run.firings.iter().map(|firing| Shown {
            transition: firing.transition,
            time: firing.time.to_f64(),
            wave: 0,
            waves: 1,
        });
        let mut firings: Vec<Shown> = shown.collect();
        for stay in replay.stays.iter().filter(|stay| stay.arrived == stay.left) {
            if let Some((putter, taker)) = stay.put_by.zip(stay.taken_by) {
                firings[taker].wave = firings[taker].wave.max(firings[putter].wave + 1);
            }
        }
        firings.truncate(run.firings.partition_point(|firing| firing.time <= end));
        let doses = firings.iter().enumerate().flat_map(|(position, firing)| {
            let doses = net.transitions[firing.transition].doses();
            doses.map(move |(place, amount)| (position, place, amount))
        });
        let doses = doses.collect();
        let mut instants = 0.0;
        for instant in firings.chunk_by_mut(|a, b| a.time == b.time) {
            instants += 1.0;
            let waves = instant.iter().map(|firing| firing.wave + 1).max().unwrap_or(1);
            instant.iter_mut().for_each(|firing| firing.waves = waves);
        }
        let dwell = DWELL.min(LONGEST_PLAY / instants);
        Self {
            firings,
            stays: replay.stays.clone(),
            tracks: replay.tracks.clone(),
            doses,
            end: end.to_f64(),
            dwell,
        }
    }

    pub fn firing_count(&self) -> usize {
        self.firings.len()
    }

    /// With all firings up to and at this time done.
    pub fn at_time(&self, time: f64) -> Moment {
        let fired = self.firings.partition_point(|firing| firing.time <= time);
        Moment { time, fired, motion: Motion::Still }
    }

    /// At a round time close to this one, for a clock to stop at.
    pub fn near(&self, time: f64) -> Moment {
        let marks = 10_f64.powf((2.7 - self.end.max(1e-3).log10()).ceil());
        let round = if time >= self.end { self.end } else { (time * marks).round() / marks };
        self.at_time(round.clamp(0.0, self.end))
    }

    /// Just after that many firings.
    pub fn after(&self, fired: usize) -> Moment {
        let fired = fired.min(self.firings.len());
        let time = fired.checked_sub(1).map_or(0.0, |last| self.firings[last].time);
        Moment { time, fired, motion: Motion::Still }
    }

    pub fn transition(&self, firing: usize) -> Option<TransitionId> {
        self.firings.get(firing).map(|firing| firing.transition)
    }

    /// Plays on for some seconds, more slowly where firings are dense. `None` once it is over.
    pub fn advance(&self, from: Moment, mut seconds: f64) -> Option<Moment> {
        let even_rate = if self.end > 0.0 { self.end / EVEN_PLAY } else { 1.0 };
        let mut time = from.time;
        loop {
            let now = self.at_time(time);
            let last = self.after(now.fired).time;
            let next = self.firings.get(now.fired).map(|firing| firing.time);
            let stop = next.unwrap_or(self.end.max(last + even_rate * self.dwell));
            let rate = even_rate.min((stop - last) / self.dwell);
            if time + seconds * rate < stop {
                let motion = Motion::Flowing(rate * self.dwell * 0.8);
                return Some(Moment { time: time + seconds * rate, motion, ..now });
            }
            seconds -= (stop - time) / rate;
            time = next?;
        }
    }

    /// A track has all the jumps of an instant in one, so those still to come are taken off it.
    pub fn levels(&self, moment: Moment) -> Vec<Filling> {
        let filling =
            |it: &Track| Filling { place: it.place, amount: on_graph(&it.points, moment.time) };
        let mut levels: Vec<Filling> = self.tracks.iter().map(filling).collect();
        let due = self.at_time(moment.time).fired;
        for &(firing, place, amount) in self.doses.iter().take_while(|dose| dose.0 < due) {
            if self.progress(firing, moment) <= 0.5
                && let Some(level) = levels.iter_mut().find(|level| level.place == place)
            {
                level.amount -= amount.to_f64();
            }
        }
        levels
    }

    pub fn marking(&self, moment: Moment) -> Marking {
        let mut marking = Marking { levels: self.levels(moment), ..Marking::default() };
        for stay in &self.stays {
            let put = stay.put_by.map_or(1.0, |firing| self.progress(firing, moment));
            if put <= 0.5 {
                continue;
            }
            let taken = stay.taken_by.map_or(0.0, |firing| self.progress(firing, moment));
            let travelling = |firing: Option<usize>, is_input, progress| {
                let transition = self.firings[firing?].transition;
                Some(Travelling { place: stay.place, transition, is_input, progress })
            };
            match (put, taken) {
                _ if taken > 0.5 => {}
                (1.0, 0.0) => marking.held.push(self.held(stay, moment.time)),
                (_, 0.0) => {
                    marking.travelling.extend(travelling(stay.put_by, false, put * 2.0 - 1.0))
                }
                _ => marking.travelling.extend(travelling(stay.taken_by, true, taken * 2.0)),
            }
        }
        marking
    }

    fn held(&self, stay: &Stay, time: f64) -> Held {
        let (from, until) = (stay.arrived.to_f64(), stay.usable.to_f64());
        Held {
            place: stay.place,
            tokens: stay.tokens,
            progress: (from < until && time < until).then(|| (time - from) / (until - from)),
            source: stay.put_by.map(|firing| self.firings[firing].transition),
        }
    }

    /// From 0 before a firing to 1 after it. At a half its tokens are in the transition.
    fn progress(&self, firing: usize, moment: Moment) -> f64 {
        match moment.motion {
            Motion::Firing(progress) if firing == moment.fired => progress,
            _ if firing >= moment.fired => 0.0,
            Motion::Flowing(span) if self.firings[firing].time == self.after(moment.fired).time => {
                let Shown { time, wave, waves, .. } = self.firings[firing];
                let waves_done = (moment.time - time) / span * f64::from(waves);
                (waves_done - f64::from(wave)).clamp(0.0, 1.0)
            }
            _ => 1.0,
        }
    }
}
