//! A search from its beginning to its outcome, one turn at a time.

use super::encoding::lower_bound;
use super::portfolio::{self, News, Work};
use super::{Budget, Engine, EngineName, Flow, Incumbent, Observer, check_goals, markings};
use crate::intervals::Intervals;
use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::schedule::Outcome;

/// Further cores join after this much work, so that a small plant gets the same schedule on every
/// machine.
const WORK_ALONE: Work = 100_000_000;

/// A plant or a drawn net without a horizon, compiled for an engine. Threads share it.
pub struct Problem<'a> {
    scenario: &'a Scenario,
    net: &'a Net,
    engine: EngineName,
    intervals: Option<Intervals>,
}

impl<'a> Problem<'a> {
    pub fn new(scenario: &'a Scenario, net: &'a Net, engine: EngineName) -> Self {
        let plant = scenario
            .plant()
            .filter(|_| matches!(engine, EngineName::Auto | EngineName::PartialOrder));
        let intervals = plant.and_then(Intervals::compile);
        // Partial words are searched by clause learning only where that is the whole search.
        let is_exact = |model: &Intervals| model.is_complete && model.is_sound;
        Self {
            scenario,
            net,
            engine,
            intervals: intervals.filter(|it| engine == EngineName::Auto || is_exact(it)),
        }
    }
}

#[cfg(not(target_arch = "wasm32"))]
impl Problem<'_> {
    pub(super) fn size(&self) -> usize {
        let ops = self.intervals.as_ref().map_or(0, |model| model.ops.len());
        1 + self.net.places.len() + self.net.transitions.len() + 2 * ops
    }
}

pub struct Search<'a> {
    incumbent: Incumbent<'a>,
    engine: Box<dyn Engine + 'a>,
    can_be_helped: bool,
}

impl<'a> Search<'a> {
    /// `rank` is 0 for the search that the user watches, and counts its helpers. An error says why
    /// the engine refuses.
    pub fn new(
        problem: &'a Problem,
        budget: Budget,
        rank: u32,
        observer: &'a mut dyn Observer,
    ) -> Result<Self, Error> {
        let Problem { scenario, net, engine, ref intervals } = *problem;
        check_goals(net)?;
        let mut incumbent = Incumbent::new(scenario, net, budget, observer);
        let can_be_helped = engine == EngineName::Auto;
        let engine: Box<dyn Engine> = match intervals {
            Some(model) => {
                incumbent = incumbent.with_intervals(net, model);
                incumbent.raise_bound(model.value(lower_bound(model)));
                Box::new(portfolio::for_intervals((net, model), engine, &budget, rank))
            }
            None if rank > 0 => {
                let budget = Budget {
                    memory: budget.memory / 16,
                    seed: budget.seed + u64::from(rank),
                    ..budget
                };
                Box::new(markings::heuristics(net, &budget))
            }
            None => engine.start(net, &budget)?,
        };
        Ok(Self { incumbent, engine, can_be_helped })
    }

    pub fn advance(&mut self) -> Flow {
        self.incumbent.turn(self.engine.as_mut())
    }

    pub fn wants_helpers(&self) -> bool {
        self.can_be_helped && self.incumbent.work() >= WORK_ALONE
    }

    pub fn news(&mut self) -> Option<News> {
        self.incumbent.news()
    }

    pub fn hear(&mut self, news: News) {
        self.incumbent.hear(news);
    }

    /// An error is a fault.
    pub fn outcome(self) -> Result<Outcome, Error> {
        self.incumbent.outcome()
    }
}
