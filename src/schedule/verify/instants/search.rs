//! Searches the orders of one part of an instant, depth first.

use rustc_hash::FxHashSet;

use super::explain;
use super::moves::{Claim, Purpose, ThingId};
use super::parts::Chain;
use super::state::{Mark, Memory, Obstacle, PlantState, Way};
use crate::schedule::verify::violation::{Violation, require};
use crate::time::Ticks;

pub struct Effort {
    pub steps: usize,
    /// Whether to look for all that an instant can leave in the units' memories.
    pub every_way: bool,
}

pub struct Search<'a, 'b> {
    pub state: &'a mut PlantState<'b>,
    chains: &'a [Chain],
    effort: &'a mut Effort,
    /// The remembering units that this part claims.
    pub units: Vec<ThingId>,
    path: Vec<Way>,
    /// The first complete order, with the memories that it starts from.
    found: Option<(Vec<Memory>, Vec<Way>)>,
    /// What stopped the order that got furthest, and how far that was.
    stuck: Option<(usize, Obstacle)>,
}

/// A point with several ways on, and the next of them to try.
struct Fork {
    mark: Mark,
    depth: usize,
    next: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(state: &'a mut PlantState<'b>, chains: &'a [Chain], effort: &'a mut Effort) -> Self {
        let move_list = state.move_list;
        let moves = chains.iter().flat_map(|chain| &move_list.moves[chain.clone()]);
        let claimed = moves.flat_map(|step| move_list.claims(step.effect)).map(|claim| claim.thing);
        let mut units: Vec<_> = claimed.filter(|&thing| move_list.remembers[thing]).collect();
        units.sort_unstable();
        units.dedup();
        Self { state, chains, effort, units, path: Vec::new(), found: None, stuck: None }
    }

    /// The memories and changeover times that the part can end with. Leaves the state as it was.
    pub fn outcomes(&mut self) -> Result<Vec<(Vec<Memory>, Ticks)>, Violation> {
        let (origin, before, spent) = (self.state.mark(), self.memories(), self.state.changeovers);
        let (mut outcomes, mut forks, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        self.path.clear();
        loop {
            self.settle()?;
            let places: Vec<_> = self.chains.iter().map(|chain| self.next(chain)).collect();
            let (memories, changeovers) = (self.memories(), self.state.changeovers - spent);
            if places.iter().all(Option::is_none) {
                self.found.get_or_insert_with(|| (before.clone(), self.path.clone()));
                outcomes.push((memories, changeovers));
                if !self.effort.every_way || self.units.is_empty() {
                    break;
                }
            } else if seen.insert((places, memories, changeovers)) {
                forks.push(Fork { mark: self.state.mark(), depth: self.path.len(), next: 0 });
            }
            if !self.branch(&mut forks) {
                break;
            }
        }
        self.state.undo(origin);
        Ok(outcomes)
    }

    /// Plays the first order found. All orders end alike but for memories and changeover time,
    /// which the caller keeps.
    pub fn finish(&mut self) -> Result<(), Violation> {
        let Some((memories, path)) = self.found.take() else {
            return Err(explain::explain(self.state, self.stuck.map(|(_, obstacle)| obstacle)));
        };
        for (&unit, memory) in self.units.iter().zip(memories) {
            self.state.slots[unit].memory = memory;
        }
        let spent = self.state.changeovers;
        let played = path.into_iter().try_for_each(|way| self.state.attempt(way));
        self.state.changeovers = spent;
        played.map_err(|obstacle| explain::explain(self.state, Some(obstacle)))
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Violation> {
        let now = self.state.now;
        require!(steps <= self.effort.steps, Undecided, "the moves at {now} have too many orders");
        self.effort.steps -= steps;
        Ok(())
    }

    fn memories(&self) -> Vec<Memory> {
        self.units.iter().map(|&unit| self.state.slots[unit].memory).collect()
    }

    fn next(&self, chain: &Chain) -> Option<usize> {
        let made = self.state.done[chain.clone()].partition_point(|&done| done);
        Some(chain.start + made).filter(|&id| id < chain.end)
    }

    /// Takes the next untried way at the latest fork that has one. Detours come last.
    fn branch(&mut self, forks: &mut Vec<Fork>) -> bool {
        let count = self.chains.len();
        while let Some(fork) = forks.last_mut() {
            self.state.undo(fork.mark);
            self.path.truncate(fork.depth);
            let untried = fork.next == 0;
            let mut worst: Option<Obstacle> = None;
            while fork.next < 2 * count {
                let (chain, detour) = (&self.chains[fork.next % count], fork.next >= count);
                fork.next += 1;
                let Some(way) = self.next(chain).map(|id| self.state.best_way(id)) else {
                    continue;
                };
                if detour && !way.short {
                    continue;
                }
                let way = Way { short: way.short && !detour, ..way };
                match self.state.attempt(way) {
                    Ok(()) => {
                        self.path.push(way);
                        return true;
                    }
                    Err(obstacle) if !detour => {
                        let weight = |obstacle: &Obstacle| explain::weight(self.state, obstacle);
                        worst = [obstacle].into_iter().chain(worst).max_by_key(weight);
                    }
                    Err(_) => {}
                }
            }
            if untried && self.stuck.is_none_or(|(depth, _)| depth < fork.depth) {
                self.stuck = worst.map(|obstacle| (fork.depth, obstacle));
            }
            forks.pop();
        }
        false
    }

    /// Makes the moves that cannot spoil any order, until none is left.
    fn settle(&mut self) -> Result<(), Violation> {
        let (chains, mut backwards) = (self.chains, false);
        loop {
            let depth = self.path.len();
            for position in 0..chains.len() {
                self.advance(
                    &chains[if backwards { chains.len() - 1 - position } else { position }],
                )?;
            }
            if self.path.len() == depth {
                return Ok(());
            }
            backwards = !backwards;
        }
    }

    /// Moves a chain on to the last point at which it has given back all that others compete for.
    /// Any valid order stays valid with those moves put first.
    fn advance(&mut self, chain: &Chain) -> Result<(), Violation> {
        let move_list = self.state.move_list;
        let mut safe = (self.state.mark(), self.path.len());
        let mut owed: Vec<(ThingId, i64)> = Vec::new();
        self.spend(1)?;
        while let Some(id) = self.next(chain) {
            self.spend(1)?;
            let way = self.state.best_way(id);
            // A batch that stays could have made room instead, so it counts as entering.
            let claims = move_list.claims(move_list.moves[id + usize::from(way.short)].effect);
            let contested: Vec<_> = claims.iter().filter(|claim| self.contested(claim)).collect();
            let leaves_trace = contested.iter().any(|claim| move_list.remembers[claim.thing]);
            if leaves_trace || self.state.attempt(way).is_err() {
                break;
            }
            self.path.push(way);
            let frees = move_list.frees(move_list.moves[id].effect);
            owed.retain(|debt| !frees.contains(debt));
            owed.extend(contested.iter().map(|claim| (claim.thing, claim.amount)));
            if owed.is_empty() {
                safe = (self.state.mark(), self.path.len());
            }
        }
        self.state.undo(safe.0);
        self.path.truncate(safe.1);
        Ok(())
    }

    fn contested(&self, claim: &Claim) -> bool {
        let slot = &self.state.slots[claim.thing];
        match claim.purpose {
            Purpose::Against(opposite) => self.state.slots[opposite].wanted > 0,
            _ => claim.amount > 0 && slot.wanted > slot.free.max(claim.amount.into()),
        }
    }
}
