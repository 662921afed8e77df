//! The exact searches on their own.
//!
//! On a tiny plant the dispatcher finds the optimum at once, which would hide a bound or a
//! reduction that cuts it off. Here each search has to find it without help.

use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::schedule::Outcome;
use crate::search::markings::beam::Beam;
use crate::search::markings::bound::Strength;
use crate::search::markings::model::Model;
use crate::search::markings::recurrence::Recurrence;
use crate::search::markings::{self, Factory};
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
}

impl Part {
    pub const ALL: [Self; 8] = [
        Self::BestFirst,
        Self::Uncondensed,
        Self::Cramped,
        Self::Words,
        Self::Beam,
        Self::AnyNet,
        Self::Annealer,
        Self::Recurrence,
    ];

    pub fn proves(self, net: &Net) -> bool {
        match self {
            Self::BestFirst => !Model::plain(net).is_relaxed,
            Self::AnyNet => true,
            _ => false,
        }
    }

    pub fn solve(
        self,
        scenario: &Scenario,
        net: &Net,
        budget: Budget,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Error> {
        let mut incumbent = Incumbent::new(scenario, net, budget, observer);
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
