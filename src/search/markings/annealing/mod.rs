//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on the order of the work in a run, for
//! any net and objective.
//!
//! It takes up the best run so far, and cools from it again and again, each time more slowly.

mod decoder;
mod kinds;
mod list;

use std::rc::Rc;

use fastrand::Rng;

use super::dispatch::{PendingRun, typical_time};
use super::model::{Cost, HOPELESS, Model, Time};
use crate::search::random::metropolis;
use crate::search::{Engine, Flow, Incumbent};
use crate::time::Value;
use decoder::Decoder;
use list::{ActivityList, Entry};

const SLICE: u64 = 100_000;
/// The temperature at the start of a cooling, over the median setback.
const HEAT: f64 = 0.225;
/// One trial of a longer run would take longer than a slice may.
const LONGEST_RUN: usize = 60_000;

pub struct Annealer<'a> {
    model: Rc<Model<'a>>,
    decoder: Decoder<'a>,
    pending: PendingRun,
    random: Rng,
    /// About the length of one piece of work.
    reach: Time,
    list: ActivityList,
    cost: Cost,
    trial: Vec<Entry>,
    best: (Cost, Vec<Entry>),
    /// The value of the incumbent's run that was last looked at.
    seen: Option<Value>,
    /// The median of what a change for the worse costs. Temperatures are fractions of it.
    setback: f64,
    /// The trials of this cooling that are left, and all of them.
    cooling: (u64, u64),
}

impl<'a> Annealer<'a> {
    pub fn new(model: Rc<Model<'a>>, seed: u64) -> Self {
        Self {
            decoder: Decoder::new(model.clone()),
            pending: PendingRun::default(),
            random: Rng::with_seed(seed),
            reach: typical_time(&model) as Time,
            list: ActivityList::default(),
            cost: HOPELESS,
            trial: Vec::new(),
            best: (HOPELESS, Vec::new()),
            seen: None,
            setback: 0.0,
            cooling: (0, 0),
            model,
        }
    }

    /// Goes on from the incumbent's run, if another engine has found a better one.
    fn adopt(&mut self, incumbent: &Incumbent) {
        let is_new =
            std::mem::replace(&mut self.seen, incumbent.best_value()) != incumbent.best_value();
        let is_better = self.model.cutoff(incumbent.best_value()) < self.best.0;
        let Some(run) = incumbent.best_run().filter(|_| is_new && is_better) else { return };
        let entries = run.firings.iter().filter_map(|firing| {
            let kind = self.decoder.kinds.of_transition[firing.transition]?;
            Some(Entry { kind, time: 0, batch: 0 })
        });
        self.trial = entries.collect();
        if (1..LONGEST_RUN).contains(&self.trial.len()) {
            self.try_trial(self.best.0 - 1, incumbent);
        }
    }

    /// Plays the trial, and goes on from it if it costs at most `limit`.
    fn try_trial(&mut self, limit: Cost, incumbent: &Incumbent) -> Option<Cost> {
        self.decoder.game.work += 8 + 2 * self.trial.len() as u64;
        let cost = self.decoder.play(self.trial.iter().map(|entry| entry.kind))?;
        if cost <= limit && !self.decoder.done.is_empty() {
            self.cost = cost;
            self.list.record(&self.model, &self.decoder);
            self.decoder.game.work += 2 * self.trial.len() as u64;
            if cost < self.best.0 {
                self.best = (cost, self.trial.clone());
                self.pending.take(&self.model, &self.decoder.game, cost, incumbent);
            }
        }
        Some(cost)
    }

    fn step(&mut self, incumbent: &Incumbent) {
        if self.cooling.0 == 0 {
            let length = (self.cooling.1 * 3 / 2).max(30 * self.best.1.len() as u64);
            self.cooling = (length, length);
            self.trial.clone_from(&self.best.1);
            self.try_trial(HOPELESS, incumbent);
        }
        self.cooling.0 -= 1;
        let heat = HEAT * (0.1 + 0.9 * self.cooling.0 as f64 / self.cooling.1 as f64);
        let before = self.cost;
        let limit =
            before.saturating_add(metropolis(&mut self.random, self.setback * heat) as Cost);
        self.list.vary(&self.decoder.kinds, self.reach, &mut self.random, &mut self.trial);
        if let Some(cost) = self.try_trial(limit, incumbent).filter(|&cost| cost > before) {
            let setback = (cost - before) as f64;
            self.setback = match self.setback {
                0.0 => setback,
                median if setback > median => median * 1.01,
                median => median / 1.01,
            };
        }
    }
}

impl Engine for Annealer<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let end = self.decoder.game.work + SLICE;
        self.adopt(incumbent);
        incumbent.count(1);
        while self.cost < HOPELESS && self.decoder.game.work < end {
            self.step(incumbent);
            incumbent.count(1 + self.trial.len() as u64 / 2);
        }
        self.pending.deliver(&self.model, self.decoder.game.work, incumbent);
        Flow::Continue
    }
}
