//! Raises the bound while the proof is out of reach. A makespan well below the optimum is much
//! easier to rule out than the last one, so it rules out one after another.

use super::proof::Proof;
use crate::search::shop::method::{Effort, Method, Work};
use crate::search::shop::model::Shop;
use crate::search::shop::plan::Best;

/// Each attempt is to close this part of the gap.
const STEPS: i32 = 5;

#[derive(Default)]
pub struct Floor {
    /// A proof that pretends to have a shorter schedule to beat.
    attempt: Option<(Proof, Best)>,
}

impl Method for Floor {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let (proof, pretence) = self.attempt.get_or_insert_with(|| {
            let makespan = best.bound + 1 + (best.makespan - best.bound) / STEPS;
            (Proof::default(), Best { plan: best.plan.clone(), makespan, bound: best.bound })
        });
        pretence.makespan = pretence.makespan.min(best.makespan);
        let effort = proof.run(shop, pretence, budget);
        if let Some(plan) = &pretence.plan {
            best.offer(plan.makespan, || plan.clone());
        }
        best.bound = best.bound.max(pretence.bound).min(best.makespan);
        self.attempt.take_if(|(_, pretence)| best.bound >= pretence.makespan);
        effort
    }
}
