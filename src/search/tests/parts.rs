//! The exact searches on their own.
//!
//! On a tiny plant the dispatcher finds the optimum at once, which would hide a bound or a
//! reduction that cuts it off. Here each search has to find it without help.

use crate::net::Net;
use crate::scenario::{Error, Scenario};
use crate::schedule::Outcome;
use crate::search::auto::{self, Kit};
use crate::search::beam::Beam;
use crate::search::bound::Strength;
use crate::search::model::Model;
use crate::search::recurrence::Recurrence;
use crate::search::{Budget, Engine, Flow, Observer, Race};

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
        let mut race = Race::new(scenario, net, budget, observer);
        if self == Self::AnyNet {
            race.run(&mut auto::any_net(net, &budget));
            return race.outcome();
        }
        let model = match self {
            Self::Uncondensed => Model::plain(net),
            Self::Annealer if !net.rates.is_empty() => {
                Model::condensed(net, Some(net.rates.iter().map(|it| (it.max, it.max)).collect()))
            }
            _ => Model::condensed(net, None),
        };
        let kit = Kit::new(model, &budget);
        let kit = if self == Self::Annealer { kit } else { kit.sharpened() };
        // At one fixed rate, its bounds would not hold for the others.
        if self != Self::Annealer {
            race.run(&mut kit.refiner());
        }
        match self {
            _ if race.is_proven() => {}
            Self::Cramped => race.run(&mut kit.prover(Strength::Full, 100_000)),
            Self::Annealer => {
                let mut dispatcher = kit.dispatcher();
                while race.best_value().is_none()
                    && dispatcher.advance(&mut race) == Flow::Continue
                    && !race.is_over()
                {}
                let mut annealer = kit.annealer();
                for _ in 0..3 {
                    annealer.advance(&mut race);
                }
            }
            Self::Recurrence => {
                race.run(&mut Recurrence::new(kit.space(Strength::Blind), budget.memory));
            }
            Self::Words => race.run(&mut kit.word_search(budget.memory)),
            Self::Beam => race.run(&mut Beam::new(kit.space(Strength::Full), budget.memory)),
            _ => race.run(&mut kit.prover(Strength::Full, budget.memory)),
        }
        race.outcome()
    }
}
