//! A line without waits is a travelling salesman's problem (Reddi and Ramamoorthy 1972): each job
//! starts a fixed delay after the one before it. The cheapest assignment of successors is a bound,
//! and patching its cycles together is a schedule. The search branches on which job leaves a cycle.
//!
//! The cities are the jobs, and a last one that stands for both ends of the schedule.

use std::cmp::Reverse;

use super::assignment::{Assignment, Row};
use super::stages::Line;
use crate::intervals::JobId;
use crate::search::local::shop::method::{Effort, Method, Work};
use crate::search::local::shop::model::{FOREVER, Shop, Time};
use crate::search::local::shop::plan::Best;

const MOST_JOBS: usize = 1_000;
/// The search gives up when its open branches have this many rows, some 40 bytes each.
const MOST_ROWS: usize = 2_000_000;

pub struct Tour {
    line: Line,
    /// By city: its product. Equal batches have equal delays.
    kinds: Vec<usize>,
    delays: Vec<Row>,
    /// The branches of the latest split, before and after they have their bounds.
    pending: Vec<Assignment>,
    bounded: Vec<(i64, Assignment)>,
    open: Vec<(i64, Assignment)>,
}

impl Tour {
    pub fn suits(shop: &Shop, line: &Line) -> bool {
        shop.jobs.len() <= MOST_JOBS
            && shop.has_one_release()
            && shop.job_ids().all(|job| line.never_waits(job))
    }

    pub fn new(shop: &Shop, line: Line) -> Self {
        let campaigns = shop.campaigns();
        let kinds =
            campaigns.iter().enumerate().flat_map(|(kind, batches)| vec![kind; batches.len()]);
        let kinds = kinds.chain([campaigns.len()]).collect();
        Self {
            line,
            kinds,
            delays: Vec::new(),
            pending: Vec::new(),
            bounded: Vec::new(),
            open: Vec::new(),
        }
    }

    /// Adds the delays from the next city. With the last, the search has its root.
    fn add_city(&mut self, shop: &Shop) -> Work {
        let (city, line) = (self.delays.len(), &self.line);
        let before = (city < shop.jobs.len()).then(|| JobId::new(city));
        let idle = vec![0; line.width()];
        let ahead = before.map_or(&idle[..], |before| line.durations(before));
        let delay = |job: JobId| {
            let (mut lead, mut delay) =
                (0, if before.is_none() { shop.jobs[job].release } else { 0 });
            for (stage, (theirs, ours)) in ahead.iter().zip(line.durations(job)).enumerate() {
                lead += theirs;
                delay = delay.max(lead + line.changeover(shop, stage, before, job));
                lead -= ours;
            }
            delay
        };
        let mut row: Vec<Time> = shop.job_ids().map(delay).chain([ahead.iter().sum()]).collect();
        // A batch that follows itself stands for one that follows its equal, if it has any.
        if self.kinds.iter().filter(|&&kind| kind == self.kinds[city]).count() == 1 {
            row[city] = FOREVER;
        }
        self.delays.push(row.into());
        if before.is_none() {
            self.pending.push(Assignment::new(self.delays.clone()));
        }
        self.kinds.len() as Work * line.row_work()
    }

    /// Joins the cycles of `next` into one, each time the shortest to whichever costs least.
    fn patch(&self, next: &mut [usize], work: &mut Work) {
        let mut cycles = cycles(next);
        while cycles.len() > 1 {
            cycles.sort_by_key(|cycle| Reverse(cycle.len()));
            let shortest = cycles.pop().unwrap_or_default();
            *work += 4 * (shortest.len() * next.len()) as Work;
            let mut cheapest = (Time::MAX, 0, 0, 0);
            for (index, cycle) in cycles.iter().enumerate() {
                for (&a, &b) in shortest.iter().flat_map(|a| cycle.iter().map(move |b| (a, b))) {
                    let detour = |from: usize, like: usize| {
                        self.delays[from][next[like]] - self.delays[from][next[from]]
                    };
                    cheapest = cheapest.min((detour(a, b) + detour(b, a), index, a, b));
                }
            }
            let (_, index, a, b) = cheapest;
            next.swap(a, b);
            cycles[index].extend(shortest);
        }
    }

