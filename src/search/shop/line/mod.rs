//! Flow lines: the construction of Nawaz, Enscore and Ham, then Ruiz and Stützle's iterated
//! greedy. It tries only schedules without overtaking, so it proves nothing.

mod sequence;
mod stages;

use std::cmp::Reverse;

use super::ids::{JobId, Op};
use super::method::{Effort, Method, Work};
use super::model::{FOREVER, Shop, Time};
use super::plan::Best;
use super::random::Random;
use sequence::Sequence;
use stages::Line;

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
}

impl Greedy {
    /// `None` unless the shop is a flow line.
    pub fn new(shop: &Shop, random: Random) -> Option<Self> {
        let line = Line::of(shop)?;
        let mut removed: Vec<JobId> = shop.job_ids().collect();
        removed.sort_by_cached_key(|&job| (line.durations(job).iter().sum::<Time>(), Reverse(job)));
        Some(Self {
            sequence: Sequence::new(shop, &line),
            line,
            random,
            makespan: FOREVER,
            turns: removed.clone(),
            removed,
            turn: 0,
            fruitless: 0,
            accepted: (FOREVER, Vec::new()),
            temperature: shop.mean_duration() * 0.05,
        })
    }

    /// Whether no job can overtake another, as there is no storage to wait in.
    pub fn covers_all_schedules(&self, shop: &Shop) -> bool {
        let blocks = |op: Op| {
            shop.tanks_after(op, shop.ops[op].modes[0].machine).is_some_and(<[_]>::is_empty)
        };
        shop.jobs[0].ops().rev().skip(1).all(blocks)
    }

    /// Accepts or rejects a local optimum, and takes a few jobs out of what stands.
    fn perturb(&mut self) {
        if self.makespan <= self.accepted.0 + self.random.tolerance(self.temperature) {
            self.accepted.0 = self.makespan;
            self.accepted.1.clone_from(&self.sequence.jobs);
        } else {
            self.sequence.replace(&self.accepted.1);
        }
        let count = (2 + self.random.below(5)).min(self.turns.len());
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
        effort
    }
}
