//! The continuous half of a hybrid net: how its levels move under a run.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::{Net, PlaceId, Replay, ReplayError, Run, Transition, TransitionId};
use crate::scenario::{Error, Level, Periods, Speed};
use crate::time::{Decimal, Ticks, Value};

/// An arc of a continuous place. A firing moves the amount at once; a continuous transition moves
/// it in each time unit, times its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dose {
    pub place: PlaceId,
    pub amount: Decimal,
}

/// A level over time, as the corners of its graph. A jump has two at one time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Track {
    pub place: PlaceId,
    pub points: Vec<(Ticks, Decimal)>,
}

/// A stretch in which a continuous transition keeps its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flow {
    pub from: Ticks,
    pub to: Ticks,
    pub rate: Decimal,
}

impl Transition {
    /// With a minus sign on what it draws.
    pub fn doses(&self) -> impl Iterator<Item = (PlaceId, Decimal)> {
        let drawn = self.draws.iter().map(|dose| (dose.place, Decimal::ZERO - dose.amount));
        drawn.chain(self.fills.iter().map(|dose| (dose.place, dose.amount)))
    }
}

/// The height of a graph with these corners, after any jump at that time.
pub fn on_graph(points: &[(Ticks, Decimal)], time: f64) -> f64 {
    let next = points.partition_point(|point| point.0.to_f64() <= time);
    let point = |index: usize| points.get(index).map(|at| (at.0.to_f64(), at.1.to_f64()));
    match (point(next.saturating_sub(1)), point(next)) {
        (Some((from, was)), Some((to, will_be))) if from < to => {
            was + (will_be - was) * (time - from) / (to - from)
        }
        (last, _) => last.map_or(0.0, |(_, amount)| amount),
    }
}

impl Net {
    /// For all that knows only tokens, and would be wrong about levels.
    pub fn refuse_hybrid(&self, participle: &str) -> Result<(), Error> {
        let refusal = || Error::unsupported(format!("a net with a horizon cannot be {participle}"));
        self.periods.map_or(Ok(()), |_| Err(refusal().hint("it can be solved, and played back")))
    }

    pub fn storages(&self) -> impl Iterator<Item = (PlaceId, Level)> {
        self.places.iter_enumerated().filter_map(|(id, place)| Some((id, place.level?)))
    }

    pub fn continuous_transitions(&self) -> impl Iterator<Item = (TransitionId, Speed)> {
        self.transitions.iter_enumerated().filter_map(|(id, it)| Some((id, it.speed?)))
    }

    /// The rate of each continuous transition, period by period.
    fn rates_in<'a>(&self, run: &'a Run) -> impl Iterator<Item = (TransitionId, &'a [Decimal])> {
        let rates = run.rates.raw.chunks(self.periods.map_or(1, Periods::count));
        self.continuous_transitions().map(|(id, _)| id).zip(rates)
    }

    pub fn flows(&self, run: &Run) -> Vec<(TransitionId, Vec<Flow>)> {
        let Some(periods) = self.periods else { return Vec::new() };
        let stretches = |rates: &[Decimal]| {
            let mut to = Ticks::ZERO;
            let flows = rates.chunk_by(Decimal::eq).map(|same| {
                let from = to;
                to += periods.instant(same.len());
                Flow { from, to, rate: same[0] }
            });
            flows.collect()
        };
        self.rates_in(run).map(|(id, rates)| (id, stretches(rates))).collect()
    }

    /// Such a run lasts until the horizon. Its limits are for the verifier to check.
    pub(super) fn replay_periods(
        &self,
        run: &Run,
        periods: Periods,
    ) -> Result<Replay, ReplayError> {
        if run.rates.len() != self.continuous_transitions().count() * periods.count() {
            return Err(ReplayError::OtherNet);
        }
        let discrete = Run { firings: run.firings.clone(), rates: IndexVec::new() };
        let replay = self.replay_so_far(&discrete, periods.horizon)?;
        let changes = self.changes(run, periods);
        let mut value = self.base_value + replay.value;
        for (_, rates) in self.rates_in(run) {
            let steps = rates.windows(2).map(|two| two[0].max(two[1]) - two[0].min(two[1]));
            value += periods.rate_penalty * steps.sum();
        }
        let mut tracks = Vec::new();
        for (place, level) in self.storages() {
            let gain: Value = changes[place].iter().map(|change| change.jump + change.flow).sum();
            value = value - gain.times(level.price);
            tracks.push(Track { place, points: corners(level, &changes[place], periods) });
        }
        Ok(Replay { makespan: periods.horizon, value: value.nearest().into(), tracks, ..replay })
    }

    /// By place and instant. Discrete places have none.
    fn changes(&self, run: &Run, periods: Periods) -> IndexVec<PlaceId, Vec<Change>> {
        let instants = |is_storage| vec![Change::default(); is_storage * (periods.count() + 1)];
        let mut changes: IndexVec<PlaceId, _> =
            self.places.iter().map(|place| instants(usize::from(place.level.is_some()))).collect();
        for firing in &run.firings {
            let instant = (firing.time.in_steps_of(periods.length) as usize).min(periods.count());
            for (place, amount) in self.transitions[firing.transition].doses() {
                changes[place][instant].jump += amount.into();
            }
        }
        for (transition, rates) in self.rates_in(run) {
            for (place, amount) in self.transitions[transition].doses() {
                for (change, &rate) in changes[place].iter_mut().zip(rates) {
                    change.flow += (amount * rate).times(periods.length);
                }
            }
        }
        changes
    }
}

/// What a level gains at an instant, and in the period after it.
#[derive(Clone, Copy, Default)]
struct Change {
    jump: Value,
    flow: Value,
}

fn corners(level: Level, changes: &[Change], periods: Periods) -> Vec<(Ticks, Decimal)> {
    // Rounded rates can leave a level a hair outside its limits.
    let shown = |amount: Value| {
        let amount = amount.nearest().max(Decimal::ZERO);
        level.capacity.map_or(amount, |capacity| amount.min(capacity))
    };
    let (mut amount, mut last_flow, mut points) = (Value::from(level.initial), None, Vec::new());
    for (instant, change) in changes.iter().enumerate() {
        let (time, jumps) = (periods.instant(instant), change.jump != Value::ZERO);
        if jumps || last_flow != Some(change.flow) || time == periods.horizon {
            points.push((time, shown(amount)));
        }
        amount += change.jump;
        points.extend(jumps.then(|| (time, shown(amount))));
        amount += change.flow;
        last_flow = Some(change.flow);
    }
    points
}
