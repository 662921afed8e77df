//! Where a plant is a shop but for a few features, a short plan of that shop is a good order for
//! list scheduling, which then puts those features back.

use super::method::{Method, Work};
use super::model::Shop;
use super::plan::Best;
use crate::intervals::{Cost, Intervals};
use crate::search::local::{Decoder, ListScheduler};
use crate::search::{Engine, Flow, Incumbent};

/// It gives up once it has worked this much, for each operation, and as long again as until its
/// last gain.
const PATIENCE: Work = 600_000;

pub struct Relaxation<'a> {
    shop: Shop,
    method: Box<dyn Method>,
    best: Best,
    scheduler: ListScheduler<'a>,
    work: Work,
    gained_at: Work,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Intervals, shop: Shop, method: Box<dyn Method>) -> Self {
        let (best, scheduler) = (Best::new(0), ListScheduler::new(model));
        Self { shop, method, best, scheduler, work: 0, gained_at: 0 }
    }
}

impl Engine for Relaxation<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let known = self.best.makespan;
        let effort = self.method.run(&self.shop, &mut self.best, incumbent.slice());
        if let Some(plan) = self.best.plan.as_ref().filter(|plan| plan.makespan < known) {
            let mut list = plan.order(&self.shop);
            list.retain(|&op| self.scheduler.begins_chain(op));
            let limit = incumbent.solution().map_or(Cost::MAX, |best| best.cost - 1);
            if self.scheduler.schedule(list, limit).is_some() {
                incumbent.propose(self.scheduler.solution());
                self.gained_at = self.work;
            }
        }
        let work = effort.work + self.scheduler.take_work();
        self.work += work;
        incumbent.spend(work);
        incumbent.count(effort.nodes);
        let is_spent = self.work > 2 * self.gained_at + PATIENCE * self.shop.ops.len() as Work;
        if is_spent { Flow::Finished } else { Flow::Continue }
    }
}
