//! Puts engines together: for each name, and for `auto` from the structure of the net.

use std::rc::Rc;

use super::anneal::Annealer;
use super::beam::Beam;
use super::best_first::BestFirst;
use super::bound::{Estimate, Refiner, Strength, has_no_solution};
use super::depth_first::DepthFirst;
use super::dispatch::Dispatcher;
use super::model::Model;
use super::recurrence::Recurrence;
use super::space::Space;
use super::team::{Relay, Team};
use super::{Budget, Engine, Flow, Race};
use crate::net::Net;
use crate::scenario::Error;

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

    /// For an engine that has no linear program to time a relaxed model with.
    pub fn exact(model: Model<'a>, budget: &Budget) -> Result<Self, Error> {
        if model.is_relaxed {
            let refusal = Error::new("this engine cannot choose rates or price stays");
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

    /// The kit for searches of states. Dispatch rules do better if stocks do not count as batches.
    pub fn sharpened(&self) -> Self {
        let sharpened = self.model.with_exhausted_stocks();
        sharpened.map_or_else(
            || self.clone(),
            |model| Self { estimate: Estimate::new(&model), model: Rc::new(model), ..*self },
        )
    }

    /// The engines that find schedules but need prove nothing, with 7 shares between them, and the
    /// kit for the rest of their team.
    fn finders(net: &'a Net, budget: &Budget) -> (Team<'a>, Self) {
        let kit = |rates| Self::new(Model::condensed(net, rates), budget);
        let plain = kit(None);
        let sharp = plain.sharpened();
        let (players, for_beam) = if net.rates.is_empty() {
            (plain, sharp.clone())
        } else {
            let fastest = kit(Some(net.rates.iter().map(|rate| (rate.max, rate.max)).collect()));
            (fastest.clone(), fastest)
        };
        let beam = Beam::new(for_beam.space(Strength::Full), budget.memory / 4);
        let team = Team::default().led_by(2, players.dispatcher()).with(2, beam);
        (team.beside(3, Relay::default().then(move || players.annealer())), sharp)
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
        .led_by(1, kit.dispatcher())
        .with(1, EquationTest(kit.model.clone()))
        .with(14, kit.prover(strength, budget.memory / 4 * 3))
        .with(1, dives)
}

pub fn beam<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let (finders, kit) = Kit::finders(net, budget);
    let beam = Beam::new(kit.space(Strength::Full), budget.memory / 2);
    finders.with(28, beam).with(28, kit.refiner())
}

pub fn partial_order<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let (finders, kit) = Kit::finders(net, budget);
    finders.with(28, kit.word_search(budget.memory / 2)).with(28, kit.refiner())
}

pub fn any_net<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let (finders, kit) = Kit::finders(net, budget);
    let (team, quarter) = (finders.with(8, kit.refiner()), budget.memory / 4);
    if kit.model.is_relaxed {
        let bounds = kit.prover(Strength::Full, quarter);
        team.with(7, kit.word_search(quarter)).with(3, bounds)
    } else {
        let recurrence = Recurrence::new(kit.space(Strength::Blind), quarter);
        team.with(6, kit.prover(Strength::Full, budget.memory / 8 * 5)).with(48, recurrence)
    }
}

/// It ends at once unless the plant repeats itself.
pub fn recurrence<'a>(net: &'a Net, budget: &Budget) -> Team<'a> {
    let kit = Kit::new(Model::condensed(net, None), budget);
    Team::default().with(1, Recurrence::new(kit.space(Strength::Blind), budget.memory))
}
