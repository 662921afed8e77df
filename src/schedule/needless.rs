//! Takes out of a run the work that serves nothing.
//!
//! A search stops caring once the objective is met. So it may leave a cleaning that no batch needs,
//! a changeover that none follows, or a task whose output nobody wants.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::net::{Arc, Firing, Goal, Net, PlaceId, Replay, Role, Run, TransitionId, Want};
use crate::time::Ticks;

/// How many firings and places to look at in all, while trying runs with less in them.
const EFFORT: usize = 100_000;
/// A longer chain of firings is not tried as one piece of work.
const LONGEST_WORK: usize = 32;

type Marking = IndexVec<PlaceId, i64>;

/// `None` if all its work is needed. `is_as_good` judges each run that has less in it.
pub fn without_needless_work(
    net: &Net,
    (run, replay): (&Run, &Replay),
    makespan: Ticks,
    mut is_as_good: impl FnMut(&Run) -> bool,
) -> Option<Run> {
    let mut tries = 4 + EFFORT / (1 + run.firings.len() + run.rates.len() + net.places.len());
    let mut judge = |run: &Run| {
        tries = tries.checked_sub(1)?;
        Some(is_as_good(run))
    };
    let mut lean = sweep(net, run, replay, makespan, &mut judge)?;
    // With a task gone, the cleaning after it may be needless too.
    while let Ok(replay) = net.replay(&lean)
        && let Some(leaner) = sweep(net, &lean, &replay, makespan, &mut judge)
    {
        lean = leaner;
    }
    Some(lean)
}

/// Goes from the last firing to the first, since work that only feeds needless work is needless.
fn sweep(
    net: &Net,
    run: &Run,
    replay: &Replay,
    makespan: Ticks,
    judge: &mut dyn FnMut(&Run) -> Option<bool>,
) -> Option<Run> {
    let transition = |firing: usize| &net.transitions[run.firings[firing].transition];
    let may_begin = |firing: usize| {
        transition(firing).outputs.iter().any(|arc| match net.places[arc.place].role {
            Role::Down(_) => run.firings[firing].time >= makespan,
            role => is_optional(role),
        }) || transition(firing).outputs.is_empty()
    };
    let starts: Vec<usize> = (0..run.firings.len()).rev().filter(|&it| may_begin(it)).collect();
    if starts.is_empty() {
        return None;
    }
    let sequels = sequels(net, run, replay);
    // The last marking, but with each unit's count of uses as its next cleaning finds it.
    let mut ahead: Marking = net.places.iter().map(|_| 0).collect();
    for stay in replay.stays.iter().filter(|stay| stay.taken_by.is_none()) {
        ahead[stay.place] += i64::from(stay.tokens);
    }
    let mut wants = index_vec![Want::AtLeast(0); net.places.len()];
    let is_met = |goal: &&Goal| goal.iter().all(|&(at, want)| want.is_met_by(ahead[at] as u64));
    net.goals.iter().find(is_met).into_iter().flatten().for_each(|&(at, want)| wants[at] = want);
    let (mut is_gone, mut lean) = (vec![false; run.firings.len()], None);
    for start in starts {
        let Some(work) = work_from(start, &sequels, &is_gone) else { continue };
        let mut gains = FxHashMap::<PlaceId, i64>::default();
        for &firing in &work {
            for (arcs, sign) in [(&transition(firing).inputs, -1), (&transition(firing).outputs, 1)]
            {
                for arc in arcs {
                    *gains.entry(arc.place).or_default() += sign * i64::from(arc.weight);
                }
            }
        }
        let could_go = gains.iter().all(|(&place, gain)| {
            u64::try_from(ahead[place] - gain).is_ok_and(|left| wants[place].is_met_by(left))
        });
        if could_go {
            work.iter().for_each(|&firing| is_gone[firing] = true);
            let shorter = remainder(net, run, &is_gone);
            let Some(is_as_good) = judge(&shorter) else { break };
            if is_as_good {
                gains.into_iter().for_each(|(place, gain)| ahead[place] -= gain);
                lean = Some(shorter);
                continue;
            }
            work.iter().for_each(|&firing| is_gone[firing] = false);
        }
        if let Some((_, used, allowed)) = cleaning(net, run.firings[start].transition) {
            let finish = work.iter().flat_map(|&firing| &transition(firing).outputs);
            for arc in finish.filter(|arc| matches!(net.places[arc.place].role, Role::UsesLeft(_)))
            {
                ahead[arc.place] = i64::from(allowed - used.weight);
            }
            ahead[used.place] = used.weight.into();
        }
    }
    lean
}

