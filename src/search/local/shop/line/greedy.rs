//! The construction of Nawaz, Enscore and Ham (1983), then Ruiz and Stützle's iterated greedy
//! (2007). It tries only schedules without overtaking, so it proves nothing.

use std::cmp::Reverse;

use super::sequence::Sequence;
use super::stages::Line;
use crate::intervals::{JobId, Op};
use crate::search::local::shop::method::{Effort, Method, Work};
use crate::search::local::shop::model::{FOREVER, Shop, Time};
use crate::search::local::shop::plan::{Best, Plan};
use crate::search::random::Random;

/// In mean durations.
const TEMPERATURE: f64 = 0.05;
/// The most jobs taken out at a time.
const MOST_REMOVED: usize = 6;

pub struct Greedy {
    line: Line,
    random: Random,
    sequence: Sequence,
    makespan: Time,
    /// Jobs that are out of the sequence; the last goes back first.
    removed: Vec<JobId>,
    /// All jobs in random order, to be moved in turn until none gains.
    turns: Vec<JobId>,
    turn: usize,
    fruitless: usize,
    accepted: (Time, Vec<JobId>),
    temperature: f64,
    /// The best makespan when last looked at, to notice what other methods find.
    seen: Time,
}

impl Greedy {
    pub fn new(shop: &Shop, line: Line, random: Random) -> Self {
        let mut removed: Vec<JobId> = shop.job_ids().collect();
        removed.sort_by_cached_key(|&job| (line.durations(job).iter().sum::<Time>(), Reverse(job)));
        Self {
            sequence: Sequence::new(shop, &line),
            line,
            random,
            makespan: FOREVER,
            turns: removed.clone(),
            removed,
            turn: 0,
            fruitless: 0,
            accepted: (FOREVER, Vec::new()),
            temperature: shop.mean_duration() * TEMPERATURE,
            seen: FOREVER,
        }
    }

    /// Goes on from the order in which `plan` begins its jobs.
    fn adopt(&mut self, shop: &Shop, plan: &Plan) {
        let first = &plan.sequences[plan.machine(shop, Op(0))];
        let order: Vec<JobId> = first.iter().map(|&op| shop.ops[op].job).collect();
        let makespan = self.line.plan(shop, &order).makespan;
        if makespan < self.accepted.0 {
            self.sequence.replace(&order);
            self.removed.clear();
            (self.makespan, self.fruitless, self.accepted) = (makespan, 0, (makespan, order));
        }
    }

    /// Accepts or rejects a local optimum, and takes a few jobs out of what stands.
    fn perturb(&mut self) {
        if self.makespan <= self.accepted.0 + self.random.tolerance(self.temperature) {
            self.accepted.0 = self.makespan;
            self.accepted.1.clone_from(&self.sequence.jobs);
        } else {
            self.sequence.replace(&self.accepted.1);
        }
        let count = (2 + self.random.below(MOST_REMOVED - 1)).min(self.turns.len());
        let stretch =
            self.random.one_in(2).then(|| self.random.below(self.turns.len() - count + 1));
        for _ in 0..count {
            let position = stretch.unwrap_or_else(|| self.random.below(self.sequence.jobs.len()));
            self.removed.push(self.sequence.remove(position));
        }
        self.random.shuffle(&mut self.turns);
        (self.makespan, self.fruitless) = (FOREVER, 0);
    }

    fn take_turn(&mut self) -> JobId {
        self.turn = (self.turn + 1) % self.turns.len();
        let position = self.sequence.jobs.iter().position(|&job| job == self.turns[self.turn]);
        self.sequence.remove(position.unwrap_or(0))
    }
}

impl Method for Greedy {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let mut effort = Effort::default();
        let has_begun = self.accepted.0 < FOREVER;
        if let Some(plan) = best.plan.as_ref().filter(|plan| has_begun && plan.makespan < self.seen)
        {
            self.adopt(shop, plan);
        }
        while effort.work < budget && !best.is_proven() {
            if self.fruitless >= self.turns.len() {
                self.perturb();
            }
            let job = self.removed.pop().unwrap_or_else(|| self.take_turn());
            let makespan = self.sequence.insert(
                shop,
                &self.line,
                job,
                self.makespan,
                &mut self.random,
                &mut effort.work,
            );
            effort.nodes += 1;
            if self.removed.is_empty() {
                self.fruitless = if makespan < self.makespan { 0 } else { self.fruitless + 1 };
                self.makespan = makespan;
                best.offer(makespan, || {
                    effort.work += 15 * shop.ops.len() as Work;
                    self.line.plan(shop, &self.sequence.jobs)
                });
            }
        }
        if has_begun {
            self.seen = best.plan.as_ref().map_or(FOREVER, |plan| plan.makespan);
        }
        effort
    }
}
