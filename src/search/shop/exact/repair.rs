//! Large-neighbourhood search: frees a part of a plan, and lets the solver put it back better.
//! It copes with every feature of a shop, so it serves where no special method does.

use super::draft::WORK_PER_VARIABLE;
use super::encoding::Encoding;
use super::neighbourhood::Neighbourhood;
use crate::search::shop::ids::JobId;
use crate::search::shop::learn::Outcome;
use crate::search::shop::method::{Effort, Method, Work};
use crate::search::shop::model::{FOREVER, Shop, Time};
use crate::search::shop::plan::{Best, Plan};
use crate::search::shop::random::Random;

/// Each attempt encodes the whole shop, which takes too long beyond this many operations.
const MOST_OPERATIONS: usize = 4_000;
/// The most stays that one attempt frees, over all options and tanks.
const MOST_FREE_STAYS: usize = 400;
/// An attempt is given up after this many conflicts.
const MOST_CONFLICTS: u64 = 50;
/// How many attempts free a window, and how many take any plan that is not much worse.
const WINDOW_PERCENT: usize = 40;
const EXPLORING_PERCENT: usize = 50;
/// In mean durations.
const TEMPERATURE: f64 = 0.2;

#[derive(Clone, Copy)]
enum Kind {
    /// All that begins in a span of time.
    Window,
    /// A few jobs from the same part of the schedule.
    Jobs,
}

struct Attempt {
    encoding: Encoding,
    kind: Kind,
    found: Option<Plan>,
}

pub struct Repair {
    random: Random,
    current: Option<Plan>,
    /// The best makespan when last looked at, to notice what other methods find.
    seen: Time,
    attempt: Option<Attempt>,
    /// By kind: how many operations to free. It follows what the solver can finish.
    sizes: [f64; 2],
}

impl Repair {
    pub fn new(shop: &Shop, random: Random) -> Option<Self> {
        let repair =
            Self { random, current: None, seen: Time::MAX, attempt: None, sizes: [20.0; 2] };
        (shop.ops.len() <= MOST_OPERATIONS).then_some(repair)
    }

    fn begin(&mut self, shop: &Shop, plan: &Plan) -> Attempt {
        let kind = if self.random.below(100) < WINDOW_PERCENT { Kind::Window } else { Kind::Jobs };
        let size = (self.sizes[kind as usize] as usize).min(shop.ops.len());
        let mut by_start: Vec<_> = shop.op_ids().collect();
        by_start.sort_by_key(|&op| plan.slots[op].start);
        let width = match kind {
            Kind::Window => size,
            Kind::Jobs => (size << (2 + self.random.below(3))).min(by_start.len()),
        };
        let first =
            self.random.below(by_start.len()).saturating_sub(width / 2).min(by_start.len() - width);
        let window = &by_start[first..first + width];
        let mut jobs: Vec<JobId> = window.iter().map(|&op| shop.ops[op].job).collect();
        jobs.sort_unstable();
        jobs.dedup();
        self.random.shuffle(&mut jobs);
        let span = (plan.slots[window[0]].start, plan.slots[window[width - 1]].start);
        let mut is_free = vec![false; shop.ops.len()];
        let (mut freed, mut stays) = (0, 0);
        for job in jobs {
            let inside = shop.jobs[job]
                .ops()
                .filter(|&op| (span.0..=span.1).contains(&plan.slots[op].start));
            for op in inside {
                let tanks = |machine| shop.tanks_after(op, machine).map_or(0, <[_]>::len);
                stays +=
                    shop.ops[op].modes.iter().map(|mode| 1 + tanks(mode.machine)).sum::<usize>();
                is_free[op] = stays <= MOST_FREE_STAYS;
                freed += 1;
            }
            if freed >= size {
                break;
            }
        }
        let explores = self.random.below(100) < EXPLORING_PERCENT;
        let temperature =
            shop.mean_duration() * TEMPERATURE * (100.0 / shop.ops.len() as f64).min(1.0);
        let horizon = if explores {
            FOREVER.min(plan.makespan + self.random.tolerance(temperature))
        } else {
            plan.makespan - 1
        };
        let mut encoding = Neighbourhood { plan, is_free, span }.encode(shop, horizon);
        if explores {
            encoding.scramble(&mut self.random);
        } else {
            encoding.imitate(plan, |op| op);
        }
        Attempt { encoding, kind, found: None }
    }

    /// Works on the attempt, and returns it unless it is over.
    fn pursue(
        &mut self,
        shop: &Shop,
        best: &mut Best,
        mut attempt: Attempt,
        effort: &mut Effort,
    ) -> Option<Attempt> {
        let solver = &mut attempt.encoding.solver;
        let (work, conflicts) = (solver.work(), solver.conflicts);
        let outcome = solver.solve(100_000);
        effort.work += solver.work() - work;
        effort.nodes += solver.conflicts - conflicts;
        let is_stuck = solver.conflicts > MOST_CONFLICTS;
        if outcome == Outcome::Solved {
            let plan = attempt.encoding.plan(shop);
            effort.work += 60 * shop.ops.len() as Work;
            best.offer(plan.makespan, || plan.clone());
            self.seen = best.makespan;
            // A worse solution is a step aside, which improving on would only undo.
            let is_aside =
                self.current.as_ref().is_some_and(|current| plan.makespan > current.makespan);
            attempt.encoding.beat(plan.makespan);
            attempt.encoding.imitate(&plan, |op| op);
            attempt.found = Some(plan);
            if !is_aside {
                return Some(attempt);
            }
        } else if outcome == Outcome::Paused && !is_stuck {
            return Some(attempt);
        }
        let size = &mut self.sizes[attempt.kind as usize];
        *size =
            (*size * if is_stuck { 0.9 } else { 1.02 }).clamp(4.0, shop.ops.len().max(4) as f64);
        self.current = attempt.found.or(self.current.take());
        None
    }
}

impl Method for Repair {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        if best.makespan < self.seen {
            (self.seen, self.current, self.attempt) = (best.makespan, best.plan.clone(), None);
        }
        let mut effort = Effort::default();
        while effort.work < budget && !best.is_proven() {
            if let Some(attempt) = self.attempt.take() {
                self.attempt = self.pursue(shop, best, attempt, &mut effort);
            } else if let Some(plan) = self.current.take() {
                let attempt = self.begin(shop, &plan);
                effort.work += WORK_PER_VARIABLE * attempt.encoding.solver.variables() as Work;
                effort.nodes += 1;
                (self.attempt, self.current) = (Some(attempt), Some(plan));
            } else {
                effort.work = budget;
            }
        }
        effort
    }
}
