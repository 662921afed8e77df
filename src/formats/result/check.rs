//! Checks a result file, from batchnet or from anywhere else, against its scenario.

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::identify::{Readings, identify};
use super::{Entry, Report, entries, flows};
use crate::formats::cited;
use crate::net::{Firing, Net, Run, TransitionId};
use crate::scenario::{DrawnNet, Duration, Error, Model, Plant, RateId, Scenario};
use crate::schedule::Operation;
use crate::schedule::verify::{self, Verdict};
use crate::time::{Decimal, Ticks};

/// How many operations to verify in all, while trying the readings of an ambiguous result.
const EFFORT: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The file is not a result, or says too little to be checked.
    Unreadable(Error),
    /// The schedule breaks a rule, or is not what the file claims.
    Invalid(String),
}

impl From<String> for Rejection {
    fn from(cause: String) -> Self {
        Self::Invalid(cause)
    }
}

/// What the schedule in `json` achieves. Whether that is optimal is not checked.
pub fn check(scenario: &Scenario, net: &Net, json: &str) -> Result<Verdict, Rejection> {
    let report: Report = serde_json::from_str(json).map_err(unreadable)?;
    if matches!(report.status.as_deref(), Some("infeasible" | "unknown")) {
        return Err("its status says that it has no schedule".to_owned().into());
    }
    let listed = report.flows.as_deref().unwrap_or_default();
    let flows = net.periods.map(|it| flows::rates((scenario, net, it), listed)).transpose()?;
    let verdict = match &scenario.model {
        Model::Plant(plant) => check_plant(plant, &report, flows)?,
        Model::Drawn(drawn) => check_drawn(drawn, net, &report, flows.unwrap_or_default())?,
    };
    check_claims(scenario, &report, verdict)?;
    Ok(verdict)
}

fn unreadable(error: serde_json::Error) -> Rejection {
    let Error { message, position, .. } = error.into();
    let error = Error::new(format!("this is not a result: {message}"));
    Rejection::Unreadable(Error { position, ..error.hint("\"batchnet solve --json\" writes one") })
}

fn check_claims(scenario: &Scenario, report: &Report, verdict: Verdict) -> Result<(), String> {
    let signed = |value| scenario.objective().signed(value);
    let (makespan, value) = (verdict.makespan, signed(verdict.value));
    let name = scenario.objective().name();
    let objective = report.objective.as_ref();
    if let Some(claim) = report.makespan.filter(|claim| claim.0 != makespan) {
        Err(format!("it claims a makespan of {}, but has one of {makespan}", claim.0))
    } else if let Some(claim) = objective.and_then(|it| it.name.as_ref()).filter(|it| *it != name) {
        Err(format!("its objective is {}, but the scenario's is \"{name}\"", cited(claim)))
    } else if let Some(claim) = objective.and_then(|it| it.value).filter(|claim| claim.0 != value) {
        Err(format!("it claims an objective value of {}, but has one of {value}", claim.0))
    } else if let Some(bound) = report.bound.filter(|bound| signed(bound.0) > verdict.value) {
        Err(format!("it claims a bound of {}, but itself reaches {value}", bound.0))
    } else {
        Ok(())
    }
}

/// A result is valid if any reading of it is. Nearly always there is just one.
fn check_plant(
    plant: &Plant,
    report: &Report,
    flows: Option<IndexVec<RateId, Decimal>>,
) -> Result<Verdict, Rejection> {
    let lacking = || Error::new("the result of a plant needs its \"operations\"");
    let entries = report.operations.as_ref().ok_or_else(|| Rejection::Unreadable(lacking()))?;
    let readings = identify(plant, entries)?;
    let claim = report.objective.as_ref().and_then(|objective| objective.value);
    let mut answer: Option<Result<Verdict, String>> = None;
    for number in 0..=EFFORT / (entries.len() + 1) + 1 {
        let Some(operations) = nth_reading(&readings, number) else {
            return Ok(answer.unwrap_or_else(|| Err("it has no schedule".to_owned()))?);
        };
        let rates = flows.clone().unwrap_or_else(|| rates(plant, report, &operations));
        match verify::plant(plant, &operations, &rates) {
            Ok(verdict)
                if claim.is_none_or(|claim| claim.0 == plant.objective.signed(verdict.value)) =>
            {
                return Ok(verdict);
            }
            Ok(verdict) => answer = Some(Ok(verdict)),
            Err(violation) => answer = answer.or(Some(Err(violation.to_string()))),
        }
    }
    let error = Error::new("the result can be read in too many ways, and none tried is valid");
    Err(Rejection::Unreadable(error.hint("give each operation its \"option\" and \"route\"")))
}

