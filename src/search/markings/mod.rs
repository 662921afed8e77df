//! Searches of the markings of any net, and the portfolio of them that each engine name stands for.

mod annealing;
pub(super) mod beam;
pub(super) mod best_first;
pub(super) mod bound;
pub(super) mod depth_first;
mod dispatch;
pub(super) mod model;
pub(super) mod recurrence;
pub(super) mod space;

use std::rc::Rc;

use self::annealing::Annealer;
use self::beam::Beam;
use self::best_first::BestFirst;
use self::bound::{Estimate, Refiner, Strength, has_no_solution};
use self::depth_first::DepthFirst;
use self::dispatch::Dispatcher;
use self::model::Model;
use self::recurrence::Recurrence;
use self::space::Space;
use crate::net::Net;
use crate::scenario::Error;
use crate::search::portfolio::{Portfolio, Sequence};
use crate::search::{Budget, Engine, Flow, Incumbent};

/// A model with its estimate, from which engines are made.
#[derive(Clone)]
pub struct Factory<'a> {
    model: Rc<Model<'a>>,
    estimate: Estimate,
    seed: u64,
}

impl<'a> Factory<'a> {
    pub fn new(model: Model<'a>, budget: &Budget) -> Self {
        Self { estimate: Estimate::new(&model), model: Rc::new(model), seed: budget.seed }
    }

    /// For an engine that has no linear program to time a relaxed model with.
    pub fn exact(model: Model<'a>, budget: &Budget) -> Result<Self, Error> {
        if model.is_relaxed {
            let refusal = Error::unsupported("this engine cannot choose rates or price stays");
            return Err(refusal.hint("use the engine auto or partial-order"));
        }
        Ok(Self::new(model, budget))
    }

    pub fn space(&self, strength: Strength) -> Space<'a> {
        Space::new(self.model.clone(), self.estimate.with_strength(strength))
    }

    pub fn annealer(&self) -> Annealer<'a> {
        Annealer::new(self.model.clone(), self.seed)
    }

    pub fn dispatcher(&self) -> Option<Dispatcher<'a>> {
        Dispatcher::new(self.model.clone(), self.estimate.tails.clone(), self.seed)
    }

    pub fn refiner(&self) -> Refiner<'a> {
        Refiner::new(self.space(Strength::Full), self.seed)
    }

    /// Best first while memory lasts, and then depth first, which needs none.
    pub fn prover(&self, strength: Strength, memory: usize) -> Sequence<'a> {
        let (first, second) = (self.clone(), self.clone());
        Sequence::default()
            .then(move || BestFirst::new(first.space(strength), memory))
            .then(move || DepthFirst::new(second.space(strength), memory))
    }

    /// Ito's search. In a relaxed model no partial word can stand in for another.
    pub fn word_search(&self, memory: usize) -> DepthFirst<'a> {
        let mut space = self.space(Strength::Full);
        space.tells_words_apart = self.model.is_relaxed;
        DepthFirst::new(space, memory)
    }

    /// The factory for searches of states. Dispatch rules do better if stocks do not count as batches.
    pub fn sharpened(&self) -> Self {
        let sharpened = self.model.with_exhausted_stocks();
        sharpened.map_or_else(
            || self.clone(),
            |model| Self { estimate: Estimate::new(&model), model: Rc::new(model), ..*self },
        )
    }

    /// The engines that find schedules but need prove nothing, with 7 shares between them, and the
    /// factory for the rest of their portfolio.
    fn finders(net: &'a Net, budget: &Budget) -> (Portfolio<'a>, Self) {
        let factory = |rates| Self::new(Model::condensed(net, rates), budget);
        let plain = factory(None);
        let sharp = plain.sharpened();
        let (players, for_beam) = if net.rates.is_empty() {
            (plain, sharp.clone())
        } else {
            let fastest =
                factory(Some(net.rates.iter().map(|rate| (rate.max, rate.max)).collect()));
            (fastest.clone(), fastest)
        };
        let beam = Beam::new(for_beam.space(Strength::Full), budget.memory / 4);
        let portfolio = Portfolio::default().led_by(2, players.dispatcher()).with(2, beam);
        (portfolio.beside(3, Sequence::default().then(move || players.annealer())), sharp)
    }
}

/// Ends a search that cannot succeed, which in a net without bounds would go on for ever.
struct EquationTest<'a>(Rc<Model<'a>>);

impl Engine for EquationTest<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if incumbent.best_value().is_none() && has_no_solution(&self.0) {
            incumbent.close();
        }
        Flow::Finished
    }
}

pub fn depth_first<'a>(factory: &Factory<'a>, budget: &Budget) -> Portfolio<'a> {
    let search = DepthFirst::new(factory.space(Strength::Work), budget.memory);
    Portfolio::default().with(1, search).with(1, EquationTest(factory.model.clone()))
}

/// A best-first search has no schedule until its end, so a dispatcher dives beside it.
pub fn best_first<'a>(factory: &Factory<'a>, strength: Strength, budget: &Budget) -> Portfolio<'a> {
    let dives = DepthFirst::new(factory.space(Strength::Full), budget.memory / 8);
    Portfolio::default()
        .led_by(1, factory.dispatcher())
        .with(1, EquationTest(factory.model.clone()))
        .with(14, factory.prover(strength, budget.memory / 4 * 3))
        .with(1, dives)
}

pub fn beam<'a>(net: &'a Net, budget: &Budget) -> Portfolio<'a> {
    let (finders, factory) = Factory::finders(net, budget);
    let beam = Beam::new(factory.space(Strength::Full), budget.memory / 2);
    finders.with(28, beam).with(28, factory.refiner())
}

pub fn partial_order<'a>(net: &'a Net, budget: &Budget) -> Portfolio<'a> {
    let (finders, factory) = Factory::finders(net, budget);
    finders.with(28, factory.word_search(budget.memory / 2)).with(28, factory.refiner())
}

/// For a further core, which proves nothing.
pub fn heuristics<'a>(net: &'a Net, budget: &Budget) -> Portfolio<'a> {
    Factory::finders(net, budget).0
}

pub fn any_net<'a>(net: &'a Net, budget: &Budget) -> Portfolio<'a> {
    let (finders, factory) = Factory::finders(net, budget);
    let (portfolio, quarter) = (finders.with(8, factory.refiner()), budget.memory / 4);
    if factory.model.is_relaxed {
        let bounds = factory.prover(Strength::Full, quarter);
        portfolio.with(7, factory.word_search(quarter)).with(3, bounds)
    } else {
        let recurrence = Recurrence::new(factory.space(Strength::Blind), quarter);
        portfolio
            .with(6, factory.prover(Strength::Full, budget.memory / 8 * 5))
            .with(48, recurrence)
    }
}

/// It ends at once unless the plant repeats itself.
pub fn recurrence<'a>(net: &'a Net, budget: &Budget) -> Portfolio<'a> {
    let factory = Factory::new(Model::condensed(net, None), budget);
    Portfolio::default().with(1, Recurrence::new(factory.space(Strength::Blind), budget.memory))
}
