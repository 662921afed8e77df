//! Schedules of any size: dispatch rules first, and then local search on their settings.

mod deadlines;
mod game;
mod pending;
mod player;
mod policy;
mod supply;

use std::rc::Rc;

use fastrand::Rng;

use super::bound::Tails;
use super::model::{Cost, HOPELESS, Model, MoveId};
use crate::search::{Engine, Flow, Incumbent};
pub use deadlines::Deadlines;
pub use game::{Overdue, TokenGame};
pub use pending::PendingRun;
use player::{Player, Turn};
pub use policy::typical_time;
use policy::{FULLEST, Policy, Rule};
use supply::Supply;

const SLICE: u64 = 100_000;
/// Runs of more moves would not fit in memory.
const LONGEST_RUN: usize = 1_000_000;
/// The first trials let in ever more batches, from one, which cannot deadlock, while that pays.
const WIP_GROWTH: usize = 4;
/// These come next, with the best limit on work in process.
const OTHER_RULES: [Rule; 2] = [Rule::EarliestDue, Rule::LeastWorkLeft];
/// It stops if this many policies in a row give no run.
const MOST_LOSSES: u32 = 300;

#[derive(Clone, Copy, PartialEq)]
enum Opening {
    WipLimit(usize),
    /// A position in `OTHER_RULES`.
    Rule(usize),
    Over,
}

pub struct Dispatcher<'a> {
    model: Rc<Model<'a>>,
    tails: Rc<Tails>,
    player: Player<'a>,
    random: Rng,
    typical_time: f64,
    /// The policy being played, and the turns that it has left.
    trial: Policy,
    turns_left: usize,
    opening: Opening,
    played: usize,
    losses: u32,
    /// The policy that is varied, with its cost and its moves.
    kept: (Policy, Cost, Vec<MoveId>),
    best: Cost,
    pending: PendingRun,
}

impl<'a> Dispatcher<'a> {
    /// `None` if the net has too many tokens to move one by one.
    pub fn new(model: Rc<Model<'a>>, tails: Rc<Tails>, seed: u64) -> Option<Self> {
        let waiting = model.places.iter().filter(|facts| facts.is_transient);
        let batches: u64 = waiting.map(|facts| u64::from(facts.initial)).sum();
        if batches > LONGEST_RUN as u64 || model.moves.is_empty() {
            return None;
        }
        let trial = Policy::new(&model, &tails, Rule::MostWorkLeft, 1);
        let mut dispatcher = Self {
            player: Player::new(model.clone(), Supply::new(&model, &tails)),
            random: Rng::with_seed(seed),
            typical_time: typical_time(&model),
            kept: (trial.clone(), HOPELESS, Vec::new()),
            trial,
            turns_left: 0,
            opening: Opening::WipLimit(1),
            played: 0,
            losses: 0,
            best: HOPELESS,
            pending: PendingRun::default(),
            model,
            tails,
        };
        dispatcher.start_trial();
        Some(dispatcher)
    }

    fn start_trial(&mut self) {
        self.player.restart(&self.trial);
        self.player.game.work += (self.model.moves.len() / 16 + self.trial.order.len()) as u64;
        self.turns_left = match self.kept.1 {
            HOPELESS if self.played < 2 => 4 * LONGEST_RUN,
            HOPELESS => 20_000 + 20 * self.trial.order.len(),
            _ => 200 + 20 * self.kept.2.len(),
        };
    }

    fn end_trial(&mut self, cost: Cost, incumbent: &mut Incumbent) {
        let is_best = cost < self.best;
        if is_best {
            self.best = cost;
            self.pending.take(&self.model, &self.player.game, cost, incumbent);
        }
        if cost <= self.threshold() {
            let events = &self.player.game.events[1..];
            std::mem::swap(&mut self.kept.0, &mut self.trial);
            (self.kept.1, self.kept.2) = (cost, events.iter().map(|event| event.id).collect());
        }
        self.losses = if cost == HOPELESS { self.losses + 1 } else { 0 };
        self.played += 1;
        self.opening = match self.opening {
            Opening::WipLimit(wip)
                if wip < FULLEST && (is_best || self.best == HOPELESS || wip == WIP_GROWTH) =>
            {
                Opening::WipLimit(wip * WIP_GROWTH)
            }
            Opening::WipLimit(_) => Opening::Rule(0),
            Opening::Rule(at) if at + 1 < OTHER_RULES.len() => Opening::Rule(at + 1),
            _ => Opening::Over,
        };
        let policy = |rule, wip| Policy::new(&self.model, &self.tails, rule, wip);
        if let Opening::WipLimit(wip) = self.opening {
            self.trial = policy(Rule::MostWorkLeft, wip);
        } else if let Opening::Rule(at) = self.opening {
            self.trial = policy(OTHER_RULES[at], self.kept.0.wip);
        } else {
            self.trial.clone_from(&self.kept.0);
            self.trial.mutate(&self.model, &self.kept.2, self.typical_time, &mut self.random);
        }
        self.start_trial();
    }

    /// The cost that a trial may have and still be kept. Now and then it is a little worse.
    fn threshold(&mut self) -> Cost {
        let (kept, moves) = (self.kept.1, self.kept.2.len().max(20));
        if kept == HOPELESS || self.played < 20 * moves {
            return kept;
        }
        let allowance = self.best as f64 * 0.6 / moves as f64 * self.random.f64().powi(4);
        kept.saturating_add(allowance as Cost).min(self.best.saturating_add(self.best / 20))
    }
}

impl Engine for Dispatcher<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let end = self.player.game.work + SLICE;
        while self.player.game.work < end && self.losses < MOST_LOSSES {
            incumbent.count(1);
            self.player.game.work += 4;
            self.turns_left -= 1;
            let is_endless = self.turns_left == 0 || self.player.game.events.len() > LONGEST_RUN;
            match self.player.play(&self.trial) {
                Turn::Won(cost) => {
                    self.end_trial(cost, incumbent);
                    if self.opening != Opening::Over {
                        break;
                    }
                }
                Turn::Playing if !is_endless => {}
                _ => self.end_trial(HOPELESS, incumbent),
            }
        }
        self.pending.deliver(&self.model, self.player.game.work, incumbent);
        if self.losses < MOST_LOSSES { Flow::Continue } else { Flow::Finished }
    }
}
