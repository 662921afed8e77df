//! Tabu search with path relinking, for shops in which jobs wait freely (Nowicki and
//! Smutnicki 2005; Peng, Lü and Cheng 2015).
//!
//! It knows no time limit, so it works in rounds: each has a larger elite and longer walks.

mod elite;
mod graph;
mod memory;
mod moves;

use super::dispatch::dispatch;
use super::method::{Effort, Method, Work};
use super::model::{FOREVER, Shop, Time};
use super::plan::Best;
use crate::intervals::Op;
use crate::search::random::Random;
use elite::Elite;
use graph::{Graph, Solution};
use memory::Memory;
use moves::{Move, Scan, critical_path};

const FIRST_ELITE: usize = 6;
const LARGEST_ELITE: usize = 30;
/// The first round's walks end after this many moves per operation without a record.
const FIRST_PATIENCE: u64 = 20;
/// For how many moves what a move undid may not come back.
const SHORTEST_TENURE: usize = 3;
const TENURE_SPREAD: usize = 6;
/// The way back to a machine stays shut for this many tenures.
const MACHINE_TENURES: usize = 3;

pub struct Tabu {
    graph: Graph,
    memory: Memory,
    random: Random,
    path: Vec<Op>,
    elite: Elite,
    /// The best solution of this walk, and the moves since.
    record: Solution,
    stalled: u64,
    /// A walk ends after this many moves without a record.
    patience: u64,
    /// The best makespan when last looked at, to notice what other methods find.
    seen: Time,
    has_begun: bool,
}

impl Tabu {
    pub fn new(shop: &Shop, random: Random) -> Self {
        Self {
            graph: Graph::new(shop),
            memory: Memory::new(),
            random,
            path: Vec::new(),
            elite: Elite::new(FIRST_ELITE),
            record: Solution::default(),
            stalled: 0,
            patience: FIRST_PATIENCE * shop.ops.len() as u64,
            seen: FOREVER,
            has_begun: false,
        }
    }

    fn begin_walk(&mut self, shop: &Shop, start: &Solution) {
        self.graph.load(shop, start);
        self.record.clone_from(&self.graph.solution);
        self.memory.clear();
        self.stalled = 0;
    }

    /// Hands the walk's record to the elite, and starts the next walk.
    fn end_walk(&mut self, shop: &Shop) {
        self.graph.load(shop, &self.record);
        self.elite.admit(shop, &self.graph);
        if self.elite.idle > 3 * self.elite.capacity() {
            self.elite = Elite::new(LARGEST_ELITE.min(self.elite.capacity() * 3 / 2));
            self.patience += self.patience / 2;
        }
        let start = if self.elite.is_full() {
            self.elite.blend(shop, &mut self.random)
        } else {
            let tails = shop.tails();
            let noisy = |op: Op| {
                self.random.below((tails[op] + shop.ops[op].shortest()) as usize + 1) as Time
            };
            Solution::of_plan(shop, &dispatch(shop, noisy))
        };
        self.begin_walk(shop, &start);
    }

    fn step(&mut self, shop: &Shop) -> Work {
        critical_path(shop, &self.graph, &mut self.random, &mut self.path);
        let scan = Scan::new(
            shop,
            &self.graph,
            &self.memory,
            &mut self.random,
            &self.path,
            self.record.makespan,
        );
        let (choice, work) = scan.choose();
        let Some(choice) = choice else {
            self.stalled += 1 + self.patience / 8;
            return work;
        };
        self.memory.tick();
        let tenure = SHORTEST_TENURE + self.random.below(TENURE_SPREAD);
        let (op, mode, before) = match choice {
            Move::Shift { from, to } => {
                let op = self.path[from];
                let before = if from < to {
                    self.path[from + 1..=to]
                        .iter()
                        .for_each(|&passed| self.memory.forbid_order(op, passed, tenure));
                    self.path[to]
                } else {
                    self.path[to..from]
                        .iter()
                        .for_each(|&passed| self.memory.forbid_order(passed, op, tenure));
                    self.graph.nodes[self.path[to]].before
                };
                (op, self.graph.solution.modes[op], before)
            }
            Move::Reassign { op, mode, before } => {
                self.memory.forbid_machine(op, self.graph.machines[op], tenure * MACHINE_TENURES);
                (op, mode, before)
            }
        };
        self.stalled += 1;
        work + 2 * self.graph.relocate(shop, op, mode, before) as Work
    }
}

impl Method for Tabu {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let restart_work = 150 * shop.ops.len() as Work;
        let mut effort = Effort::default();
        if !std::mem::replace(&mut self.has_begun, true) {
            let tails = shop.tails();
            let plan = dispatch(shop, |op| tails[op]);
            best.offer(plan.makespan, || plan);
            return Effort { work: restart_work, nodes: 1, is_spent: false };
        }
        if let Some(plan) = best.plan.as_ref().filter(|plan| plan.makespan < self.seen) {
            self.begin_walk(shop, &Solution::of_plan(shop, plan));
            effort.work += restart_work / 3;
        }
        loop {
            if self.stalled >= self.patience {
                self.end_walk(shop);
                effort.work += restart_work;
            } else {
                effort.work += 100
                    + 2 * shop.jobs.len() as Work
                    + self.step(shop)
                    + 10 * self.path.len() as Work;
            }
            effort.nodes += 1;
            let makespan = self.graph.solution.makespan;
            if makespan < self.record.makespan {
                self.record.clone_from(&self.graph.solution);
                self.stalled = 0;
            }
            best.offer(makespan, || {
                effort.work += 8 * shop.ops.len() as Work;
                self.graph.plan(shop)
            });
            if effort.work >= budget || best.is_proven() {
                self.seen = best.plan.as_ref().map_or(FOREVER, |plan| plan.makespan);
                return effort;
            }
        }
    }
}
