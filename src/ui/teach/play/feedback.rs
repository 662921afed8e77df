//! Says how a run by hand stands. What is not proven is worded as unknown.

use super::hand::Round;
use crate::analysis::{Standing, waits};
use crate::scenario::Scenario;
use crate::schedule::Status;
use crate::search::Completion;
use crate::time::{Ticks, Value};
use crate::ui::worker::teach::Report;

const WAITS_SHOWN: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feedback {
    /// "good", "bad" or nothing.
    pub tone: &'static str,
    pub headline: String,
    /// Who waits for whom, once the run is lost.
    pub waits: Vec<String>,
}

pub fn feedback(round: &Round, optimum: Option<Value>, answer: Option<&Report>) -> Feedback {
    let (scenario, net) = (&round.compiled.scenario, &round.compiled.net);
    let (tone, headline) = match (round.standing, round.value(), answer) {
        (_, Some(Ok(value)), _) => finished(scenario, value, optimum),
        (_, Some(Err(cause)), _) => {
            ("bad", format!("Finished, but the verifier objects: {cause}."))
        }
        (Standing::Deadlock, ..) => ("bad", "Deadlock: nothing can ever fire again.".to_owned()),
        (Standing::Overdue(due, place), ..) => {
            let (name, due) = (&net.places[place].name, scenario.spell_time(due));
            (
                "bad",
                format!("Too late: “{name}” must move on by {due}, and nothing can fire by then."),
            )
        }
        _ if net.goals.is_empty() => ("", "This net has no goal, so play as you like.".to_owned()),
        (.., Some(Report::Completion(found))) => ahead(scenario, found, optimum),
        (.., Some(Report::Refused(cause))) => {
            ("", format!("What lies ahead is not known: {cause}."))
        }
        _ => ("", "Looking ahead…".to_owned()),
    };
    let is_lost = matches!(round.standing, Standing::Deadlock | Standing::Overdue(..))
        || matches!(answer, Some(Report::Completion(it)) if it.status == Status::Infeasible);
    let tokens = |place| round.game.position.tokens(place);
    let waits = if is_lost { waits(net, &tokens, WAITS_SHOWN) } else { Vec::new() };
    let rates = net.rates.iter().zip(&round.game.run.rates);
    let rates: Vec<String> =
        rates.map(|(rate, value)| format!("{} = {value}", rate.name)).collect();
    Feedback {
        tone,
        headline: match rates.is_empty() {
            true => headline,
            false => format!("{headline} This run has {}.", rates.join(", ")),
        },
        waits: waits.iter().map(|wait| wait.in_words(net)).collect(),
    }
}

/// With chosen rates an optimum holds to within a millionth.
fn beats_or_meets(scenario: &Scenario, value: Value, optimum: Value) -> bool {
    let has_rates = scenario.plant().is_some_and(|plant| !plant.rates.is_empty());
    value <= optimum + Ticks::from_millionths(has_rates.into()).into()
}

fn finished(scenario: &Scenario, value: Value, optimum: Option<Value>) -> (&'static str, String) {
    let own = scenario.spell_value(value);
    match optimum {
        Some(best) if beats_or_meets(scenario, value, best) => {
            ("good", format!("Finished: {own}. That is the optimum."))
        }
        Some(best) => {
            ("", format!("Finished: {own}. The optimum is {}.", scenario.spell_value(best)))
        }
        None => ("", format!("Finished: {own}.")),
    }
}

fn ahead(
    scenario: &Scenario,
    found: &Completion,
    optimum: Option<Value>,
) -> (&'static str, String) {
    if found.status == Status::Infeasible {
        return ("bad", "No run from here can finish.".to_owned());
    }
    let best = found.best.as_ref().map(|&(_, value)| value);
    let bound = scenario.spell_value(found.bound);
    let from_here = match best.map(|best| scenario.spell_value(best)) {
        Some(best) if found.status == Status::Optimal => format!("The best from here is {best}."),
        Some(best) => format!("The best from here is between {bound} and {best}."),
        None => format!("No way to finish was found in time. None beats {bound}."),
    };
    let Some(optimum) = optimum else { return ("", from_here) };
    let subject = format!("optimum, {},", scenario.spell_value(optimum));
    if best.is_some_and(|best| beats_or_meets(scenario, best, optimum)) {
        ("good", format!("The {subject} is still in reach."))
    } else if beats_or_meets(scenario, found.bound, optimum) {
        ("", format!("It is not known whether the {subject} is in reach. {from_here}"))
    } else {
        ("bad", format!("The {subject} is out of reach. {from_here}"))
    }
}
