//! Picks the methods that suit a plant with intervals, and their shares of the work.

use std::rc::Rc;

use super::{Budget, Engine, Flow, Incumbent, Portfolio, Sequence, Share, Work};
use crate::intervals::{Intervals, Mode, Presence};
use crate::net::Net;
use crate::search::encoding::{Probing, Proof};
use crate::search::local::shop::{self, Shop};
use crate::search::local::{Annealing, Construction, Genetic, LargeNeighbourhood, ListScheduler};
use crate::search::random::Random;
use crate::search::{EngineName, markings};

/// The proof's work over that of all heuristics, which grows with time between these limits.
const LEAST_PROOF_SHARE: f64 = 0.04;
const GREATEST_PROOF_SHARE: f64 = 12.0;
const HELPERS_PROOF_SHARE: f64 = 0.3;
/// The work after which they are equal, for a job shop of ten by ten.
const USUAL_PARITY: f64 = 2e7;
/// The proofs for lines soon get their full share, since they find good schedules as well.
const LINE_PARITY: f64 = 1e7;
/// The most work that heuristics do before the proof has its first turn.
const LONGEST_HEAD_START: f64 = 1e8;
/// Raising the bound waits until the heuristics have had this much work.
const PROBING_DELAY: f64 = 3e8;
/// On the second core it is their equal after this much.
const PROBING_PARITY: f64 = 8e9;
/// Where markings win, they mostly do so within this much work.
const MARKINGS_SPURT: Work = 200_000_000;
/// The states of a larger net are large, so its markings are searched only where intervals fall
/// short. With that many down windows they would not fit in memory.
const MOST_NODES: usize = 3_000;

/// `rank` is 0 for the first thread or worker. The others leave most of the proof to it.
pub fn for_intervals<'a>(
    (net, model): (&'a Net, &'a Intervals),
    engine: EngineName,
    budget: &Budget,
    rank: u32,
) -> Portfolio<'a> {
    let mut random = Random::new(budget.seed + u64::from(rank));
    let shop = Shop::within(model).filter(|_| Shop::is_all_of(model)).map(Rc::new);
    let construction = Construction::new(model, random.fork());
    let mut portfolio = Portfolio::default().add(Share::of(100.0), construction);
    let heuristics = heuristics(model, shop.as_ref(), &mut random);
    let total: f64 = heuristics.iter().map(|(_, weight)| weight).sum();
    let after_construction = 100.0 * model.ops.len() as f64;
    for (engine, weight) in heuristics {
        portfolio =
            portfolio.add(Share { delay: after_construction, ..Share::of(weight / total) }, engine);
    }
    if rank > 1 {
        return portfolio;
    }

    let line_proof = shop
        .as_ref()
        .and_then(|shop| shop::line_proof(model, shop))
        .filter(|_| engine == EngineName::Auto && rank == 0);
    let parity = match engine {
        EngineName::Auto if line_proof.is_some() => parity(model).min(LINE_PARITY),
        EngineName::Auto => parity(model),
        _ => 1.0,
    };
    let growth = Some((
        parity,
        LEAST_PROOF_SHARE,
        if rank == 0 { GREATEST_PROOF_SHARE } else { HELPERS_PROOF_SHARE },
    ));
    let delay = (parity * 0.1).min(LONGEST_HEAD_START).max(2.0 * after_construction);
    let (size, budget) =
        (net.places.len() + net.transitions.len(), Budget { memory: budget.memory / 2, ..*budget });
    let is_small = rank == 0 && size <= MOST_NODES;
    let markings = move || markings::any_net(net, &budget);
    let mut proofs = Sequence::default().then(move || line_proof).then(move || Proof::new(model));
    if is_small && Proof::new(model).is_some() {
        // Should it end without a proof.
        proofs = proofs.then(markings);
    }
    portfolio = portfolio.add(Share { delay, growth, opens: true, ..Share::of(1.0) }, proofs);
    let probing = Sequence::default().then(move || Probing::new(model));
    let growth = Some((PROBING_PARITY, 0.1, if rank == 0 { 0.1 } else { 1.0 }));
    portfolio = portfolio.add(Share { delay: PROBING_DELAY, growth, ..Share::of(1.0) }, probing);

    let windows: usize = model.machines.iter().map(|machine| machine.down.len()).sum();
    if rank > 0 || windows > MOST_NODES {
        return portfolio;
    }
    let search = Sequence::default().then(markings);
    match markings_share(model, shop.is_some(), is_small) {
        Some(share) => portfolio.add(share, search),
        None => portfolio
            .add(Share { delay: 20.0 * after_construction, ..Share::of(1.0) }, UntilSolved(search)),
    }
}

