//! All feasible partial words of a small net, and the few that bounding evaluates (Ito et al.).
//!
//! As in the paper, a word is feasible if it leads to a goal with time ignored. Its duration comes
//! afterwards, and wait limits may leave it without one.

mod clock;
mod walk;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::net::{Net, Run, TransitionId};
use crate::scenario::{Error, Scenario};
use crate::schedule::Schedule;
use crate::search::check_size;
use crate::search::markings::model::{Cost, HOPELESS, Model, MoveId};
use crate::time::Value;
use clock::Clock;
use walk::{Next, walk};

const LARGEST_NET: usize = 600;
const MOST_WORDS: usize = 15_000;
/// In all words together.
const MOST_FIRINGS: usize = 400_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Word {
    /// One of its interleavings.
    pub firings: Vec<TransitionId>,
    /// Its best verified run, with the value.
    pub timed: Option<(Value, Run)>,
    /// Whether branch and bound came to it.
    pub is_evaluated: bool,
}

/// The best come first, and those that cannot be timed last.
pub fn partial_words(scenario: &Scenario, net: &Net) -> Result<Vec<Word>, Error> {
    check_size(net, LARGEST_NET)?;
    let model = Model::plain(net);
    check_queues(&model)?;
    let mut clock = Clock::new(&model);
    let (positions, paths) = enumerate(&model, &clock)?;
    let words = paths.iter().map(|path| timed(scenario, &model, &clock, path));
    let mut words = words.collect::<Result<Vec<_>, _>>()?;
    branch_and_bound(&model, &mut clock, &positions, &mut words)?;
    words.sort_by_key(|word| (word.timed.is_none(), word.timed.as_ref().map(|timed| timed.0)));
    Ok(words)
}

/// With time ignored, the tokens of a place must leave in the order in which they came.
fn check_queues(model: &Model) -> Result<(), Error> {
    for (place, facts) in model.net.places.iter().zip(&model.places) {
        if place.initial > 0 && place.release > place.delay && !facts.givers.is_empty() {
            let name = &place.name;
            let cause = format!("tokens can overtake those released late in \"{name}\"");
            return Err(Error::unsupported(format!("{cause}, so their order depends on time")));
        }
    }
    Ok(())
}

/// Each word's position by its name, and a path for each.
type Listing = (FxHashMap<u64, usize>, Vec<Vec<MoveId>>);

fn enumerate(model: &Model, clock: &Clock) -> Result<Listing, Error> {
    let (mut positions, mut paths, mut firings) = (FxHashMap::default(), Vec::new(), 0);
    walk(model, &mut |path, is_goal| {
        if is_goal {
            positions.entry(clock.name(path)).or_insert_with(|| {
                paths.push(path.to_vec());
                firings += path.len();
                paths.len() - 1
            });
        }
        if paths.len() > MOST_WORDS || firings > MOST_FIRINGS { Next::GiveUp } else { Next::Extend }
    })
    .ok_or_else(too_many)?;
    Ok((positions, paths))
}

fn too_many() -> Error {
    let excess = format!("the net has too many partial words to list (the limit is {MOST_WORDS})");
    Error::unsupported(excess).hint("try fewer batches or steps")
}

fn timed(
    scenario: &Scenario,
    model: &Model,
    clock: &Clock,
    path: &[MoveId],
) -> Result<Word, Error> {
    let mut schedules = Vec::new();
    for run in clock.best_runs(path)? {
        let checked = Schedule::new(scenario, model.net, run);
        schedules.push(checked.map_err(Error::internal)?);
    }
    let best = schedules.into_iter().min_by_key(|schedule| schedule.value);
    Ok(Word {
        firings: path.iter().map(|&id| model.moves[id].firings[0].0).collect(),
        timed: best.map(|schedule| (schedule.value, schedule.run)),
        is_evaluated: false,
    })
}

/// The paper's section 5: a prefix is extended only while its lower bound is below the best value.
fn branch_and_bound(
    model: &Model,
    clock: &mut Clock,
    positions: &FxHashMap<u64, usize>,
    words: &mut [Word],
) -> Result<(), Error> {
    let mut cutoff = HOPELESS;
    // Those of the prefixes of the current path. A prefix's bound holds for its extensions too.
    let mut bounds: Vec<Cost> = Vec::new();
    walk(model, &mut |path, is_goal| {
        bounds.truncate(path.len());
        let inherited = bounds.last().copied().unwrap_or(0);
        if inherited >= cutoff {
            return Next::Back;
        }
        if let Some(&position) = is_goal.then(|| positions.get(&clock.name(path))).flatten() {
            let word = &mut words[position];
            word.is_evaluated = true;
            cutoff = cutoff.min(model.cutoff(word.timed.as_ref().map(|timed| timed.0)));
        }
        bounds.push(clock.lower_bound(path).max(inherited));
        if bounds[path.len()] < cutoff { Next::Extend } else { Next::Back }
    })
    .ok_or_else(too_many)
}
