//! The complete search. It finds ever shorter schedules until it proves that none is left.

use super::draft::Draft;
use super::encoding::Encoding;
use super::symmetry::aliases;
use crate::search::shop::learn::{Lit, Outcome};
use crate::search::shop::method::{Effort, Method, Work};
use crate::search::shop::model::{FOREVER, Shop, Time};
use crate::search::shop::plan::Best;

#[derive(Default)]
pub struct Proof {
    /// Begun at the first run, since a bound often settles the matter before.
    draft: Option<Draft>,
    /// The makespan that the solver has been told to beat.
    target: Option<Time>,
}

impl Proof {
    /// Works on the encoding, and returns the work, or `None` if the shop is too large.
    fn encode(&mut self, shop: &Shop, best: &Best, budget: Work) -> Option<Work> {
        let draft = match &mut self.draft {
            Some(draft) => draft,
            none => {
                let horizon = shop.horizon().min(i64::from(best.makespan) - 1) as Time;
                none.insert(Draft::new(shop, best.bound, horizon)?)
            }
        };
        let mut work = 0;
        while work < budget && !draft.is_complete() {
            work += draft.advance(shop)?;
        }
        Some(work)
    }
}

fn aim(shop: &Shop, encoding: &mut Encoding, best: &Best) {
    encoding.beat(best.makespan.min(FOREVER));
    encoding.solver.require(Lit::new(encoding.makespan, best.bound));
    if let Some(plan) = &best.plan {
        let aliases = aliases(shop, plan);
        encoding.imitate(plan, |op| aliases[op]);
    }
}

impl Method for Proof {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let (Some(work), Some(draft)) = (self.encode(shop, best, budget), &mut self.draft) else {
            return Effort { is_spent: true, ..Effort::default() };
        };
        let mut effort = Effort { work, nodes: 1, is_spent: false };
        let encoding = &mut draft.encoding;
        while effort.work < budget && !best.is_proven() {
            let (work, conflicts) = (encoding.solver.work(), encoding.solver.conflicts);
            if self.target.replace(best.makespan) != Some(best.makespan) {
                aim(shop, encoding, best);
                effort.work += 10 * encoding.solver.variables() as Work;
            }
            match encoding.solver.solve(budget.saturating_sub(effort.work)) {
                Outcome::Solved => {
                    let plan = encoding.plan(shop);
                    best.offer(plan.makespan, || plan);
                }
                Outcome::Impossible => best.bound = best.makespan,
                Outcome::Paused => {
                    best.bound = best.bound.max(encoding.solver.proven_least(encoding.makespan));
                }
            }
            effort.work += 1 + encoding.solver.work() - work;
            effort.nodes += encoding.solver.conflicts - conflicts;
        }
        effort
    }
}
