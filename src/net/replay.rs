//! The firing rule: plays a run on a net, and records where each token was and when.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::{Arc, Firing, Goal, Net, PlaceId, Position, Run, Tokens, Track};
use crate::time::{Ticks, Value};

/// Tokens that entered a place together and left it together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stay {
    pub place: PlaceId,
    pub tokens: u32,
    /// The firings that put and took them, by position in the run. Initial tokens lack the first,
    /// and those left at the end the second.
    pub put_by: Option<usize>,
    pub taken_by: Option<usize>,
    pub arrived: Ticks,
    pub usable: Ticks,
    /// The makespan, for tokens that are never taken.
    pub left: Ticks,
}

/// What became of the tokens in a run that obeys the net.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replay {
    /// In the order in which they end.
    pub stays: Vec<Stay>,
    pub makespan: Ticks,
    pub value: Value,
    /// One for each continuous place.
    pub tracks: Vec<Track>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error("firing {0} is earlier than the one before it")]
    OutOfOrder(usize),
    #[error("firing {0} lacks a usable token in \"{1}\"")]
    NoToken(usize, String),
    #[error("firing {0} is inhibited by \"{1}\"")]
    Inhibited(usize, String),
    #[error("a token waits too long in \"{0}\"")]
    Overdue(String),
    #[error("the run does not end in a goal")]
    NoGoal,
    #[error("the run does not fit the net's transitions or rates")]
    OtherNet,
}

impl Net {
    pub fn replay(&self, run: &Run) -> Result<Replay, ReplayError> {
        if let Some(periods) = self.periods {
            return self.replay_periods(run, periods);
        }
        let game = self.play(run)?;
        let ends = self.goals.iter().filter_map(|goal| game.reaches(goal));
        let makespan = ends.min().ok_or(ReplayError::NoGoal)?;
        let stays = game.stays_until(makespan)?;
        let value = self.makespan_weight * makespan + self.costs(run, &stays);
        Ok(Replay { stays, makespan, value, tracks: Vec::new() })
    }

    /// A run that has got as far as `now`. Delays under way count whole, and the makespan is the
    /// end of the last. Neither goals nor wait limits are checked.
    pub fn replay_so_far(&self, run: &Run, now: Ticks) -> Result<Replay, ReplayError> {
        let game = self.play(run)?;
        let now = now.max(game.now);
        let mut stays = game.ended;
        stays.extend(game.tokens.iter().flatten().map(|&stay| Stay {
            left: if stay.put_by.is_some() { now.max(stay.usable) } else { now },
            ..stay
        }));
        let makespan = stays.iter().map(|stay| stay.left).fold(now, Ticks::max);
        let value = self.makespan_weight * makespan + self.costs(run, &stays);
        Ok(Replay { stays, makespan, value, tracks: Vec::new() })
    }

    /// Where a run has led by `now`, which is no earlier than its last firing.
    pub fn position(&self, run: &Run, now: Ticks) -> Result<Position, ReplayError> {
        if run.rates.len() != self.rates.len() {
            return Err(ReplayError::OtherNet);
        }
        let net = self.at_rates(&run.rates);
        let game = net.play(run)?;
        if now < game.now {
            return Err(ReplayError::OutOfOrder(run.firings.len()));
        }
        let lots = game.tokens.lots().collect();
        let spent = net.costs(run, &game.stays_until(now)?);
        Ok(Position { now, lots, rates: run.rates.clone(), spent })
    }

    fn play(&self, run: &Run) -> Result<TokenGame<'_>, ReplayError> {
        let known = |firing: &Firing| firing.transition.index() < self.transitions.len();
        if run.rates.len() != self.rates.len() || !run.firings.iter().all(known) {
            return Err(ReplayError::OtherNet);
        }
        let mut game = TokenGame::new(self);
        for (position, &firing) in run.firings.iter().enumerate() {
            game.fire(position, firing)?;
        }
        Ok(game)
    }

    /// The value of a run, apart from its makespan.
    pub fn costs(&self, run: &Run, stays: &[Stay]) -> Value {
        let firings = run.firings.iter().map(|firing| {
            let transition = &self.transitions[firing.transition];
            let late = (transition.lateness)
                .map(|late| late.weight * (firing.time - late.due).max(Ticks::ZERO));
            let paced = transition.rate_cost.map(|(price, rate)| price * run.rates[rate]);
            transition.cost + late.unwrap_or_default() + paced.unwrap_or_default()
        });
        let stays = stays.iter().map(|stay| {
            let time = (stay.left - stay.arrived).times(stay.tokens.into());
            self.places[stay.place].cost_per_time * time
        });
        firings.chain(stays).sum()
    }
}

struct TokenGame<'a> {
    net: &'a Net,
    now: Ticks,
    tokens: Tokens,
    marking: IndexVec<PlaceId, u64>,
    ended: Vec<Stay>,
}

impl<'a> TokenGame<'a> {
    fn new(net: &'a Net) -> Self {
        let marking = net.places.iter().map(|place| place.initial.into()).collect();
        Self { net, now: Ticks::ZERO, tokens: Tokens::initial(net), marking, ended: Vec::new() }
    }

    fn fire(&mut self, position: usize, firing: Firing) -> Result<(), ReplayError> {
        if firing.time < self.now {
            return Err(ReplayError::OutOfOrder(position));
        }
        self.now = firing.time;
        let net = self.net;
        let name = |place: PlaceId| net.places[place].name.clone();
        let mut ceilings = net.ceilings(firing.transition);
        if let Some(arc) = ceilings.find(|arc| self.marking[arc.place] >= u64::from(arc.weight)) {
            return Err(ReplayError::Inhibited(position, name(arc.place)));
        }
        let transition = &net.transitions[firing.transition];
        if let Some(arc) = transition.inputs.iter().find(|arc| !self.has_usable(arc)) {
            return Err(ReplayError::NoToken(position, name(arc.place)));
        }
        transition.inputs.iter().for_each(|arc| self.marking[arc.place] -= u64::from(arc.weight));
        transition.outputs.iter().for_each(|arc| self.marking[arc.place] += u64::from(arc.weight));
        let delay = |place: PlaceId| net.places[place].delay;
        self.tokens.fire(net, (position, firing), delay, |stay| self.ended.push(stay));
        Ok(())
    }

    fn has_usable(&self, arc: &Arc) -> bool {
        let mut wanted = arc.weight;
        let mut usable = self.tokens[arc.place].iter().take_while(|stay| stay.usable <= self.now);
        wanted == 0
            || usable.any(|stay| {
                wanted = wanted.saturating_sub(stay.tokens);
                wanted == 0
            })
    }

    /// All stays, with those that have not ended cut off at `end`. None may be too long.
    fn stays_until(self, end: Ticks) -> Result<Vec<Stay>, ReplayError> {
        let mut stays = self.ended;
        stays.extend(self.tokens.iter().flatten().map(|&stay| Stay { left: end, ..stay }));
        for stay in &stays {
            let place = &self.net.places[stay.place];
            if place.max_wait.is_some_and(|limit| stay.left > stay.usable + limit) {
                return Err(ReplayError::Overdue(place.name.clone()));
            }
        }
        Ok(stays)
    }

    /// When the goal holds with no delay running in its places, if the marking meets it.
    fn reaches(&self, goal: &Goal) -> Option<Ticks> {
        goal.iter().try_fold(self.now, |end, &(place, want)| {
            let met = want.is_met_by(self.marking[place]);
            met.then(|| self.tokens[place].back().map_or(end, |stay| end.max(stay.usable)))
        })
    }
}
