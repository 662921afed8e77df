//! Completes a run that has been begun by hand.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::resume;
use crate::net::{Firing, Net, Run};
use crate::scenario::{Error, Scenario};
use crate::schedule::{Schedule, Status};
use crate::search::{Budget, Observer};
use crate::time::{Ticks, Value};

/// What is known of the runs that begin in a given way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Completion {
    pub status: Status,
    /// The best of them with its value, whole and verified. Idle time in the beginning counts.
    pub best: Option<(Run, Value)>,
    pub bound: Value,
}

/// The best run that has the firings of `so_far` and no other before `now`.
///
/// `floor` is a value that no run can beat. A run among `known` that fits saves a search.
pub fn complete(
    (scenario, net): (&Scenario, &Net),
    (so_far, now): (&Run, Ticks),
    (floor, known): (Value, &[Run]),
    budget: Budget,
    observer: &mut dyn Observer,
) -> Result<Completion, Error> {
    let position = net.position(so_far, now).map_err(|error| Error::new(error.to_string()))?;
    let verified = |rest: Vec<Firing>| -> Result<(Run, Value), String> {
        let run = Run { firings: [&so_far.firings[..], &rest].concat(), ..so_far.clone() };
        let value = net.replay(&run).map_err(|error| error.to_string())?.value;
        Ok((Schedule::as_timed(scenario, net, run)?.run, value))
    };
    let fitting = known.iter().filter_map(|run| verified(remainder(run, so_far, now)?).ok());
    let fitting = fitting.min_by_key(|&(_, value)| value);
    if let Some(&(_, bound)) = fitting.as_ref().filter(|&&(_, value)| value <= floor) {
        return Ok(Completion { status: Status::Optimal, best: fitting, bound });
    }
    let rest = resume(net, &position, floor, budget, observer)?;
    let found = rest.best.map(|ending| verified(ending.firings)).transpose();
    let found = found.map_err(Error::internal)?;
    let best = found.into_iter().chain(fitting).min_by_key(|&(_, value)| value);
    let (status, bound) = match &best {
        Some((_, value)) if *value <= rest.bound => (Status::Optimal, *value),
        Some(_) => (Status::Feasible, rest.bound),
        None => (rest.status, rest.bound),
    };
    Ok(Completion { status, best, bound })
}

/// What `whole` fires besides the firings of `so_far`, if none of that is before `now`.
fn remainder(whole: &Run, so_far: &Run, now: Ticks) -> Option<Vec<Firing>> {
    let mut done = FxHashMap::<_, usize>::default();
    so_far.firings.iter().for_each(|firing| *done.entry(firing.transition).or_default() += 1);
    let is_left = |firing: &Firing| match done.get_mut(&firing.transition) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    };
    let rest: Vec<Firing> = whole.firings.iter().copied().filter(is_left).collect();
    rest.iter().all(|firing| firing.time >= now).then_some(rest)
}
