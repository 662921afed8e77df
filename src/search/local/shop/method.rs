//! Makes an engine of a search that works on a shop's plans.

use std::rc::Rc;

use super::model::{FOREVER, Shop, Time};
use super::plan::{Best, Plan};
use crate::intervals::{Intervals, UNAFFORDABLE};
pub use crate::search::portfolio::Work;
use crate::search::{Engine, Flow, Incumbent};

#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub work: Work,
    /// Moves or insertions tried.
    pub nodes: u64,
    /// The method has nothing more to give.
    pub is_spent: bool,
}

pub trait Method {
    /// Goes on from where it stopped, for about `budget` or until `best` is proven.
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort;
}

/// The objective must be the makespan, so that costs are times.
pub struct OnShop<'a> {
    model: &'a Intervals,
    shop: Rc<Shop>,
    method: Box<dyn Method>,
    best: Best,
}

impl<'a> OnShop<'a> {
    pub fn new(model: &'a Intervals, shop: &Rc<Shop>, method: impl Method + 'static) -> Self {
        Self { model, shop: shop.clone(), method: Box::new(method), best: Best::new(0) }
    }
}

impl Engine for OnShop<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let best = &mut self.best;
        incumbent.solution().inspect(|found| best.offer(found.makespan, || Plan::of(found)));
        best.makespan = incumbent.cutoff().min(FOREVER.into()) as Time;
        best.bound = incumbent.cost_bound() as Time;
        let (known, bound) = (best.makespan, best.bound);
        let effort = self.method.run(&self.shop, best, incumbent.slice());
        incumbent.spend(effort.work);
        incumbent.count(effort.nodes);
        if let Some(plan) = best.plan.as_ref().filter(|plan| plan.makespan < known) {
            incumbent.propose(plan.solution(self.model));
        }
        if best.bound > bound {
            incumbent.raise_cost_bound(if best.bound < FOREVER {
                best.bound.into()
            } else {
                UNAFFORDABLE
            });
        }
        if effort.is_spent { Flow::Finished } else { Flow::Continue }
    }
}
