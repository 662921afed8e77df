//! Searches partial orders with the clause-learning solver: all of them for a proof, or those
//! near a plan to improve it.

mod changeovers;
mod encoding;
mod neighbourhood;
mod ordering;
mod repair;
mod symmetry;

pub use repair::Repair;

use super::learn::{Lit, Outcome};
use super::method::{Effort, Method, Work};
use super::model::{FOREVER, Shop, Time};
use super::plan::Best;
use changeovers::Gaps;
use encoding::Encoding;

/// Beyond this many Booleans a proof is out of reach, and encoding would keep Stop waiting.
const MOST_BOOLEANS: u64 = 120_000;
/// The same for the cubic search for shortcuts between changeovers.
const MOST_TRIPLES: u64 = 12_000_000;

/// About how many Booleans order the stays of `shop`, unless they are too many.
fn size(shop: &Shop) -> Option<u64> {
    let mut stays = vec![0_u64; shop.machines.len()];
    let mut choices = 0;
    for op in shop.op_ids() {
        let modes = &shop.ops[op].modes;
        choices += (modes.len() as u64).pow(2) / 2;
        for mode in modes {
            let tanks = shop.tanks_after(op, mode.machine).unwrap_or_default();
            choices += (tanks.len() as u64).pow(2) / 2;
            if choices > MOST_BOOLEANS {
                return None;
            }
            stays[mode.machine] += 1;
            tanks.iter().for_each(|&tank| stays[tank] += 1);
        }
    }
    let pairs: u64 = stays.iter().map(|count| count * count.saturating_sub(1) / 2).sum();
    let booleans = shop.ops.len() as u64 + choices + if choices > 0 { 3 * pairs } else { pairs };
    let changing =
        stays.iter().zip(&shop.machines).filter(|(_, machine)| !machine.changeovers.is_empty());
    (booleans <= MOST_BOOLEANS
        && changing.map(|(count, _)| count.pow(3)).sum::<u64>() <= MOST_TRIPLES)
        .then_some(booleans)
}

/// The complete search. It finds ever shorter schedules until it proves that none is left.
#[derive(Default)]
pub struct Proof {
    /// Built at the first run, since a bound often settles the matter before.
    encoding: Option<Encoding>,
    is_too_large: bool,
    /// The makespan that the solver has been told to beat.
    target: Option<Time>,
}

fn encode(shop: &Shop, horizon: Time) -> Option<Encoding> {
    let mut room = MOST_BOOLEANS - size(shop)?;
    let mut encoding = Encoding::of_jobs(shop, horizon, None);
    for machine in shop.machine_ids() {
        if shop.machines[machine].changeovers.is_empty() {
            encoding.order_all(shop, machine);
        } else {
            let gaps = Gaps::new(shop, machine, &encoding.stays[machine]);
            room = room.checked_sub(2 * gaps.shortcut_count() as u64)?;
            encoding.order_with_gaps(shop, machine, &gaps);
        }
        encoding.add_machine(machine);
    }
    encoding.break_symmetry(shop);
    Some(encoding)
}

impl Method for Proof {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        if self.encoding.is_none() && !self.is_too_large {
            self.encoding = encode(shop, shop.horizon().min(i64::from(best.makespan) - 1) as Time);
            self.is_too_large = self.encoding.is_none();
        }
        let Some(encoding) = &mut self.encoding else {
            return Effort { is_spent: true, ..Effort::default() };
        };
        let (work, conflicts) = (encoding.solver.work(), encoding.solver.conflicts);
        let mut effort = Effort::default();
        let mut overhead = 0;
        while effort.work < budget && !best.is_proven() {
            if self.target.replace(best.makespan) != Some(best.makespan) {
                encoding.beat(best.makespan.min(FOREVER));
                encoding.solver.require(Lit::new(encoding.makespan, best.bound));
                if let Some(plan) = &best.plan {
                    let aliases = symmetry::aliases(shop, plan);
                    encoding.imitate(plan, |op| aliases[op]);
                }
                overhead += 10 * encoding.solver.variables() as Work;
            }
            match encoding.solver.solve(budget - effort.work) {
                Outcome::Solved => {
                    let plan = encoding.plan(shop);
                    best.offer(plan.makespan, || plan);
                }
                Outcome::Impossible => best.bound = best.makespan,
                Outcome::Paused => {
                    best.bound = best.bound.max(encoding.solver.proven_least(encoding.makespan))
                }
            }
            effort.work = encoding.solver.work() - work + overhead;
        }
        effort.nodes = 1 + encoding.solver.conflicts - conflicts;
        effort
    }
}
