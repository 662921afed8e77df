//! The paper's `reduce`: which successors of a node are left out.

use index_vec::IndexVec;

use super::instant::Instant;
use super::{NonLaziness, SleepSets, Switches};
use crate::search::markings::model::{Model, Move, MoveId, Time};
use crate::search::markings::space::{Pruning, State, Timing};

pub struct Reducer {
    switches: Switches,
    /// For each move that no best run puts off, the length of the gap that it fits into.
    gaps: IndexVec<MoveId, Option<Time>>,
    instant: Instant,
    /// The positions of the choices that are left.
    kept: Vec<usize>,
}

impl Reducer {
    pub fn new(model: &Model, switches: Switches) -> Self {
        let is_on = |&gap: &Time| match gap {
            0 => switches.sleep != SleepSets::Off,
            _ => switches.laziness != NonLaziness::Off,
        };
        let gaps = model.moves.iter().map(|each| each.max_idle.filter(is_on)).collect();
        Self { switches, gaps, instant: Instant::new(model), kept: Vec::new() }
    }

    /// Each rule leaves a set that suffices, but two together need not. So the best one counts.
    fn apply_sound_rules(&mut self, model: &Model, state: &State, timing: Timing, all: &[MoveId]) {
        let gaps = all.iter().enumerate().filter_map(|(at, &id)| Some((at, self.gaps[id]?)));
        if let Some((first, gap)) = gaps.min_by_key(|&(at, gap)| (timing.earliest(at) + gap, gap)) {
            self.kept.retain(|&at| at == first || !timing.leaves_gap(first, gap, at));
        }
        if self.switches.sleep == SleepSets::Off {
            return;
        }
        for place in state.urgent_places(model) {
            if self.kept.len() > 1 && self.instant.collect(model, state, place) {
                let collected = (0..all.len()).filter(|&at| self.instant.is_collected(all[at]));
                if collected.clone().count() < self.kept.len() {
                    self.kept.clear();
                    self.kept.extend(collected);
                }
            }
        }
    }

    /// Non-laziness as the paper has it, for every start.
    fn forbid_waiting(&mut self, model: &Model, timing: Timing, all: &[MoveId]) {
        let too_late = |&at: &usize| {
            let duration = duration(&model.moves[all[at]])?;
            match self.switches.laziness {
                NonLaziness::Ordinary => Some(timing.earliest(at) + duration),
                NonLaziness::Strict => Some(timing.earliest(at) + 1),
                NonLaziness::Off | NonLaziness::WhereSound => None,
            }
        };
        if let Some(limit) = self.kept.iter().filter_map(too_late).min() {
            self.kept.retain(|&at| timing.earliest(at) < limit);
        }
    }

    /// Keeps the earliest choice, ends before starts, and those that compete with it for a token.
    fn keep_rivals(&mut self, model: &Model, timing: Timing, all: &[MoveId]) {
        let each = |at: usize| &model.moves[all[at]];
        let rank = |&&at: &&usize| (timing.earliest(at), duration(each(at)).is_some(), all[at]);
        let Some(&first) = self.kept.iter().min_by_key(rank) else { return };
        let is_wanted = |place| each(first).takes.iter().any(|take| take.place == place);
        self.kept.retain(|&at| at == first || each(at).takes.iter().any(|it| is_wanted(it.place)));
    }
}

/// How long the work that a move begins takes, if it begins any.
fn duration(start: &Move) -> Option<Time> {
    start.puts.iter().map(|put| put.delay).max().filter(|&delay| delay > 0)
}

impl Pruning for Reducer {
    fn prune(&mut self, model: &Model, state: &State, timing: Timing, choices: &mut Vec<MoveId>) {
        self.kept.clear();
        self.kept.extend(0..choices.len());
        self.apply_sound_rules(model, state, timing, choices);
        self.forbid_waiting(model, timing, choices);
        if self.switches.sleep == SleepSets::Strict {
            self.keep_rivals(model, timing, choices);
        }
        for (to, &from) in self.kept.iter().enumerate() {
            choices[to] = choices[from];
        }
        choices.truncate(self.kept.len());
    }
}
