//! Holds the answers of engines against a known optimum.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::net::{Net, compile};
use crate::scenario::{Error, Scenario};
use crate::schedule::{Outcome, Status};
use crate::search::tests::Part;
use crate::search::{Budget, EngineName, solve};
use crate::time::{Decimal, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solver {
    Named(EngineName),
    Alone(Part),
}

impl Solver {
    pub fn all() -> Vec<Self> {
        EngineName::ALL.map(Self::Named).into_iter().chain(Part::ALL.map(Self::Alone)).collect()
    }

    fn must_prove(self, scenario: &Scenario, net: &Net, is_basic: bool) -> bool {
        match self {
            Self::Named(EngineName::Auto) => true,
            Self::Named(EngineName::Beam) => false,
            Self::Named(_) => is_basic,
            Self::Alone(part) => part.proves(scenario, net),
        }
    }

    fn solve(self, scenario: &Scenario, net: &Net, budget: Budget) -> Result<Outcome, Error> {
        match self {
            Self::Named(engine) => solve(scenario, net, engine, budget, &mut ()),
            Self::Alone(part) => part.solve(scenario, net, budget, &mut ()),
        }
    }
}

/// What is asked of the engines on one scenario.
#[derive(Clone, Copy)]
pub struct Demands {
    /// By brute force.
    pub best: Option<Value>,
    /// Whether all exact engines must prove their answers, and not just `auto`.
    pub all_prove: bool,
    /// With a chosen rate, `best` is only the best on a grid of rates, and an engine may beat it.
    pub on_grid: bool,
}

/// Who is at fault, unless it is the reader or the compiler, and what is wrong.
pub type Fault = (Option<Solver>, String);

impl Demands {
    /// The first solver that disagrees with the brute force, and how.
    pub fn fault(self, text: &str, solvers: &[Solver]) -> Option<Fault> {
        let compiled =
            Scenario::parse(text).and_then(|scenario| Ok((compile(&scenario)?, scenario)));
        let (net, scenario) = match compiled {
            Ok(compiled) => compiled,
            // It is as good to refuse a plant that has no schedule.
            Err(error) => return self.best.map(|_| (None, format!("refused: {error}"))),
        };
        solvers.iter().find_map(|&solver| {
            let must_prove = solver.must_prove(&scenario, &net, self.all_prove);
            let nodes = Some(if must_prove { 3_000_000 } else { 30_000 });
            let budget = Budget { nodes, ..Budget::default() };
            let run = AssertUnwindSafe(|| solver.solve(&scenario, &net, budget));
            let complaint = match catch_unwind(run) {
                Ok(Ok(outcome)) => self.judge(&outcome, must_prove)?,
                Ok(Err(error))
                    if !must_prove && error.kind != crate::scenario::ErrorKind::Internal =>
                {
                    return None;
                }
                Ok(Err(error)) => error.to_string(),
                Err(_) => "panicked".to_owned(),
            };
            let best = self.best.map_or("no schedule".to_owned(), |best| best.to_string());
            Some((Some(solver), format!("{solver:?}: {complaint}; brute force: {best}")))
        })
    }

    fn judge(self, outcome: &Outcome, must_prove: bool) -> Option<String> {
        let (status, bound) = (outcome.status, outcome.bound);
        let value = outcome.schedule.as_ref().map(|schedule| schedule.value);
        let rounding = Value::from(Decimal::from_millionths(if self.on_grid { 200 } else { 0 }));
        let too_good =
            !self.on_grid && value.is_some_and(|value| self.best.is_none_or(|best| value < best));
        let overclaims = self.best.is_some_and(|best| match status {
            Status::Infeasible => true,
            Status::Optimal => value.is_none_or(|value| value.max(bound) > best + rounding),
            Status::Feasible | Status::Unknown => bound > best + rounding,
        });
        let gives_up = must_prove && matches!(status, Status::Feasible | Status::Unknown);
        (too_good || overclaims || gives_up).then(|| format!("{status:?} {value:?}, bound {bound}"))
    }
}