/// An engine that steps in while the intervals have no solution.
struct UntilSolved<E>(E);

impl<E: Engine> Engine for UntilSolved<E> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if incumbent.solution().is_none() {
            return self.0.advance(incumbent);
        }
        incumbent.spend(1);
        Flow::Finished
    }
}

fn heuristics<'a>(
    model: &'a Intervals,
    shop: Option<&Rc<Shop>>,
    random: &mut Random,
) -> Vec<(Box<dyn Engine + 'a>, f64)> {
    let mut methods = shop.map_or_else(Vec::new, |shop| shop::heuristics(model, shop, random));
    // Tabu search beats the general methods on its own ground.
    let is_free_shop = shop.is_some_and(|it| it.waits_freely()) && model.minimises_makespan();
    if is_free_shop && methods.len() == 1 {
        return methods;
    }
    if let Some(search) = shop::relaxation(model, random.fork()) {
        methods.push((Box::new(search), 1.0));
    }
    if let Some(search) = LargeNeighbourhood::new(model, random.fork()) {
        methods.push((Box::new(search), if is_free_shop { 0.3 } else { 1.0 }));
    }
    if model.jobs.len() > 1 && !is_free_shop {
        let search = Annealing::new(model, ListScheduler::new(model), random.fork());
        methods.push((Box::new(search), 0.15));
    }
    if let Some(search) = Genetic::new(model, random.fork()).filter(|_| !is_free_shop) {
        methods.push((Box::new(search), if model.pools.is_empty() { 0.15 } else { 1.0 }));
    }
    methods
}

/// A proof gets steeply harder with the number of pairs that compete for a machine.
fn parity(model: &Intervals) -> f64 {
    let mut is_used = vec![false; model.machines.len()];
    model.modes().flat_map(Mode::machines).for_each(|machine| is_used[machine] = true);
    let machines =
        is_used.iter().filter(|&&used| used).count().max(3 * model.pools.len().min(1)).max(1);
    let modes: usize = model.op_ids().map(|op| model.step(op).modes.len()).sum();
    let sums = if model.makespan_weight == 0 { 1.5 } else { 1.0 };
    let size = sums * model.ops.len() as f64 * modes as f64 / machines as f64 / 1000.0;
    USUAL_PARITY * (size * size) * (size * size)
}

/// Markings count equal batches and runs of a task as one, and leave nothing out. They are worth a
/// large share where there are many of those, or where intervals cannot finish the proof.
fn markings_share(model: &Intervals, is_shop: bool, is_small: bool) -> Option<Share> {
    let kinds = model.jobs.iter().filter(|job| !job.is_twin).count();
    let has_optional_jobs = model.jobs.iter().any(|job| job.presence != Presence::Always);
    let repeats = is_small && !is_shop && kinds <= 3 && model.jobs.len() >= 3 * kinds;
    if repeats || has_optional_jobs || !model.is_complete {
        return Some(Share { delay: 2e4, spurt: MARKINGS_SPURT, ..Share::of(1.0) });
    }
    (is_small && kinds < model.jobs.len()).then_some(Share { delay: 5e7, ..Share::of(0.1) })
}
