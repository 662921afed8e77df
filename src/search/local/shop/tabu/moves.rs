//! The moves that can shorten a critical path, and an estimate of each: the neighbourhood N7 of
//! Zhang et al. within a machine, and Mastrolilli and Gambardella's insertions into another.

use super::graph::Graph;
use super::memory::Memory;
use crate::intervals::{MachineId, ModeId, Op};
use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::{Shop, Time};
use crate::search::random::Random;

/// The furthest that an operation moves within a block, since an estimate is linear in it.
const REACH: usize = 24;
/// Of a longer critical path only a random stretch is looked at.
const LONGEST_PATH: usize = 400;

#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// The operation at one position of the critical path goes to another in its block.
    Shift {
        from: usize,
        to: usize,
    },
    Reassign {
        op: Op,
        mode: ModeId,
        before: Op,
    },
}

/// The best of the moves seen, with ties broken at random.
#[derive(Default)]
struct Pick {
    choice: Option<(i64, Move)>,
    ties: usize,
}

impl Pick {
    fn consider(&mut self, random: &mut Random, score: i64, candidate: Move) {
        self.ties =
            if self.choice.is_some_and(|(best, _)| best == score) { self.ties + 1 } else { 1 };
        if self.ties == 1 || random.one_in(self.ties) {
            self.choice = Some((score, candidate));
        }
    }

    fn is_beaten_by(&self, score: i64) -> bool {
        self.choice.is_none_or(|(best, _)| score <= best)
    }
}

/// One look at the neighbourhood.
pub struct Scan<'a> {
    shop: &'a Shop,
    graph: &'a Graph,
    memory: &'a Memory,
    random: &'a mut Random,
    path: &'a [Op],
    /// A tabu move is allowed if it promises to beat this.
    record: Time,
    allowed: Pick,
    forbidden: Pick,
    work: Work,
}

/// Fills `path` with a random critical path, in order of time.
pub fn critical_path(shop: &Shop, graph: &Graph, random: &mut Random, path: &mut Vec<Op>) {
    let (mut op, mut ties) = (graph.none, 0);
    for job in shop.jobs.iter().filter(|job| graph.ends[job.last] == graph.solution.makespan) {
        ties += 1;
        if ties == 1 || random.one_in(ties) {
            op = job.last;
        }
    }
    path.clear();
    while op != graph.none {
        path.push(op);
        let (node, start) = (&graph.nodes[op], graph.start(op));
        let by_job = graph.ends[node.job_before] == start;
        let by_machine = graph.ends[node.before] + node.gap_before == start;
        op = match (by_job, by_machine) {
            (true, true) if random.one_in(2) => node.job_before,
            (_, true) => node.before,
            (true, false) => node.job_before,
            (false, false) => graph.none,
        };
    }
    if path.len() > LONGEST_PATH {
        path.drain(
            ..random
                .below(path.len())
                .saturating_sub(LONGEST_PATH / 2)
                .min(path.len() - LONGEST_PATH),
        );
        path.truncate(LONGEST_PATH);
    }
    path.reverse();
}

impl<'a> Scan<'a> {
    pub fn new(
        shop: &'a Shop,
        graph: &'a Graph,
        memory: &'a Memory,
        random: &'a mut Random,
        path: &'a [Op],
        record: Time,
    ) -> Self {
        Self {
            shop,
            graph,
            memory,
            random,
            path,
            record,
            allowed: Pick::default(),
            forbidden: Pick::default(),
            work: 0,
        }
    }

    /// The most promising move that is not tabu, or else any move.
    pub fn choose(mut self) -> (Option<Move>, Work) {
        let mut first = 0;
        for block in self.path.chunk_by(|&a, &b| self.graph.nodes[a].after == b) {
            self.scan_block(first, first + block.len() - 1);
            first += block.len();
        }
        for &op in self.path.iter().filter(|&&op| self.shop.ops[op].modes.len() > 1) {
            for (id, mode) in self.shop.ops[op].options() {
                if mode.machine != self.graph.machines[op] {
                    self.scan_machine(op, id, mode.machine, mode.duration);
                }
            }
        }
        (self.allowed.choice.or(self.forbidden.choice).map(|(_, choice)| choice), self.work)
    }

