//! Puts engines together: for each name, and for `auto` from the structure of the net.

use std::rc::Rc;

use super::anneal::Annealer;
use super::beam::Beam;
use super::best_first::BestFirst;
use super::bound::{Estimate, Refiner, Strength, has_no_solution};
use super::depth_first::DepthFirst;
use super::dispatch::Dispatcher;
use super::model::Model;
use super::space::Space;
use super::team::{Relay, Team};
use super::{Budget, Engine, Flow, Race};
use crate::net::Net;

/// A model with its estimate, from which engines are made.
#[derive(Clone)]
pub struct Kit<'a> {
    model: Rc<Model<'a>>,
    estimate: Estimate,
    seed: u64,
}

impl<'a> Kit<'a> {
    pub fn new(model: Model<'a>, budget: &Budget) -> Self {
        Self { estimate: Estimate::new(&model), model: Rc::new(model), seed: budget.seed }
    }

    pub fn space(&self, strength: Strength) -> Space<'a> {
        Space::new(self.model.clone(), self.estimate.with_strength(strength))
    }

    pub fn annealer(&self) -> Annealer<'a> {
        Annealer::new(self.model.clone(), self.seed)
    }

    pub fn dispatcher(&self) -> Option<Dispatcher<'a>> {
        Dispatcher::new(self.model.clone(), self.estimate.outlook.clone(), self.seed)
    }

    pub fn refiner(&self) -> Refiner<'a> {
        Refiner::new(self.space(Strength::Full), self.seed)
    }

    /// Best first while memory lasts, and then depth first, which needs none.
    pub fn prover(&self, strength: Strength, memory: usize) -> Relay<'a> {
        let (first, second) = (self.clone(), self.clone());
        Relay::default()
            .then(move || BestFirst::new(first.space(strength), memory))
            .then(move || DepthFirst::new(second.space(strength), memory))
    }

    /// Ito's search. In a relaxed model no partial word can stand in for another.
    pub fn word_search(&self, memory: usize) -> DepthFirst<'a> {
        let mut space = self.space(Strength::Full);
        space.tells_words_apart = self.model.is_relaxed;
        DepthFirst::new(space, memory)
    }

    /// The engines that find schedules but need prove nothing, with 7 shares between them.
    fn finders(&self, budget: &Budget, memory: usize) -> Team<'a> {
        let net = self.model.net;
        let fixed = |rates| Self::new(Model::condensed(net, Some(rates)), budget);
        let kit = match net.rates.is_empty() {
            true => self.clone(),
            false => fixed(net.rates.iter().map(|rate| (rate.max, rate.max)).collect()),
        };
        let (dispatcher, beam) = (kit.dispatcher(), Beam::new(kit.space(Strength::Full), memory));
        let annealer = Relay::default().then(move || kit.annealer());
        Team::default().with(2, dispatcher).with(2, beam).beside(3, annealer)
    }
}

/// Ends a search that cannot succeed, which in a net without bounds would go on for ever.
struct EquationTest<'a>(Rc<Model<'a>>);

impl Engine for EquationTest<'_> {
    fn advance(&mut self, race: &mut Race) -> Flow {
        if race.best_value().is_none() && has_no_solution(&self.0) {
            race.close();
        }
        Flow::Finished
    }
}

pub fn depth_first<'a>(kit: &Kit<'a>, budget: &Budget) -> Team<'a> {
    let search = DepthFirst::new(kit.space(Strength::Work), budget.memory);
    Team::default().with(1, search).with(1, EquationTest(kit.model.clone()))
}

/// A best-first search has no schedule until its end, so a dispatcher dives beside it.
pub fn best_first<'a>(kit: &Kit<'a>, strength: Strength, budget: &Budget) -> Team<'a> {
    let dives = DepthFirst::new(kit.space(Strength::Full), budget.memory / 8);
    Team::default()
        .with(1, kit.dispatcher())
        .with(1, EquationTest(kit.model.clone()))
        .with(14, kit.prover(strength, budget.memory / 4 * 3))
        .with(1, dives)
}

pub fn beam<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let kit = Kit::new(Model::condensed(net, None), budget);
    let beam = Beam::new(kit.space(Strength::Full), budget.memory / 2);
    kit.finders(budget, budget.memory / 4).with(28, beam).with(28, kit.refiner())
}

pub fn partial_order<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let kit = Kit::new(Model::condensed(net, None), budget);
    let words = kit.word_search(budget.memory / 2);
    kit.finders(budget, budget.memory / 4).with(28, words).with(28, kit.refiner())
}

pub fn any_net<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let kit = Kit::new(Model::condensed(net, None), budget);
    let quarter = budget.memory / 4;
    let team = kit.finders(budget, quarter).with(8, kit.refiner());
    if kit.model.is_relaxed {
        let bounds = kit.prover(Strength::Full, quarter);
        team.with(7, kit.word_search(quarter)).with(3, bounds)
    } else {
        team.with(6, kit.prover(Strength::Full, budget.memory / 8 * 5))
    }
}
