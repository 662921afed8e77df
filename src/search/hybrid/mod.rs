//! Searches nets with a horizon, whose firings and rates are the columns of one program.

mod activities;
mod annealing;
mod attempt;
mod cause;
mod makespan;
mod model;
mod neighbourhood;
mod order;
mod program;
#[cfg(test)]
mod tests;
mod together;
mod two_step;

use super::{Budget, EngineName, Incumbent, Observer};
use crate::net::Net;
use crate::scenario::{Error, Periods, Scenario};
use crate::schedule::Outcome;
use model::Model;

pub fn solve(
    (scenario, net, periods): (&Scenario, &Net, Periods),
    engine: EngineName,
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Outcome, Error> {
    let mut incumbent = Incumbent::new(scenario, net, budget, observer);
    let model = Model::new(net, periods)?;
    let cause = match engine {
        EngineName::Auto => together::solve(scenario, &model, &mut incumbent)?,
        EngineName::TwoStep => two_step::solve(&model, &mut incumbent)?,
        other => {
            let refusal = format!("the engine {} cannot search within a horizon", other.name());
            return Err(Error::unsupported(refusal).hint("use the engine auto or two-step"));
        }
    };
    Ok(Outcome { cause, ..incumbent.outcome()? })
}
