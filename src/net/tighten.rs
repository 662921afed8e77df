//! Moves every firing of a run as early as its causes allow.
//!
//! Engines that think in firing sequences leave harmless waits behind, such as a finished batch
//! that lingers in its unit. They would confuse a reader of the chart.

use index_vec::IndexVec;

use super::longest_paths::{Lag, earliest_times_within};
use super::{Firing, Net, PlaceId, Replay, Run};
use crate::time::Ticks;

/// Each pass follows one more wait limit backwards. Past this many the run stays as it is.
const PASSES: usize = 64;

impl Net {
    /// The same firings at their earliest times, if that is a run and no worse.
    pub fn tightened(&self, run: &Run, replay: &Replay) -> Option<(Run, Replay)> {
        // Levels move with time, so there an earlier firing is another run.
        if self.periods.is_some() {
            return None;
        }
        let times = earliest_times_within(run.firings.len() + 1, self.lags(run, replay), PASSES)?;
        let times = times.into_iter().skip(1).map(Ticks::from_millionths);
        let retimed =
            run.firings.iter().zip(times).map(|(&firing, time)| Firing { time, ..firing });
        let mut firings: Vec<Firing> = retimed.collect();
        if firings == run.firings {
            return None;
        }
        firings.sort_by_key(|firing| firing.time);
        let tight = Run { firings, rates: run.rates.clone() };
        let replayed = self.replay(&tight).ok().filter(|new| new.value <= replay.value)?;
        Some((tight, replayed))
    }

    /// All that ties the firings of a run to each other, in millionths. Firings count from 1.
    pub fn lags(&self, run: &Run, replay: &Replay) -> Vec<Lag> {
        let mut lags = self.token_lags(replay);
        let in_order = |(earlier, later)| lag(Some(earlier), later, Ticks::ZERO);
        lags.extend(self.ceiling_orders(run).into_iter().map(in_order));
        lags
    }

    fn token_lags(&self, replay: &Replay) -> Vec<Lag> {
        let mut lags = Vec::new();
        for stay in &replay.stays {
            let Some(taker) = stay.taken_by else { continue };
            let place = &self.places[stay.place];
            let (shortest, longest) = if place.pace.is_some() {
                (stay.left - stay.arrived, Some(stay.left - stay.arrived))
            } else {
                let delay = stay.usable - stay.arrived;
                (delay, place.max_wait.map(|limit| delay + limit))
            };
            lags.push(lag(stay.put_by, taker, shortest));
            if let (Some(putter), Some(longest)) = (stay.put_by, longest) {
                lags.push(lag(Some(taker), putter, Ticks::ZERO - longest));
            }
        }
        lags
    }

    /// Pairs of firings that must stay in order, as they change or test a place with a ceiling.
    pub fn ceiling_orders(&self, run: &Run) -> Vec<(usize, usize)> {
        let mut tested: IndexVec<PlaceId, bool> = self.places.iter().map(|_| false).collect();
        for arc in run.firings.iter().flat_map(|firing| self.ceilings(firing.transition)) {
            tested[arc.place] = true;
        }
        let mut last: IndexVec<PlaceId, _> = self.places.iter().map(|_| None).collect();
        let mut orders = Vec::new();
        for (later, firing) in run.firings.iter().enumerate() {
            let transition = &self.transitions[firing.transition];
            let arcs = [&transition.inputs, &transition.outputs, &transition.inhibitors];
            for arc in arcs.into_iter().flatten().filter(|arc| tested[arc.place]) {
                let earlier = last[arc.place].replace(later).filter(|&earlier| earlier != later);
                orders.extend(earlier.map(|earlier| (earlier, later)));
            }
        }
        orders
    }
}

/// Without a firing that is `earlier`, it is from the start.
fn lag(earlier: Option<usize>, later: usize, gap: Ticks) -> Lag {
    Lag { earlier: earlier.map_or(0, |it| it + 1), later: later + 1, gap: gap.millionths() }
}
