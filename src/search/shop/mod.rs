//! Engines for nets that are shops: batches that each pass through a sequence of units.
//!
//! They search orders of operations rather than markings. `reading` finds the shop in the net and
//! turns plans back into firing sequences, and `portfolio` shares the effort between the methods.

mod bound;
mod dispatch;
mod exact;
mod ids;
mod insertion;
mod learn;
mod line;
mod method;
mod model;
mod plan;
mod portfolio;
mod prices;
mod random;
mod reading;
mod tabu;
#[cfg(test)]
mod tests;

use super::{Engine, Flow, Incumbent};
use crate::net::Net;
use method::Work;
use model::Shop;
use portfolio::{Aim, Portfolio};
use reading::Reading;

/// Handing in a schedule replays and verifies it. This much search for each operation comes
/// between two of them, so that a stream of small gains does not starve the search.
const WORK_BETWEEN_OFFERS: Work = 6_000;

/// The best mix of heuristics and proof for `net`, or `None` if it is no shop.
pub fn engine(net: &Net, seed: u64) -> Option<Box<dyn Engine + '_>> {
    ShopEngine::start(net, seed, Aim::Schedules)
}

/// The search of partial orders for `net`, with heuristics only to give it something to beat.
pub fn exact_engine(net: &Net, seed: u64) -> Option<Box<dyn Engine + '_>> {
    ShopEngine::start(net, seed, Aim::Proof)
}

struct ShopEngine<'a> {
    shop: Shop,
    reading: Reading<'a>,
    portfolio: Portfolio,
    next_offer: Work,
}

impl<'a> ShopEngine<'a> {
    fn start(net: &'a Net, seed: u64, aim: Aim) -> Option<Box<dyn Engine + 'a>> {
        let (shop, reading) = reading::read(net)?;
        let portfolio = Portfolio::new(&shop, seed, aim);
        Some(Box::new(Self { shop, reading, portfolio, next_offer: 0 }))
    }

    fn offer(&mut self, incumbent: &mut Incumbent) {
        let Portfolio { best, work, .. } = &self.portfolio;
        let Some(plan) = &best.plan else { return };
        let is_news =
            incumbent.best_value().is_none_or(|value| self.reading.value(plan.makespan) < value);
        if is_news && (*work >= self.next_offer || best.is_proven() || incumbent.is_over()) {
            incumbent.offer(self.reading.run(&self.shop, plan));
            self.next_offer = work + WORK_BETWEEN_OFFERS * self.shop.ops.len() as Work;
        }
    }
}

impl Engine for ShopEngine<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if let Some(value) = incumbent.best_value() {
            let best = &mut self.portfolio.best;
            best.makespan = best.makespan.min(self.reading.makespan(value));
        }
        incumbent.count(self.portfolio.advance(&self.shop).nodes);
        self.offer(incumbent);
        if self.portfolio.best.is_proven() {
            incumbent.close();
            return Flow::Finished;
        }
        incumbent.raise_bound(self.reading.value(self.portfolio.best.bound));
        Flow::Continue
    }
}
