//! First solutions: list scheduling by one priority rule after another.

use super::{Decoder, ListScheduler};
use crate::intervals::{Cost, Intervals, JobId, LoadId, Op, Time};
use crate::search::random::Random;
use crate::search::{Engine, Flow, Incumbent};

/// After the rules, so many random orders are tried while there is no solution.
const RANDOM_ORDERS: usize = 50;
/// The search for the quickest changeover looks at this many loads.
const NEAREST_LOADS: usize = 50;

#[derive(Clone, Copy)]
enum Rule {
    /// Jobs, with the batches of each product spread evenly.
    Mixed,
    /// Jobs, product by product, each next the one that is quickest to change over to.
    Campaigns,
    EarliestDue,
    /// The most weight for its work first.
    Smith,
    /// Chains, by the time at which they would have to start.
    LatestStart,
    /// Chains, by the share of their job that comes before them.
    Progress,
    Random,
}

pub struct Construction<'a> {
    model: &'a Intervals,
    scheduler: ListScheduler<'a>,
    rules: Vec<Rule>,
    tried: usize,
    random: Random,
}

impl<'a> Construction<'a> {
    pub fn new(model: &'a Intervals, random: Random) -> Self {
        let mut rules = vec![Rule::Mixed, Rule::LatestStart, Rule::Progress, Rule::Campaigns];
        if model.jobs.iter().any(|job| job.weight > 0) {
            rules.extend([Rule::EarliestDue, Rule::Smith]);
        }
        Self { model, scheduler: ListScheduler::new(model), rules, tried: 0, random }
    }

    fn list(&mut self, rule: Rule) -> Vec<Op> {
        let model = self.model;
        let mut jobs: Vec<JobId> = self.scheduler.listed_jobs().collect();
        let length = |op: Op| model.step(op).shortest() + model.step(op).tail;
        let work: Vec<Time> =
            model.jobs.iter().map(|it| it.ops().map(length).fold(0, Time::max)).collect();
        let mut progress = Vec::with_capacity(model.jobs.len());
        for equal in model.jobs.chunk_by(|a, b| a.load == b.load) {
            progress.extend(
                (0..equal.len() as u64).map(|it| ((2 * it + 1) << 20) / equal.len() as u64),
            );
        }
        jobs.sort_by_key(|&id| (model.jobs[id].release, progress[id]));
        match rule {
            Rule::Campaigns => {
                let ranks = campaign_ranks(model);
                jobs.sort_by_key(|&id| (model.jobs[id].release, ranks[model.jobs[id].load]));
            }
            Rule::EarliestDue => {
                jobs.sort_by_key(|&id| (model.jobs[id].weight == 0, model.jobs[id].due))
            }
            Rule::Smith => {
                jobs.sort_by_key(|&id| (Cost::from(work[id]) << 30) / model.jobs[id].weight.max(1))
            }
            Rule::Random => self.random.shuffle(&mut jobs),
            _ => {}
        }
        let mut list: Vec<Op> = jobs.iter().flat_map(|&job| self.scheduler.chains(job)).collect();
        let due = |op: Op| if model.job(op).weight > 0 { model.job(op).due } else { 0 };
        match rule {
            Rule::LatestStart => {
                list.sort_by_key(|&op| due(op).max(model.job(op).release) - length(op))
            }
            Rule::Progress => list.sort_by_key(|&op| {
                -(i64::from(length(op)) << 20) / i64::from(work[model.ops[op].job].max(1))
            }),
            _ => {}
        }
        list
    }
}

/// By load, its place in a nearest-neighbour tour of the changeovers.
fn campaign_ranks(model: &Intervals) -> Vec<usize> {
    let tables: Vec<_> =
        model.machines.iter().map(|it| &it.changeovers).filter(|it| !it.is_empty()).collect();
    let mut left: Vec<LoadId> = (0..model.loads.len()).rev().map(LoadId::new).collect();
    let (mut ranks, mut last) = (vec![0; left.len()], None);
    let time = |from, to| tables.iter().map(|it| i64::from(it.between(from, to))).sum::<i64>();
    while let Some(nearest) =
        (0..left.len()).rev().take(NEAREST_LOADS).min_by_key(|&at| time(last, left[at]))
    {
        let load = left.remove(nearest);
        (ranks[load], last) = (model.loads.len() - left.len(), Some(load));
    }
    ranks
}

impl Engine for Construction<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let list = self.list(self.rules.get(self.tried).copied().unwrap_or(Rule::Random));
        let limit = incumbent.solution().map_or(Cost::MAX, |best| best.cost - 1);
        let has_found = self.scheduler.schedule(list, limit).is_some();
        let solution = has_found.then(|| self.scheduler.solution());
        incumbent.spend(self.scheduler.take_work() + 50 * self.model.ops.len() as u64);
        incumbent.count(1);
        solution.into_iter().for_each(|solution| incumbent.propose(solution));
        self.tried += 1;
        let more = if incumbent.solution().is_some() { 0 } else { RANDOM_ORDERS };
        if self.tried < self.rules.len() + more { Flow::Continue } else { Flow::Finished }
    }
}
