//! Playing a net by hand: firing, letting time pass, and taking either back.

#[cfg(test)]
mod tests;

use index_vec::IndexVec;

use crate::net::{Firing, Goal, Net, PlaceId, Position, ReplayError, Run, TransitionId};
use crate::scenario::{RateId, limits};
use crate::time::{Decimal, Ticks};

/// A run in the making. Its methods take the net that it began with, at its rates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub run: Run,
    pub position: Position,
    /// The number of firings and the time before each move.
    history: Vec<(usize, Ticks)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Something can fire, now or after a wait, or the goal needs only time.
    Open,
    Finished,
    /// However long one waits, nothing can fire.
    Deadlock,
    /// A token must leave the place by this time, and nothing can fire until later.
    Overdue(Ticks, PlaceId),
}

impl Game {
    pub fn new(net: &Net, rates: IndexVec<RateId, Decimal>) -> Self {
        let run = Run { firings: Vec::new(), rates };
        let position = net.position(&run, Ticks::ZERO).unwrap_or_default();
        Self { run, position, history: Vec::new() }
    }

    /// The transitions that can fire at this very time.
    pub fn enabled(&self, net: &Net) -> Vec<TransitionId> {
        let now = Some(self.position.now);
        net.transitions.indices().filter(|&id| self.position.earliest(net, id) == now).collect()
    }

    /// When a delay or a wait limit next runs out. `None` if none is running, or time cannot pass.
    pub fn next_moment(&self, net: &Net) -> Option<Ticks> {
        let Position { now, lots, .. } = &self.position;
        let ends = lots.iter().map(|lot| lot.usable).filter(|usable| usable > now);
        let deadline = self.position.deadline(net).map(|(due, _)| due);
        ends.chain(deadline).min().filter(|next| next > now)
    }

    pub fn standing(&self, net: &Net) -> Standing {
        let position = &self.position;
        let ending = net.goals.iter().filter_map(|goal| self.reaches(goal)).min();
        let firings = net.transitions.indices().filter_map(|id| position.earliest(net, id));
        match (firings.chain(ending).min(), position.deadline(net)) {
            _ if ending == Some(position.now) => Standing::Finished,
            (None, _) => Standing::Deadlock,
            (Some(next), Some((due, place))) if due < next => Standing::Overdue(due, place),
            _ => Standing::Open,
        }
    }

    fn reaches(&self, goal: &Goal) -> Option<Ticks> {
        goal.iter().try_fold(self.position.now, |end, &(place, want)| {
            let usable = self.position.lots_in(place).iter().map(|lot| lot.usable);
            want.is_met_by(self.position.tokens(place)).then(|| usable.fold(end, Ticks::max))
        })
    }

    pub fn fire(&mut self, net: &Net, transition: TransitionId) -> Result<(), ReplayError> {
        let time = self.position.now;
        self.advance(net, &[Firing { transition, time }], time)
    }

    pub fn wait_until(&mut self, net: &Net, time: Ticks) -> Result<(), ReplayError> {
        self.advance(net, &[], time)
    }

    /// Plays on as `whole` does, to its end, in one move.
    pub fn follow(&mut self, net: &Net, whole: &Run) -> Result<(), ReplayError> {
        let rest =
            whole.firings.strip_prefix(&self.run.firings[..]).ok_or(ReplayError::OtherNet)?;
        self.advance(net, rest, net.replay(whole)?.makespan.max(self.position.now))
    }

    fn advance(&mut self, net: &Net, firings: &[Firing], until: Ticks) -> Result<(), ReplayError> {
        let before = (self.run.firings.len(), self.position.now);
        if firings.first().map_or(until, |first| first.time) < before.1 {
            return Err(ReplayError::OutOfOrder(before.0));
        }
        let run = Run { firings: [&self.run.firings, firings].concat(), ..self.run.clone() };
        self.position = net.position(&run, until)?;
        self.run = run;
        self.history.push(before);
        Ok(())
    }

    pub fn moves(&self) -> usize {
        self.history.len()
    }

    pub fn undo(&mut self, net: &Net) {
        let Some((firings, now)) = self.history.pop() else { return };
        self.run.firings.truncate(firings);
        self.position = net.position(&self.run, now).unwrap_or_default();
    }

    /// For a link: the number of each transition fired, and `t` with each new time, as `0-t3-1`.
    /// Each rate comes first, after an `r`.
    pub fn spelled(&self) -> String {
        let mut words: Vec<String> = self.run.rates.iter().map(|rate| format!("r{rate}")).collect();
        let mut now = Ticks::ZERO;
        let firings = self.run.firings.iter().map(|it| (it.time, Some(it.transition.index())));
        for (time, transition) in firings.chain([(self.position.now, None)]) {
            if std::mem::replace(&mut now, time) < time {
                words.push(format!("t{time}"));
            }
            words.extend(transition.map(|number| number.to_string()));
        }
        words.join("-")
    }

    /// The game that `spelled` gave this text for, if it is one of this net.
    pub fn read(net: &Net, text: &str) -> Option<Self> {
        let (mut run, mut history, mut now) = (Run::default(), Vec::new(), Ticks::ZERO);
        for word in text.split('-').filter(|word| !word.is_empty()) {
            if let Some(rate) = word.strip_prefix('r') {
                let limits = net.rates.raw.get(run.rates.len())?;
                run.rates
                    .push(rate.parse().ok().filter(|it| (limits.min..=limits.max).contains(it))?);
                continue;
            }
            history.push((run.firings.len(), now));
            if let Some(time) = word.strip_prefix('t') {
                now = time.parse().ok().filter(|time| (now..=limits::HORIZON).contains(time))?;
            } else {
                let transition = net.transitions.indices().nth(word.parse().ok()?)?;
                run.firings.push(Firing { transition, time: now });
            }
        }
        Some(Self { position: net.position(&run, now).ok()?, run, history })
    }
}
