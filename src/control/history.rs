//! What a plant has done so far: the token game, with each piece of work as long as it really was.

use serde::{Deserialize, Serialize};

use super::work::Works;
use crate::net::{Firing, Net, PlaceId, Replay, Run, Stay, Tokens};
use crate::time::Ticks;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub firing: Firing,
    /// How long the work that it starts took, or is expected to take.
    pub length: Option<Ticks>,
}

/// It checks no times: a disturbed plant breaks limits, and the verifier has the last word.
#[derive(Clone, Debug)]
pub struct History {
    pub steps: Vec<Step>,
    /// In the order in which they ended.
    pub ended: Vec<Stay>,
    pub held: Tokens,
}

impl Step {
    /// With the duration that the net expects.
    pub fn planned(net: &Net, works: &Works, firing: Firing) -> Self {
        let started = works.started_by(net, firing.transition);
        Self { firing, length: started.map(|(_, place)| net.places[place].delay) }
    }
}

impl History {
    pub fn new(net: &Net) -> Self {
        Self { steps: Vec::new(), ended: Vec::new(), held: Tokens::initial(net) }
    }

    pub fn of(net: &Net, works: &Works, steps: impl IntoIterator<Item = Step>) -> Self {
        let mut history = Self::new(net);
        steps.into_iter().for_each(|step| history.fire(net, works, step));
        history
    }

    pub fn fire(&mut self, net: &Net, works: &Works, step: Step) {
        let delay = |place: PlaceId| {
            step.length.filter(|_| works.id_at(place).is_some()).unwrap_or(net.places[place].delay)
        };
        self.held.fire(net, (self.steps.len(), step.firing), delay, |stay| self.ended.push(stay));
        self.steps.push(step);
    }

    /// Sets the end of the work that a step started in `place`.
    pub fn set_end(&mut self, step: usize, place: PlaceId, end: Ticks) {
        let start = self.steps[step].firing.time;
        self.steps[step].length = Some(end - start);
        self.held.set_usable(place, step, end);
    }

    pub fn tokens(&self, place: PlaceId) -> u64 {
        self.held[place].iter().map(|stay| u64::from(stay.tokens)).sum()
    }

    pub fn run(&self) -> Run {
        Run { firings: self.steps.iter().map(|step| step.firing).collect(), ..Run::default() }
    }

    /// As if the run ended here. `net` must have no rates left to choose.
    pub fn replay(&self, net: &Net) -> Replay {
        let last = self.steps.last().map_or(Ticks::ZERO, |step| step.firing.time);
        let youngest = |place: PlaceId| self.held[place].back().map(|stay| stay.usable);
        let reached = net.goals.iter().filter_map(|goal| {
            let is_met = goal.iter().all(|&(place, want)| want.is_met_by(self.tokens(place)));
            is_met.then(|| goal.iter().filter_map(|it| youngest(it.0)).fold(last, Ticks::max))
        });
        let under_way = self.held.iter().flatten().filter(|stay| stay.put_by.is_some());
        let makespan =
            reached.min().unwrap_or_else(|| under_way.map(|it| it.usable).fold(last, Ticks::max));
        let left = self.held.iter().flatten().map(|&stay| Stay { left: makespan, ..stay });
        let stays: Vec<Stay> = self.ended.iter().copied().chain(left).collect();
        let value = net.makespan_weight * makespan + net.costs(&self.run(), &stays);
        Replay { stays, makespan, value, tracks: Vec::new() }
    }
}