/// Takes the digits of `number`, in a mixed radix, for the choices. `None` past the last reading.
fn nth_reading(readings: &[Readings], mut number: usize) -> Option<Vec<Operation>> {
    let mut digit = |radix: usize| {
        let digit = number % radix;
        number /= radix;
        digit
    };
    let mut operations = Vec::new();
    for routes in readings {
        let route = &routes[digit(routes.len())];
        operations.extend(
            route.iter().map(|(position, options)| (*position, options[digit(options.len())])),
        );
    }
    // The verifier is fastest if operations that start together keep their true order.
    operations.sort_by_key(|&(position, operation)| (operation.start, position));
    (number == 0).then(|| operations.into_iter().map(|(_, operation)| operation).collect())
}

/// The rates as stated, or else as the longest run at each implies.
fn rates(plant: &Plant, report: &Report, operations: &[Operation]) -> IndexVec<RateId, Decimal> {
    let mut longest: IndexVec<RateId, _> = plant.rates.iter().map(|_| None).collect();
    for operation in operations.iter().filter(|operation| operation.end > operation.start) {
        if let Duration::Paced { amount, rate } = operation.mode(plant).duration {
            longest[rate] = longest[rate].max(Some((operation.end - operation.start, amount)));
        }
    }
    let stated: FxHashMap<&str, Decimal> =
        report.rates.iter().map(|it| (it.name.as_str(), it.rate.0)).collect();
    let rates = plant.rates.iter().zip(longest).map(|(rate, run)| {
        let implied = run.map(|(time, amount): (Ticks, Decimal)| amount.to_f64() / time.to_f64());
        let implied = implied.map_or(rate.min, Decimal::rounded).clamp(rate.min, rate.max);
        stated.get(rate.name.as_str()).copied().unwrap_or(implied)
    });
    rates.collect()
}

fn check_drawn(
    drawn: &DrawnNet,
    net: &Net,
    report: &Report,
    rates: IndexVec<RateId, Decimal>,
) -> Result<Verdict, Rejection> {
    let lacking = || Error::new("the result of a drawn net needs its \"firings\"");
    let named = report.firings.as_ref().ok_or_else(|| Rejection::Unreadable(lacking()))?;
    let ids = drawn.transitions.iter().enumerate().map(|(id, it)| (it.name.as_str(), id));
    let ids: FxHashMap<&str, usize> = ids.collect();
    let mut run = Run { firings: Vec::new(), rates };
    for firing in named {
        let id = ids.get(firing.transition.as_str());
        let &id =
            id.ok_or_else(|| format!("there is no transition {}", cited(&firing.transition)))?;
        run.firings.push(Firing { transition: TransitionId::new(id), time: firing.time.0 });
    }
    run.firings.sort_by_key(|firing| firing.time);
    let verdict = verify::drawn_run(drawn, &run).map_err(|violation| violation.to_string())?;
    let sorted = |entries: &[Entry]| {
        let key = |it: &Entry| (it.name.clone(), it.start, it.end, it.leave(), it.tokens);
        entries.iter().map(key).sorted().collect_vec()
    };
    let listed = report.operations.as_deref().unwrap_or_default();
    let stays = || net.replay(&run).map(|replay| entries::stays(drawn, &replay));
    if !listed.is_empty() && sorted(listed) != sorted(&stays().unwrap_or_default()) {
        return Err("its operations are not those of its firings".to_owned().into());
    }
    Ok(verdict)
}
