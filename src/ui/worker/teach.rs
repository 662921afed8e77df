//! What the worker does for `ui::teach`.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};
use web_time::Duration;

use crate::analysis::{
    Faults, PlaceInvariant, Reach, Solvable, TransitionInvariant, faults, place_invariants,
    state_equation, transition_invariants,
};
use crate::net::{Net, PlaceId, Run, Want, compile};
use crate::scenario::{Error, Scenario};
use crate::search::{Budget, Completion, complete};
use crate::time::{Ticks, Value};

/// A player will not wait longer for a verdict.
const PATIENCE: Duration = Duration::from_secs(5);
/// A first look with this much memory gives something to show while the whole count runs.
const GLANCE: usize = 1 << 20;

#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    /// The scenario.
    pub text: String,
    pub question: Question,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Question {
    Complete {
        so_far: Run,
        now: Ticks,
        floor: Value,
        known: Vec<Run>,
    },
    Invariants,
    Reach,
    /// For each place a count, and whether more will do.
    Equation(Vec<(PlaceId, u32, bool)>),
    Faults(IndexVec<PlaceId, Option<u64>>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Report {
    Completion(Completion),
    Invariants(Invariants),
    /// Unless it is the last, the count goes on.
    Reach {
        reach: Reach,
        is_last: bool,
    },
    Equation(Solvable),
    Faults(Faults),
    Refused(String),
}

/// Either is `None` if there are too many to find.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Invariants {
    pub places: Option<Vec<PlaceInvariant>>,
    pub transitions: Option<Vec<TransitionInvariant>>,
}

pub fn work(job: Job, post: &dyn Fn(&Report)) {
    let last = Scenario::parse(&job.text).and_then(|scenario| {
        let net = compile(&scenario)?;
        answer(&scenario, &net, job.question, post)
    });
    post(&last.unwrap_or_else(|error| Report::Refused(error.to_string())));
}

fn answer(
    scenario: &Scenario,
    net: &Net,
    question: Question,
    post: &dyn Fn(&Report),
) -> Result<Report, Error> {
    Ok(match question {
        Question::Complete { so_far, now, floor, known } => {
            let budget = Budget { time: Some(PATIENCE), ..Budget::default() };
            let (past, hints) = ((&so_far, now), (floor, &known[..]));
            Report::Completion(complete((scenario, net), past, hints, budget, &mut ())?)
        }
        Question::Invariants => Report::Invariants(Invariants {
            places: place_invariants(net),
            transitions: transition_invariants(net),
        }),
        Question::Reach => {
            let mut reach = Reach::explore(net, GLANCE);
            if !reach.complete && reach.pump.is_none() {
                post(&Report::Reach { reach, is_last: false });
                reach = Reach::explore(net, Budget::default().memory);
            }
            Report::Reach { reach, is_last: true }
        }
        Question::Equation(wants) => {
            let want = |(place, tokens, or_more)| {
                (place, if or_more { Want::AtLeast(tokens) } else { Want::Exactly(tokens) })
            };
            Report::Equation(state_equation(net, &wants.into_iter().map(want).collect()))
        }
        Question::Faults(readings) => {
            let too_many = || Error::new("the net has too many place invariants to find");
            Report::Faults(faults(net, &place_invariants(net).ok_or_else(too_many)?, &readings))
        }
    })
}