    fn offer(&self, shop: &Shop, best: &mut Best, mut next: Vec<usize>, work: &mut Work) {
        self.patch(&mut next, work);
        let makespan = self.delays.iter().zip(&next).map(|(delays, &next)| delays[next]).sum();
        best.offer(makespan, || {
            let ends = shop.jobs.len();
            let order = std::iter::successors(Some(next[ends]), |&city| Some(next[city]));
            self.line.plan(shop, &order.take(ends).map(JobId::new).collect::<Vec<_>>())
        });
    }

    /// Some city must leave the smallest island: a branch for each to be the first that does.
    fn split(&mut self, mut assignment: Assignment) {
        let island = self.smallest_island(&assignment.columns);
        let mut tried: Vec<(usize, Row)> = Vec::new();
        for city in (0..island.len()).filter(|&city| island[city]) {
            let role = (self.kinds[city], assignment.rows[city].clone());
            if !tried.contains(&role) {
                tried.push(role);
                let mut branch = assignment.clone();
                branch.restrict(city, |to| !island[to]);
                self.pending.push(branch);
            }
            assignment.restrict(city, |to| island[to]);
        }
    }

    /// By city: whether it is in the smallest group of cycles that shares no product with the
    /// rest. Cycles that do share one join at no cost.
    fn smallest_island(&self, next: &[usize]) -> Vec<bool> {
        let mut labels = vec![0; next.len()];
        for (label, cycle) in cycles(next).iter().enumerate() {
            cycle.iter().for_each(|&city| labels[city] = label);
        }
        for city in (1..next.len()).filter(|&city| self.kinds[city] == self.kinds[city - 1]) {
            let (kept, dropped) = (labels[city - 1], labels[city]);
            if kept != dropped {
                labels
                    .iter_mut()
                    .filter(|label| **label == dropped)
                    .for_each(|label| *label = kept);
            }
        }
        let mut sizes = vec![0; next.len()];
        labels.iter().for_each(|&label| sizes[label] += 1);
        let smallest = labels.iter().min_by_key(|&&label| sizes[label]);
        labels.iter().map(|label| Some(label) == smallest).collect()
    }
}

fn cycles(next: &[usize]) -> Vec<Vec<usize>> {
    let mut is_seen = vec![false; next.len()];
    let from = |first| {
        let cities = std::iter::successors(Some(first), |&city| Some(next[city]));
        cities.take_while(|&city| !std::mem::replace(&mut is_seen[city], true)).collect()
    };
    (0..next.len()).map(from).filter(|cycle: &Vec<usize>| !cycle.is_empty()).collect()
}

impl Method for Tour {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let mut effort = Effort::default();
        while effort.work < budget && !best.is_proven() && !effort.is_spent {
            effort.work += 300 + 20 * self.kinds.len() as Work;
            if self.delays.len() < self.kinds.len() {
                effort.work += self.add_city(shop);
            } else if let Some(mut branch) = self.pending.pop() {
                if !branch.augment(&mut effort.work) {
                    continue;
                }
                if branch.is_complete() {
                    self.bounded.push((branch.cost(), branch));
                } else {
                    self.pending.push(branch);
                }
            } else {
                self.bounded.sort_by_key(|&(bound, _)| Reverse(bound));
                self.open.append(&mut self.bounded);
                let bounds = self.open.iter().map(|&(bound, _)| bound);
                best.bound = best.bound.max(bounds.fold(best.makespan.into(), i64::min) as Time);
                effort.nodes += 1;
                effort.is_spent = self.open.len() * self.kinds.len() > MOST_ROWS;
                let Some((bound, branch)) = self.open.pop() else { break };
                if bound < best.makespan.into() {
                    self.offer(shop, best, branch.columns.clone(), &mut effort.work);
                }
                if bound < best.makespan.into() {
                    self.split(branch);
                }
            }
        }
        effort
    }
}