/// Whether a run is free to put no token there. The steps of a recipe are always wanted.
fn is_optional(role: Role) -> bool {
    matches!(
        role,
        Role::Plain | Role::Task { .. } | Role::Cleaning(_) | Role::Setup(..) | Role::Down(_)
    )
}

/// For each firing, those that carry on what it has begun.
fn sequels(net: &Net, run: &Run, replay: &Replay) -> Vec<Vec<usize>> {
    let mut sequels = vec![Vec::new(); run.firings.len()];
    for stay in &replay.stays {
        let place = &net.places[stay.place];
        let is_under_way = match place.role {
            Role::Plain => place.initial == 0,
            Role::Setup(..) => !place.delay.is_zero(),
            role => is_optional(role) || matches!(role, Role::Arriving(_) | Role::Wait(_)),
        };
        if let Some((putter, taker)) = stay.put_by.zip(stay.taken_by).filter(|_| is_under_way) {
            sequels[putter].push(taker);
        }
    }
    sequels
}

/// A firing with all that carries it on.
fn work_from(start: usize, sequels: &[Vec<usize>], is_gone: &[bool]) -> Option<Vec<usize>> {
    let (mut work, mut open) = (Vec::new(), vec![start]);
    while let Some(firing) = open.pop() {
        if !is_gone[firing] && !work.contains(&firing) {
            work.push(firing);
            open.extend(&sequels[firing]);
        }
        if work.len() > LONGEST_WORK {
            return None;
        }
    }
    (!work.is_empty()).then_some(work)
}

/// For the start of a cleaning: the place that it runs in, the uses that it takes, and how many
/// its unit allows.
fn cleaning(net: &Net, start: TransitionId) -> Option<(PlaceId, Arc, u32)> {
    let (start, role) = (&net.transitions[start], |arc: &Arc| net.places[arc.place].role);
    let running = start.outputs.iter().find(|arc| matches!(role(arc), Role::Cleaning(_)))?;
    let used = start.inputs.iter().find(|arc| matches!(role(arc), Role::Used(_)))?;
    let left = start.inputs.iter().find(|arc| matches!(role(arc), Role::UsesLeft(_)));
    Some((running.place, *used, used.weight + left.map_or(0, |arc| arc.weight)))
}

/// The firings that are left. A cleaning has a start for each count of uses, so it may need another.
fn remainder(net: &Net, run: &Run, is_gone: &[bool]) -> Run {
    let starts = net.transitions.indices().filter_map(|id| {
        let (running, used, _) = cleaning(net, id)?;
        Some(((running, i64::from(used.weight)), id))
    });
    let starts: FxHashMap<_, _> = starts.collect();
    let mut marking: Marking = net.places.iter().map(|place| place.initial.into()).collect();
    let kept = run.firings.iter().zip(is_gone).filter(|(_, is_gone)| !**is_gone);
    let firings = kept.map(|(&firing, _)| {
        let fitting = cleaning(net, firing.transition)
            .and_then(|(running, used, _)| starts.get(&(running, marking[used.place])));
        let id = fitting.copied().unwrap_or(firing.transition);
        let transition = &net.transitions[id];
        transition.inputs.iter().for_each(|arc| marking[arc.place] -= i64::from(arc.weight));
        transition.outputs.iter().for_each(|arc| marking[arc.place] += i64::from(arc.weight));
        Firing { transition: id, ..firing }
    });
    Run { firings: firings.collect(), rates: run.rates.clone() }
}
