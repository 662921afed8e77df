//! Gives a partial word its times, and a prefix its lower bound.
//!
//! Only causes order the firings of a word. Its path is just one way to write it down.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::net::{Lag, Run, earliest_times};
use crate::scenario::Error;
use crate::search::markings::bound::Estimate;
use crate::search::markings::model::{Cost, HOPELESS, Model, MoveId, Time};
use crate::search::markings::space::{Link, Priced, State, Tokens};

pub struct Clock<'m> {
    model: &'m Model<'m>,
    estimate: Estimate,
}

impl<'m> Clock<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self { model, estimate: Estimate::new(model) }
    }

    /// A hash that all interleavings of a word share.
    pub fn name(&self, path: &[MoveId]) -> u64 {
        let mut causes = vec![Vec::new(); path.len() + 2];
        let links = self.model.links(path, 0).into_iter().map(|link| (link.from, link.to));
        for (from, to) in links.chain(self.ceiling_lags(path).map(|lag| (lag.earlier, lag.later))) {
            causes[to].push(from);
        }
        let mut names = vec![0_u64];
        for (id, causes) in path.iter().zip(&mut causes[1..]) {
            causes.sort_unstable();
            causes.dedup();
            let past = causes.iter().map(|&cause| names[cause]).fold(0, u64::wrapping_add);
            let mut hasher = DefaultHasher::new();
            (id.raw(), past).hash(&mut hasher);
            names.push(hasher.finish());
        }
        names.into_iter().fold(0, u64::wrapping_add)
    }

    fn ceiling_lags(&self, path: &[MoveId]) -> impl Iterator<Item = Lag> + use<> {
        let orders = self.model.net.ceiling_orders(&self.model.run(path.iter().map(|&id| (id, 0))));
        orders.into_iter().map(|(earlier, later)| Lag {
            earlier: earlier + 1,
            later: later + 1,
            gap: 0,
        })
    }

    /// The times of the start, the moves and the end. Each variable stay is free within its limits.
    fn earliest(&self, path: &[MoveId], links: &[Link]) -> Option<Vec<Time>> {
        let end = path.len() + 1;
        let before_the_end = (1..end).map(|earlier| Lag { earlier, later: end, gap: 0 });
        let lags = links.iter().flat_map(Link::lags).chain(self.ceiling_lags(path));
        earliest_times(end + 1, lags.chain(before_the_end).collect())
    }

    /// For each goal that the word ends in, its best run if it has any.
    pub fn best_runs(&self, path: &[MoveId]) -> Result<Vec<Run>, Error> {
        let (model, mut runs) = (self.model, Vec::new());
        for (at, goal) in model.goals.iter().enumerate() {
            let links = model.links(path, at);
            let left = |place| {
                let left = links.iter().filter(|it| it.to > path.len() && it.place == place);
                left.map(|link| u64::from(link.count)).sum()
            };
            if !goal.iter().all(|&(place, want)| want.is_met_by(left(place))) {
                continue;
            }
            let Some(times) = self.earliest(path, &links) else { continue };
            if !model.is_relaxed {
                runs.push(model.run(path.iter().copied().zip(times[1..].iter().copied())));
                continue;
            }
            match model.price(path, at) {
                Priced::Run(run) => runs.push(run),
                Priced::Impossible => {}
                Priced::Unsure(_) => {
                    return Err(Error::new("the linear program of a partial word has failed"));
                }
            }
        }
        Ok(runs)
    }

    /// The paper's equation 4: the prefix as early as can be, and then the work that is left, with
    /// each batch and each unit taken alone.
    pub fn lower_bound(&mut self, path: &[MoveId]) -> Cost {
        let model = self.model;
        let (left, taken): (Vec<_>, Vec<_>) =
            model.links(path, 0).into_iter().partition(|link| link.to > path.len());
        let Some(times) = self.earliest(path, &taken) else { return HOPELESS };
        let mut state = State::default();
        for (&id, &time) in path.iter().zip(&times[1..]) {
            let late = model.lateness(&model.moves[id]).map_or(0, |late| late.cost_at(time));
            state.cost = state.cost.saturating_add(model.moves[id].cost).saturating_add(late);
        }
        for Link { place, count, from, least, .. } in left {
            state.tokens.push(Tokens { place, count, ready: times[from] + least.unwrap_or(0) });
            match state.marking.last_mut() {
                Some(last) if last.0 == place => last.1 = last.1.saturating_add(count),
                _ => state.marking.push((place, count)),
            }
        }
        state.tokens.sort_by_key(|tokens| (tokens.place, tokens.ready));
        let so_far = state.cost.saturating_add(model.cost_of_makespan(times[path.len() + 1]));
        self.estimate.rate(model, &state, HOPELESS, &mut 0).bound.max(so_far)
    }
}