    fn scan_block(&mut self, first: usize, last: usize) {
        let changes_over =
            !self.shop.machines[self.graph.machines[self.path[first]]].changeovers.is_empty();
        if changes_over {
            // Any reordering can save a changeover, so the inside of the block counts as well.
            for low in first..last {
                (low + 1..=last.min(low + REACH / 3)).for_each(|high| self.scan_pair(low, high));
            }
            return;
        }
        // The start of a path that begins at 0 cannot gain from a new first operation.
        let front_matters = self.graph.start(self.path[first]) > 0;
        let back_matters = self.graph.ends[self.path[last]] < self.graph.solution.makespan;
        if front_matters {
            (first + 1..=last.min(first + REACH)).for_each(|high| self.scan_pair(first, high));
        }
        if back_matters {
            let lowest = (first + usize::from(front_matters)).max(last.saturating_sub(REACH));
            (lowest..last).for_each(|low| self.scan_pair(low, last));
        }
    }

    /// Tries each of two operations of a block on the far side of the other.
    fn scan_pair(&mut self, low: usize, high: usize) {
        let (graph, path) = (self.graph, self.path);
        let (early, late) = (path[low], path[high]);
        let (before, after) = (graph.nodes[early].before, graph.nodes[late].after);
        self.work += 25 + 9 * (high - low) as Work;
        if !graph.may_reach(graph.nodes[early].job_after, late) {
            let passed = &path[low + 1..=high];
            let estimate = self.estimate(before, passed.iter().chain([&early]), after);
            let is_tabu =
                |memory: &Memory| passed.iter().any(|&op| memory.forbids_order(op, early));
            self.consider(Move::Shift { from: low, to: high }, estimate, 0, is_tabu);
        }
        if high > low + 1 && !graph.may_reach(early, graph.nodes[late].job_before) {
            let passed = &path[low..high];
            let estimate = self.estimate(before, [&late].into_iter().chain(passed), after);
            let is_tabu = |memory: &Memory| passed.iter().any(|&op| memory.forbids_order(late, op));
            self.consider(Move::Shift { from: high, to: low }, estimate, 0, is_tabu);
        }
    }

    /// The longest path through `ops` in that order, if all other heads and tails stayed.
    #[inline]
    fn estimate<'o>(&self, mut before: Op, ops: impl Iterator<Item = &'o Op>, after: Op) -> Time {
        let graph = self.graph;
        let (mut end, mut longest, mut machine) = (graph.ends[before], 0, MachineId(0));
        ops.for_each(|&op| {
            machine = graph.machines[op];
            end = graph.ready(op).max(end + graph.gap(self.shop, machine, before, op))
                + graph.nodes[op].duration;
            longest = longest.max(end + graph.rest(op));
            before = op;
        });
        longest.max(end + graph.gap(self.shop, machine, before, after) + graph.tails[after])
    }

    /// Tries `op` at its best place on another machine.
    fn scan_machine(&mut self, op: Op, mode: ModeId, machine: MachineId, duration: Time) {
        let graph = self.graph;
        let (node, ready, rest) = (&graph.nodes[op], graph.ready(op), graph.rest(op));
        let (mut before, mut after) = (graph.none, graph.firsts[machine]);
        let mut best: Option<(Time, Op)> = None;
        let is_plain = self.shop.machines[machine].changeovers.is_empty();
        loop {
            self.work += 4;
            let is_dominated = is_plain && after != graph.none && graph.ends[after] < ready;
            if !is_dominated && !graph.may_reach(after, node.job_before) {
                if graph.may_reach(node.job_after, before) {
                    break;
                }
                self.work += 12;
                let start =
                    ready.max(graph.ends[before] + graph.gap(self.shop, machine, before, op));
                let onwards = graph.gap(self.shop, machine, op, after) + graph.tails[after];
                let estimate = start + duration + rest.max(onwards);
                if best.is_none_or(|(least, _)| estimate < least) {
                    best = Some((estimate, before));
                }
                if onwards <= rest {
                    break;
                }
            }
            if after == graph.none {
                break;
            }
            (before, after) = (after, graph.nodes[after].after);
        }
        if let Some((estimate, before)) = best {
            let is_tabu = |memory: &Memory| memory.forbids_machine(op, machine);
            self.consider(
                Move::Reassign { op, mode, before },
                estimate,
                duration - node.duration,
                is_tabu,
            );
        }
    }

    /// Between equal estimates, less `added_work` wins.
    #[inline]
    fn consider(
        &mut self,
        candidate: Move,
        estimate: Time,
        added_work: Time,
        is_tabu: impl Fn(&Memory) -> bool,
    ) {
        let score = 16 * i64::from(estimate) + 4 * i64::from(added_work);
        if !self.allowed.is_beaten_by(score) {
            return;
        }
        if estimate < self.record || !is_tabu(self.memory) {
            self.allowed.consider(self.random, score, candidate);
        } else if self.allowed.choice.is_none() {
            self.forbidden.consider(self.random, 0, candidate);
        }
    }
}
