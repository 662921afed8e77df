//! Gives a sequence of moves its times.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::net::{Firing, Lag, PlaceId, Run, earliest_times};
use crate::search::markings::model::{Model, MoveId, Time};

/// Tokens that one move of a path puts and another takes. Moves are counted from 1; 0 is the
/// start of the run, and the count after the last is its end.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub place: PlaceId,
    pub count: u32,
    pub from: usize,
    pub to: usize,
    /// The least and the most time from the one to the other.
    pub least: Option<Time>,
    pub most: Option<Time>,
}

#[derive(Clone, Copy)]
struct Waiting {
    count: u32,
    from: usize,
    delay: Time,
    /// What the tokens of a place are sorted by.
    rank: Time,
}

impl Model<'_> {
    /// The run that makes these moves in this order as early as it can, and ends in a goal.
    pub fn earliest_run(&self, path: &[MoveId], goal: usize) -> Option<Run> {
        self.earliest_with(path, self.links(path, goal))
    }

    /// Likewise for a run that goes on, so that no token need be usable by its last firing.
    pub fn earliest_prefix(&self, path: &[MoveId]) -> Option<Run> {
        let mut links = self.links(path, 0);
        links.iter_mut().filter(|link| link.to > path.len()).for_each(|link| link.least = None);
        self.earliest_with(path, links)
    }

    fn earliest_with(&self, path: &[MoveId], links: Vec<Link>) -> Option<Run> {
        let mut lags: Vec<Lag> = links.iter().flat_map(Link::lags).collect();
        for (index, &id) in path.iter().enumerate() {
            let (each, at) = (&self.moves[id], index + 1);
            lags.push(Lag { earlier: at, later: at + 1, gap: 0 });
            lags.push(Lag { earlier: 0, later: at, gap: each.earliest });
        }
        let times = earliest_times(path.len() + 2, lags)?;
        Some(self.run(path.iter().copied().zip(times[1..].iter().copied())))
    }

    /// The firings of moves at given times.
    pub fn run(&self, moves: impl Iterator<Item = (MoveId, Time)>) -> Run {
        let firings = moves.flat_map(|(id, time)| {
            self.moves[id].firings.iter().map(move |&(transition, offset)| Firing {
                transition,
                time: self.step.times(time + offset),
            })
        });
        let mut firings: Vec<Firing> = firings.collect();
        firings.sort_by_key(|firing| firing.time);
        Run { firings, rates: self.rates.iter().map(|limits| limits.1).collect() }
    }

    /// Follows each token of a path from the move that puts it to the one that takes it.
    pub fn links(&self, path: &[MoveId], goal: usize) -> Vec<Link> {
        let mut queues: FxHashMap<PlaceId, VecDeque<Waiting>> = FxHashMap::default();
        for (place, facts) in self.places.iter_enumerated().filter(|(_, facts)| facts.initial > 0) {
            let (count, delay) = (facts.initial, facts.release);
            queues.insert(place, [Waiting { count, from: 0, delay, rank: delay }].into());
        }
        let mut links = Vec::new();
        let mut now = 0;
        for (index, &id) in path.iter().enumerate() {
            let each = &self.moves[id];
            now = each.earliest.max(now);
            for take in &each.takes {
                let queue = queues.entry(take.place).or_default();
                let mut wanted = take.count;
                while let Some(oldest) = queue.front_mut().filter(|_| wanted > 0) {
                    let count = wanted.min(oldest.count);
                    let least = Some(oldest.delay - take.early);
                    links.push(Link {
                        count,
                        least,
                        ..self.link_to(take.place, oldest, index + 1)
                    });
                    if !self.can_pull {
                        now = now.max(oldest.rank - take.early);
                    }
                    wanted -= count;
                    oldest.count -= count;
                    if oldest.count == 0 {
                        queue.pop_front();
                    }
                }
            }
            // Where moves can be pulled, `now` follows only the windows, which settle who overtakes whom.
            for put in &each.puts {
                let (queue, rank) = (queues.entry(put.place).or_default(), now + put.delay);
                let new = Waiting { count: put.count, from: index + 1, delay: put.delay, rank };
                queue.insert(queue.partition_point(|other| other.rank <= rank), new);
            }
        }
        for (&place, queue) in &queues {
            let is_awaited = self.waits_for(&self.goals[goal], place);
            links.extend(queue.iter().map(|left| Link {
                least: is_awaited.then_some(left.delay),
                ..self.link_to(place, left, path.len() + 1)
            }));
        }
        links.sort_by_key(|link| (link.to, link.place));
        links
    }

    fn link_to(&self, place: PlaceId, waiting: &Waiting, to: usize) -> Link {
        let most = self.places[place].wait.map(|wait| waiting.delay + wait);
        Link { place, count: waiting.count, from: waiting.from, to, least: None, most }
    }
}

impl Link {
    pub fn lags(&self) -> impl Iterator<Item = Lag> + use<> {
        let least = self.least.map(|gap| Lag { earlier: self.from, later: self.to, gap });
        let most = self.most.map(|gap| Lag { earlier: self.to, later: self.from, gap: -gap });
        least.into_iter().chain(most)
    }
}
