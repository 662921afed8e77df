//! The exact searches on their own.
//!
//! On a tiny plant the dispatcher finds the optimum at once, which would hide a bound or a
//! reduction that cuts it off. Here each search has to find it without help.

use crate::intervals::Intervals;
use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::schedule::Outcome;
use crate::search::encoding::Proof;
use crate::search::local::{
    Annealing, Construction, Genetic, LargeNeighbourhood, ListScheduler, shop,
};
use crate::search::markings::beam::Beam;
use crate::search::markings::bound::Strength;
use crate::search::markings::model::Model;
use crate::search::markings::recurrence::Recurrence;
use crate::search::markings::{self, Factory};
use crate::search::random::Random;
use crate::search::{Budget, Engine, Flow, Incumbent, Observer};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// With every bound and reduction.
    BestFirst,
    /// With every bound, on one move for each transition.
    Uncondensed,
    /// With so little memory that it has to go on depth first, and forget states.
    Cramped,
    Words,
    Beam,
    /// What `auto` does with a net that is no shop, even if it is one.
    AnyNet,
    /// It proves nothing, but its runs must be valid.
    Annealer,
    /// For plants that repeat. It leaves others alone.
    Recurrence,
    /// Clause learning on the intervals, with every propagator but with no heuristic.
    Clauses,
    /// The heuristics on the intervals prove nothing either.
    Lists,
    Neighbourhoods,
}

fn intervals(scenario: &Scenario) -> Option<Intervals> {
    scenario.plant().and_then(Intervals::compile)
}

impl Part {
    pub const ALL: [Self; 11] = [
        Self::BestFirst,
        Self::Uncondensed,
        Self::Cramped,
        Self::Words,
        Self::Beam,
        Self::AnyNet,
        Self::Annealer,
        Self::Recurrence,
        Self::Clauses,
        Self::Lists,
        Self::Neighbourhoods,
    ];

    pub fn proves(self, scenario: &Scenario, net: &Net) -> bool {
        match self {
            Self::BestFirst => !Model::plain(net).is_relaxed,
            Self::AnyNet => true,
            Self::Clauses => intervals(scenario).is_some_and(|it| it.is_complete && it.is_sound),
            _ => false,
        }
    }

    fn search_intervals(self, model: &Intervals, incumbent: &mut Incumbent) {
        let random = || Random::new(1);
        let mut turns = |mut engine: Box<dyn Engine + '_>| {
            (0..6).take_while(|_| incumbent.turn(&mut engine) == Flow::Continue).count();
        };
        match self {
            Self::Clauses => incumbent.run(&mut Proof::new(model)),
            Self::Lists => {
                turns(Box::new(Annealing::new(model, ListScheduler::new(model), random())));
                turns(Box::new(Genetic::new(model, random())));
                turns(Box::new(shop::relaxation(model, random())));
            }
            _ => {
                turns(Box::new(Construction::new(model, random())));
                turns(Box::new(LargeNeighbourhood::new(model, random())));
                turns(Box::new(LargeNeighbourhood::new(model, Random::new(2))));
            }
        }
    }

    pub fn solve(
        self,
        scenario: &Scenario,
        net: &Net,
        budget: Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Error> {
        let model = intervals(scenario);
        let mut incumbent = Incumbent::new(scenario, net, budget, observer);
        if matches!(self, Self::Clauses | Self::Lists | Self::Neighbourhoods) {
            let Some(model) = &model else { return incumbent.outcome() };
            let mut incumbent = incumbent.with_intervals(net, model);
            self.search_intervals(model, &mut incumbent);
            return incumbent.outcome();
        }
        if self == Self::AnyNet {
            incumbent.run(&mut markings::any_net(net, &budget));
            return incumbent.outcome();
        }
        let model = match self {
            Self::Uncondensed => Model::plain(net),
            Self::Annealer if !net.rates.is_empty() => {
                Model::condensed(net, Some(net.rates.iter().map(|it| (it.max, it.max)).collect()))
            }
            _ => Model::condensed(net, None),
        };
        let factory = Factory::new(model, &budget);
        let factory = if self == Self::Annealer { factory } else { factory.sharpened() };
        // At one fixed rate, its bounds would not hold for the others.
        if self != Self::Annealer {
            incumbent.run(&mut factory.refiner());
        }
        match self {
            _ if incumbent.is_proven() => {}
            Self::Cramped => incumbent.run(&mut factory.prover(Strength::Full, 100_000)),
            Self::Annealer => {
                let mut dispatcher = factory.dispatcher();
                while incumbent.best_value().is_none()
                    && dispatcher.advance(&mut incumbent) == Flow::Continue
                    && !incumbent.is_over()
                {}
                let mut annealer = factory.annealer();
                for _ in 0..3 {
                    annealer.advance(&mut incumbent);
                }
            }
            Self::Recurrence => {
                incumbent.run(&mut Recurrence::new(factory.space(Strength::Blind), budget.memory));
            }
            Self::Words => incumbent.run(&mut factory.word_search(budget.memory)),
            Self::Beam => {
                incumbent.run(&mut Beam::new(factory.space(Strength::Full), budget.memory))
            }
            _ => incumbent.run(&mut factory.prover(Strength::Full, budget.memory)),
        }
        incumbent.outcome()
    }
}
